import math
import os
import subprocess
import sys

import numpy as np
import pygame
import pytest
import shapely
from msgspec.structs import replace

from rlss_env._drawing.colours import FLOOR, GLASS, INK, PAPER
from rlss_env._drawing.plan import draw_plan
from rlss_env._drawing.shell import OUTER_WALL
from rlss_env._drawing.symbols import SYMBOLS
from rlss_env._scene.outline import Door, Opening, Outline
from rlss_env._scene.room import Piece, Room
from substructures._catalogs.catalog import load_catalog
from substructures._files import InputError
from support import ROOT

SQUARE = Outline("west", "bedroom", ((0, 0), (0, 4), (4, 4), (4, 0)))
EAST = Outline("east", "office", ((4, 0), (4, 4), (8, 4), (8, 0)))


class Picture:
    """A plan whose pixels are looked up in metres. The outer walls, found in the image, give the scale."""

    def __init__(self, *rooms, size=400):
        self.image = draw_plan(rooms, size=size).astype(int)
        rows, columns = np.nonzero((self.image[: int(size * 0.91)] == INK).all(axis=2))
        walls = shapely.union_all([shapely.Polygon(room.outline.polygon) for room in rooms])
        x0, _, x1, z1 = walls.buffer(OUTER_WALL, join_style="mitre").bounds
        self.scale = (columns.max() + 2 - columns.min()) / (x1 - x0)
        self.left, self.top = columns.min() - 0.5 - x0 * self.scale, rows.min() - 0.5 + z1 * self.scale

    def at(self, x, z):
        return tuple(self.image[int(self.top - z * self.scale), int(self.left + x * self.scale)])

    def changes_from(self, other):
        """The (x, z) of each pixel that differs."""
        rows, columns = np.nonzero((self.image != other.image).any(axis=2))
        return np.column_stack([columns + 0.5 - self.left, self.top - rows - 0.5]) / self.scale


def furnished(*pieces):
    return Picture(Room(SQUARE, pieces))


@pytest.fixture(scope="module")
def empty():
    return furnished()


def test_a_plan_is_a_square_of_bytes_that_repeats(bedroom):
    image = draw_plan(bedroom, size=201)
    assert (image.shape, image.dtype) == ((201, 201, 3), np.uint8)
    pygame.quit()
    assert np.array_equal(image, draw_plan([bedroom], size=201))


def test_walls_stand_outside_the_floor_with_gaps_for_doors_and_windows(bedroom):
    picture, middle = Picture(bedroom), -OUTER_WALL / 2
    assert picture.at(0.5, 1.5) == FLOOR
    assert picture.at(middle, 3) == picture.at(middle, middle) == picture.at(1, middle) == INK
    assert picture.at(3, middle) == FLOOR
    assert picture.at(middle, 1.5) == GLASS


def test_a_slanted_wall_is_smooth_and_meets_the_next_in_a_point():
    picture = Picture(Room(Outline("diamond", "office", ((0, 2), (2, 4), (4, 2), (2, 0)))))
    assert picture.at(-OUTER_WALL * 1.1, 2) == picture.at(0.95, 3.05) == INK
    reds = picture.image[100:150, :, 0]
    assert ((reds > INK[0] + 20) & (reds < 220)).any(axis=1).all()


@pytest.mark.parametrize(("hinge", "x"), [("start", 3), ("end", 2)])
def test_a_leaf_stands_open_at_its_hinge(empty, hinge, x):
    changes = Picture(Room(replace(SQUARE, doors=(Door((3, 0), (2, 0), "in", hinge),)))).changes_from(empty)
    assert changes[:, 1].max() == pytest.approx(1, abs=0.04)
    assert changes[changes[:, 1] > 0.97, 0].mean() == pytest.approx(x, abs=0.2)


@pytest.mark.parametrize(("width", "swing", "reach"), [(1.6, "in", 0.8), (3, "in", 1.1), (1.6, "none", 0)])
def test_a_wide_door_has_two_short_leaves_or_none(empty, width, swing, reach):
    outline = replace(SQUARE, doors=(Door((3.5, 0), (3.5 - width, 0), swing),))
    assert Picture(Room(outline)).changes_from(empty)[:, 1].max() == pytest.approx(reach, abs=0.04)


def test_an_outward_leaf_stays_on_the_page():
    image = draw_plan(Room(replace(SQUARE, doors=(Door((4, 3), (4, 2), "out"),))), size=200)
    assert (image[:, -5:] == PAPER).all()
    assert (image[:170, -14:-5] != PAPER).any()


def test_a_door_between_two_rooms_is_drawn_once():
    west = Room(replace(SQUARE, doors=(Door((4, 3), (4, 2), "in", "start"),)))
    east = Room(replace(EAST, doors=(Door((4, 2), (4, 3), "out", "end"),)))
    both = Picture(east, west)
    assert np.array_equal(both.image, Picture(Room(EAST), west).image)
    assert (both.at(4, 2.5), both.at(4, 1)) == (FLOOR, INK)


