"""Reading JSON fast. An error gives the place and a remedy."""

import json
import math
import re
from itertools import accumulate
from pathlib import Path
from typing import Any

import msgspec

from substructures._files.errors import MOST_DEPTH, InputError, syntax_error, too_deep
from substructures._files.foreign import HEAD_BYTES, refuse_foreign_file
from substructures._files.text import MOST_BYTES, read_text
from substructures._files.typed import JSON_COMMENTS, TRAILING_COMMAS, blanked
from substructures._garbage import without_collection

Json = dict[str, Any]

# An empty list is three bytes in a file and sixty in memory, so size alone does not bound memory.
MOST_CONTAINERS, MOST_KEYS, MOST_VALUES = 1_000_000, 500_000, 2_000_000

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}:,'))
_DEPTH_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_DIGITS_ALIKE = bytes.maketrans(b"123456789", b"0" * 9)
_ESCAPED_COLONS = (rb"\u003a", rb"\u003A")
# No float has this many digits before its point.
_TOO_MANY_DIGITS = b"0" * 309
_DIGITS = re.compile(b"0*")


def read_json(path: Path, most_bytes: int = MOST_BYTES) -> Any:
    text = read_text(path, most_bytes, JSON_COMMENTS)
    refuse_foreign_file(text[:HEAD_BYTES].encode(errors="replace"), path, models_too=True)
    if path.suffix.lower() in (".toml", ".xml") and not text.lstrip().startswith(("{", "[")):
        raise InputError(
            f"{path}: JSON is wanted here, and this is {path.suffix[1:].upper()}. "
            "A house spec goes to `rlss houses --spec`, a brief to --brief, and a level to `rlss render`."
        )
    return parse_json(text, path)


@without_collection()
def parse_json(text: str, path: Path, line: int | None = None, is_tidied: bool = False) -> Any:
    """JSON in which every number fits a float, all text is valid, and no object repeats a key.

    Comments and trailing commas are allowed. They are looked for only if the strict parser fails.
    `text` is all of `path`, or the `line` of it that is given.
    """
    place = f"{path}, line {line}" if line else str(path)
    raw = text.encode()
    # Every quote that is left opens or closes a string.
    unescaped = raw.replace(b"\\\\", b"__").replace(b'\\"', b"__")
    _check_structure(unescaped, place)
    try:
        data = msgspec.json.decode(raw)
    except msgspec.ValidationError as error:
        raise InputError(f"{place}: a number is too large{str(error).partition(' -')[2]}.") from None
    except msgspec.DecodeError as error:
        if not is_tidied and (tidied := blanked(blanked(text, JSON_COMMENTS), TRAILING_COMMAS)) != text:
            return parse_json(tidied, path, line, is_tidied=True)
        index, problem = _fault(text, str(error), "line" if line else "file")
        raise syntax_error(path, text, index, problem, line or 1) from None
    _check_integers(unescaped, place)
    # Fewer colons after decoding mean a repeated key. Only then run the slow parser, which can name it.
    if sum(map(unescaped.count, (b":", *_ESCAPED_COLONS))) != msgspec.json.encode(data).count(b":"):
        json.loads(text, object_pairs_hook=lambda pairs: _check_keys(pairs, place))
    return data


def _check_structure(unescaped: bytes, place: str) -> None:
    """Refuses JSON that is too deep or too full, from its punctuation alone and before any is parsed."""
    # Brackets become the bytes 1 and -1. Most strings hold no punctuation, so they shrink to "" and are removed.
    marks = unescaped.translate(_DEPTH_STEPS, _NOT_STRUCTURE).replace(b'""', b"")
    _check_count(len(marks.translate(None, b":,")) // 2, MOST_CONTAINERS, "lists and objects", place)
    outside_strings = b"".join(marks.split(b'"')[::2])
    _check_count(outside_strings.count(b":"), MOST_KEYS, "keys", place)
    _check_count(outside_strings.count(b","), MOST_VALUES, "values", place)
    if max(accumulate(memoryview(outside_strings.translate(None, b":,")).cast("b")), default=0) > MOST_DEPTH:
        raise too_deep(place)


def _check_count(count: int, limit: int, what: str, place: str) -> None:
    if count > limit:
        raise InputError(f"{place}: it holds more than {limit:,} {what}. Split it.")


def _fault(text: str, message: str, whole: str) -> tuple[int, str]:
    """Where in `text` msgspec's `message` points, and what is wrong there."""
    found = re.fullmatch(r"JSON is malformed: (.*) \(byte (\d+)\)", message)
    if found and "surrogate" not in message and "escaped utf-16" not in message:
        index = len(text.encode()[: int(found[2])].decode(errors="ignore"))
        return min(index, len(text) - 1), found[1]
    # Escaped backslashes are blanked and whole pairs matched, so that neither is taken for half a pair.
    escapes = re.finditer(r"\\u(?i:d[89ab]..\\ud[c-f]..|(d[89a-f]))", text.replace("\\\\", "  "))
    if lone := next((escape for escape in escapes if escape[1]), None):
        return lone.start(), "this escape is half of a character"
    return len(text.rstrip()), f"the {whole} ends too soon, as if it were cut off"


def _check_keys(pairs: list[tuple[str, Any]], place: str) -> None:
    members = dict(pairs)
    if len(members) < len(pairs):
        # The keys are in the order of their first use, so the first that is out of step is a repeat.
        key = next(key for (key, _), first in zip(pairs, [*members, None], strict=False) if key != first)
        owner = f"the object with id {members['id'][:60]!r}" if isinstance(members.get("id"), str) else "one object"
        raise InputError(f"{place}: the key {key[:60]!r} is given twice in {owner}. Keep one.")


def _check_integers(unescaped: bytes, place: str) -> None:
    """Refuse a whole number that is too large for a float, which msgspec accepts. The JSON must be valid."""
    alike, quotes, end = unescaped.translate(_DIGITS_ALIKE), 0, 0
    while (start := alike.find(_TOO_MANY_DIGITS, end)) >= 0:
        quotes += alike.count(b'"', end, start)
        end = next(_DIGITS.finditer(alike, start)).end()
        is_whole = not (
            alike.endswith((b".", b"e", b"E", b"+", b"e-", b"E-"), 0, start)
            or alike.startswith((b".", b"e", b"E"), end)
        )
        if quotes % 2 == 0 and is_whole and math.isinf(float(unescaped[start:end])):
            raise InputError(f"{place}: the number that begins {unescaped[start : start + 12].decode()} is too large.")
