"""The baseline keeps ProcTHOR's rules, and its rooms come out like ProcTHOR's own."""

from collections import Counter
from functools import cache

import numpy as np
import pytest
import shapely
from msgspec.structs import replace

from agents._evaluation.likeness import category_kl, furniture_set, kl_counts
from agents._policies.agent import load_agent
from agents._procthor import ProcthorSampler
from agents._procthor.facts import facts
from agents._procthor.floor import OpenFloor
from agents._procthor.groups import draw_group
from agents._procthor.spots import Rectangle, Spot
from house_examples import RECTANGLE, procthor_houses, room, turned
from rlss_env import sample_outlines, to_json
from rlss_env._drawing.episode import draw_frame
from rlss_env._formats.houses import check_rooms, validate
from rlss_env._geometry.shapes import footprint_share, plan_shapes
from rlss_env._scene.kinds import thor_type
from rlss_env._scene.outline import Door, Opening, Outline, Window
from rlss_env._validation.house import check_room
from substructures._catalogs.names import category_of
from support import needs_shared

MUST_HAVE = {
    "bathroom": {"toilet", "sink", "faucet"},
    "bedroom": {"bed", "dresser"},
    "kitchen": {"counter_top", "fridge"},
    "living_room": {"dining_table", "sofa"},
    "office": {"desk"},
}
SOUTH = (2.0, 0.0), (1.0, 0.0)


@cache
def sampler(room_type):
    return load_agent(room_type, "procthor")


def furnished(room_type, outlines):
    return [each.room for each in sampler(room_type).play(outlines, [(i,) for i in range(len(outlines))])]


def drawn(name, count=10):
    rng = np.random.default_rng(0)
    return [group.pieces for _ in range(count) if (group := draw_group(name, rng))]


def test_a_room_follows_from_its_key_alone():
    first, second = sample_outlines("bedroom", 2)
    play = sampler("bedroom").play
    assert isinstance(sampler("bedroom"), ProcthorSampler)
    assert play([first, second], [(1,), (2,)])[1] == play([second], [(2,)])[0] != play([second], [(3,)])[0]


@pytest.mark.parametrize("room_type", MUST_HAVE)
def test_must_haves_come_first_and_some_types_only_once(room_type):
    counts = [Counter(map(thor_type, each.pieces)) for each in furnished(room_type, [room().outline] * 20)]
    assert sum(MUST_HAVE[room_type] <= set(count) for count in counts) >= 17
    assert max(count[kind] for count in counts for kind in ("toilet", "fridge", "sofa", "desk")) == 1
    assert any(count["bed"] for count in counts) == (room_type == "bedroom")


@pytest.mark.parametrize("room_type", MUST_HAVE)
def test_exports_are_well_formed_with_everything_inside_and_held_up(room_type):
    for each in furnished(room_type, sample_outlines(room_type, 12)):
        errors = [finding for finding in validate(to_json(each)) if finding.severity == "error"]
        # ProcTHOR knows nothing of our clearances, and tucks a turned chair further than we allow.
        assert {x.rule for x in errors if "under its table" not in x.message} <= {
            "use",
            "walk",
            "door",
            "window",
            "agent",
        }
        assert all(piece.category == category_of(piece.asset_id) for piece in each.pieces)


@pytest.mark.parametrize(("swing", "depth"), [("in", 1.33), ("out", 0.5), ("none", 0.35)])
def test_the_floor_before_a_door_is_taken_out(swing, depth):
    floor = OpenFloor(room(doors=[Door(*SOUTH, swing)]).outline)
    boxes = [shapely.MultiPoint([floor.to_plan(x[:2]), floor.to_plan(x[2:])]).envelope for x in floor.rectangles()]
    shut = shapely.Polygon(RECTANGLE) - shapely.union_all(boxes)
    assert shut.bounds == pytest.approx((1, 0, 2, depth))


def test_an_l_shape_has_three_cells_and_five_rectangles():
    shape = ((0, 0), (0, 5), (3, 5), (3, 2), (6, 2), (6, 0))
    x0, z0, x1, z1 = OpenFloor(room(polygon=shape).outline).rectangles().T
    assert sorted((x1 - x0) * (z1 - z0)) == pytest.approx([6, 6, 9, 12, 15])


def test_a_spot_is_a_corner_if_it_can_be_and_else_mostly_an_edge():
    floor, rng = OpenFloor(room().outline), np.random.default_rng(0)

    def places(*bounds):
        return Counter(floor.spot_in(Rectangle(*bounds), rng).place for _ in range(200))

    assert places(0, -2, 2, 0) == {"corner": 200}
    assert places(1, -3, 3, -1) == {"middle": 200}
    assert places(1, -2, 3, 0) == pytest.approx({"edge": 140, "middle": 60}, abs=20)


