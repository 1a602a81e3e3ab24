import numpy as np
import pytest
from msgspec.structs import replace

from rlss_env._drawing.colours import ACCENT, BAD, GOOD, INK
from rlss_env._drawing.episode import HEIGHT, WIDTH, draw_frame
from rlss_env._scene.room import Piece, Room
from substructures._files import InputError


def where(image, colour):
    return (image == colour).all(axis=2)


def test_size_and_scale_hold_through_an_episode(episode):
    images = [draw_frame(episode[:count]) for count in (1, 2, 4)]
    assert {image.shape for image in images} == {(HEIGHT, WIDTH, 3)}
    walls = [where(image[:, :HEIGHT], INK) for image in images]
    assert walls[0].any() and all(np.array_equal(walls[0], later) for later in walls)


def test_only_what_the_last_action_placed_is_highlighted(episode):
    start, bed, nothing, wardrobe = (
        np.nonzero(where(draw_frame(episode[:count])[:, :HEIGHT], ACCENT))[0] for count in (1, 2, 3, 4)
    )
    assert start.size == nothing.size == 0
    assert bed.max() < HEIGHT * 0.6 < wardrobe.min()


def test_a_new_piece_on_an_old_support_is_highlighted(episode):
    last = episode[-1]
    pillow = Piece("pillow", (2, 3), (0.5, 0.3, 0.1), 0, elevation=0.5, parent=0, relation="on")
    after = replace(last, room=Room(last.room.outline, (*last.room.pieces, pillow)))
    assert where(draw_frame([last, after]), ACCENT).any()


@pytest.mark.parametrize(
    "change",
    [
        {"action": "sofa"},
        {"outcome": "tier_3"},
        {"reward": 0.2},
        {"score": 0.1},
        {"threshold": 0},
        {"footprint": 0.9},
    ],
    ids=str,
)
def test_the_panel_shows_each_fact_of_the_latest_of_many_steps(episode, change):
    earlier, last = [episode[0], *[episode[2]] * 59], episode[1]
    before, after = draw_frame([*earlier, last]), draw_frame([*earlier, replace(last, **change)])
    assert np.array_equal(before[:, :HEIGHT], after[:, :HEIGHT])
    assert not np.array_equal(before, after)


@pytest.mark.parametrize(
    ("result", "colour"),
    [("success", GOOD), ("overfull", BAD), ("no_legal_action", BAD), ("step_limit", BAD)],
)
def test_the_result_is_a_coloured_banner(episode, result, colour):
    assert where(draw_frame([replace(episode[0], result=result)])[-70:], colour).sum() > 5000


def test_no_frames_are_refused():
    with pytest.raises(InputError, match="no frame"):
        draw_frame([])
