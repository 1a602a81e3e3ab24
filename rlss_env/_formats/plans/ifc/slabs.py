"""Where an upper storey has no floor: over stairs, and at a gallery."""

from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.ifc.levels import SUNK, Levels
from rlss_env._formats.plans.ifc.model import Model
from rlss_env._formats.plans.storey import MOST_WALLS
from rlss_env._formats.plans.wells import add_well
from rlss_env._geometry import STAIRS, box_shape, spanning

_SMALLEST_WELL = 0.5


def add_holes(model: Model, levels: Levels) -> None:
    """The lowest storey has nothing under it to fall into."""
    for lower, level in pairwise(levels):
        floor, openings = _slabs_at(model, level)
        for stairs in levels[lower].pieces:
            if stairs.category == STAIRS and lower + stairs.elevation + stairs.size[2] > level - SUNK:
                parts = shapely.get_parts(box_shape(stairs).difference(floor))
                if (hole := max(parts, key=shapely.area, default=shapely.Polygon())).area > _SMALLEST_WELL:
                    add_well(levels[level], spanning(stairs, hole.exterior.coords))
                    # An opening is often a little wider than its stairs.
                    openings = [each for each in openings if each.intersection(hole).area < each.area / 2]
        # Another slab may fill an opening, as a bathroom's tiles fill one in the parquet.
        levels[level].voids += [opening.difference(floor) for opening in openings]


def _slabs_at(model: Model, level: float) -> tuple[BaseGeometry, list[BaseGeometry]]:
    """The floor that the slabs at this level make, and the openings that go through them."""
    floors, openings = [], []
    for element in model.unused(MOST_WALLS, "IfcSlab"):
        with model.reading(element):
            if (slab := model.solid(element)) and abs(slab.top - level) < SUNK:
                solids = filter(None, (model.solid(each.RelatedOpeningElement) for each in element.HasOpenings))
                holes = [x.footprint() for x in solids if x.bottom < slab.bottom + 0.01 and x.top > slab.top - 0.01]
                floors.append(slab.footprint().difference(shapely.union_all(holes)))
                openings += holes
    return shapely.union_all(floors), openings
