"""A walk through every room, with the camera turning smoothly towards the furniture."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from scipy import ndimage

from rlss_env._geometry.walking import Routes, clear_of
from rlss_env._meshes import UP, Stage, Storey
from rlss_env._rendering.cameras import Camera
from rlss_env._rendering.tracing import World
from rlss_env._rendering.views.choosing import Judge, heading, pitch_for
from rlss_env._rendering.views.free_space import FreeSpace
from rlss_env._scene import Point

_STEP, _STRIDE, _HEADINGS, _OVER_THE_EYE = 0.05, 0.25, 16, 0.15
# In a video: metres and degrees a second, and the seconds over which a change of pace is spread.
MOST_SPEED, MOST_TURN, _EASING = 0.8, 45.0, 0.15
# From one room to the next, the camera keeps the largest of these distances from everything that leaves it a way.
_MARGINS = (0.45, 0.33, 0.25, 0.18, 0.12)


class _Walker:
    """It goes each time to the nearest room not yet seen, and takes the stairs when a storey has none left.

    A room that cannot be reached starts a new leg. A leg is a list of places for the feet.
    """

    def __init__(self, stage: Stage, space: FreeSpace, height: float) -> None:
        self._stage, self._unseen, self._routes = stage, list(stage.viewpoints), dict[Storey, list[Routes]]()
        for storey in dict.fromkeys(space.storeys):
            views = [view for view in stage.viewpoints if view.storey == storey]
            floor = shapely.union_all([x.whole for x in views]).buffer(0.35, join_style="mitre")
            taken = [space.taken(storey, height), *(x.whole - x.floor for x in views if x.whole is not x.floor)]
            floor = floor.buffer(-0.35, join_style="mitre")
            self._routes[storey] = [Routes(clear_of(floor, taken, margin)) for margin in _MARGINS]
        ground = min(self._routes, key=lambda storey: abs(storey.floor))
        self._here = self._routes[ground][-1].nearest(stage.start.position)
        self.legs = [[(*self._here, ground.floor)]]
        self._visit(ground)
        while self._unseen:
            self._here = self._routes[storey := self._unseen[0].storey][-1].nearest(self._unseen[0].spot)
            self.legs.append([(*self._here, storey.floor)])
            self._visit(storey)

    def _go(self, storey: Storey, goal: Point) -> None:
        *roomy, tight = self._routes[storey]
        if way := tight.between(self._here, goal := tight.nearest(goal)):
            way = next(filter(None, (routes.between(self._here, goal) for routes in roomy)), way)
            self.legs[-1] += ((*point, storey.floor) for point in way)
        else:
            self.legs.append([(*goal, storey.floor)])
        self._here = goal

    def _climb(self, start: Storey, end: Storey, line: np.ndarray) -> None:
        self._go(start, tuple(line[0, :2]))
        self._here = self._routes[end][-1].nearest(tuple(line[-1, :2]))
        self.legs[-1] += map(tuple, line)

    def _visit(self, storey: Storey) -> None:
        tight = self._routes[storey][-1]
        goals = [tight.nearest(view.spot) for view in self._unseen if view.storey == storey]
        self._unseen = [view for view in self._unseen if view.storey != storey]
        while goals:
            ways = [tight.between(self._here, goal) for goal in goals]
            self._go(storey, goals.pop(np.argmin([shapely.LineString(x).length if x else math.inf for x in ways])))
        for lower, upper, line in (climb for climb in self._stage.climbs if storey in climb[:2]):
            other, line = (upper, line) if storey == lower else (lower, line[::-1])
            if any(view.storey == other for view in self._unseen):
                self._climb(storey, other, line)
                self._visit(other)
                if self._unseen:
                    self._climb(other, storey, line[::-1])


def _lines(world: World, space: FreeSpace, height: float) -> Iterator[np.ndarray]:
    """The smooth path of the eye, for each leg. It ducks where stairs have too little headroom."""
    for leg in _Walker(world.stage, space, height).legs:
        line = _evenly(np.add(leg, (0, 0, height)), 2 + int(shapely.LineString([*leg, leg[-1]]).length / _STEP))
        if np.ptp(line[:, 2]) > 0.1:
            over = world.cast(line - (0, 0, height / 2) - world.origin, np.tile(UP, (len(line), 1))).distance
            ducking = np.where(over > 0, np.maximum(height / 2 + _OVER_THE_EYE - over, 0), 0)
            line[:, 2] -= ndimage.maximum_filter1d(ducking, 9)
        yield ndimage.gaussian_filter1d(line, 2, axis=0, mode="nearest")


def _evenly(line: np.ndarray, count: int) -> np.ndarray:
    along = np.cumsum([0, *(math.dist(a, b) + 1e-9 for a, b in pairwise(line))])
    return np.column_stack([np.interp(np.linspace(0, along[-1], count), along, each) for each in line.T])


def _yaws(judge: Judge, model: Camera, points: np.ndarray, height: float) -> np.ndarray:
    """The best heading at each point, less a cost for turning, by the Viterbi algorithm."""
    angles, pitch = np.arange(_HEADINGS) * math.tau / _HEADINGS, pitch_for(model, height, 2.5)
    scores = np.array([judge.scores(model, [heading(tuple(eye), yaw, pitch) for yaw in angles]) for eye in points])
    steps = np.diff(points, axis=0, append=points[-1:])
    # On stairs one looks where one goes.
    pull = np.where(np.abs(steps[:, 2:]) > 0.02, 2.0, 0.2)
    scores += pull * np.cos(angles - np.arctan2(*steps.T[:2])[:, None])
    turns, best, choices = 10 * (1 - np.cos(angles[:, None] - angles)) ** 1.5, scores[0], []
    for row in scores[1:]:
        choices.append((best - turns).argmax(1))
        best = (best - turns).max(1) + row
    path = [best.argmax()]
    for choice in reversed(choices):
        path.append(choice[path[-1]])
    return ndimage.gaussian_filter1d(np.unwrap(angles[path[::-1]]), 1.5, mode="nearest")


def _legs(world: World, space: FreeSpace, model: Camera, height: float) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The path of each leg, and headings that are evenly spaced along it."""
    judge = Judge(world)
    for line in _lines(world, space, height):
        points = _evenly(line, max(math.ceil(shapely.LineString([*line, line[-1]]).length / _STRIDE), 4))
        yield line, _yaws(judge, model, points, height)


