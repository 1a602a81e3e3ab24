"""`rlss convert --png`: upright, not mirrored, and with each id clear of the furniture."""

import numpy as np
import pytest
import shapely
from PIL import Image

import rlss_env
from plan_files import write_sh3d
from rlss_env._drawing import Canvas, draw_as_read
from rlss_env._drawing.labels import labels_of
from rlss_env._drawing.plan import paint_rooms
from rlss_env._drawing.upright import turned, upright_turn
from rlss_env._geometry import plan_shapes
from rlss_env._scene import Piece, Room


def furnished(id, x, *pieces):
    return Room(
        rlss_env.make_outline([(x, 0), (x, 3), (x + 3, 3), (x + 3, 0)], [[(x + 0.2, 0), (x + 1, 0)]], id=id), pieces
    )


ROOMS = [
    furnished("The room of the two children", 0, Piece("double_bed", (1.5, 1.9), (1.8, 2.2, 0.5), 180)),
    furnished("full", 3.1, Piece("other", (4.6, 1.5), (2.9, 2.9, 1), 0)),
]


@pytest.mark.parametrize("degrees", [0, 17, -40])
def test_a_home_at_any_angle_is_drawn_as_the_upright_one(degrees):
    rooms = [turned(room, degrees) for room in ROOMS]
    assert upright_turn(rooms) == pytest.approx(-degrees)
    one, other = (draw_as_read(each, size=200, title="a")[25:].astype(int) for each in (rooms, ROOMS))
    assert np.abs(one - other).mean() < 1 < np.abs(one - other[:, ::-1]).mean()


def test_every_id_is_whole_and_clear_of_the_furniture():
    shell, view = paint_rooms(Canvas(600, 600), ROOMS, (70, 70, 530, 530))
    inside, outside = labels_of(view, ROOMS, shell, 12, with_ids=True)
    assert " ".join(line for line, _ in inside.lines) == "BEDROOM The room of the two children"
    assert shell.floors[0].contains(inside.box) and shell.floors[1].contains(shapely.Point(outside.leader))
    shapes = shapely.union_all([shape for room in ROOMS for shape in plan_shapes(room.pieces)])
    assert not inside.box.intersects(shapes) and not outside.box.intersects(shell.floor)


def test_convert_draws_what_was_read_whatever_it_writes(tmp_path, rlss):
    path = write_sh3d(tmp_path / "home.sh3d")
    assert rlss("convert", path, "--png", "--out", tmp_path / "out")[0] == 0
    with pytest.warns(UserWarning, match="is taken for"):
        [data] = rlss_env.read_houses(path)
    assert (
        np.asarray(Image.open(tmp_path / "out/home.png")) == draw_as_read(rlss_env.from_json(data), title="home")
    ).all()
