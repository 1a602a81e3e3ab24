"""Normalising the names that people type as values in a file: `Side Table`, `Front`, `center`."""

from collections.abc import Collection
from typing import Any

from substructures._files.errors import canonical

# `center` becomes `centre` only under these keys, since a category or a room type may be called `center`.
_CENTRED = ("at", "align")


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
