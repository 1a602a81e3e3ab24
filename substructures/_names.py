"""The names that people call a category by."""

from collections.abc import Mapping

from substructures._catalog import Category
from substructures._files import canonical


def names_of(category: str, categories: Mapping[str, Category]) -> set[str]:
    """Its own, its last word, its aliases and its THOR type: a `pot_plant` is a `plant` and a `house_plant`."""
    names = {category, category.rpartition("_")[2]}
    if entry := categories.get(category):
        names |= {*entry.aliases, *([canonical(entry.thor.type)] if entry.thor else [])}
    return names
