"""A walk through every room, with the camera turning smoothly towards the furniture."""

import math
from itertools import pairwise

import numpy as np
import shapely
from scipy import ndimage, sparse

from rlss_env._rendering.cameras import Camera
from rlss_env._rendering.tracing import World
from rlss_env._rendering.views.choosing import Judge, heading, pitch_for
from rlss_env._rendering.views.free_space import FreeSpace

_CELL, _MOST_CELLS, _SHOULDER, _STRIDE, _HEADINGS = 0.05, 600, 0.12, 0.25, 16


def _legs(world: World, space: FreeSpace, height: float) -> list[np.ndarray]:
    """Ways over a grid, each to the nearest room not yet seen. A room that cannot be reached starts a new leg."""
    low, high = world.stage.bounds[:, :2]
    cell = max(_CELL, *(high - low) / _MOST_CELLS)
    xs, ys = np.meshgrid(*(np.arange(a, b + cell, cell) for a, b in zip(low, high, strict=True)), indexing="ij")
    indoors = shapely.union_all(space.floors).buffer(0.35, join_style="mitre").buffer(-0.35, join_style="mitre")
    clearance = (
        ndimage.distance_transform_edt(shapely.contains_xy(indoors.difference(space.taken(height)), xs, ys)).ravel()
        * cell
    )
    costs, places = (
        np.where(clearance > _SHOULDER, 1 + 0.15 / (clearance + 0.01) ** 2, np.inf),
        np.column_stack([xs.ravel(), ys.ravel()]),
    )
    side = xs.shape[1]
    moves = {1: 1.0, side: 1.0, side - 1: math.sqrt(2), side + 1: math.sqrt(2)}
    graph = sparse.diags(
        [(costs[step:] + costs[:-step]) * length for step, length in moves.items()], list(moves)
    ).tocsr()
    spots = [world.stage.start.position, *(view.spot for view in world.stage.viewpoints)]
    here, *goals = (int(np.argmin(np.linalg.norm(places - spot, axis=1) + 1e3 * np.isinf(costs))) for spot in spots)
    legs = [[here]]
    while goals:
        distances, before = sparse.csgraph.dijkstra(graph, directed=False, indices=here, return_predecessors=True)
        way = [here := goals.pop(int(np.argmin(distances[goals])))]
        while before[way[-1]] >= 0:
            way.append(before[way[-1]])
        legs += [] if np.isfinite(distances[here]) else [[]]
        legs[-1] += way[::-1]
    return [ndimage.gaussian_filter1d(places[leg], 2, axis=0, mode="nearest") for leg in legs]


def _evenly(line: np.ndarray, count: int) -> np.ndarray:
    along = np.cumsum([0, *(math.dist(a, b) + 1e-9 for a, b in pairwise(line))])
    return np.column_stack([np.interp(np.linspace(0, along[-1], count), along, each) for each in line.T])


def _yaws(judge: Judge, model: Camera, points: np.ndarray, height: float) -> np.ndarray:
    """The best heading at each point, less a cost for turning, by the Viterbi algorithm."""
    angles, pitch = np.arange(_HEADINGS) * math.tau / _HEADINGS, pitch_for(model, height, 2.5)
    scores = np.array([judge.scores(model, [heading((x, y, height), yaw, pitch) for yaw in angles]) for x, y in points])
    steps = np.diff(points, axis=0, append=points[-1:])
    scores += 0.2 * np.cos(angles - np.arctan2(*steps.T)[:, None])
    turns, best, choices = 10 * (1 - np.cos(angles[:, None] - angles)) ** 1.5, scores[0], []
    for row in scores[1:]:
        choices.append((best - turns).argmax(1))
        best = (best - turns).max(1) + row
    path = [best.argmax()]
    for choice in reversed(choices):
        path.append(choice[path[-1]])
    return ndimage.gaussian_filter1d(np.unwrap(angles[path[::-1]]), 1.5, mode="nearest")


def walk(world: World, space: FreeSpace, model: Camera, height: float, count: int) -> list[np.ndarray]:
    """The poses of `count` views, evenly spaced along the way."""
    judge, legs = Judge(world), []
    for line in _legs(world, space, height):
        points = _evenly(line, max(math.ceil(shapely.LineString([*line, line[-1]]).length / _STRIDE), 4))
        legs.append((line, _yaws(judge, model, points, height)))
    ends, poses = (
        np.rint(np.cumsum([0, *(len(yaws) for _, yaws in legs)]) / sum(len(yaws) for _, yaws in legs) * count),
        [],
    )
    for (line, yaws), share in zip(legs, np.diff(ends).astype(int), strict=True):
        turned = np.interp(np.linspace(0, 1, share), np.linspace(0, 1, len(yaws)), yaws)
        poses += [
            heading((x, y, height), yaw, pitch_for(model, height, 2.5))
            for (x, y), yaw in zip(_evenly(line, share), turned, strict=True)
        ]
    return poses
