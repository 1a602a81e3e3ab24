"""Every room's viewpoint, and what low walls hide, in many houses and without a browser."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import shapely

import rlss
import rlss_env
from in_3d import ajar, real_houses, storeyed, thor_house, with_a_low_well
from rlss_env import House, Piece, Room
from rlss_env._formats.html.writing import facts_of
from rlss_env._meshes import stage_of
from support import SHARED

pytestmark = pytest.mark.filterwarnings("ignore:.*houses.procthor")


def _with_a_full_cupboard():
    """The cupboard's shelves leave no floor to stand on."""
    door = [[(3, 1), (3, 1.7)]]
    hall = rlss_env.make_outline([(0, 0), (0, 3), (3, 3), (3, 0)], door, room_type="hallway", id="hall")
    store = rlss_env.make_outline([(3, 0.9), (3, 1.8), (3.5, 1.8), (3.5, 0.9)], door, room_type="storage", id="store")
    return House((Room(hall, ()), Room(store, (Piece("bookshelf", (3.27, 1.35), (0.85, 0.42, 2.0), 270),))))


@pytest.fixture(scope="module")
def stages():
    houses = [
        real_houses()[0],
        thor_house(),
        *rlss.houses(1, seed=2, storeys=2, effort=1),
        *rlss.houses(2, seed=1, start=6, effort=1),
    ]
    houses += [ajar(), storeyed("u_right", (-1, 0, 1)), with_a_low_well(), _with_a_full_cupboard()]
    houses += [rlss.load(path) for path in sorted(SHARED.glob("houses/procthor/*.json"))[::20]]
    return [stage_of(house) for house in houses]


def test_the_houses_have_every_awkward_kind_of_room(stages):
    views = [view for stage in stages for view in stage.viewpoints]
    assert len(views) > 50 and sum(view.floor.area < 2.5 for view in views) > 3
    assert {"balcony", "hallway", "storage"} <= {view.room_type for view in views}


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js on the PATH")
def test_a_visitor_lands_on_free_floor_and_can_walk_away(stages):
    houses = [
        facts_of(stage) | {"landings": [(x.eye[0], x.storey.floor, -x.eye[1]) for x in stage.viewpoints]}
        for stage in stages
    ]
    script = Path(__file__).with_name("walk_away.mjs")
    done = subprocess.run(["node", script], input=json.dumps(houses), capture_output=True, text=True, check=True)
    fates = [
        (view.room, fate)
        for stage, each in zip(stages, json.loads(done.stdout), strict=True)
        for view, fate in zip(stage.viewpoints, each, strict=True)
    ]
    assert [each for each in fates if each[1] != "walks away"] == []


def test_each_view_shows_its_room_and_nothing_close_up(stages):
    """Rays through the picture meet the real triangles, which the choice of the view never looks at."""
    from rlss_env._rendering.tracing import World

    across, up = np.mgrid[-0.8:0.8:16j, -0.6:0.6:12j].reshape(2, -1, 1)
    for stage in stages:
        world = World(stage)
        is_wall = np.array([thing.category in ("wall", "floor", "ceiling") for thing in stage.things])
        for view in stage.viewpoints:
            rays = across * view.axes[0] + up * view.axes[1] - view.axes[2]
            hits = world.cast(view.eye - world.origin, rays)
            depths = np.where(hits.face < 0, np.inf, hits.distance)
            # All that there is to see in the full cupboard is close up.
            assert ((depths < 0.5) & ~is_wall[world.things(hits)]).mean() < 0.25 or view.room == "store", view.room
            ahead = view.eye + rays * np.minimum(depths, 1.5)[:, None]
            assert shapely.contains_xy(view.whole.buffer(0.15), ahead[:, :2]).mean() > 0.5, view.room
            assert np.median(depths) > min(0.4 * view.floor.area**0.5, 1.5), view.room


def test_low_walls_hide_what_hangs_and_keep_what_stands(stages):
    hidden, shown = set(), set()
    for stage in stages:
        hung = set(facts_of(stage)["hung"])
        for index, thing in enumerate(stage.things):
            is_high = thing.position[2] - thing.storey.floor > 0.9
            (hidden if index in hung else shown).add((thing.category, is_high))
    for category in ("mirror", "wall_cabinet", "painting", "light_switch", "socket", "wall_shelf", "hood"):
        assert (category, True) in hidden and (category, True) not in shown, category
    assert {("book", True), ("cup", True)} <= hidden and "towel_rail" not in dict(shown)
    assert {("book", True), ("socket", False)} <= shown
    assert not {"faucet", "pillow", "radiator", "sofa", "stairs"} & set(dict(hidden))
