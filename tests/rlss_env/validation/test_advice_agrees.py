"""The validator's guidelines and the kernel's are written apart, and must say the same of the same rooms."""

from itertools import islice

import numpy as np
import pytest
from msgspec.structs import replace

import rlss_env
from rewards import load_goal
from rewards._guidelines import GUIDELINES
from rlss_env import Piece, Room
from rlss_env._design import DesignTask, as_designed, numbered_outlines, terms_of
from rlss_env._formats import read_separate_rooms
from rlss_env._validation.advice import review
from substructures import room_types
from support import SHARED, needs_shared, random_legal, rectangle

RUNS = [("real", "everyday"), ("thor", "spacious"), ("real", "wheelchair")]
ROOMS_A_RUN = 40
ON_A_GRID = ("turning", "access")
# Every room agrees this closely, but for the share that is named here. The kernel cuts slanted walls into steps of
# 6 cm, `env.room` rounds places that may lie exactly at a limit, and dividing a run may put a tall unit near its sink.
TOLERANCE = 0.02
OUTLIERS = dict.fromkeys(GUIDELINES, 0.02) | {"clearance": 0.06, "slivers": 0.1, "order": 0.04, "kitchen": 0.04}
# The kernel's cells are 7 cm or more, so to it a way is up to this much narrower, and a circle this share smaller.
COARSENESS, SMALLER_CIRCLE = 0.12, 0.1


@pytest.fixture(scope="module")
def played():
    """Rooms of all types with their goals and the kernel's terms. Episodes stop early, so that few are crammed."""
    found, outlines = [], numbered_outlines(3)
    for seed, (catalog, goal) in enumerate(RUNS):
        env = rlss_env.DesignEnv(catalog=catalog, goal=goal, outlines=[next(numbered_outlines(0))])
        rng = np.random.default_rng(seed)
        for outline in islice(outlines, ROOMS_A_RUN):
            _, info = env.reset(seed=int(rng.integers(2**31)), options={"outline": outline})
            for _ in range(rng.integers(10, 50)):
                if not (legal := info["action_mask"][:-1]).any():
                    break
                _, _, terminated, _, info = env.step(random_legal(legal, rng))
                if terminated:
                    break
            found.append((env.room, load_goal(goal), dict(zip(GUIDELINES, info["terms"], strict=False))))
    return found


def columns(rows):
    return {name: np.array([row[name] for row in rows]) for name in GUIDELINES}


@pytest.fixture(scope="module")
def both(played):
    return columns([terms for *_, terms in played]), columns([review(room, goal).terms for room, goal, _ in played])


def test_the_rooms_put_every_term_to_the_test(played, both):
    kernels, _ = both
    assert len({room.outline.room_type for room, *_ in played}) >= 12
    for name, values in kernels.items():
        assert (values < 1 - 2 * TOLERANCE).sum() > OUTLIERS[name] * len(values), name
        assert (values > 0.99).sum() >= 5, name


@pytest.mark.parametrize("name", [name for name in GUIDELINES if name not in ON_A_GRID])
def test_a_term_is_the_same_in_both(both, name):
    kernels, validators = both
    apart = np.abs(kernels[name] - validators[name])
    assert (apart > TOLERANCE).mean() <= OUTLIERS[name] and apart.mean() < 0.006


def test_the_kernels_grid_lies_between_the_goals_ways_and_slightly_wider_ones(played, both):
    kernels, validators = both
    for name in ON_A_GRID:
        assert (kernels[name] <= validators[name] + TOLERANCE).mean() >= 0.98, name
    lower = validators["turning"] - kernels["turning"] > SMALLER_CIRCLE
    lower |= validators["access"] - kernels["access"] > TOLERANCE
    unexplained = 0
    for room, goal, terms in (played[index] for index in np.flatnonzero(lower)):
        wider = review(room, replace(goal, access_width=goal.access_width + COARSENESS)).terms
        unexplained += (
            wider["turning"] > terms["turning"] + SMALLER_CIRCLE or wider["access"] > terms["access"] + TOLERANCE
        )
    assert lower.mean() < 0.3 and unexplained / len(played) <= 0.04


def kernels_terms(rooms):
    terms, _ = terms_of(DesignTask(sorted({x.outline.room_type for x in rooms})), list(map(as_designed, rooms)))
    return dict(zip(GUIDELINES, terms.T, strict=False))


@needs_shared
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_both_agree_on_peoples_rooms():
    """Their pieces touch walls exactly, overlap and stand askew, which ours never do."""
    rooms = [each.room for each in read_separate_rooms(SHARED / "rooms/homes-furnished.json", None, None)]
    rooms = [room for room in rooms if room.outline.room_type in room_types(edition=2)]
    kernels, validators = kernels_terms(rooms), columns([review(room, load_goal()).terms for room in rooms])
    assert len(rooms) > 100
    for name in GUIDELINES:
        above = kernels[name] - validators[name]
        assert ((above if name in ON_A_GRID else np.abs(above)) > 0.05).mean() < 0.08, name


def test_both_see_a_hob_that_lies_on_a_worktop():
    def unit(category, x, size=(0.6, 0.6, 0.9), elevation=0.0):
        return Piece(category, (x, 2.7), size, 180, elevation)

    units = unit("fridge", 0.3, (0.6, 0.6, 1.8)), unit("sink", 0.9), unit("counter", 2.1, (1.8, 0.6, 0.9))
    room = Room(rectangle(3, 3, room_type="kitchen"), (*units, unit("stove", 2.1, (0.58, 0.5, 0.05), 0.9)))
    assert kernels_terms([room])["contents"][0] == pytest.approx(review(room, load_goal()).terms["contents"], abs=0.01)
    assert kernels_terms([room])["contents"][0] > 0.5
