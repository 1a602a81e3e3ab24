"""The key `units`: converting the lengths of a rooms file or a scene file to metres."""

import math
import re
from contextlib import suppress
from typing import Any

from rlss_env._formats.rooms.keys import MOST_KEYS
from substructures._files import InputError, canonical

_SPELLINGS = {
    1.0: ("m", "metre", "metres", "meter", "meters", "metric"),
    0.01: ("cm", "cms", "centimetre", "centimetres", "centimeter", "centimeters"),
    0.001: ("mm", "mms", "millimetre", "millimetres", "millimeter", "millimeters"),
    0.3048: ("ft", "foot", "feet", "'", "\N{PRIME}"),
    0.0254: ("in", "ins", "inch", "inches", '"', "\N{DOUBLE PRIME}"),
}
_METRES = {name: metres for metres, names in _SPELLINGS.items() for name in names}
_UNITS = ("units", "unit")
# Keys that hold lengths, and keys that hold objects with such keys. Underscores are left out.
_LENGTHS = frozenset(
    {"polygon", "holes", "segment", "sill", "center", "size", "elevation", "ceilingheight", "position", "frontdoor"}
    | {"doors", "windows", "openedges", "objects", "start", "width", "depth", "length", "height", "offset"}
    | {f"from{end}" for end in ("left", "right", "top", "bottom", "north", "east", "south", "west")}
)

# A number and its unit, if any. `1,234` is left out, as it may be either of two numbers.
_MEASURE = re.compile(r"(\d+(?:\.\d*|,\d\d?(?!\d))?|\.\d+)(?![\d/])(?:[ -](\d+)/([1-9]\d*))? ?([a-z]+|['\"])?\.?[ -]*")
_MARKS = str.maketrans("\N{PRIME}\u2019\N{DOUBLE PRIME}\u201d", "''\"\"")


def length_of(value: Any, place: str, least: float | None = 0.0) -> float:
    """A number of metres, or a text that names its own units, such as `410 cm`, `4m10` or `13' 5 1/2"`."""
    text = " ".join(str(value)[:60].lower().translate(_MARKS).replace("''", '"').split())
    try:
        metres = math.nan if isinstance(value, bool) else float(value)
    except (ValueError, TypeError, OverflowError):
        metres = -_measured(text[1:]) if text.startswith("-") else _measured(text)
    if not math.isfinite(metres) or (least is not None and metres < least):
        wanted = f"a length of {least:g} m or more" if least is not None else "a length"
        raise InputError(f'{place}: {str(value)[:40]!r} is not {wanted}. Write it like 4.1, "410 cm" or "13 ft 5 in".')
    return round(metres, 9)


def _measured(text: str) -> float:
    """NaN if it is no length. A last number with no unit is in the next smaller one."""
    metres, unit, parts = 0.0, math.nan, list(_MEASURE.finditer(text))
    for number, above, below, name in (part.groups() for part in parts):
        unit = _METRES.get(name, math.nan) if name else {1.0: 0.01, 0.3048: 0.0254}.get(unit, math.nan)
        metres += unit * (float(number.replace(",", ".")) + int(above or 0) / int(below or 1))
    return metres if parts and "".join(part[0] for part in parts) == text else math.nan


def in_metres(entry: Any, place: object, factor: float = 1.0, spares_rooms: bool = False) -> Any:
    """A file's top level or one room, without its `units`. A room's own units override those of its file.

    With `spares_rooms`, a room whose own units are wrong is left as it is, to be refused on its own.
    """
    if not isinstance(entry, dict) or len(entry) > MOST_KEYS:
        return entry
    given = [key for key in entry if str(key).strip().lower() in _UNITS]
    if len(given) > 1:
        raise InputError(f"{place}: the units are given twice. Keep one key, `units`.")
    if given and entry[given[0]] is not None:
        factor = _factor(entry[given[0]], place)
    converted = {}
    for key, value in entry.items():
        if (name := canonical(str(key)).replace("_", "")) == "rooms" and isinstance(value, list):
            converted[key] = [_room(room, f"{place}: rooms[{k}]", factor, spares_rooms) for k, room in enumerate(value)]
        elif key not in given:
            converted[key] = _scaled(value, factor) if factor != 1 and name in _LENGTHS else value
    return converted


def _room(room: Any, place: str, factor: float, is_spared: bool) -> Any:
    with suppress(*[InputError] * is_spared):
        return in_metres(room, place, factor)
    return room


def _factor(units: Any, place: object) -> float:
    name = units.strip().lower().rstrip(".") if isinstance(units, str) else ""
    if name not in _METRES:
        raise InputError(f"{place}: the units {str(units)[:40]!r} are unknown. Write m, cm, mm, feet or inches.")
    return _METRES[name]


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, list):
        return [_scaled(each, factor) for each in value]
    if isinstance(value, dict):
        return in_metres(value, "", factor)
    if isinstance(value, int | float | str) and not isinstance(value, bool):
        # What is not a number is left for the reader to refuse.
        with suppress(ValueError):
            return round(float(value) * factor, 9)
    return value
