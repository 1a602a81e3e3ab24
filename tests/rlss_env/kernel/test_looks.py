"""Pieces stand as people would put them, which takes more than meeting the hard constraints."""

import math

import pytest
import shapely

from rewards import TieredReward
from rlss_env import RoomEnv
from rlss_env._geometry.frames import footprint, to_local
from support import rectangle, take

pytestmark = pytest.mark.parametrize("seed", range(8))


def furnished(room, outline, seed, *actions):
    env = RoomEnv(room, reward=TieredReward(100.0, enough_footprint=1.0))
    env.reset(seed=seed, options={"outline": outline})
    take(env, *actions)
    return env.room.pieces


def shape(piece):
    return shapely.Polygon(footprint(piece))


def walls_touched(piece, outline):
    return sum(shape(piece).distance(shapely.LineString(edge)) < 0.04 for edge in outline.edges)


def turn(a, b):
    return abs((a.yaw - b.yaw + 180) % 360 - 180)


def test_a_double_bed_is_centred_between_matching_nightstands(seed):
    bed, *nightstands = furnished("bedroom", rectangle(4.2, 4.2), seed, "double_bed_and_nightstands")
    assert to_local(bed, (2.1, 2.1))[0] == pytest.approx(0, abs=0.01)
    left, right = sorted(to_local(bed, each.center)[0] for each in nightstands)
    assert left == pytest.approx(-right, abs=0.001)
    assert nightstands[0].asset_id == nightstands[1].asset_id


def test_a_single_bed_goes_into_a_corner(seed):
    outline = rectangle(3, 4)
    assert walls_touched(furnished("bedroom", outline, seed, "single_bed_and_nightstand")[0], outline) == 2


def test_storage_is_flush_with_a_corner_or_its_neighbour(seed):
    outline = rectangle(4, 4)
    pieces = furnished("bedroom", outline, seed, "wardrobe", "shelving", "shelving", "wardrobe")
    for index, piece in enumerate(pieces):
        assert walls_touched(piece, outline) == 2 or any(shape(piece).distance(shape(x)) < 0.03 for x in pieces[:index])


def test_in_a_large_room_the_sofa_floats_to_face_the_tv_across_its_table(seed):
    outline = rectangle(7, 7)
    sofa, stand, tv, table = furnished("living_room", outline, seed, "sofa_and_tv")
    assert (walls_touched(sofa, outline), walls_touched(stand, outline)) == (0, 1)
    assert turn(sofa, tv) == pytest.approx(180)
    assert 0 < to_local(sofa, table.center)[1] < to_local(sofa, tv.center)[1] < 4


def test_matching_chairs_ring_a_dining_table(seed):
    table, *chairs = furnished("living_room", rectangle(6, 6), seed, "dining_set")
    assert len(chairs) >= 4 and len({chair.asset_id for chair in chairs}) == 1
    assert math.dist(shapely.MultiPoint([chair.center for chair in chairs]).centroid.coords[0], table.center) < 0.01
    assert all(chair.relation == "tucked" and to_local(chair, table.center)[1] > 0 for chair in chairs)


def test_a_dining_table_keeps_away_from_the_sofa_group(seed):
    pieces = furnished("living_room", rectangle(5, 7), seed, "dining_set", "sofa_and_coffee_table")
    others = [piece for piece in pieces if piece.category in ("sofa", "coffee_table")]
    assert others and all(shape(pieces[0]).distance(shape(piece)) > 0.7 for piece in others)


def test_a_counter_run_turns_a_corner_without_a_gap(seed):
    corner, first, second = furnished("kitchen", rectangle(4.5, 4.5), seed, "corner_run")
    assert turn(first, second) == pytest.approx(90)
    assert all(shape(corner).distance(shape(counter)) < 0.005 for counter in (first, second))


def test_the_first_important_object_leaves_room_for_the_second(seed):
    names = [piece.category for piece in furnished("bathroom", rectangle(1.5, 2.1), seed, "sink_and_faucet", "toilet")]
    assert names == ["sink", "faucet", "toilet"]


def test_a_bed_walls_off_no_part_of_the_room(seed):
    outline = rectangle(2.5, 6)
    pieces = furnished("bedroom", outline, seed, "shelving", "shelving", "shelving", "double_bed_and_nightstands")
    free = shapely.Polygon(outline.polygon).difference(shapely.union_all([shape(x) for x in pieces])).buffer(-0.25)
    assert all(area < 0.3 for area in sorted(shapely.area(shapely.get_parts(free)))[:-1])
