"""A kernel room as a `Room`."""

import math

import numpy as np

from rlss_env._kernel.book import PackedBook
from rlss_env._kernel.layout import AROUND, FACING, IN_RUN, NEXT_TO, NONE, ON
from rlss_env._kernel.sites import site_frame
from rlss_env._scene import Piece, Relation, Room

_RELATIONS: dict[int, Relation | None] = {
    NONE: None,
    NEXT_TO: "next_to",
    AROUND: "next_to",
    IN_RUN: "next_to",
    ON: "on",
    FACING: "facing",
}
_FIELDS = ("box", "bottom", "category", "asset", "parent", "relation", "is_tucked", "action")


def read_room(state: np.void, book: PackedBook, start: Room) -> Room:
    """`start` holds the given pieces, which come first and as they were."""
    frame, records = site_frame(start.outline), state["pieces"][len(start.pieces) : state["placed"]]
    turn = math.atan2(frame.sin, frame.cos)
    pieces = []
    for box, bottom, category, asset, parent, relation, is_tucked, action in zip(
        *(records[field].tolist() for field in _FIELDS), strict=True
    ):
        x, z, sin, cos, *_ = box
        x, z = frame.to_plan(x, z)
        pieces.append(
            Piece(
                category=book.categories[category],
                center=(round(x, 4), round(z, 4)),
                size=book.assets[asset].size,
                yaw=round(math.degrees(math.atan2(sin, cos) + turn) % 360, 3) % 360,
                elevation=bottom,
                asset_id=book.assets[asset].id,
                parent=None if parent == NONE else parent,
                relation="tucked" if is_tucked else _RELATIONS[relation],
                substructure=book.actions[action],
            )
        )
    return Room(start.outline, start.pieces + tuple(pieces))
