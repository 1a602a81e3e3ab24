import pytest

from rlss_env._scene.outline import Door, Outline, Window
from rlss_env._scene.room import Frame, Piece, Room


@pytest.fixture
def bedroom():
    outline = Outline(
        "square",
        "bedroom",
        ((0, 0), (0, 4), (4, 4), (4, 0)),
        doors=(Door((3.5, 0), (2.5, 0)),),
        windows=(Window((0, 1), (0, 2)),),
    )
    pieces = (
        Piece("double_bed", (2, 2.95), (1.6, 2.1, 1), 180),
        Piece("nightstand", (0.9, 3.8), (0.5, 0.4, 0.5), 180, parent=0, relation="next_to"),
        Piece("wardrobe", (1, 0.3), (1.2, 0.6, 1.3), 0),
    )
    return Room(outline, pieces)


@pytest.fixture
def episode(bedroom):
    def after(count, action, outcome, reward, score, result=None):
        room = Room(bedroom.outline, bedroom.pieces[:count])
        return Frame(room, action, outcome, reward, score, 0.7, 0.1 * count, result)

    return [
        after(0, None, None, 0, 0),
        after(2, "bed_with_nightstand", "tier_2", 0.6, 0.6),
        after(2, "piano", "no_fit", -0.1, 0.6),
        after(3, "wardrobe", "tier_1", 1, 0.7, "success"),
    ]
