from collections import Counter
from itertools import combinations
from random import Random
from statistics import mean

import numpy as np
import pytest
import shapely

from rlss_env._houses.plans.boundary import sample_cut, sample_cut_count, sample_scale, sample_side
from rlss_env._houses.plans.generation import floor_plan
from rlss_env._houses.plans.spec import HouseSpec, Node, built_in_specs, load_spec
from substructures import InputError

REAL = {
    "bathroom": (3.5, 7, 1.5),
    "bedroom": (11, 18, 2.4),
    "hallway": (4, 20, 1.6),
    "kitchen": (6, 14, 1.9),
    "living_room": (16, 38, 2.4),
    "office": (8, 16, 2.4),
}


@pytest.fixture(scope="module")
def plans():
    return {
        scale: [(spec, floor_plan(spec, Random(i), scale)) for spec in built_in_specs() for i in range(4)]
        for scale in ("procthor", "real")
    }


def shares(draw, count=6000):
    rng = Random(0)
    return {value: times / count for value, times in Counter(draw(rng) for _ in range(count)).items()}


@pytest.mark.parametrize(("rooms", "sides"), [(1, (2, 3, 4)), (4, (5, 6, 7)), (10, (8, 9, 10))])
def test_sides_are_uniform_over_the_papers_range(rooms, sides):
    assert shares(lambda rng: sample_side(rooms, rng)) == pytest.approx(dict.fromkeys(sides, 1 / 3), abs=0.02)


@pytest.mark.parametrize("rooms", [1, 4, 10])
def test_cut_counts_follow_the_papers_beta(rooms):
    expected = np.floor(10 * np.random.default_rng(0).beta(rooms / 2, 6, 100_000) + 0.5)
    found = shares(lambda rng: sample_cut_count(rooms, rng))
    for count in range(11):
        assert found.get(count, 0) == pytest.approx((expected == count).mean(), abs=0.02)


def test_cut_sizes_are_the_papers():
    wide = {(x, z): 1 / 2 / (6 - x) for x in (1, 2) for z in range(1, 7 - x)}
    assert shares(lambda rng: sample_cut(6, rng)) == pytest.approx(wide, abs=0.02)
    assert shares(lambda rng: sample_cut(2, rng)[0]) == {1: 1}


def test_the_scale_is_uniform_over_the_papers_range():
    tenths = shares(lambda rng: int(10 * sample_scale(rng)))
    assert tenths == pytest.approx(dict.fromkeys(range(16, 22), 1 / 6), abs=0.02)


def test_finished_houses_keep_the_papers_size_and_have_cuts():
    rng = Random(0)
    plans = [floor_plan(load_spec("1-bed"), rng, "procthor") for _ in range(150)]
    houses = [shapely.union_all([shapely.Polygon(room.polygon) for room in plan]) for plan in plans]
    # Along z, because the paper's cuts are long that way, and two of them often take a whole column from x.
    assert mean(house.bounds[3] for house in houses) == pytest.approx(6 * 1.9, rel=0.07)
    assert mean(house.area < house.envelope.area - 1 for house in houses) > 0.85


def test_rooms_tile_one_piece_and_every_inner_edge_has_a_twin(plans):
    for spec, plan in plans["procthor"] + plans["real"]:
        assert [(room.id, room.room_type) for room in plan] == [
            (str(number), room_type) for number, room_type in enumerate(spec.room_types, 2)
        ]
        shapes = [shapely.Polygon(room.polygon) for room in plan]
        assert all(shape.is_valid and not shape.exterior.is_ccw for shape in shapes)
        assert all(one.intersection(other).area == 0 for one, other in combinations(shapes, 2))
        house = shapely.union_all(shapes)
        assert house.geom_type == "Polygon" and not house.interiors and house.bounds[:2] == (0, 0)
        edges = {edge for room in plan for edge in room.edges}
        for start, end in edges:
            assert (start[0] == end[0]) != (start[1] == end[1])
            assert start == (round(start[0], 3), round(start[1], 3))
            assert ((end, start) in edges) != house.exterior.covers(shapely.LineString([start, end]))


def test_real_rooms_have_real_areas_and_no_narrow_part(plans):
    for room in (room for _, plan in plans["real"] for room in plan):
        least, most, narrowest = REAL[room.room_type]
        assert least - 0.02 <= room.area <= most + 0.02
        core = shapely.Polygon(room.polygon).buffer(-narrowest / 2, join_style="mitre")
        assert core.geom_type == "Polygon"
        assert core.buffer(narrowest / 2, join_style="mitre").area == pytest.approx(room.area)


def test_a_bathroom_is_smaller_than_any_bedroom_or_living_room(plans):
    for _, plan in plans["procthor"] + plans["real"]:
        for bathroom in (room for room in plan if room.room_type == "bathroom"):
            assert all(bathroom.area < r.area for r in plan if r.room_type in ("bedroom", "living_room"))


def test_growth_weights_set_the_shares():
    spec = HouseSpec("pair", (Node(2, "office"), Node(1, "office")))
    rng = Random(0)
    plans = [floor_plan(spec, rng, "procthor") for _ in range(40)]
    assert mean(large.area / small.area for large, small in plans) == pytest.approx(2, rel=0.1)


@pytest.mark.parametrize("scale", ["procthor", "real"])
def test_dimensions_are_metres_at_either_scale(scale):
    spec = HouseSpec("flat", load_spec("1-bed").rooms, dimensions=((10, 10), (7, 8)))
    rng = Random(0)
    plans = [floor_plan(spec, rng, scale) for _ in range(10)]
    width, depth = np.max([point for plan in plans for room in plan for point in room.polygon], axis=0)
    assert width == 10 and 7 <= depth <= 8


def test_a_plan_depends_only_on_its_seed(plans):
    spec, plan = plans["real"][-4]
    assert floor_plan(spec, Random(0), "real") == plan != floor_plan(spec, Random(1), "real")


def test_a_spec_that_cannot_fit_gets_a_remedy():
    spec = HouseSpec("shed", load_spec("1-bed").rooms, dimensions=((3, 3), (3, 3)))
    with pytest.raises(InputError, match=r"'shed'.*Change its width and depth"):
        floor_plan(spec, Random(0), "real")