def test_an_open_edge_is_dashed_and_has_no_wall():
    west = Room(replace(SQUARE, open_edges=(Opening((4, 3), (4, 1)),)))
    east = Room(replace(EAST, open_edges=(Opening((4, 1), (4, 3)),)))
    picture = Picture(west, east, size=640)
    along = [min(picture.at(x, z)[0] for x in (3.99, 4, 4.01)) for z in np.linspace(1.1, 2.9, 90)]
    assert INK[0] < min(along) < 200 < max(along)
    assert picture.at(4, 0.5) == INK


def test_every_symbol_in_the_catalog_exists():
    assert {category.symbol for category in load_catalog("full").categories.values()} <= set(SYMBOLS)


@pytest.mark.parametrize("category", [*SYMBOLS, "dog_bed"])
def test_a_symbol_stays_within_its_box(empty, category):
    boxes = [((1.3, 2.6), (1.6, 1.1, 1.3), 30), ((3, 1), (0.3, 0.9, 0.5), 200), ((1, 0.6), (0.1, 0, 0.1), 0)]
    changes = furnished(*(Piece(category, *box) for box in boxes)).changes_from(empty)
    inside = []
    for centre, (width, depth, _), yaw in boxes:
        sin, cos = math.sin(math.radians(yaw)), math.cos(math.radians(yaw))
        local = np.abs((changes - centre) @ [[cos, sin], [-sin, cos]])
        inside.append((local <= np.array([width, depth]) / 2 + 2 / empty.scale).all(axis=1))
    assert inside[0].any()
    assert np.any(inside, axis=0).all()


def test_no_two_symbols_look_alike():
    pictures = {draw_plan(Room(SQUARE, (Piece(s, (2, 2), (1.5, 2, 1), 0),)), size=96).tobytes() for s in SYMBOLS}
    assert len(pictures) == len(SYMBOLS)


def test_pillows_are_at_the_back_and_a_double_bed_has_two():
    double = furnished(Piece("double_bed", (2, 2), (1.6, 2, 1), 90))
    single = furnished(Piece("single_bed", (2, 2), (1, 2, 1), 90))
    assert double.at(1.3, 1.6) == double.at(1.3, 2.4) == single.at(1.3, 2) == PAPER
    assert PAPER not in (double.at(1.3, 2), double.at(2.7, 1.6))


def test_a_tucked_seat_is_under_its_table_and_a_laptop_on_it():
    desk = Piece("desk", (2, 2), (1.4, 0.7, 0.75), 0)
    chair = Piece("chair", (2, 2.4), (0.5, 0.5, 0.9), 180, parent=0, relation="tucked")
    laptop = Piece("laptop", (2, 2), (0.4, 0.3, 0.2), 0, elevation=0.75)
    bare = furnished(desk)
    assert furnished(desk, chair).changes_from(bare)[:, 1].min() > 2.32
    assert len(furnished(laptop, desk).changes_from(bare)) > 0.1 * bare.scale**2


def test_a_piece_takes_the_hue_of_its_root():
    def colour(root, parent):
        stool = Piece("stool", (3.5, 0.5), (0.4, 0.4, 0.5), 0, parent=0)
        ottoman = Piece("ottoman", (1, 0.5), (0.6, 0.6, 0.4), 0, parent=parent)
        return furnished(Piece(root, (2, 2.9), (1.6, 2, 1), 180), stool, ottoman).at(1, 0.5)

    duvet = furnished(Piece("double_bed", (2, 2), (1.6, 2, 1), 180)).at(2, 1.9)
    assert colour("double_bed", 1) == colour("single_bed", 0) == duvet
    assert len({duvet, colour("sofa", 1), colour("double_bed", None)}) == 3


def test_another_data_sets_name_gets_the_same_symbol():
    ours, theirs = (furnished(Piece(name, (2, 2), (0.5, 0.5, 1), 0)) for name in ("plant", "house_plant"))
    assert np.array_equal(ours.image, theirs.image)


def test_a_self_crossing_outline_is_still_drawn():
    image = draw_plan(Room(Outline("bow", "office", ((0, 0), (4, 4), (4, 0), (0, 4)))), size=128)
    assert (image == FLOOR).all(axis=2).mean() > 0.1


def test_bad_input_is_named(bedroom):
    with pytest.raises(InputError, match="64 to 4096"):
        draw_plan(bedroom, size=0)
    with pytest.raises(InputError, match="no floor"):
        draw_plan([])


def test_drawing_is_silent_and_leaves_the_video_driver_alone():
    script = """
import os
from rlss_env._drawing.plan import draw_plan
from rlss_env._scene.room import Outline, Room
import pygame
draw_plan(Room(Outline("a", "office", ((0, 0), (0, 3), (3, 0)))), size=64, title="a")
assert not pygame.display.get_init() and "SDL_VIDEODRIVER" not in os.environ
"""
    bare = {k: v for k, v in os.environ.items() if not k.startswith(("SDL_", "PYGAME_", "DISPLAY"))}
    run = subprocess.run([sys.executable, "-c", script], env=bare, cwd=ROOT, capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")


def test_a_piece_far_larger_than_the_page_is_left_out(empty):
    assert np.array_equal(furnished(Piece("sofa", (2, 2), (2000, 900, 800), 20)).image, empty.image)
