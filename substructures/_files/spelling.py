"""Names among a file's values, as people type them: `Side Table`, `Front`, `center`."""

from collections.abc import Collection
from typing import Any

from substructures._files.errors import canonical

# Only under these keys, as a category or a room type may well be called `center`.
_CENTRED = ("at", "align")


def respelt(value: Any, verbatim: Collection[str] = (), key: str = "") -> Any:
    """Parsed data with its text made canonical, a path step by step, except under the `verbatim` keys."""
    if isinstance(value, str):
        name = "/".join(map(canonical, value.split("/")))
        return "centre" if name == "center" and key in _CENTRED else name
    if isinstance(value, list):
        return [respelt(item, verbatim) for item in value]
    if isinstance(value, dict):
        return {k: item if k in verbatim else respelt(item, verbatim, k) for k, item in value.items()}
    return value
