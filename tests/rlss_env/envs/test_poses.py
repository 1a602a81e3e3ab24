"""Pose actions, and the task Fit."""

import copy
import hashlib
import pickle

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import rlss_env
from rlss_env import FitEnv, Piece, Room, RoomEnv
from rlss_env._validation import check_room
from substructures import InputError
from support import random_legal, rectangle

MAKERS = {
    "fit": lambda: FitEnv(observation="vector"),
    "hard fit": lambda: FitEnv(grade="hard", observation="vector"),
    "bedroom": lambda: RoomEnv("bedroom", edition=1, actions="pose"),
    "kitchen": lambda: RoomEnv("kitchen", edition=1, actions="pose"),
    "old living room": lambda: RoomEnv("living_room", actions="pose"),
}


def random_episode(env, seed, **options):
    rng, (observation, _), is_over = np.random.default_rng(seed), env.reset(seed=seed, options=options), False
    while not is_over:
        yield observation
        observation, _, terminated, truncated, _ = env.step(random_legal(env.action_masks(), rng))
        is_over = terminated or truncated


@pytest.mark.bounds
@pytest.mark.parametrize("name", MAKERS)
def test_rooms_are_valid_and_each_candidate_row_agrees_with_its_mask(name):
    env = MAKERS[name]()
    for seed in range(12):
        for observation in random_episode(env, seed):
            assert observation in env.observation_space
            assert (observation["candidates"].any(axis=1) == env.action_masks()).all()
        assert env.room.pieces
        assert not check_room(env.room)


@pytest.mark.bounds
@pytest.mark.parametrize("name", MAKERS)
def test_a_legal_action_places_a_piece_and_a_masked_one_places_nothing(name):
    env, rng = MAKERS[name](), np.random.default_rng(0)
    for _ in random_episode(env, 3):
        masks, before = env.action_masks(), env.room.pieces
        for action in (*rng.permutation(np.flatnonzero(masks))[:8], *rng.permutation(np.flatnonzero(~masks))[:4]):
            trial = copy.deepcopy(env)
            *_, info = trial.step(action)
            assert bool(info["tier"]) == masks[action]
            assert trial.room.pieces != before or not masks[action]


def test_the_poses_of_one_substructure_are_different_places():
    env = RoomEnv("bedroom", edition=1, actions="pose")
    env.reset(seed=0, options={"outline": rectangle(4, 4.5)})
    places = []
    for action in [k for k in np.flatnonzero(env.action_masks()) if env.action_names[k].startswith("wardrobe/")]:
        (trial := copy.deepcopy(env)).step(action)
        places.append(trial.room.pieces[0].center)
    assert len(set(places)) == len(places) > 3


@pytest.mark.parametrize("make", [lambda: gymnasium.make("RLSS/Fit-v0").unwrapped, MAKERS["bedroom"]])
def test_gymnasiums_checker_passes_and_a_pickled_copy_goes_on_alike(make):
    check_env(env := make(), skip_render_check=True)
    env.reset(seed=1)
    twin, action = pickle.loads(pickle.dumps(env)), env.action_masks().argmax()
    np.testing.assert_equal(twin.step(action), env.step(action))


def test_the_test_set_is_the_same_after_any_seed_and_in_every_release():
    env, digest = FitEnv(observation="vector"), hashlib.sha256()
    for number in (0, 1, 2, 3, 4, 999):
        env.reset(seed=number, options={"instance": number})
        listed = env.pieces
        env.reset(seed=77, options={"instance": number})
        assert env.pieces == listed
        digest.update(repr([(x.category, x.size) for x in listed]).encode())
    assert digest.hexdigest()[:12] == "edf4c2e2f175"


def test_harder_grades_have_more_to_get_in():
    def floor(grade):
        env = FitEnv(grade=grade, observation="vector")
        return sum(x.size[0] * x.size[1] for k in range(40) if env.reset(options={"instance": k}) for x in env.pieces)

    assert floor("easy") < floor("medium") < floor("hard")


def test_a_batch_plays_as_single_environments_do():
    batch, env = gymnasium.make_vec("RLSS/Fit-v0", 3), FitEnv()
    observations, info = batch.reset(seed=0, options={"instance": [5, 6, 7]})
    actions = info["action_mask"].argmax(1)
    observations, rewards, *_ = batch.step(actions)
    env.reset(options={"instance": 6})
    observation, reward, *_ = env.step(actions[1])
    np.testing.assert_equal(observation, {key: values[1] for key, values in observations.items()})
    assert reward == rewards[1] == pytest.approx(0.1)


def test_your_own_list_goes_in_with_its_own_sizes_and_the_last_piece_earns_one():
    wanted = Piece("wardrobe", (0, 0), (1.37, 0.6, 2.0), 0), Piece("single_bed", (0, 0), (0.93, 2.0, 0.5), 0)
    env = FitEnv(render_mode="rgb_array")
    env.reset(options={"instance": Room(rectangle(4, 4), wanted)})
    steps = [env.step(env.action_masks().argmax()) for _ in wanted]
    assert [(step[1], step[2]) for step in steps] == [(pytest.approx(0.1), False), (1, True)]
    assert {(x.category, x.size) for x in env.room.pieces} == {(x.category, x.size) for x in wanted}
    assert env.render().std() > 0
    assert not rlss_env.validate(rlss_env.to_json(env.room, format="scene"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"instance": 1000}, "from 0 to 999"),
        ({"outline": 1}, "only 'instance'"),
        ({"instance": Room(rectangle(3, 3))}, "1 to 16 pieces"),
        ({"instance": Room(rectangle(3, 3), (Piece("wardrobes", (0, 0), (1, 1, 1), 0),))}, "wardrobe"),
        ({"instance": Room(rectangle(3, 3), (Piece("wardrobe", (0, 0), (np.nan, 1, 1), 0),))}, "Give lengths"),
    ],
)
def test_a_bad_instance_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        FitEnv().reset(options=options)
