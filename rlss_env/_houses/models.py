"""The THOR models that the stages of a house choose from."""

from functools import cache

from substructures._catalogs import Asset, Split, thor


@cache
def models_of(thor_type: str, split: Split | None) -> tuple[Asset, ...]:
    """The models of one type that are in the split, in the catalog's order."""
    return tuple(asset for asset in thor().assets if asset.type == thor_type and asset.is_in(split))