def _frames(line: np.ndarray, yaws: np.ndarray, fps: int) -> np.ndarray:
    """A row of x, y, height and yaw for each frame. The camera slows down where it turns, and where its way does."""
    lengths = np.linalg.norm(np.diff(line, axis=0), axis=1) + 1e-9
    along = np.cumsum([0, *lengths])
    turned = np.interp(along, np.linspace(0, along[-1], len(yaws)), yaws)
    # Where there is next to no way to go, it looks all round.
    turned += math.tau * along / along[-1] * (along[-1] < 1)
    seconds = np.maximum(np.maximum(lengths, _STEP) / MOST_SPEED, np.abs(np.diff(turned)) / math.radians(MOST_TURN))
    ways = np.diff(line, axis=0) / lengths[:, None]
    bends = np.arccos(np.clip((ways[1:] * ways[:-1]).sum(1), -1, 1)) / math.radians(2 * MOST_TURN)
    seconds = np.maximum(seconds, ndimage.gaussian_filter1d(np.append(bends, 0), 2))
    times, rows = np.cumsum([0, *seconds]), np.column_stack([line, turned])
    clock = np.arange(-0.5, times[-1] + 0.5, 1 / fps)
    # A mean over time is no faster than what it is a mean of.
    frames = np.column_stack([np.interp(clock, times, each) for each in rows.T])
    return ndimage.gaussian_filter1d(frames, _EASING * fps, axis=0, mode="nearest")


def video(world: World, space: FreeSpace, model: Camera, height: float, fps: int) -> list[list[np.ndarray]]:
    """The poses of each leg's frames."""
    legs, pitch = _legs(world, space, model, height), pitch_for(model, height, 2.5)
    return [[heading((x, y, z), yaw, pitch) for x, y, z, yaw in _frames(*leg, fps)] for leg in legs]


def walk(world: World, space: FreeSpace, model: Camera, height: float, count: int) -> list[np.ndarray]:
    """The poses of `count` views, evenly spaced along the way."""
    legs = list(_legs(world, space, model, height))
    ends = np.rint(np.cumsum([0, *(len(yaws) for _, yaws in legs)]) / sum(len(yaws) for _, yaws in legs) * count)
    poses = []
    for (line, yaws), share in zip(legs, np.diff(ends).astype(int), strict=True):
        turned = np.interp(np.linspace(0, 1, share), np.linspace(0, 1, len(yaws)), yaws)
        poses += [
            heading(tuple(eye), yaw, pitch_for(model, height, 2.5))
            for eye, yaw in zip(_evenly(line, share), turned, strict=True)
        ]
    return poses
