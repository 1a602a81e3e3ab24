import math
from collections import Counter
from itertools import permutations
from random import Random

import pytest
import shapely

from rlss_env._houses.plans import connections
from rlss_env._houses.plans.connections import connect
from rlss_env._houses.plans.generation import floor_plan
from rlss_env._houses.plans.spec import HouseSpec, Node, built_in_specs, load_spec
from rlss_env._scene.constraints import DOOR_APPROACH, LONGEST_LEAF
from rlss_env._scene.outline import Outline
from substructures import InputError
from substructures._catalogs.ai2thor import thor_assets


@pytest.fixture(scope="module")
def houses():
    rng = Random(0)
    return [
        (split, connect(spec, floor_plan(spec, rng, scale), rng, split))
        for spec in built_in_specs()
        for scale in ("procthor", "real")
        for split in ("train", "val", "test")
    ]


def ways(house):
    """Each door and open edge with its room, and the same from the other side or two Nones."""
    found = {(way.start, way.end): (room, way) for room in house for way in room.doors + room.open_edges}
    return [(*here, *found.get((end, start), (None, None))) for (start, end), here in found.items()]


def floor_before(door, depth):
    return shapely.LineString([door.start, door.end]).buffer(-depth, single_sided=True).buffer(-1e-6)


def side_by_side(*types):
    rooms = [
        Outline(str(i + 2), room_type, ((6 * i, 0), (6 * i, 6), (6 * i + 6, 6), (6 * i + 6, 0)))
        for i, room_type in enumerate(types)
    ]
    return HouseSpec("row", tuple(Node(1, room_type) for room_type in types)), rooms


def test_every_room_is_reached_from_the_one_front_door_and_not_through_a_bathroom(houses):
    for _, house in houses:
        ((entrance, front),) = [(room, way) for room, way, other, _ in ways(house) if other is None]
        assert front.swing == "out" and front.asset_id.startswith("Doorway")
        if {"kitchen", "living_room"} & {room.room_type for room in house}:
            assert entrance.room_type in ("kitchen", "living_room")
        reached = {entrance}
        for _ in house:
            reached |= {other for room, _, other, _ in ways(house) if other and room in reached}
        assert reached == set(house)
        assert all(len(room.doors) == 1 for room in house if room.room_type == "bathroom")


def test_a_door_is_its_asset_and_has_an_edge_to_itself(houses):
    for split, house in houses:
        for room in house:
            edges = []
            for door in room.doors:
                asset = thor_assets()[door.asset_id]
                assert asset.is_in(split) and door.width == pytest.approx(asset.size[0], abs=1e-9)
                assert (door.swing == "none") == (asset.type == "Doorframe")
                (edge,) = [
                    (a, b)
                    for a, b in room.edges
                    if math.isclose(math.dist(a, door.start) + door.width + math.dist(door.end, b), math.dist(a, b))
                ]
                edges.append(edge)
            edges += [(way.start, way.end) for way in room.open_edges]
            assert len(set(edges)) == len(edges) and set(edges) <= set(room.edges)


def test_both_rooms_see_the_same_door(houses):
    for room, way, other, twin in (each for _, house in houses for each in ways(house) if each[2]):
        if way in room.open_edges or way.swing == "none":
            assert {room.room_type, other.room_type} == {"kitchen", "living_room"}
        if way in room.doors:
            assert {way.swing, twin.swing} in ({"in", "out"}, {"none"})
            assert way.asset_id == twin.asset_id and getattr(way, way.hinge) == getattr(twin, twin.hinge)


def test_swings_are_clear_and_a_small_bathroom_has_none(houses):
    for room in (room for _, house in houses for room in house):
        for door in room.doors:
            assert shapely.Polygon(room.polygon).contains(floor_before(door, depth_of(door)))
            if room.room_type == "bathroom" and room.area < 6:
                assert door.swing == "out" and door.width <= LONGEST_LEAF
        for door, other in permutations(room.doors, 2):
            if door.swing == "in":
                assert floor_before(door, depth_of(door)).disjoint(floor_before(other, depth_of(other)))


def depth_of(door):
    leaf = door.width if door.width <= LONGEST_LEAF else door.width / 2
    return leaf if door.swing == "in" else DOOR_APPROACH


def test_the_odds_of_kinds_swings_and_places_are_the_papers():
    rng = Random(0)
    spec, rooms = side_by_side("kitchen", "living_room")
    houses = [connect(spec, rooms, rng, "train") for _ in range(1500)]
    inner = [way for house in houses for room, way, other, _ in ways(house) if other and room.id == "2"]
    kinds = Counter(getattr(way, "swing", "open") for way in inner)
    expected = {"open": 0.375, "none": 0.375, "in": 0.125, "out": 0.125}
    assert {kind: times / 1500 for kind, times in kinds.items()} == pytest.approx(expected, abs=0.035)
    thirds = Counter(int(3 * way.end[1] / (6 - way.width)) for way in inner if way.width < 6)
    assert [thirds[third] / thirds.total() for third in range(3)] == pytest.approx([1 / 3] * 3, abs=0.05)


def test_doors_stand_at_the_ends_of_walls_in_a_house_of_real_size():
    rng = Random(0)
    spec = load_spec("2-bed")
    for _ in range(10):
        for room in connect(spec, floor_plan(spec, rng, "real"), rng, "train"):
            for door in room.doors:
                assert min(math.dist(getattr(door, door.hinge), point) for point in room.polygon) < 0.102


def test_a_private_room_has_doors_to_its_siblings_only():
    rng = Random(0)
    suite = Node(5, rooms=(Node(3, "bedroom"), Node(2, "office", private=True)))
    spec = HouseSpec("den", (Node(5, "living_room"), suite))
    for _ in range(20):
        house = connect(spec, floor_plan(spec, rng, "procthor"), rng, "train")
        assert [other.room_type for room, _, other, _ in ways(house) if room.id == "4"] == ["bedroom"]


def test_a_plan_is_connected_even_when_no_draw_succeeds(monkeypatch):
    monkeypatch.setattr(connections, "TRIES", 0)
    spec = load_spec("2-bed")
    house = connect(spec, floor_plan(spec, Random(0), "real"), Random(0), "val")
    doors = [door for room in house for door in room.doors]
    assert len(doors) == 9 and all(thor_assets()[door.asset_id].is_in("val") for door in doors)


def test_rooms_that_meet_only_through_a_bathroom_are_refused():
    with pytest.raises(InputError, match="cannot be joined"):
        connect(*side_by_side("bedroom", "bathroom", "office"), Random(0), "train")
