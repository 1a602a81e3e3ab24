"""JSON files, read fast and refused with a place and a remedy."""

import json
import math
import re
from collections import Counter
from itertools import accumulate
from pathlib import Path
from typing import Any

import msgspec

from substructures._files.errors import MOST_DEPTH, InputError, syntax_error, too_deep
from substructures._files.text import read_text

# An empty list is three bytes in a file and sixty in memory, so size alone does not bound memory.
MOST_CONTAINERS = 1_000_000

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_DEPTH_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_DIGITS_ALIKE = bytes.maketrans(b"123456789", b"0" * 9)
# No float has this many digits before its point.
_TOO_MANY_DIGITS = 309


def read_json(path: Path) -> Any:
    return parse_json(read_text(path), path)


def parse_json(text: str, path: Path, line: int | None = None) -> Any:
    """Strict JSON: every number fits a float, all text is valid, and no object repeats a key.

    `text` is all of `path`, or the `line` of it that is given.
    """
    place = f"{path}, line {line}" if line else str(path)
    raw = text.encode()
    _check_structure(raw, place)
    try:
        data = msgspec.json.decode(raw)
    except msgspec.ValidationError as error:
        raise InputError(f"{place}: a number is too large{str(error).partition(' -')[2]}.") from None
    except msgspec.DecodeError as error:
        index, problem = _fault(text, str(error), "line" if line else "file")
        raise syntax_error(path, text, index, problem, line or 1) from None
    # Only two cheap signs call for the slow parser: a long run of digits, and a key lost in decoding.
    long_number = b"0" * _TOO_MANY_DIGITS in raw.translate(_DIGITS_ALIKE)
    if long_number or raw.count(b":") != msgspec.json.encode(data).count(b":"):
        json.loads(
            text,
            object_pairs_hook=lambda pairs: _check_keys(pairs, place),
            parse_int=lambda digits: _check_integer(digits, place),
        )
    return data


def _check_structure(raw: bytes, place: str) -> None:
    """Refuses JSON that is too deep or too full, from its brackets alone and before any is parsed."""
    unescaped = raw.replace(b"\\\\", b"").replace(b'\\"', b"")
    # The bytes that stand for brackets are 1 and -1. Nearly all strings hold none, and go at once.
    marks = unescaped.translate(_DEPTH_STEPS, _NOT_STRUCTURE).replace(b'""', b"")
    if len(marks) > 2 * MOST_CONTAINERS:
        raise InputError(f"{place}: it holds more than {MOST_CONTAINERS:,} lists and objects. Split it.")
    outside_strings = b"".join(marks.split(b'"')[::2])
    if max(accumulate(memoryview(outside_strings).cast("b")), default=0) > MOST_DEPTH:
        raise too_deep(place)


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
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        owner = f"the object with id {members['id'][:60]!r}" if isinstance(members.get("id"), str) else "one object"
        raise InputError(f"{place}: the key {key[:60]!r} is given twice in {owner}. Keep one.")


def _check_integer(digits: str, place: str) -> None:
    if math.isinf(float(digits)):
        raise InputError(f"{place}: the number that begins {digits[:12]} is too large.")
