"""Names among a file's values, as people type them: `Side Table`, `Front`, `center`."""

from collections.abc import Collection
from typing import Any

from substructures._files import canonical

_VARIANTS = {"center": "centre"}


def respelt(value: Any, verbatim: Collection[str] = ()) -> Any:
    """Parsed data with its text made canonical, a path step by step, except under the `verbatim` keys."""
    if isinstance(value, str):
        return "/".join(_VARIANTS.get(step, step) for step in map(canonical, value.split("/")))
    if isinstance(value, list):
        return [respelt(item, verbatim) for item in value]
    if isinstance(value, dict):
        return {key: item if key in verbatim else respelt(item, verbatim) for key, item in value.items()}
    return value
