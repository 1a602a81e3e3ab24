"""Reading a room's record back as a `Room`."""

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
    """The room with its committed pieces. `start` holds the given pieces, which come first and are unchanged."""
    frame, records = site_frame(start.outline), state["pieces"][len(start.pieces) : state["placed"]]
    pieces = []
    for box, bottom, category, asset, parent, relation, is_tucked, action in zip(
        *(records[field].tolist() for field in _FIELDS), strict=True
    ):
        center, yaw = frame.pose_in_plan(box)
        model = book.assets[asset]
        # A piece that was cut to fit is wider than its model. It is rounded down to a millimetre.
        is_cut = 2 * box[4] > model.size[0] + 0.001
        size = (int(2000 * box[4]) / 1000, model.size[1], model.size[2]) if is_cut else model.size
        pieces.append(
            Piece(
                category=book.categories[category],
                center=center,
                size=size,
                yaw=yaw,
                elevation=bottom,
                asset_id=model.id,
                parent=None if parent == NONE else parent,
                relation="tucked" if is_tucked else _RELATIONS[relation],
                substructure=book.actions[action],
            )
        )
    return Room(start.outline, start.pieces + tuple(pieces))
