import pytest

from rlss_env import Outline, Piece, Room
from rlss_env._houses.dressing.dining import share_dining_tables
from rlss_env._scene.outline import Door, Opening


def room(kind, way):
    names = (("dining_table", None), ("chair", 0), ("counter", None), ("toaster", 2))
    openings = {"doors" if isinstance(way, Door) else "open_edges": (way,)}
    return Room(
        Outline(kind, kind, (), **openings),
        tuple(Piece(name, (0, 0), (1, 1, 1), 0, parent=p, relation=None if p is None else "on") for name, p in names),
    )


@pytest.mark.parametrize(
    ("way", "is_open"), [(Opening, True), (lambda *ends: Door(*ends, "none"), True), (Door, False)]
)
def test_one_space_has_one_dining_set(way, is_open):
    before = room("kitchen", way((0, 0), (0, 1))), room("living_room", way((0, 1), (0, 0)))
    kitchen, living_room = share_dining_tables(before)
    assert living_room == before[1]
    left = [(piece.category, piece.parent) for piece in kitchen.pieces]
    assert left == [("counter", None), ("toaster", 0)] if is_open else kitchen == before[0]
