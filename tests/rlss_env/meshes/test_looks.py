"""What makes a house look lived in: cloth, screens, normal maps, and the fixtures on its walls."""

import io
from random import Random

import numpy as np
import pytest
import shapely
from PIL import Image

from in_3d import lopsided, real_houses
from rlss_env import House, Piece, Room
from rlss_env._geometry import footprint, plan_shapes
from rlss_env._meshes import Model, Stage, Thing, joined, normal_png, stage_of
from rlss_env._meshes.kit import Order
from rlss_env._meshes.models.table import RECIPES
from rlss_env._meshes.surfaces.palette import SketchPalette, draw_palette
from rlss_env._meshes.workshop import build
from rlss_env._rendering.tracing import World
from rlss_env._scene import Pose, lies_flat

PALETTE = draw_palette(Random(0))


def cast(model: Model, origins, direction):
    thing = Thing("it", "wall", None, model, kind="shell")
    return World(Stage([thing], 3, [], Pose((0, 0), 0))).cast(np.array(origins), np.tile(direction, (len(origins), 1)))


@pytest.mark.parametrize("style", range(3))
def test_a_slept_in_bed_is_rumpled_except_under_what_lies_on_it(style):
    book = (-0.1, 0.15), (0.3, 0.5), (0.5, 0.53)
    under = [(x, y, 2) for x in np.linspace(*book[0], 5) for y in np.linspace(*book[1], 5)]
    around = [(x, y, 2) for x in np.linspace(-0.6, 0.6, 20) for y in np.linspace(-0.3, 0.8, 20)]
    highest = []
    for is_dirty in (False, True):
        order = Order("bed", (1.6, 2, 1), style, surface=(0.5, -0.6, -0.8, 0.6, 1), taken=(book,), is_dirty=is_dirty)
        bed = build(RECIPES["bed"], order, PALETTE)
        assert 2 - cast(bed, under, (0, 0, -1)).distance == pytest.approx(0.5, abs=0.005)
        highest.append((2 - cast(bed, around, (0, 0, -1)).distance).max())
        pillows = joined([part.mesh for part in bed.parts if part.name == "pillows"])
        assert np.ptp(pillows.vertices[:, 0]) > 1.3
    assert 0.52 < highest[0] < highest[1] - 0.02


@pytest.mark.parametrize("variant", ["pedestal", "hand_basin", "vanity"])
def test_no_gap_shows_through_a_basin(variant):
    for style in range(3):
        basin = build(RECIPES["sink"], Order("sink", (0.6, 0.46, 0.85), style, variant), PALETTE)
        rim = np.concatenate([part.mesh.vertices for part in basin.parts])
        outline = shapely.MultiPoint(rim[rim[:, 2] > 0.845, :2]).convex_hull.buffer(-0.002).exterior
        points = shapely.get_coordinates(outline.interpolate(np.linspace(0, 1, 200), normalized=True))
        assert cast(basin, [(*x, 1) for x in points], (0, 0, -1)).distance == pytest.approx(0.15, abs=0.003)
        assert (cast(basin, [(x, 1, z) for x in (-0.27, 0.27) for z in (0.82, 0.845)], (0, -1, 0)).face >= 0).all()


@pytest.mark.parametrize("name", ["television", "laptop"])
def test_only_a_screen_that_is_on_glows(name):
    models = (build(RECIPES[name], Order(name, (0.4, 0.25, 0.25), is_on=x), PALETTE) for x in (False, True))
    assert [[part.name for part in model.parts if part.look.glow] for model in models] == [[], ["screen"]]


def test_plants_and_bed_linen_vary_and_their_sketches_stay_small():
    orders = [Order("plant", (0.4, 0.4, 1), style) for style in range(6)]
    full, sketches = (
        [build(RECIPES["plant"], x, palette) for x in orders] for palette in (PALETTE, SketchPalette(PALETTE))
    )
    assert len({sum(len(x.mesh.faces) for x in model.parts if x.name != "pot") for model in full}) == 6
    assert max(sum(len(x.mesh.faces) for x in model.parts) for model in sketches) < 1000
    assert len({draw_palette(Random(seed))["print_0"].texture.split()[1] for seed in range(40)}) >= 9


def test_a_normal_map_leans_into_the_joints_of_tiles():
    right, top, _ = np.asarray(Image.open(io.BytesIO(normal_png("tile")))).transpose(2, 0, 1).astype(int) - 128
    assert right[60, 127] > 20 > -20 > right[60, 130] and top[130, 60] > 20 > -20 > top[127, 60]


def test_fixtures_are_the_same_in_every_look_and_in_nothings_way():
    kinds = set()
    for house in (*real_houses()[:2], lopsided()):
        first, second = ([x for x in stage_of(house, seed).things if x.kind == "fixture"] for seed in (0, 1))
        assert [(x.id, x.position) for x in first] == [(x.id, x.position) for x in second]
        pieces = [x for room in house.rooms for x in room.pieces if not lies_flat(x)]
        for thing in (x for x in first if x.category in ("radiator", "socket", "light_switch")):
            kinds.add(thing.category)
            size, z = tuple(np.ptp(thing.model.bounds, axis=0)), thing.position[2]
            shape = shapely.Polygon(footprint(Piece("it", thing.position[:2], size, thing.yaw)))
            level = [x for x in pieces if x.elevation < z + size[2] and z < x.elevation + x.size[2]]
            assert not shapely.intersects(plan_shapes([x for x in level if x.category != "curtain"]), shape).any()
    assert kinds == {"radiator", "socket", "light_switch"}


@pytest.mark.parametrize(("gap", "count"), [(0.65, 0), (0.85, 1)])
def test_a_radiator_leaves_a_way_past_it(gap, count):
    [room] = lopsided().rooms
    house = House((Room(room.outline, (Piece("dresser", (4.8 - gap, 1.5), (1.0, 0.4, 0.8), 270),)),))
    assert [x.category for x in stage_of(house).things].count("radiator") == count
    assert not {"radiator", "socket"} & {x.category for x in stage_of(house, is_sketch=True).things}
