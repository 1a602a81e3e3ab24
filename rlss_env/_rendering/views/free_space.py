"""The floor on which a person or a robot can stand."""

from random import Random

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry.walking import clear_of
from rlss_env._meshes import Stage, Storey, box_around, boxes_of, footprints_of

# A camera keeps the first of these distances from everything that leaves it any floor.
_MARGINS = (0.3, 0.2, 0.1, 0.03)
_RUG = 0.06


class FreeSpace:
    def __init__(self, stage: Stage) -> None:
        self.floors, self.ceiling = [view.floor for view in stage.viewpoints], stage.ceiling_height
        self.storeys = [view.storey for view in stage.viewpoints]
        self._boxes = [(x.storey, boxes_of(x) if x.kind == "shell" else box_around(x)) for x in stage.things]
        self._taken: dict[tuple[Storey, float], BaseGeometry] = {}
        self._regions: dict[tuple[int, float], BaseGeometry] = {}

    def taken(self, storey: Storey, height: float) -> BaseGeometry:
        """The floor under everything that is in the way of a body this tall."""
        top = min(float(np.ceil(height * 2 + 0.4)) / 2, self.ceiling - 0.15)
        if (storey, top) not in self._taken:
            boxes = (each for own, each in self._boxes if own == storey)
            self._taken[storey, top] = shapely.union_all(footprints_of(boxes, storey.floor + _RUG, storey.floor + top))
        return self._taken[storey, top]

    def point(self, room: int, height: float, rng: Random) -> tuple[float, float]:
        """A random place to stand in a room."""
        if (key := (room, np.ceil(height * 2 + 0.4))) not in self._regions:
            taken = self.taken(self.storeys[room], height)
            regions = (clear_of(self.floors[room], [taken], margin) for margin in _MARGINS)
            self._regions[key] = next((region for region in regions if region.area > 0.05), self.floors[room])
        region = self._regions[key]
        x0, y0, x1, y1 = region.bounds
        for _ in range(500):
            if shapely.contains_xy(region, x := rng.uniform(x0, x1), y := rng.uniform(y0, y1)):
                return x, y
        inside = region.point_on_surface()
        return inside.x, inside.y
