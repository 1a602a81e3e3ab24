"""The rules of the blocks task, checked on finished levels with Shapely and pymunk."""

from collections import Counter
from itertools import combinations

import gymnasium
import numpy as np
import pytest
import shapely

from rewards import TieredReward
from rlss_env import Body, Level
from rlss_env._blocks.batch import LevelBatch
from rlss_env._blocks.science_birds import level_xml
from rlss_env._blocks.task import ACTIONS, BlocksTask
from substructures import InputError
from support import random_legal
from toppling import motion

ID = "RLSS/Blocks-v0"
POST, FAT_POST, PLANK = "RectSmall_upright", "RectFat_upright", "RectBig"


def box(body):
    width, height = body.size[:: -1 if body.rotation else 1]
    return shapely.box(body.x - width / 2, body.y - height / 2, body.x + width / 2, body.y + height / 2)


@pytest.fixture(scope="module")
def endings():
    """The levels and last infos of 40 episodes of random allowed actions."""
    env, rng, found = gymnasium.make(ID), np.random.default_rng(0), []
    for seed in range(40):
        env.reset(seed=seed)
        done = False
        while not done:
            *_, done, _, info = env.step(random_legal(env.action_masks(), rng))
        found.append((env.level, info))
    return found


def started():
    batch = LevelBatch(BlocksTask(), 1)
    batch.restart(np.ones(1, bool))
    return batch


def place(batch, name, x=None, tier=None):
    """Takes an action, and returns its reward. With `x`, chance is tried until the search offers that pose."""
    kind, state, attempt = ACTIONS.index(name), batch.states[0], 0
    assert x is not None or batch.masks[0, kind]
    while x is not None and (state["poses"][kind], state["open_tiers"][kind]) != (x, tier):
        attempt += 1
        assert attempt < 3000, f"{name} is never offered at {x} in tier {tier}"
        batch.states[:] = batch.before
        state["seed"] = attempt
        batch.step(batch.last)
    batch.before, batch.last = batch.states.copy(), np.array([kind])
    batch.step(batch.last)
    return float(batch.rewards[0])


def test_levels_are_mirrored_within_the_field_and_the_limits(endings):
    for level, _ in endings:
        places = Counter(
            (body.type, body.material, body.rotation, round(body.x - 3, 5), body.y) for body in level.bodies
        )
        assert places == Counter((*key[:3], -key[3], key[4]) for key in places)
        assert shapely.box(-1.001, -3.501, 7.001, 4.501).contains(shapely.union_all(list(map(box, level.bodies))))
        assert max(Counter((b.type, b.rotation) for b in level.bodies if b.element == "Block").values()) <= 8


@pytest.mark.bounds
def test_nothing_overlaps(endings):
    for level, _ in endings:
        pairs = np.array(list(combinations(map(box, level.bodies), 2)))
        assert shapely.area(shapely.intersection(*pairs.T)).max() < 1e-9


def test_each_pig_and_each_closed_structure_is_a_real_enclosure(endings):
    for level, info in endings:
        solids = [box(body) for body in level.bodies if body.element == "Block"] + [shapely.box(-9, -4, 9, -3.5)]
        mass = shapely.union_all(shapely.buffer(solids, 1e-4, join_style="mitre"))
        holes = [shapely.Polygon(ring) for ring in mass.interiors]
        pigs = [shapely.Point(body.x, body.y) for body in level.bodies if body.element == "Pig"]
        assert len(pigs) == info["pigs"] and all(any(hole.contains(pig) for hole in holes) for pig in pigs)
        assert len(holes) >= info["closed"]
    assert sum(info["pigs"] for _, info in endings) > 20


def test_success_takes_the_score_and_four_closed_structures(endings):
    met = [(info["score"] > 2.949, info["closed"] >= 4, info["is_success"]) for _, info in endings]
    assert all(success == (scored and closed) for scored, closed, success in met)
    assert {(False, True, False), (True, True, True)} <= set(met)


def test_a_score_alone_is_no_success():
    env = gymnasium.make(ID, reward=TieredReward(0.01, tiers=(0.05, 0.1, 0.2, 0.5)))
    env.reset(seed=0)
    assert env.step(0)[1:3] == (0.05, False)


def test_the_reference_level_scores_the_threshold():
    batch = started()
    while batch.states["poses"][0, ACTIONS.index(FAT_POST)] != 81.5:
        batch.restart(np.ones(1, bool))
    keep = [place(batch, FAT_POST), place(batch, PLANK, 0, 4)]
    for _ in range(2):
        keep += [place(batch, FAT_POST, 81.5, 1), place(batch, PLANK, 0, 4)]
    towers = [place(batch, POST, 360, 1), place(batch, POST, 214, 2), place(batch, "RectMedium", 287, 4)]
    towers += [place(batch, POST, 360, 1), place(batch, POST, 214, 2), place(batch, "RectMedium", 287, 4)]
    assert keep == [0.05, 0.5] * 3 and towers == [0.05, 0.1, 0.5, 0.05, 0.1, 1.0]
    [info] = batch.infos()
    assert (info["result"], info["closed"], info["pigs"]) == ("success", 7, 7)
    assert info["score"] == pytest.approx(info["threshold"])


def test_a_structure_too_low_for_a_pig_earns_tier_three():
    batch = started()
    while batch.states["poses"][0, ACTIONS.index("SquareSmall")] != 81.5:
        batch.restart(np.ones(1, bool))
    assert [place(batch, "SquareSmall"), place(batch, PLANK)] == [0.05, 0.2]
    assert (batch.infos()[0]["closed"], batch.infos()[0]["pigs"]) == (1, 0)


@pytest.mark.bounds
def test_the_mask_is_exact():
    envs, rng = gymnasium.make_vec(ID, 32), np.random.default_rng(0)
    envs.reset(seed=0)
    running, outcomes = np.ones(32, bool), set()
    for _ in range(60):
        actions = rng.integers(13, size=32)
        allowed = envs.action_masks()[np.arange(32), actions]
        _, rewards, terminated, _, info = envs.step(actions)
        assert (allowed == (info["tier"] > 0))[running].all()
        running &= ~terminated
        assert (rewards[running & ~allowed] == -0.1).all()
        outcomes |= set(info["outcome"][running])
    assert outcomes == {"tier_1", "tier_2", "tier_3", "tier_4", "no_fit", "over_maximum"}


def test_the_sixtieth_step_is_a_failure():
    env = gymnasium.make(ID)
    env.reset(seed=0)
    *steps, (_, reward, terminated, truncated, info) = (env.step(2) for _ in range(60))
    assert not any(step[2] for step in steps)
    assert (reward, terminated, truncated, info["result"]) == (-1, True, False, "step_limit")


def test_a_reset_option_is_refused():
    with pytest.raises(InputError, match="'outline'"):
        gymnasium.make(ID).reset(options={"outline": None})


def test_random_stacks_stand_in_pymunk(endings):
    assert not any(motion(level_xml(level)).is_noticeable for level, _ in endings[:3])


@pytest.mark.parametrize(("x", "falls"), [(3.0, False), (3.8, True)])
def test_the_check_topples_a_stack_whose_last_block_rests_well_but_tips_the_one_below(x, falls):
    bodies = (
        Body("Block", "RectFat", "wood", 3, -3.075, 90),
        Body("Block", "RectBig", "wood", 3, -2.54),
        Body("Block", "SquareSmall", "stone", x, -2.215),
    )
    assert motion(level_xml(Level(bodies))).is_noticeable == falls
