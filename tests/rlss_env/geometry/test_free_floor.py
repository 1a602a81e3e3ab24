"""The free floor and the routes over it, against plain distances, a search over all corners, and the validator."""

import math
from itertools import combinations, compress, pairwise
from random import Random

import numpy as np
import pytest
import shapely
from msgspec.structs import replace
from scipy import sparse

from house_examples import DOOR, crate, finished, flat, turned
from rlss_env import Piece, Room, to_json, validate
from rlss_env._formats.thor.reach import agent_start
from rlss_env._geometry import floor_of, plan_shapes, walking
from rlss_env._geometry.walking import Routes, free_floor, rooms_cut_off, route, start_pose
from rlss_env._scene import Door, Outline, Pose
from substructures._catalogs import thor_assets

LIVING, BEDROOM, KITCHEN = (2.0, 2.0), (6.0, 3.0), (6.0, 5.0)


def cluttered(seed):
    rng = Random(seed)

    def pieces(x0, x1, count):
        sizes = [(rng.uniform(0.2, 1.6), rng.uniform(0.2, 0.8), 0.7) for _ in range(count)]
        return [Piece("crate", (rng.uniform(x0, x1), rng.uniform(0, 4)), size, rng.uniform(0, 360)) for size in sizes]

    return [turned(room, seed * 37) for room in flat(living=pieces(0, 4, 4), bedroom=pieces(4, 7, 3))]


def points_on(floor, count, rng):
    x0, z0, x1, z1 = floor.bounds
    points = ((rng.uniform(x0, x1), rng.uniform(z0, z1)) for _ in range(100 * count))
    return [point for point in points if shapely.contains_xy(floor, *point)][:count]


def thick_wall(thickness, width=0.8):
    x = 3.0 + thickness
    west = Outline("a", "room", ((0, 0), (0, 3), (3, 3), (3, 0)), (Door((3, 1 + width), (3, 1), "none"),))
    east = Outline("b", "room", ((x, 0), (x, 3), (8, 3), (8, 0)), (Door((x, 1), (x, 1 + width), "none"),))
    return Room(west), Room(east)


@pytest.mark.parametrize("seed", range(12))
def test_in_one_room_the_free_floor_is_what_is_a_radius_from_everything(seed):
    room, radius = cluttered(seed)[0], 0.05 + 0.04 * seed
    floor, points = floor_of(room.outline), shapely.points(points_on(floor_of(room.outline), 300, Random(seed)))
    gaps = shapely.distance(shapely.GeometryCollection([floor.exterior, *plan_shapes(room.pieces)]), points)
    is_free = shapely.intersects(free_floor([room], radius), points)
    assert is_free[gaps > radius + 0.001].all() and not is_free[gaps < 0.99 * radius - 0.001].any()


@pytest.mark.parametrize("seed", range(12))
def test_a_route_stays_on_the_floor_and_no_way_by_any_corners_is_shorter(seed):
    floor = free_floor(cluttered(seed), 0.1 + 0.02 * seed).simplify(0.01)
    ends, routes = points_on(floor, 6, Random(seed)), Routes(floor)
    nodes = np.vstack([ends, shapely.get_coordinates(floor)])
    one, other = np.triu_indices(len(nodes), 1)
    lines, wider = shapely.linestrings(np.stack([nodes[one], nodes[other]], 1)), floor.buffer(1e-8, join_style="mitre")
    shapely.prepare(wider)
    clear = shapely.covers(wider, lines)
    graph = sparse.csr_matrix((shapely.length(lines[clear]), (one[clear], other[clear])), (len(nodes),) * 2)
    shortest = sparse.csgraph.dijkstra(graph, directed=False, indices=range(len(ends)))
    for a, b in combinations(range(len(ends)), 2):
        way = routes.between(ends[a], ends[b])
        assert (sum(math.dist(*leg) for leg in pairwise(way)) if way else math.inf) == pytest.approx(
            shortest[a, b], abs=1e-4
        )
        assert way is None or (floor.covers(shapely.LineString(way)) and (way[0], way[-1]) == (ends[a], ends[b]))


@pytest.mark.parametrize("seed", range(12))
def test_two_points_have_a_route_if_they_are_on_one_part_of_the_floor(seed):
    rooms, radius = cluttered(seed), 0.04 * seed
    floor = free_floor(rooms, radius)
    for start, goal in pairwise(points_on(floor, 4, Random(seed))):
        way = route(rooms, start, goal, radius)
        assert bool(way) == any(part.covers(shapely.MultiPoint([start, goal])) for part in shapely.get_parts(floor))
        assert way is None or floor.covers(shapely.LineString(way))


