import graphlib

import pytest

import agents
from house_examples import procthor_houses
from rlss_env import Piece, Room, brief_of, check_brief, from_json, make_brief
from rlss_env._formats.rooms.reading import read_rooms
from rlss_env._planning.graphs.extraction import extract_graph
from support import SHARED, needs_shared, rectangle


def assert_sound(room):
    graph = extract_graph(room)
    brief = graph.brief()
    assert [str(wish) for wish, met in check_brief(room, brief) if not met] == []
    assert make_brief(relations=map(str, brief.edges)).edges == brief.edges
    targets = {k: [link.target for link in graph.links if link.subject == k] for k in graph.nodes}
    assert all(1 <= len(each) <= 2 for each in targets.values())
    graphlib.TopologicalSorter(targets).prepare()


def test_a_bedroom_is_described_as_a_person_would():
    pieces = (
        Piece("double_bed", (2, 3), (1.6, 2, 1), 180),
        Piece("nightstand", (0.95, 3.8), (0.4, 0.4, 0.5), 180),
        Piece("nightstand", (3.05, 3.8), (0.4, 0.4, 0.5), 180),
        Piece("table_lamp", (3.05, 3.8), (0.2, 0.2, 0.4), 180, 0.5),
        Piece("desk", (4.7, 1.5), (1.2, 0.6, 0.75), 270),
        Piece("chair", (4.3, 1.5), (0.45, 0.45, 0.9), 90),
        Piece("pen", (4.7, 1.5), (0.1, 0.02, 0.02), 0, 0.75),
        Piece("tv", (2, 0.05), (1, 0.1, 0.6), 0, 1.2),
    )
    graph = extract_graph(Room(rectangle(5, 4, windows=[[(5, 2), (5, 1)]]), pieces))
    assert [str(edge) for edge in graph.brief().edges] == [
        "back of double_bed adjacent to wall",
        "nightstand adjacent right of double_bed",
        "back of nightstand adjacent to wall",
        "nightstand 2 adjacent left of double_bed",
        "back of nightstand 2 adjacent to wall",
        "table_lamp on nightstand 2",
        "back of desk adjacent to wall",
        "desk adjacent to window",
        "chair facing desk",
        "chair adjacent in front of desk",
    ]
    assert graph.notes() == ["Hub: double_bed with nightstand, nightstand 2.", "Left out: 1 pen, 1 tv."]


def test_a_row_is_a_chain_and_a_piece_apart_is_not_in_it():
    shelves = tuple(Piece("shelving", (x, 3.8), (0.8, 0.4, 2), 180) for x in (1.3, 0.5, 2.1, 4.5))
    assert extract_graph(Room(rectangle(5, 4), shelves)).chains == ((2, 0, 1),)


def test_a_rug_and_curtains_are_left_out():
    pieces = (
        Piece("sofa", (2, 3.5), (2, 0.9, 0.8), 180),
        Piece("rug", (2, 2.2), (2.3, 1.6, 0.01), 0),
        Piece("curtains", (4.95, 1.5), (1.4, 0.06, 2), 270),
    )
    assert extract_graph(Room(rectangle(5, 4), pieces)).notes() == ["Left out: 1 curtains, 1 rug."]


@pytest.mark.parametrize("room_type", ["bedroom", "kitchen"])
def test_a_room_that_was_fitted_out_can_be_furnished_again_from_its_brief(room_type):
    agent = agents.load_agent(room_type, edition=1)
    rooms = list(agents.generate(agent, 3, seed=9))
    assert {"curtain", "worktop"} & {piece.category for room in rooms for piece in room.pieces}
    for room in rooms:
        [again] = agents.furnish([room.outline], agent, brief=brief_of(room))
        assert again.room, again.reason


def test_a_crowded_room_stays_within_the_limits_of_a_brief():
    bins = tuple(Piece("bin", (1 + k % 11, 1 + k // 11), (0.3, 0.3, 0.4), 0) for k in range(110))
    assert [str(count) for count in brief_of(Room(rectangle(12, 12), bins)).counts] == ["at least 100 bin"]


@pytest.mark.parametrize("room_type", ["bedroom", "living_room", "kitchen"])
def test_generated_rooms_meet_their_own_briefs(room_type):
    for room in agents.generate(room_type, 10, seed=0):
        assert_sound(room)


@needs_shared
def test_rooms_of_people_and_of_procthor_meet_their_own_briefs():
    for furnished in read_rooms(SHARED / "rooms/furnished-by-people.json"):
        assert_sound(furnished.room)
    for house in procthor_houses()[:3]:
        for room in from_json(house):
            assert_sound(room)
