"""Known episodes, replayed."""

import copy

import numpy as np
import pytest

from rewards import TieredReward
from rlss_env import RoomEnv, make_outline
from substructures import room_types
from support import random_legal, rectangle, take

NEVER_DONE = TieredReward(100.0, enough_footprint=1.0)


def started(outline=None, **options):
    env = RoomEnv(**options)
    env.reset(seed=0, options={"outline": outline or rectangle(5, 5)})
    return env


def test_objects_earn_the_highest_tier_open_to_them():
    env = started(actions="object", reward=NEVER_DONE)
    steps = [
        take(env, name)
        for name in ("double_bed", "nightstand", "nightstand", "nightstand", "table_lamp", "plant", "tv")
    ]
    assert [step[1] for step in steps] == pytest.approx([0.4, 0.2, 0.3, -0.1, 0.2, 0.1, -0.1])
    assert [step[4]["outcome"] for step in steps] == [
        "tier_1", "tier_2", "tier_3", "over_maximum", "tier_2", "tier_1", "no_fit",
    ]  # fmt: skip
    assert steps[-1][4]["score"] == pytest.approx(1.2)


def test_a_substructure_earns_what_its_members_would():
    _, reward, _, _, info = take(started(reward=NEVER_DONE), "double_bed_and_nightstands")
    assert (reward, info["tier"]) == (pytest.approx(0.4 + 0.2 + 0.3), 3)


def test_a_substructure_adds_only_what_its_anchor_lacks():
    env = started(reward=NEVER_DONE)
    take(env, "double_bed_and_nightstands", "double_bed_and_ottoman")
    names = [piece.category for piece in env.room.pieces]
    assert names[:4] == ["double_bed", "nightstand", "nightstand", "ottoman"] and names[4:] in (
        [],
        ["laptop"],
    )
    assert {piece.parent for piece in env.room.pieces[1:]} == {0}


def test_one_kind_of_bed_rules_out_the_others():
    env = started(actions="object")
    assert take(env, "double_bed", "single_bed")[4]["outcome"] == "over_maximum"


def test_success_earns_one_and_ends_the_episode():
    _, reward, terminated, truncated, info = take(started(reward=TieredReward(0.9)), "double_bed_and_nightstands")
    assert (reward, terminated, truncated, info["result"], info["is_success"]) == (
        1.0,
        True,
        False,
        "success",
        True,
    )


def test_too_much_furniture_without_success_fails():
    env = started(reward=TieredReward(9.0, too_much_footprint=0.01))
    _, reward, terminated, _, info = take(env, "desk_and_chair")
    assert (reward, terminated, info["result"]) == (-1.0, True, "overfull")


def test_a_caller_that_ignores_masks_is_truncated():
    env = started(actions="object", max_steps=5)
    steps = [take(env, "hanger") for _ in range(5)]
    assert [step[1:4] for step in steps] == [(-0.1, False, False)] * 4 + [(-0.1, False, True)]
    assert steps[-1][4]["result"] == "step_limit"


def test_doors_with_no_way_between_them_leave_no_action():
    waist = [
        (0, 0),
        (0, 3),
        (3, 3),
        (3, 1.7),
        (4, 1.7),
        (4, 3),
        (7, 3),
        (7, 0),
        (4, 0),
        (4, 1.3),
        (3, 1.3),
        (3, 0),
    ]
    env = started(make_outline(waist, [[(1, 0), (2, 0)], [(5, 0), (6, 0)]]))
    assert not env.action_masks().any()
    _, reward, terminated, _, info = env.step(0)
    assert (reward, terminated, info["result"]) == (-1.0, True, "no_legal_action")


def test_the_full_catalog_unmasks_what_thor_lacks():
    thor, full = started(), started(catalog="full")
    assert thor.action_names == full.action_names
    hanger = thor.action_names.index("hanger")
    assert (thor.action_masks()[hanger], full.action_masks()[hanger]) == (False, True)
    full.step(hanger)
    assert full.room.pieces[0].asset_id is None


@pytest.mark.parametrize("room", room_types())
@pytest.mark.parametrize("actions", ["substructure", "object"])
def test_masks_are_exact(room, actions):
    """An action places something if and only if it is allowed, and with objects in the tier that was observed."""
    env, rng = RoomEnv(room, actions=actions, catalog="full"), np.random.default_rng(0)
    batch = env._driver.batch
    for seed in range(4):
        observation, done = env.reset(seed=seed)[0], False
        while not done:
            saved, masks, before = (
                copy.deepcopy((batch.states, batch.reports)),
                env.action_masks(),
                len(env.room.pieces),
            )
            tiers = np.round(3 * observation[len(batch.task.book.categories) :])
            for action, allowed in enumerate(masks):
                info = env.step(action)[4]
                assert (len(env.room.pieces) > before) == allowed == (tiers[action] > 0)
                assert actions == "substructure" or info["tier"] == tiers[action]
                batch.states[:], batch.reports[:] = saved
            observation, _, done, _, _ = env.step(random_legal(masks, rng))
