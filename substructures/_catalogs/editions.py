"""Editions of the built-in rule books and their categories. Edition N is the folder `rules/vN`.

A new category or action would break every saved policy, so a released edition is never edited.
To change one, copy it to the next number.
"""

from functools import cache
from pathlib import Path

from substructures._files import InputError

_RULES = Path(__file__).parents[1] / "rules"


@cache
def newest_edition() -> int:
    """Return the number of the newest edition of the built-in rule books. Editions are numbered from 0.

    The `rlss` commands use this edition by default. Python calls use edition 0 unless they are given `edition=`.
    """
    return max(int(folder.name[1:]) for folder in _RULES.glob("v*") if folder.name[1:].isdecimal())


def edition_folder(edition: int) -> Path:
    if edition not in range(newest_edition() + 1):
        raise InputError(f"Unknown edition {edition!r}. The newest is {newest_edition()}. Use that, or upgrade RLSS.")
    return _RULES / f"v{int(edition)}"
