"""The robot's moves, the rules of success, the rewards, and the episodes that are drawn."""

import gymnasium
import numpy as np
import pytest
import shapely

import rlss
from navigating import AHEAD, BED, DONE, DOWN, LEFT, OBJECT, POINT, RIGHT, UP, follow_the_expert, placed, room_with
from rlss_env._geometry import obstructs, plan_shapes
from support import ROOT, SHARED, needs_shared


def test_moves_and_turns_have_the_papers_noise():
    envs = gymnasium.make_vec(POINT, 400, houses=room_with(width=12, depth=12), sensors=())
    start = envs.reset(seed=0)[1]
    moved = envs.step(np.full(400, AHEAD))[-1]
    strides = (moved["position"] - start["position"])[is_moved := moved["outcome"] == envs.outcome_names.index("moved")]
    lengths = np.hypot(*strides.T)
    assert lengths.mean() == pytest.approx(0.25, abs=0.002) and lengths.std() == pytest.approx(0.01, rel=0.15)
    assert np.degrees(np.arctan2(*strides.T)) % 360 == pytest.approx(start["heading"][is_moved])
    for action, angle in ((RIGHT, 30), (LEFT, -30)):
        before, moved = moved, envs.step(np.full(400, action))[-1]
        turns = (moved["heading"] - before["heading"] + 180) % 360 - 180
        assert turns.mean() == pytest.approx(angle, abs=0.1) and turns.std() == pytest.approx(0.5, rel=0.15)
    pitches = [envs.step(np.full(400, action))[-1]["pitch"][0] for action in (UP, UP, DOWN, DOWN, DOWN)]
    assert pitches == [30, 30, 0, -30, -30]


@pytest.mark.parametrize(("radius", "outcome"), [(0.18, "moved"), (0.3, "blocked")])
def test_a_move_that_would_collide_does_nothing(radius, outcome):
    env, _ = placed(room_with(BED), 2.5, 2.0, 90, radius=radius, info="text", sensors=())
    info = env.step(AHEAD)[-1]
    assert info["outcome"] == outcome and (tuple(info["position"]) == (2.5, 2.0)) == (outcome == "blocked")


@pytest.mark.bounds
def test_a_robot_never_gets_into_furniture_or_out_of_the_rooms():
    houses = list(rlss.houses(3))
    envs, rng = gymnasium.make_vec(POINT, 30, houses=houses, sensors=("scan",)), np.random.default_rng(0)
    envs.reset(seed=0)
    infos = [envs.step(rng.choice([AHEAD, AHEAD, AHEAD, RIGHT, LEFT], 30))[-1] for _ in range(300)]
    assert 0.1 < np.mean([info["outcome"] == envs.outcome_names.index("blocked") for info in infos]) < 0.6
    for number, house in enumerate(houses):
        places = shapely.points(np.vstack([info["position"][info["house"] == number] for info in infos]))
        furniture = shapely.union_all(plan_shapes([x for room in house.rooms for x in room.pieces if obstructs(x)]))
        floor = shapely.union_all([shapely.Polygon(room.outline.polygon) for room in house.rooms])
        assert shapely.distance(places, furniture).min() > 0.17 and shapely.distance(places, floor).max() < 0.2


SCREEN = rlss.Piece("wardrobe", (2.8, 2.0), (2.4, 0.3, 2.0), 270.0)


@pytest.mark.parametrize(
    ("x", "heading", "tilts", "others", "result"),
    [
        (2.4, 90, [], [], "success"),
        (1.8, 90, [], [], "wrong_stop"),  # Its foot is 1.2 m off.
        (2.4, 270, [], [], "wrong_stop"),
        (2.6, 90, [UP], [], "wrong_stop"),
        (2.6, 90, [DOWN], [], "success"),
        (2.4, 90, [], [SCREEN], "wrong_stop"),
    ],
)
def test_an_object_must_be_near_and_in_view(x, heading, tilts, others, result):
    env, observation = placed(room_with(BED, *others), x, 2.0, heading, info="text")
    assert env.unwrapped.target_names[observation["goal"]] == "bed"
    _, reward, terminated, _, info = [env.step(action) for action in (*tilts, DONE)][-1]
    assert terminated and info["result"] == result and reward == pytest.approx(10 * (result == "success") - 0.01)
    assert info["is_success"] == (info["spl"] > 0) == (result == "success")


def test_objectnav_pays_only_for_getting_nearer_than_ever():
    env, _ = placed(room_with(BED), 1.0, 2.0, 90, sensors=())
    env.unwrapped._driver.batch.states["nearest"] = 2.0
    first = [env.step(AHEAD)[1] for _ in range(3)]
    back_and_forth = [env.step(action)[1] for action in ([RIGHT] * 6 + [AHEAD] * 2 + [RIGHT] * 6 + [AHEAD])]
    assert first[1:] == pytest.approx([0.24, 0.24], abs=0.04) and back_and_forth == pytest.approx([-0.01] * 15)


def test_the_goal_is_a_distance_and_a_bearing_to_the_left():
    env, _ = placed(room_with(), 2.0, 1.0, 90, POINT)
    state = env.unwrapped._driver.batch.states
    state["goal_x"], state["goal_z"] = 2.0, 3.0
    assert env.step(UP)[0]["goal"] == pytest.approx([2.0, np.pi / 2])
    for gap, is_success in ((0.19, True), (0.21, False)):
        state["goal_z"], state["result"] = 1.0 + gap, 0
        assert env.step(DONE)[-1]["is_success"] == is_success