@pytest.mark.parametrize("thickness", [0.0, 0.001, 0.12, 0.9])
@pytest.mark.parametrize("degrees", [0, 31])
def test_a_door_passes_a_disc_as_wide_as_itself_through_any_wall(thickness, degrees):
    rooms = [turned(room, degrees) for room in thick_wall(thickness)]
    start, goal = (floor_of(room.outline).centroid.coords[0] for room in rooms)
    assert route(rooms, start, goal, 0.395) and route(rooms, start, goal, 0.405) is None
    shut = [Room(replace(room.outline, doors=())) for room in rooms]
    assert route(shut, start, goal, 0.0) is None


def test_the_front_door_is_shut_and_an_open_leaf_is_in_the_way():
    floor = free_floor(flat(), 0.2)
    assert floor.bounds == pytest.approx((0.2, 0.2, 6.8, 5.8), abs=0.002)
    assert not floor.covers(shapely.Point(4.8, 2.55))
    assert free_floor(flat(doors=[replace(DOOR, swing="none")]), 0.2).covers(shapely.Point(4.8, 2.55))


def test_only_what_a_walker_would_bump_into_is_an_obstacle():
    barrier = crate(0, 2.9, 4, 3.3)
    assert route(flat(living=[barrier]), LIVING, KITCHEN, 0.2) is None
    for harmless in replace(barrier, size=(4, 0.4, 0.01)), replace(barrier, elevation=1.9):
        assert route(flat(living=[harmless]), LIVING, KITCHEN, 0.2) == route(flat(), LIVING, KITCHEN, 0.2)


def test_the_hollow_of_a_bent_counter_is_free():
    asset = next(each for each in thor_assets().values() if len(each.wings) == 1 and min(each.size[:2]) > 1.5)
    counter = Piece("counter", LIVING, asset.size, 0.0, asset_id=asset.id)
    floor, [shape] = free_floor(flat(living=[counter]), 0.1), plan_shapes([counter])
    assert floor.intersection(shape.envelope).area > 0.3 and floor.distance(shape) == pytest.approx(0.1, abs=0.002)


def test_there_is_no_route_from_or_to_where_the_disc_does_not_fit():
    rooms = flat(living=[crate(1, 1, 3, 3)])
    assert route(rooms, LIVING, BEDROOM, 0.2) is route(rooms, BEDROOM, (-5, 0), 0.2) is None
    assert route(rooms, BEDROOM, KITCHEN, 5.0) is Routes(free_floor(rooms, 5.0)).between(BEDROOM, KITCHEN) is None
    assert Routes(free_floor(rooms, 0.2)).between(LIVING, LIVING) is None
    assert route(rooms, BEDROOM, BEDROOM, 0.2) == [BEDROOM, BEDROOM]


def test_the_validator_finds_the_same_rooms_cut_off():
    results = []
    for rooms in map(cluttered, range(30)):
        findings = validate(to_json(house := finished(rooms)))
        results.append([int(each.path[8:-1]) for each in findings if each.rule == "unreachable"])
        assert rooms_cut_off(rooms, house.start.position, either_jamb=False) == results[-1]
    assert [] in results and any(results)


@pytest.mark.parametrize("angle", [0, 20])
def test_the_quick_proof_names_only_rooms_that_the_polygons_let_the_robot_into(angle, monkeypatch):
    homes = [[turned(room, angle) for room in cluttered(seed)] for seed in range(30)]
    quick = [walking.floor._is_plainly_open(rooms, start_pose(rooms).position, False) for rooms in homes]
    monkeypatch.setattr(walking.floor, "_is_plainly_open", lambda *_: False)
    assert not any(rooms_cut_off(rooms, start_pose(rooms).position, False) for rooms in compress(homes, quick))
    assert any(quick) or angle


def test_the_start_is_square_to_the_room_and_only_thor_turns_it_to_its_own_axes():
    rooms = [turned(room, 20) for room in flat(living=[crate(1, 3, 2, 3.5)])]
    start = start_pose(rooms)
    assert start.yaw % 90 in (20, 70) and free_floor(rooms, 0.24).covers(shapely.Point(start.position))
    assert agent_start(rooms, start) == agent_start(rooms) == Pose(start.position, round(start.yaw / 90) % 4 * 90)
    assert agent_start(rooms, own := Pose(start.position, 30.0)) == own
