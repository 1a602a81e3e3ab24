"""Where a visitor stands to see each room, and which way they look. These are also the cameras of the 3D formats."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import obstructs, plan_shapes
from rlss_env._geometry.walking import clear_of
from rlss_env._meshes.fixtures import middle_of
from rlss_env._meshes.model import Storey, Thing, Viewpoint
from rlss_env._meshes.resting import box_around, boxes_of, footprints_of
from rlss_env._scene import Room, lies_flat

_EYE_HEIGHT, _AIM_HEIGHT, _STEEPEST = 1.7, 0.9, math.radians(32)
# A visitor bumps into what lies between these heights, and keeps this far from it. The viewer's visitor is slimmer.
_BODY, _RADIUS = (0.29, 1.71), 0.2
# What lies between these heights fills the picture if it is nearer than `_NEAR`.
_FACE, _NEAR = (1.25, 1.8), 1.3
# A patch of free floor of so many square metres is no trap, even if it leads nowhere.
_ROOMY = 2.0
# The directions that are tried, and for each the weight of every other in its picture, which is 80 degrees wide.
_ANGLES = np.radians(np.arange(0, 360, 5))
_RAYS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_PICTURE = np.where(math.cos(math.radians(41)) < _RAYS @ _RAYS.T, _RAYS @ _RAYS.T, 0.0)


def _edges(shapes: Sequence[BaseGeometry] | np.ndarray) -> np.ndarray:
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shapes)), return_index=True)
    return np.stack([points[:-1], points[1:]], 1)[ring[:-1] == ring[1:]]


def _depths(eyes: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """How far each eye sees along each ray. It is infinite where the ray meets no edge."""
    (x, y), (u, v) = np.moveaxis(edges[:, 0] - eyes[:, None, None], -1, 0), (edges[:, 1] - edges[:, 0]).T
    cos, sin = _RAYS[:, :1], _RAYS[:, 1:]
    with np.errstate(divide="ignore", invalid="ignore"):
        depth, share = (x * v - y * u) / (cos * v - sin * u), (x * sin - y * cos) / (cos * v - sin * u)
    return np.where((depth > 0) & (np.abs(share - 0.5) < 0.500001), depth, np.inf).min(-1, initial=np.inf)


def _places(region: BaseGeometry) -> np.ndarray:
    """Points round the edge of a region, from where one sees most, and some inside it."""
    edge = shapely.get_coordinates(shapely.segmentize(region.simplify(0.03), max(0.25, region.length / 40)))
    (x0, y0, x1, y1), step = region.bounds, max(0.3, math.sqrt(region.envelope.area) / 5)
    grid = np.mgrid[x0 + step / 2 : x1 + step : step, y0 + step / 2 : y1 + step : step].reshape(2, -1).T
    return np.unique(np.concatenate([edge, grid[shapely.contains_xy(region, grid)]]).round(3), axis=0)


def _shares_seen(room: Room, eyes: np.ndarray, depths: np.ndarray) -> np.ndarray:
    """The share of the room's furniture that each eye sees along each ray. What is at one's feet is hardly seen."""
    shares = np.zeros_like(depths)
    if pieces := [piece for piece in room.pieces if obstructs(piece) and not lies_flat(piece)]:
        sizes, ways = np.array([x.size for x in pieces]), np.array([x.center for x in pieces]) - eyes[:, None]
        rays, distances = (ways @ _RAYS.T).round(6).argmax(-1), np.linalg.norm(ways, axis=-1)
        is_seen = np.take_along_axis(depths, rays, 1) > distances - np.hypot(*sizes[:, :2].T) / 2
        fronts = np.array([(math.sin(math.radians(x.yaw)), math.cos(math.radians(x.yaw))) for x in pieces])
        from_the_front = 0.75 - 0.25 * (ways * fronts).sum(-1) / np.maximum(distances, 1e-6)
        weights = np.sqrt(sizes[:, 0] * sizes[:, 1:].max(1)) + 1e-6
        seen = is_seen * from_the_front * np.minimum(distances / 1.5, 1) * weights / weights.sum()
        np.add.at(shares, (np.arange(len(eyes))[:, None], rays), seen)
    return shares


def _open_spot(room: Room, floor: BaseGeometry) -> tuple[float, float]:
    taken = list(plan_shapes([piece for piece in room.pieces if obstructs(piece) and not lies_flat(piece)]))
    if floor.area > 8:
        taken += [shapely.Point(x.at(x.width / 2)).buffer(x.width) for x in room.outline.doors if x.swing == "in"]
    left = floor.difference(shapely.union_all(taken))
    return middle_of(max(shapely.get_parts(left if left.area else floor), key=shapely.area))


class Sights:
    """What is in a visitor's way on one storey, and what blocks the view. `things` are in their places in the house."""

    def __init__(self, things: Sequence[Thing], ground: BaseGeometry, wells: BaseGeometry, storey: Storey) -> None:
        self._storey, solids = storey, [boxes_of(thing) for thing in things]
        stairs = [boxes for thing, boxes in zip(things, solids, strict=True) if thing.is_walked_on]
        blocked = [
            *footprints_of(solids, storey.floor + _BODY[0], storey.floor + _BODY[1]),
            *footprints_of(stairs, storey.floor + 0.01, storey.floor + _BODY[1]),
        ]
        # Closing the gaps between the floors adds the doorways.
        ground = ground.buffer(0.4, join_style="mitre").buffer(-0.4, join_style="mitre")
        free = clear_of(ground, [*blocked, wells], _RADIUS, quad_segs=4)
        self._patches = shapely.get_parts(free)
        # Curtains and leaves have no colliders, so a piece hides all that is behind its box.
        seen = [
            boxes if thing.kind == "shell" or thing.is_walked_on else box_around(thing)
            for thing, boxes in zip(things, solids, strict=True)
            if thing.category != "wall"
        ]
        self._screens = shapely.STRtree(footprints_of(seen, storey.floor + _FACE[0], storey.floor + _FACE[1]))

    def _standing_room(self, floor: BaseGeometry) -> BaseGeometry | None:
        """The free floor from which one can walk away. A room with none is seen from before its door."""
        for region in (floor.buffer(-0.02), floor.buffer(0.6)):
            if len(patches := self._patches[shapely.area(shapely.intersection(self._patches, region)) > 1e-4]):
                areas = shapely.area(patches)
                return shapely.union_all(patches[areas >= min(areas.max(), _ROOMY)]).intersection(region)
        return None

    def _best_view(self, room: Room, floor: BaseGeometry, eyes: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        """The eye and the ray that show the most floor and furniture with the least close up, and the view's depth."""
        screens = self._screens.geometries[self._screens.query(floor.buffer(0.6))]
        to_wall, to_screen = _depths(eyes, _edges([floor])), _depths(eyes, _edges([shapely.union_all(screens)]))
        to_screen[shapely.contains_xy(shapely.union_all(screens), eyes)] = 0.0
        depths = np.minimum(np.where(np.isfinite(to_wall), to_wall, 0.0), to_screen)
        floor_seen = depths**2 * math.pi / len(_RAYS) / floor.area
        close_up = np.maximum(1 - depths / _NEAR, 0) * np.where(to_screen < to_wall, 3.0, 1.0) / _PICTURE[0].sum()
        # What is worth seeing belongs in the middle, as an upright screen shows less of the sides.
        scores = (floor_seen + _shares_seen(room, eyes, depths)) @ _PICTURE**4 - close_up @ _PICTURE
        eye, ray = np.unravel_index(scores.round(6).argmax(), scores.shape)
        return eyes[eye], _RAYS[ray], float(np.average(depths[eye], weights=_PICTURE[ray]))

    def viewpoint(self, room: Room, whole: BaseGeometry, floor: BaseGeometry, ceiling: float) -> Viewpoint:
        """`whole` is the room between its walls, and `floor` is that without a stairwell."""
        spot, region, storey = _open_spot(room, floor), self._standing_room(floor), self._storey
        eyes = np.array([spot]) if region is None else _places(region)
        if region is not None and not floor.intersects(region):
            # A doorway is where the free floor comes nearest.
            eyes = eyes[[shapely.distance(floor.centroid, shapely.points(eyes)).argmin()]]
            ray, depth = np.subtract(floor.centroid.coords[0], eyes[0]), 0.0
            eye, ray = eyes[0], ray / max(float(np.linalg.norm(ray)), 1e-6)
        else:
            eye, ray, depth = self._best_view(room, whole, eyes)
        height = min(_EYE_HEIGHT, 0.8 * ceiling)
        drop = max(height - _AIM_HEIGHT, 0.1)
        (x, y), (u, v) = eye.tolist(), (eye + ray * max(depth, drop / math.tan(_STEEPEST))).round(3).tolist()
        at, aim = (x, y, storey.floor + height), (u, v, storey.floor + height - drop)
        return Viewpoint(room.outline.id, room.outline.room_type, at, aim, spot, floor, whole, storey)