def test_margins_are_in_front_at_a_wall_and_all_round_in_the_middle():
    rng, area = np.random.default_rng(0), Rectangle(0, 0, 2, 2)
    center, yaw, claim = Spot(area, (1, 0)).pose((2.0, 1.0), rng)
    assert (*center, yaw, *claim) == pytest.approx((1.475, 1, 270, 0.45, 0, 2, 2))
    assert not Spot(area, (1, 0)).holds((1.0, 1.46))
    assert Spot(area, (0, 0)).holds((1.29, 1.29))
    assert not Spot(area, (0, 0)).holds((1.31, 0.5))


@pytest.mark.parametrize("name", facts().groups)
def test_every_group_can_be_drawn(name):
    assert drawn(name, 30)


def test_chairs_match_and_are_tucked_in_facing_their_table():
    for table, *chairs in drawn("chair-diningtable-4"):
        assert len({chair.asset_id for chair in chairs}) == 1
        for chair in chairs:
            ahead = np.sin(np.radians(chair.yaw)), np.cos(np.radians(chair.yaw))
            assert np.dot(ahead, np.subtract(table.center, chair.center)) > 0.3
            assert (chair.parent, chair.relation) == (0, "tucked")
            assert shapely.intersects(*plan_shapes([table, chair]))


def test_a_turned_room_is_furnished_like_the_upright_one():
    empty = room(doors=[Door(*SOUTH)])
    (upright,), (slanted,) = (furnished("bedroom", [each.outline]) for each in (empty, turned(empty, 37)))
    expected = turned(upright, 37).pieces
    assert np.allclose([x.center for x in slanted.pieces], [x.center for x in expected], atol=1e-3)


def test_a_round_room_is_furnished():
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    circle = Outline("round", "bedroom", tuple(zip(3 * np.sin(angles), 3 * np.cos(angles), strict=True)))
    rooms = furnished("bedroom", [circle] * 5)
    assert all(furniture_set(each)["bed"] for each in rooms)
    assert "outside" not in {finding.rule for each in rooms for finding in check_room(each)}


def test_a_room_with_no_open_floor_stays_empty():
    square = ((0.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, 0.0))
    cupboard = room(polygon=square, doors=[Door(square[3], square[0])], open_edges=[Opening(*square[:2])])
    (episode,) = sampler("bedroom").play([cupboard.outline], [(0,)], record=True)
    assert (episode.room.pieces, episode.has_essentials, len(episode.frames)) == ((), False, 1)


def test_windows_are_avoided_as_if_they_were_added_last():
    glazed = room(windows=[Window((0.0, 5.0), (3.0, 5.0))]).outline

    def covered(outline):
        rooms = (replace(each, outline=glazed) for each in furnished("kitchen", [outline] * 30))
        return sum(any(finding.rule == "window" for finding in check_room(each)) for each in rooms)

    assert covered(glazed) < covered(room().outline) / 4


def test_recording_gives_a_frame_for_each_placement_and_the_same_room():
    outlines, play = [room().outline], sampler("bedroom").play
    (episode,) = play(outlines, [(0,)], record=True)
    frames, counts = episode.frames, [len(frame.room.pieces) for frame in episode.frames]
    assert counts[0] == 0 and counts == sorted(set(counts)) and 2 <= len(counts) <= 8
    assert frames[-1].room == episode.room == play(outlines, [(0,)])[0].room
    assert [frame.result for frame in frames] == [None] * (len(frames) - 1) + [episode.result]
    assert sum(frame.reward for frame in frames) == pytest.approx(episode.score)
    assert draw_frame(frames).any()


@needs_shared
def test_in_procthors_own_rooms_it_places_what_procthor_did():
    real = [each for house in procthor_houses() for each, _ in check_rooms(house, "house")]
    for room_type in ("bedroom", "living_room"):
        theirs = [each for each in real if each.outline.room_type == room_type]
        ours = furnished(room_type, [each.outline for each in theirs] * 2)
        counts = (np.sum([kl_counts(furniture_set(x)) for x in rooms], axis=0) for rooms in (theirs, ours))
        assert category_kl(*counts) < 0.06
        shares = [np.median([footprint_share(x) for x in rooms]) for rooms in (theirs, ours)]
        assert shares[1] == pytest.approx(shares[0], abs=0.03)
