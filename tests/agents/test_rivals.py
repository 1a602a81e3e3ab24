"""The rivals of Design's agent, and the comparison with them."""

import json
from dataclasses import replace

import numpy as np
import pytest

import agents
import rlss_env
from agents._design import RIVALS, Rival, raised_effort
from agents._design.first_edition import with_appliances
from agents._evaluation import qualities
from agents._evaluation.designs import is_furnished
from agents._evaluation.rooms import has_violations
from agents._policies import BASELINES, ByPolicy, Studio, room_keys
from agents._policies.agent import PRETRAINED
from rewards import TERMS, load_goal
from rlss_env import Room
from rlss_env._design import PASS, WHAT_FEATURES, Commission, DesignBatch, DesignTask, terms_of
from rlss_env._kernel import Start
from rlss_env._mdp import Episode, RoomBatch, Task
from substructures import InputError

KINDS = ("bedroom", "kitchen", "living_room")
OUTLINES = [outline for kind in KINDS for outline in rlss_env.sample_outlines(kind, 4, seed=1, edition=2)]


def rooms_of(task):
    return [Commission(Start(Room(outline)), scope) for outline, scope in task.rooms], room_keys(OUTLINES, 0)


def scores(episodes):
    return np.array([each.goal_score for each in episodes])


@pytest.fixture(scope="module")
def task():
    return DesignTask(KINDS, outlines=OUTLINES)


@pytest.fixture
def rooms_file(tmp_path):
    room = {"polygon": [[0, 0], [0, 4], [3.6, 4], [3.6, 0]], "doors": [[[0.2, 0], [1.1, 0]]]}
    path = tmp_path / "rooms.json"
    path.write_text(json.dumps([room | {"id": kind, "room_type": kind} for kind in ("bedroom", "office", "nursery")]))
    return path


@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_makes_valid_rooms_that_get_better_with_effort_in_any_batch(task, name):
    commissions, keys = rooms_of(task)
    quick, slow = (Rival(task, name, effort).design(commissions, keys) for effort in (1, 5))
    by_chance = Studio(task, ByPolicy(BASELINES["masked-random"]), 1).design(commissions, keys)
    worst, middle, best = qualities(load_goal(), [by_chance, quick, slow])
    assert (best >= middle).all() and best.mean() > middle.mean() > worst.mean()
    assert all(map(is_furnished, slow)) and not any(has_violations(each.room, 0) for each in slow)
    assert Rival(task, name, 5).design(commissions[5:6], keys[5:6]) == slow[5:6]


@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_follows_the_users_score(task, name):
    def westwards(rooms):
        return -5 * (rooms.center[..., 0] * (rooms.size[..., 0] * rooms.size[..., 1] > 1)).sum(axis=1)

    own = DesignTask(KINDS, outlines=OUTLINES, score=westwards)
    plain, steered = (Rival(each, name, 4).design(*rooms_of(each)) for each in (task, own))
    before, after = (terms_of(own, [x.room for x in each])[1] for each in (plain, steered))
    assert after.mean() > before.mean() + 1


def test_a_room_that_is_handed_in_scores_as_it_did_when_it_was_designed(task):
    batch, rng = DesignBatch(task, len(OUTLINES)), np.random.default_rng(0)
    batch.restart_in(dict(enumerate(rooms_of(task)[0])))
    for _ in range(12):
        batch.step((batch.masks * (rng.random(batch.masks.shape) + 2 * (np.arange(PASS + 1) < PASS))).argmax(axis=1))
    _, handed_in = terms_of(task, [batch.placed(row) for row in range(batch.size)])
    assert handed_in == pytest.approx(batch.ledger["score"], abs=0.1)


def test_a_kitchen_of_edition_1_is_scored_with_its_sink_and_its_stove(task):
    batch, scope = RoomBatch(Task("kitchen", catalog="real", edition=1), 2), task.scope("kitchen")
    batch.restart_in({0: OUTLINES[4], 1: OUTLINES[5]})
    for _ in range(6):
        batch.step(batch.masks.argmax(axis=1))
    bare = batch.placed(0)
    terms, _ = terms_of(task, [bare, with_appliances(bare, 0, scope)])
    assert terms[0, TERMS.index("contents")] == 0 < terms[1, TERMS.index("contents")]


