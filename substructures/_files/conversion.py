"""Converting parsed data to typed values. Errors name the file's keys, and not Python's types."""

import dataclasses
import re
import reprlib
import types
import typing
from typing import Any, TypeVar

import msgspec

from substructures._files.errors import InputError, canonical, suggest

T = TypeVar("T")

_PLAIN_TYPES = {
    "str": "text",
    "int": "a whole number",
    "float": "a number",
    "bool": "true or false",
    "array": "a list",
    "object": "keys and values",
}


def convert(data: Any, kind: type[T], source: object, key: str = "") -> T:
    """Parsed data as a typed value. An error names the file `source`, and the data's `key` in it."""
    try:
        return msgspec.convert(data, kind)
    except msgspec.ValidationError as error:
        problem, _, trail = str(error).partition(" - at `")
        place, value, expected = _follow(data, kind, trail)
        place = ".".join(filter(None, (key, place)))
        where = f"{source}: {place}" if place else source
        raise InputError(f"{where}: {_explain(problem, value, expected)}") from None


def _follow(value: Any, kind: Any, trail: str) -> tuple[str, Any, Any]:
    """The place that msgspec's `trail` leads to, with the value and the type there."""
    place = ""
    for field, index in re.findall(r"\.([^.\[`]+)|\[(\d+|\.\.\.)\]", trail):
        if index.isdigit() and isinstance(value, list | tuple):
            items = [item for item in _arguments(kind, (list, tuple, set, frozenset)) if item is not ...]
            kind = items[min(int(index), len(items) - 1)] if items else Any
            value, place = value[int(index)], f"{place}[{index}]"
        elif isinstance(value, dict) and not index.isdigit():
            kind = _fields(kind).get(field, Any) if field else (_arguments(kind, (dict,)) or [Any])[-1]
            # msgspec writes [...] for any key of a mapping, so the key is found by trying each.
            key = field or next((key for key, item in value.items() if not _fits(item, kind)), "...")
            value, place = value.get(key), f"{place}.{key}"
    return place.lstrip("."), value, kind


def _fits(value: Any, kind: Any) -> bool:
    try:
        msgspec.convert(value, kind)
    except msgspec.ValidationError:
        return False
    return True


def _alternatives(kind: Any) -> list[Any]:
    origin = typing.get_origin(kind)
    if origin is typing.Annotated:
        return _alternatives(typing.get_args(kind)[0])
    if origin in (typing.Union, types.UnionType):
        return [alternative for member in typing.get_args(kind) for alternative in _alternatives(member)]
    return [kind]


def _arguments(kind: Any, origins: tuple[Any, ...]) -> list[Any]:
    matching = [each for each in _alternatives(kind) if typing.get_origin(each) in origins]
    return [argument for each in matching for argument in typing.get_args(each)]


def _fields(kind: Any) -> dict[str, Any]:
    if dataclasses.is_dataclass(kind):
        return {field.name: field.type for field in dataclasses.fields(kind)}
    structs = [each for each in _alternatives(kind) if hasattr(each, "__struct_fields__")]
    return {field.encode_name: field.type for each in structs for field in msgspec.structs.fields(each)}


def _explain(problem: str, value: Any, kind: Any) -> str:
    if found := re.fullmatch(r"Object contains unknown field `(.*)`", problem, re.DOTALL):
        return f"the key {found[1][:60]!r} is unknown. {suggest(canonical(found[1]), _fields(kind))}"
    if found := re.fullmatch(r"Object missing required field `(.*)`", problem):
        return f"the key {found[1]!r} is missing. Add it."
    if problem.startswith("Invalid enum value") and (choices := _arguments(kind, (typing.Literal,))):
        if not isinstance(value, str):
            return f"{reprlib.repr(value)} is not allowed. Choose from: {', '.join(map(str, choices))}."
        return f"{reprlib.repr(value)} is unknown. {suggest(canonical(value), map(str, choices))}"
    if found := re.fullmatch(r"Expected `([^`]*)`(.*?)(, got .*)?", problem):
        names = [_PLAIN_TYPES.get(name, name) for name in found[1].split(" | ") if name != "null"]
        return f"expected {' or '.join(names) or 'null'}{found[2]}, and found {_shown(value)}."
    return f"{problem[:1].lower()}{problem[1:].rstrip('.')}."


def _shown(value: Any) -> str:
    return msgspec.json.encode(value).decode() if value is None or isinstance(value, bool) else reprlib.repr(value)
