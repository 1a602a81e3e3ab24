"""Reading users' files and writing ours. It lives in the lowest package so that every package can use it."""

import difflib
import json
import os
import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

import msgspec

T = TypeVar("T")


class InputError(ValueError):
    """Bad input. The message names the file, the place and the remedy."""


def canonical(name: str) -> str:
    """`Living Room`, `living-room` and `LivingRoom` all become `living_room`."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name.strip())
    return re.sub(r"[\s_-]+", "_", words).lower()


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name, as a sentence."""
    choices = sorted(known)
    close = difflib.get_close_matches(name, choices, n=1)
    return f"Did you mean {close[0]!r}?" if close else f"Choose from: {', '.join(choices)}."


def read_text(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig")


def read_json(path: Path) -> Any:
    return json.loads(read_text(path))


def read_toml(path: Path) -> dict[str, Any]:
    return tomllib.loads(read_text(path))


def convert(data: Any, kind: type[T], source: object) -> T:
    """Parsed data as a typed value. `source` names the file in an error."""
    try:
        return msgspec.convert(data, kind)
    except msgspec.ValidationError as error:
        raise InputError(f"{source}: {error}") from None


def write_atomically(path: Path, content: bytes) -> None:
    """Afterwards `path` holds all of `content` or what it held before. Missing folders are made."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.getpid()}.part")
    partial.write_bytes(content)
    partial.replace(path)
