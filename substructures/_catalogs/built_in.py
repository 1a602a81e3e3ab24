"""The file that describes the built-in categories."""

from functools import cache
from pathlib import Path
from typing import Literal

import msgspec

from substructures._catalogs.category import Category, Metres
from substructures._files import convert, read_toml

PATH = Path(__file__).parents[1] / "data" / "categories.toml"


class Entry(Category, frozen=True):
    """A category of our own furniture. `rules/v1/shared/real.toml` explains the further keys."""

    type: str = ""
    styles: tuple[str, ...] = ()
    surface: Literal["top"] | Metres | None = None

    def category(self) -> Category:
        return Category(*(getattr(self, key) for key in Category.__struct_fields__))


class _File(msgspec.Struct, forbid_unknown_fields=True):
    version: Literal[1]
    labels: tuple[str, ...]
    coco: tuple[str, ...]
    categories: dict[str, Entry]


@cache
def built_in() -> _File:
    return convert(read_toml(PATH), _File, PATH)
