"""A batch keeps its rooms packed, and threads share them. Neither changes an episode."""

import copy
import os
import subprocess
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence

import agents
import rlss_env
from rlss_env._mdp import kernel_batch, share_rows
from substructures import InputError
from support import random_legal, rectangle

KINDS = {
    "substructures": ("RLSS/LivingRoom-v0", {}),
    "objects and a grid": ("RLSS/Bedroom-v0", {"actions": "object", "observation": "grid"}),
    "kitchen runs": ("RLSS/Kitchen-v1", {}),
    "poses": ("RLSS/Bathroom-v1", {"actions": "pose"}),
    "fit": ("RLSS/Fit-v0", {}),
    "blocks": ("RLSS/Blocks-v0", {}),
}


def played(envs, steps=25, between=lambda: None, **options):
    rng, results = np.random.default_rng(0), [envs.reset(seed=3, options=options)]
    for _ in range(steps):
        between()
        results.append(envs.step(random_legal(results[-1][-1]["action_mask"], rng)))
    return results


@pytest.mark.bounds
@pytest.mark.parametrize("kind", KINDS)
def test_any_number_of_threads_gives_the_same_episodes(kind):
    name, options = KINDS[kind]
    one, *others = (played(gymnasium.make_vec(name, 7, threads=count, **options)) for count in (1, 2, 3, 50))
    assert max(result[1].max() for result in one[1:]) > 0
    assert all(data_equivalence(one, other, exact=True) for other in others)


@pytest.mark.bounds
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "blocks"])
def test_packed_rooms_that_outgrow_their_slots_step_as_whole_ones(kind, monkeypatch):
    """Noise in the record that they are unpacked into shows any field that packing misses."""
    monkeypatch.setattr(kernel_batch, "_A_PIECE", 0)
    monkeypatch.setattr(kernel_batch, "_FOR_OUTLINE", 1024)
    monkeypatch.setattr(kernel_batch, "_STEP", 64)
    (name, options), workspace = KINDS[kind], kernel_batch._WORKSPACE.rooms.view(np.uint8)
    packed, whole = gymnasium.make_vec(name, 4, threads=2, **options), gymnasium.make_vec(name, 4, "sync", **options)
    ours, theirs = played(packed, between=lambda: workspace.fill(0x55)), played(whole)
    assert data_equivalence([each[:-1] for each in ours], [each[:-1] for each in theirs], exact=True)
    assert packed._driver.batch.states.itemsize > 1024 + 256 * len(packed._driver.batch.book.actions)
    assert packed.rooms == [env.unwrapped.room for env in whole.envs]


def test_given_pieces_and_a_huge_room_survive_packing_and_copying():
    given = [rlss_env.Piece("dresser", (1 + 1.5 * (k % 20), 3 + 3 * (k // 20)), (1, 0.5, 1), 0) for k in range(90)]
    options = {"outline": rectangle(35, 20), "objects": given}
    packed, whole = gymnasium.make_vec("RLSS/Bedroom-v0", 2), gymnasium.make_vec("RLSS/Bedroom-v0", 2, "sync")
    played(packed, 1, **options), played(whole, 1, **options)
    assert (
        copy.deepcopy(packed).rooms == [env.unwrapped.room for env in whole.envs] and len(packed.rooms[0].pieces) >= 90
    )


@pytest.mark.parametrize("name", ["RLSS/LivingRoom-v0", "RLSS/LivingKitchen-v1"])
def test_a_usual_room_takes_at_most_64_kb(name):
    envs = gymnasium.make_vec(name, 512)
    played(envs, 40)
    assert sum(each.nbytes for each in vars(envs._driver.batch).values() if isinstance(each, np.ndarray)) < 512 * 62_500


def test_large_observations_are_copied_whole():
    one, two = (played(gymnasium.make_vec("RLSS/Fit-v0", 70, threads=count), 1) for count in (1, 2))
    assert data_equivalence(one, two, exact=True) and two[-1][0]["candidates"][-1].any()


@pytest.mark.parametrize("make", [agents.RoomVecEnv, agents.FitVecEnv, agents.BlocksVecEnv, rlss_env.RoomVectorEnv])
def test_threads_are_a_whole_number(make):
    assert make(num_envs=2, threads=2)._driver.batch.threads == 2
    for threads in (0, -1, 1.5, "2", 10**6):
        with pytest.raises(InputError, match="whole number from 1"):
            make(num_envs=2, threads=threads)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_process_starts_threads_of_its_own():
    script = """
import os, signal, rlss_env
envs = rlss_env.RoomVectorEnv("bedroom", 8, threads=2, outlines=rlss_env.sample_outlines("bedroom", 2))
envs.reset(seed=0)
if not os.fork():
    signal.alarm(20)
    envs.reset(seed=0)
    os._exit(0)
assert os.wait()[1] == 0
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("threads", [1, 2, 3, 32])
@pytest.mark.parametrize("size", [1, 5, 63, 64, 257, 5000])
def test_each_row_is_worked_on_once(size, threads):
    rows = []
    share_rows(lambda part: rows.extend(range(part.start, part.stop)), size, threads)
    assert sorted(rows) == list(range(size))
