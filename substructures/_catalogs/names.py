"""The names that people call a category by."""

import math
from collections.abc import Mapping
from functools import cache

from substructures._catalogs.ai2thor import thor_assets
from substructures._catalogs.catalog import Category, load_catalog
from substructures._files import canonical


def names_of(category: str, categories: Mapping[str, Category]) -> set[str]:
    """Its own, its last word, its aliases and its THOR type: a `pot_plant` is a `plant` and a `house_plant`."""
    names = {category, category.rpartition("_")[2]}
    if entry := categories.get(category):
        names |= {*entry.aliases, *([canonical(entry.thor.type)] if entry.thor else [])}
    return names


@cache
def category_of(asset_id: str) -> str:
    """The category that admits the asset, else the one with the most like it in size, else its THOR type."""
    asset, catalog = thor_assets()[asset_id], load_catalog()
    if asset.wings:
        # By the size of its box it would be an island, which is used from behind.
        return "counter"
    # A selection by name says more than one by size, so it wins a tie.
    candidates = [
        (other.id != asset_id, math.dist(other.size, asset.size), category.thor.named == ("",), rank, name)
        for rank, (name, category) in enumerate(catalog.categories.items())
        if category.thor and category.thor.type == asset.type
        for other in catalog.assets[name]
    ]
    return min(candidates)[-1] if candidates else canonical(asset.type)