def test_to_decline_all_that_is_left_is_to_stop_early(task):
    def bed_alone(situation):
        is_done = situation.observations["vector"][:, 4] > 0
        is_where = situation.observations["vector"][:, 3] > 0
        return np.where(is_done & is_where, PASS, situation.masks.argmax(axis=1))

    commissions, keys = rooms_of(task)
    episodes = Studio(task, ByPolicy(bed_alone), 1).design(commissions[:4], keys[:4])
    sparse = [each for each in episodes if each.result != "success"]
    assert sparse and all(each.has_essentials and each.result == "stopped_early" for each in sparse)
    assert (scores(sparse) > 20).all() and (qualities(load_goal(), [sparse]) == 0).all()


def test_an_unfurnished_room_never_beats_a_furnished_one_however_low_the_users_score():
    furnished, empty = (
        Episode(None, result, 0, 0, True, goal_score=score)
        for result, score in (("success", -50), ("stopped_early", 9))
    )
    assert qualities(load_goal(), [[furnished], [empty]]).tolist() == [[-50], [-50]]


def test_a_room_may_stay_sparse_for_what_a_goal_requires_at_the_price_of_missing_it():
    sparse = Episode(None, "stopped_early", 0, 0, True, goal_score=40)
    rooms = [sparse, sparse._replace(has_essentials=False), sparse._replace(unmet=("routes",))]
    assert qualities(load_goal("wheelchair"), [rooms]).tolist() == [[34, 0, 0]]


def test_the_agents_search_goes_on_until_a_room_is_furnished(task, monkeypatch):
    studio = replace(agents.load_agent("bedroom", effort=2).studio, task=task)

    def longing_to_pass(observations, rows):
        logits = np.where(observations["candidates"][rows, :, 0] > 0, 0.0, -np.inf)
        logits += 9 * observations["candidates"][rows, :, WHAT_FEATURES.index("important")]
        logits[:, PASS] = 99
        return logits

    monkeypatch.setattr(studio.chooser.network, "scores", longing_to_pass)
    assert all(map(is_furnished, studio.design(*(each[:4] for each in rooms_of(task)))))


@pytest.mark.parametrize(("allowed", "least"), [(1, 1), (3, 1), (3.4, 2), (12, 10), (1e9, 1024)])
def test_a_rival_ends_at_the_least_effort_that_takes_as_long(allowed, least):
    effort = 1
    while (raised := raised_effort(effort, 2 + effort, allowed)) != effort:
        effort = raised
    assert effort == least


def test_by_default_the_agent_meets_its_rivals_in_the_rooms_that_all_can_furnish(rooms_file):
    result = agents.compare(task="design", rooms=rooms_file, options=agents.AgentOptions(goal="spacious"))
    columns = dict(result[1])
    assert list(columns) == ["pretrained", *RIVALS] and result.settings["goal"] == "spacious"
    assert "nursery" in result.notes[0] and {each.rooms for each in columns.values()} == {2}
    first = columns.pop("pretrained").figures
    assert first["effort"].value == 3 and first["quality_difference"] is None
    for figures in (each.figures for each in columns.values()):
        assert figures["quality_difference"].value == pytest.approx(figures["quality"].value - first["quality"].value)
        assert figures["violation_rate"].value == 0 and figures["ms_per_room"].value >= first["ms_per_room"].value


def test_named_efforts_give_the_same_figures_each_time(rooms_file):
    def figures():
        _, columns = agents.compare("annealing:3", "greedy:2", "random", task="design", rooms=rooms_file, episodes=4)
        return [each.figures | {"ms_per_room": None} for _, each in columns]

    assert (first := figures()) == figures() and [each["effort"].value for each in first] == [3, 2, 3]


@pytest.mark.parametrize(
    ("agent", "options", "words"),
    [
        ("anealing", {}, "annealing"),
        ("greedy:0", {}, "from 1 to 1,024"),
        ("greedy", {"effort": 0}, "from 1 to 1,024"),
        ("grammar", {}, "does not play the task design"),
        ("edition-1", {"room": "wc"}, "no agent for: wc"),
    ],
)
def test_bad_input_names_the_remedy(agent, options, words):
    with pytest.raises(InputError, match=words):
        agents.compare(agent, task="design", options=replace(agents.AgentOptions(), **options))


@pytest.mark.parametrize("agent", ["grammar", "procthor", PRETRAINED / "v0" / "bedroom.safetensors"])
def test_an_agent_of_another_task_is_refused_without_blaming_the_effort(agent, tmp_path):
    with pytest.raises(InputError, match="does not play the task design") as error:
        agents.generate_files(tmp_path, agent=agent, task="design")
    assert "--effort" not in str(error.value)
