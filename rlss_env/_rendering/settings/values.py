"""The kinds of value that a setting takes. Each parser checks a value, and returns it fixed or as something to draw."""

import math
import reprlib
from collections.abc import Callable, Collection
from random import Random
from typing import Any, NamedTuple

from PIL import ImageColor

from rlss_env._meshes import linear
from substructures._files import InputError, canonical, suggest

Color = tuple[float, float, float]
Parser = Callable[[Any], Any]
MOST_PLACES = 64
_FARTHEST = 1e7


class Range(NamedTuple):
    low: float
    high: float


class Choice(NamedTuple):
    options: tuple[Any, ...]


def drawn(value: Any, rng: Random) -> Any:
    if isinstance(value, Range):
        return rng.uniform(*value)
    return drawn(rng.choice(value.options), rng) if isinstance(value, Choice) else value


def _refused(value: Any, wanted: str) -> InputError:
    return InputError(f"{reprlib.repr(value)} is not allowed. Give {wanted}.")


def _is_number(value: Any, low: float, high: float) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and low <= value <= high


def whole(low: int, high: int) -> Parser:
    def parse(value: Any) -> int:
        if not (_is_number(value, low, high) and value == int(value)):
            raise _refused(value, f"a whole number from {low} to {high:,}")
        return int(value)

    return parse


def number(low: float, high: float, **named: Any) -> Parser:
    def parse(value: Any) -> float | Range:
        if isinstance(value, str) and canonical(value) in named:
            return named[canonical(value)]
        ends = value if isinstance(value, list | tuple) else [value, value]
        if len(ends) != 2 or not all(_is_number(end, low, high) for end in ends) or ends[0] > ends[1]:
            words = "".join(f"{name}, " for name in named)
            raise _refused(value, f"{words}a number from {low:g} to {high:g}, or a range such as [{low:g}, {high:g}]")
        return float(ends[0]) if ends[0] == ends[1] else Range(*map(float, ends))

    return parse


def one_of(names: Collection[str]) -> Parser:
    def parse(value: Any) -> str:
        if not isinstance(value, str) or canonical(value) not in names:
            raise InputError(f"{reprlib.repr(value)} is unknown. {suggest(canonical(str(value)), names)}")
        return canonical(value)

    return parse


def or_several(parse: Parser) -> Parser:
    """A list is a choice to draw from."""
    return lambda value: Choice(tuple(map(parse, value))) if isinstance(value, list | tuple) and value else parse(value)


def switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise _refused(value, "true or false")
    return value


def _color(value: Any) -> Color:
    try:
        red, green, blue = ImageColor.getrgb(value.replace(" ", ""))[:3]
    except (AttributeError, ValueError):
        raise _refused(value, 'a colour such as "#c08040" or "navy", or a list of them to choose from') from None
    return linear((min(red, 255) / 255, min(green, 255) / 255, min(blue, 255) / 255))


color = or_several(_color)


def light_color(value: Any) -> Any:
    """A colour, or a temperature in kelvin."""
    first = value[0] if isinstance(value, list | tuple) and value else value
    return color(value) if isinstance(first, str) else number(1500, 15000)(value)


def glow_at(kelvin: float) -> Color:
    """Planck's law at three wavelengths, against a white of 6,500 K."""
    red, green, blue = (math.expm1(14388 / (x * 6500)) / math.expm1(14388 / (x * kelvin)) for x in (0.61, 0.55, 0.465))
    return red / max(red, blue), green / max(red, blue), blue / max(red, blue)


def size(value: Any) -> tuple[int, int]:
    sides = value.lower().replace("\u00d7", "x").split("x") if isinstance(value, str) else value
    try:
        width, height = (whole(16, 4096)(int(side) if isinstance(side, str) else side) for side in sides)
    except (TypeError, ValueError):
        raise _refused(value, "a width and a height from 16 to 4,096, such as 640x480") from None
    return width, height


def point(value: Any) -> tuple[float, float, float]:
    if not (
        isinstance(value, list | tuple) and len(value) == 3 and all(_is_number(x, -_FARTHEST, _FARTHEST) for x in value)
    ):
        raise _refused(value, "a point [x, z, height] of the plan, in metres")
    return float(value[0]), float(value[1]), float(value[2])


def places(value: Any) -> tuple[tuple[float, float, float], ...]:
    if not isinstance(value, list | tuple) or len(value) > MOST_PLACES:
        raise _refused(value, f"a list of at most {MOST_PLACES} points, such as [[2, 1.5, 2.2]]")
    return tuple(map(point, value))
