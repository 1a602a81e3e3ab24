"""A slow search that shares nothing with the kernel: can a room hold two pieces with their backs to a wall?"""

import math
from itertools import product

import numpy as np

from rlss_env import Piece, Room
from rlss_env._validation.house import check_room
from substructures._catalogs.catalog import load_catalog

STEP, GAP = 0.05, 0.005


def is_legal(outline, *pieces):
    return not check_room(Room(outline, pieces))


def legal_poses(outline, category):
    asset = min(load_catalog().assets[category], key=lambda asset: asset.size[0] * asset.size[1])
    width, depth, _ = asset.size
    for start, end in outline.edges:
        length = math.dist(start, end)
        if length < width + 2 * GAP:
            continue
        dx, dz = np.subtract(end, start) / length
        for along in np.linspace(width / 2 + GAP, length - width / 2 - GAP, int((length - width) / STEP) + 2):
            center = (
                start[0] + along * dx + (depth / 2 + GAP) * dz,
                start[1] + along * dz - (depth / 2 + GAP) * dx,
            )
            piece = Piece(category, center, asset.size, math.degrees(math.atan2(dz, -dx)), asset_id=asset.id)
            if is_legal(outline, piece):
                yield piece


def find_pair(outline, first, second):
    pairs = product(legal_poses(outline, first), legal_poses(outline, second))
    return next(
        (pair for pair in pairs if math.dist(pair[0].center, pair[1].center) > 0.5 and is_legal(outline, *pair)),
        None,
    )
