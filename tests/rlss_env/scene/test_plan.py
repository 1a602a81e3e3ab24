import pytest
from msgspec.structs import replace

from house_examples import DOOR, FRONT_DOOR, crate, flat, reverse, turned
from rlss_env import FloorPlan, House, Room, make_outline


def box(x0, z0, x1, z1, *doors, id="room"):
    return make_outline([(x0, z0), (x0, z1), (x1, z1), (x1, z0)], doors, id=id)


@pytest.mark.parametrize("degrees", [0, 37])
def test_each_portal_knows_the_room_behind_it(degrees):
    plan = House(tuple(turned(room, degrees) for room in flat())).plan
    assert [(x.room, x.behind) for x in plan.portals] == [(0, None), (0, 1), (1, 0), (0, 2), (2, 0)]
    assert [(x.room, x.behind) for x in plan.windows] == [(1, None)]


def test_only_a_door_between_two_rooms_is_an_inner_door():
    plan = House(flat()).plan
    assert FRONT_DOOR in plan.outlines[0].doors
    assert [plan.inner_doors(room) for room in range(3)] == [[DOOR], [reverse(DOOR)], []]


def test_a_thick_wall_has_its_thickness_and_is_divided_where_its_neighbour_changes():
    plan = FloorPlan(
        (box(0, 0, 4, 6, [(4, 1), (4, 1.8)]), box(4.2, 0, 7, 3, [(4.2, 1), (4.2, 1.8)]), box(4.1, 3.1, 7, 5))
    )
    east = [x for x in plan.walls if x.room == 0 and x.face.start[0] == x.face.end[0] == 4]
    assert [(round(x.face.end[1], 6), x.behind, x.thickness and round(x.thickness, 6)) for x in east] == [
        (5, None, None),
        (3.1, 2, 0.1),
        (3, None, None),
        (0, 1, 0.2),
    ]
    assert [(x.behind, round(x.depth, 6)) for x in plan.portals] == [(1, 0.2), (0, 0.2)]


def test_rooms_two_metres_apart_share_no_wall():
    plan = FloorPlan((box(0, 0, 4, 3, [(4, 1), (4, 2)]), box(6, 0, 8, 3, [(6, 1), (6, 2)])))
    assert {x.behind for x in (*plan.walls, *plan.portals)} == {None}


def test_ids_are_unique_and_a_piece_keeps_its_own():
    plain = crate(0, 0, 1, 1)
    pieces = (plain, replace(plain, id="crate|2|0"), replace(plain, id="mine"), replace(plain, id="mine"))
    house = House((Room(box(0, 0, 4, 3), pieces),)).with_ids()
    assert [piece.id for piece in house.rooms[0].pieces] == ["crate|2|4", "crate|2|0", "mine", "crate|2|3"]
    assert house.with_ids() == house
