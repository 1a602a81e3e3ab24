"""PlanIT's graph generator and location prior."""

from collections import Counter
from random import Random

import numpy as np
import pytest
import safetensors.numpy

import agents
import rlss_env
from agents._planit import SHIPPED, example_of, read_model
from agents._planit.graphs import BACK_TO_WALL, ON, ROLES, Graph, Vertex, architecture_of, inconsistencies
from agents._planit.training import lessons_of
from rlss_env import Piece, Room
from substructures import InputError
from support import categories_in, errors_in, rectangle

BED = Piece("double_bed", (2.0, 2.99), (1.6, 2.0, 0.9), 180, asset_id="real:double_bed")


def furnished(room_type, count, catalog="real", seed=0, **options):
    agent = agents.load_agent(room_type, "planit", edition=1, catalog=catalog)
    outlines = list(rlss_env.sample_outlines(room_type, count, edition=1))
    return [each.room for each in agents.furnish(outlines, agent, seed=seed, **options)]


@pytest.mark.parametrize(
    ("room_type", "catalog", "needed"),
    [
        ("bedroom", "real", set()),
        ("bedroom", "thor", set()),
        ("kitchen", "real", {"kitchen_sink", "fridge"}),
        ("bathroom", "real", {"toilet"}),
        ("living_room", "real", set()),
    ],
)
def test_rooms_are_valid_varied_and_have_their_essentials(room_type, catalog, needed):
    rooms = furnished(room_type, 6, catalog)
    assert all(needed <= categories_in(room) and len(room.pieces) > 1 for room in rooms)
    assert not any(errors_in(room, "scene" if catalog == "real" else "thor") for room in rooms)
    assert len({frozenset(categories_in(room)) for room in rooms}) > 2


def test_the_seed_decides_the_room():
    assert furnished("bedroom", 2) == furnished("bedroom", 2) != furnished("bedroom", 2, seed=1)


def test_a_short_brief_grows_into_a_whole_room():
    brief = rlss_env.make_brief(relations="desk under window", exclude="dresser")
    outline = rectangle(4, 4.5, windows=[[(1.2, 4.5), (2.6, 4.5)]])
    [result] = agents.furnish([outline], agents.load_agent("bedroom", "planit", edition=1), brief=brief)
    assert [is_met for _, is_met in rlss_env.check_brief(result.room, brief)] == [True, True]
    assert categories_in(result.room) & {"double_bed", "single_bed", "bunk_bed"}
    assert len(result.room.pieces) > 4


@pytest.mark.parametrize(
    ("vertex", "fault"),
    [
        (Vertex("desk", ((0, BACK_TO_WALL),)), None),
        (Vertex("desk"), "relates to nothing"),
        (Vertex("tv", ((0, ON),)), "rests on the architecture"),
        (Vertex("desk", ((0, BACK_TO_WALL),), role=ROLES.index("hub")), "under two spokes"),
        (Vertex("chair", ((0, BACK_TO_WALL),), role=ROLES.index("spoke")), "no hub"),
        (Vertex("counter", ((0, BACK_TO_WALL),), role=ROLES.index("chain")), "by itself"),
    ],
)
def test_inconsistent_graphs_are_found(vertex, fault):
    shell = architecture_of(outline := rectangle(3, 4))
    found = list(inconsistencies(Graph(outline, (*shell, vertex)), len(shell)))
    assert [fault in each for each in found] == [True] * bool(fault)


def test_the_prior_puts_a_nightstand_beside_the_head_of_the_bed():
    agent, room = agents.load_agent("bedroom", "planit", edition=1), Room(rectangle(4, 4), (BED,))
    graph = agent.graph_of(room)
    [vertex] = agent.model.generator.next_vertices([graph], np.array([agent.model.header.names]) == "nightstand", None)
    x, z = (each.ravel() for each in np.mgrid[0.1:4:0.1, 0.1:4:0.1])
    best = agent.prior.answer(graph, vertex).log_density(x, z, None).argmax()
    assert 0.8 < abs(x[best] - 2) < 1.5
    assert z[best] > 3.3
    assert (agents.draw_prior(room, "Nightstand", size=200) != agents.draw_prior(room, "wardrobe", size=200)).any()
    with pytest.raises(InputError, match="nightstand"):
        agents.draw_prior(room, "night stands")


def test_fitting_learns_the_examples_and_the_model_furnishes(tmp_path, rlss):
    source, out = tmp_path / "rooms", tmp_path / "mine.safetensors"
    rlss("generate", "--room", "office", "--agent", "masked-random", "--count", 8, "--format", "scene", "--out", source)
    code, output, _ = rlss("fit-planit", source, "--steps", 20, "--out", out)
    assert (code, output.splitlines()[0]) == (0, "office: learnt from 8 rooms")
    rooms = [example_of(room) for house in rlss_env.read_houses(source) for room in rlss_env.from_json(house)]
    before, after = (
        model.generator.losses(lessons_of(model, rooms, Random(0)).steps).sum().item()
        for model in map(read_model, (SHIPPED, out))
    )
    assert after < 0.9 * before
    assert rlss("generate", "--room", "office", "--agent", out, "--out", tmp_path / "new")[0] == 0
    assert Counter(path.suffix for path in (tmp_path / "new").iterdir()) == {".json": 1}


def test_a_damaged_model_is_refused_and_another_file_is_not_replaced(tmp_path, rlss):
    with safetensors.safe_open(SHIPPED, "numpy") as file:
        header = file.metadata()
    tensors = {name: np.full_like(x, np.nan) for name, x in safetensors.numpy.load_file(SHIPPED).items()}
    safetensors.numpy.save_file(tensors, path := tmp_path / "nan.safetensors", header)
    with pytest.raises(InputError, match="damaged"):
        agents.load_agent("bedroom", path, edition=1)
    (notes := tmp_path / "notes.txt").write_text("mine")
    assert rlss("fit-planit", tmp_path, "--out", notes)[0] == 2
    assert notes.read_text() == "mine"
    assert SHIPPED.stat().st_size < 5e6
