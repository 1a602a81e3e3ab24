"""Reading TOML files, with keys and names in any spelling: `Side Table`, `Front`, `center`."""

import re
import sys
import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any

from substructures._files.errors import MOST_DEPTH, InputError, canonical, syntax_error, too_deep
from substructures._files.text import read_text
from substructures._files.typed import TOML_COMMENTS, with_numeric_version

# Far less than for JSON, as tomllib is written in Python.
MOST_CHARACTERS = 2**18
_KEY = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
# tomllib takes quadratic time and memory over a dotted key, so a long one is refused before it is parsed.
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*+{_KEY}[ \t]*+){{{MOST_DEPTH}}}")
# `center` becomes `centre` only under these keys, since a category or a room type may be called `center`.
_CENTRED = ("at", "align")


def read_toml(path: Path) -> dict[str, Any]:
    """TOML with every key made `canonical`, every number finite, and no stray spaces round any text."""
    text = read_text(path, comments=TOML_COMMENTS)
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"{path}: it is longer than the limit of {MOST_CHARACTERS:,} characters.")
    if _DEEP_KEY.search(text):
        raise too_deep(path)
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _malformed(path, text, str(error)) from None
    except RecursionError:
        raise too_deep(path) from None
    except ValueError:
        raise InputError(f"{path}: a number is too large.") from None
    return with_numeric_version(_tidied(data, path, "", 0))


def _malformed(path: Path, text: str, message: str) -> InputError:
    problem, _, place = message.rpartition(" (at ")
    index = len(text.rstrip())
    if found := re.match(r"line (\d+), column (\d+)", place):
        index = sum(len(line) + 1 for line in text.split("\n")[: int(found[1]) - 1]) + int(found[2]) - 1
    return syntax_error(path, text, index, problem[:1].lower() + problem[1:200])


def _tidied(value: Any, path: Path, place: str, depth: int) -> Any:
    if isinstance(value, dict | list) and depth >= MOST_DEPTH:
        raise too_deep(path)
    if isinstance(value, list):
        return [_tidied(item, path, f"{place}[{index}]", depth + 1) for index, item in enumerate(value)]
    if isinstance(value, dict):
        table = {}
        for key, item in value.items():
            name = canonical(key)
            inner = f"{place}.{name[:60]}" if place else name[:60]
            if name in table:
                raise InputError(f"{path}: {inner} is given twice, once as {key[:60]!r}. Keep one.")
            table[name] = _tidied(item, path, inner, depth + 1)
        return table
    if isinstance(value, int | float) and not abs(value) <= sys.float_info.max:
        raise InputError(f"{path}: {place} is not a finite number. Give one.")
    return value.strip() if isinstance(value, str) else value


def respelt(value: Any, verbatim: Collection[str] = (), key: str = "") -> Any:
    """Apply `canonical` to every string, and to each part of a path such as `a/b`. Skip the `verbatim` keys."""
    if isinstance(value, str):
        name = "/".join(map(canonical, value.split("/")))
        return "centre" if name == "center" and key in _CENTRED else name
    if isinstance(value, list):
        return [respelt(item, verbatim) for item in value]
    if isinstance(value, dict):
        return {k: item if k in verbatim else respelt(item, verbatim, k) for k, item in value.items()}
    return value