def test_the_shortest_path_and_spl_are_true():
    house = room_with(rlss.Piece("wardrobe", (2.5, 1.4), (2.8, 0.6, 2.0), 90.0))
    envs = gymnasium.make_vec(POINT, 40, houses=house, sensors=())
    observations, start = envs.reset(seed=0)
    angles = np.radians(start["heading"]) - observations["goal"][:, 1]
    goals = start["position"] + observations["goal"][:, :1] * np.column_stack([np.sin(angles), np.cos(angles)])
    routes = [house.route(tuple(a), tuple(b), radius=0.18) for a, b in zip(start["position"], goals, strict=True)]
    lengths = [shapely.LineString(route).length for route in routes]
    assert start["shortest"] == pytest.approx(lengths, rel=0.05) and np.mean(start["shortest"] / lengths) < 1.02
    assert max(lengths - observations["goal"][:, 0]) > 1
    env = gymnasium.make(POINT, houses=house, sensors=())
    info, driven = env.reset(seed=1)[1], 0.0
    while not info["result"]:
        wandering = RIGHT if env.unwrapped.outcome_names[info["outcome"]] == "blocked" else AHEAD
        before, info = info, env.step(info["expert_action"] if driven > 3 else wandering)[-1]
        driven += np.hypot(*(info["position"] - before["position"]))
    assert info["spl"] == pytest.approx(info["shortest"] / driven) and info["spl"] < 0.9


@pytest.mark.bounds
@pytest.mark.parametrize("id", [POINT, OBJECT])
@pytest.mark.parametrize("robot", [{}, {"radius": 0.28, "camera_height": 1.4, "field_of_view": 50, "size": (16, 9)}])
def test_every_episode_can_be_solved(id, robot):
    envs = gymnasium.make_vec(id, 120, houses=4, sensors=(), **robot)
    last, returns, _ = follow_the_expert(envs, seed=0)
    assert last["is_success"].all() and last["shortest"].min() >= 1 and last["spl"].mean() > 0.85
    assert set(last["house"]) == {0, 1, 2, 3} and returns.min() > 9


@needs_shared
@pytest.mark.filterwarnings("ignore:.*These keys mean nothing")
@pytest.mark.parametrize(("path", "count"), [("rooms/homes-furnished.json", 20), ("houses/procthor", 51)])
def test_real_homes_and_procthors_are_worlds(path, count):
    envs = gymnasium.make_vec(OBJECT, 2 * count, houses=SHARED / path, sensors=(), split="test", workers=1)
    last, *_ = follow_the_expert(envs, options={"episode": range(2 * count)})
    assert last["is_success"].all() and len(set(last["house"])) >= count - 1


def test_each_storey_is_a_world_without_its_stairwell():
    house = rlss.load(ROOT / "tests/stored/v3/storeys-scene.json")
    envs = gymnasium.make_vec(POINT, 40, houses=house, sensors=("depth",), size=(8, 8))
    observations, info = envs.reset(seed=0)
    [stairs] = house.find("stairs", level=0)
    assert set(info["level"]) == {0, 1} and (observations["depth"] > 0).mean() > 0.9
    assert not shapely.contains_xy(plan_shapes([stairs])[0], *info["position"].T).any()


def test_the_step_limit_truncates():
    env = gymnasium.make(POINT, houses=room_with(), sensors=(), info="text")
    env.reset(seed=0)
    endings = [env.step(LEFT)[2:] for _ in range(500)]
    assert not any(x[0] or x[1] for x in endings[:-1]) and endings[-1][:2] == (False, True)
    assert endings[-1][2]["result"] == "step_limit" and endings[-1][2]["spl"] == 0


def test_validation_and_test_episodes_are_fixed_and_apart():
    def starts(split, **reset):
        return gymnasium.make_vec(POINT, 50, houses=room_with(), sensors=(), split=split).reset(**reset)[1]

    drawn = starts("test", seed=1)
    again = starts("test", seed=2, options={"episode": drawn["episode_number"]})
    assert (drawn["position"] == again["position"]).all() and drawn["episode_number"].max() < 1000
    others = starts("val", options={"episode": drawn["episode_number"]})
    assert (drawn["position"] != others["position"]).any(1).mean() > 0.9
    assert starts("train", seed=1)["episode_number"].min() > 1000
    plans = [gymnasium.make(POINT, houses=1, sensors=(), split=split).unwrapped for split in ("train", "test")]
    assert [(env.reset(seed=0), env.house)[1] for env in plans] == [
        next(rlss.houses(split=x, clutter="low")) for x in ("train", "test")
    ]


def test_at_a_success_the_camera_shows_the_target_within_reach():
    envs = gymnasium.make_vec(OBJECT, 16, houses=4, sensors=("depth", "semantic"))
    info, shown = envs.reset(seed=0)[1], []
    for _ in range(200):
        seen, *_, info = envs.step(info["expert_action"])
        for row in np.flatnonzero(info["is_success"]):
            is_target = seen["semantic"][row] == envs.class_names.index(envs.target_names[seen["goal"][row]])
            shown.append((seen["depth"][row][is_target] < 1.02).any())
    assert len(shown) > 60 and np.mean(shown) > 0.95


def test_a_small_room_has_shorter_episodes():
    house = room_with(rlss.Piece("single_bed", (1.5, 2.0), (0.9, 2.0, 0.5), 270.0), width=2.6, depth=2.5)
    last, *_ = follow_the_expert(gymnasium.make_vec(OBJECT, 3, houses=house, sensors=()), seed=0)
    assert last["is_success"].all() and 0.25 <= last["shortest"].min() <= last["shortest"].max() < 1
