import numpy as np
import pytest

from rewards import Facts, TieredReward, fit_threshold

ORDINARY = {
    "new_tiers": (0, 0, 0), "new_important": 0, "tiers": (1, 0, 0), "important": 0, "all_important": False,
    "over_maximum": False, "any_legal": True, "area": 10.0, "footprint": 0.1, "density": 1.0,
}  # fmt: skip
ESSENTIALS = {"important": 1, "all_important": True, "new_tiers": (1, 0, 0)}


def judge(reward=None, **facts):
    verdict = (reward or TieredReward(1.0))(
        Facts(**{key: np.array([value]) for key, value in (ORDINARY | facts).items()})
    )
    return type(verdict)(*(values[0] for values in verdict))


@pytest.mark.parametrize(
    ("facts", "reward"),
    [
        ({"new_tiers": (1, 0, 0)}, 0.1),
        ({"new_tiers": (0, 1, 0)}, 0.2),
        ({"new_tiers": (0, 0, 1)}, 0.3),
        ({"new_tiers": (1, 0, 0), "new_important": 1}, 0.4),
        ({"new_tiers": (1, 2, 1), "new_important": 1}, 1.1),
        ({}, -0.1),
        ({"over_maximum": True}, -0.1),
        ({"over_maximum": True, "any_legal": False}, -1.0),
        ({"new_tiers": (0, 0, 1), "footprint": 0.75}, -1.0),
        ({**ESSENTIALS, "footprint": 0.4}, 1.0),
        ({**ESSENTIALS, "footprint": 0.8, "any_legal": False}, 1.0),
        ({**ESSENTIALS, "tiers": (2, 1, 1)}, 1.0),
        ({**ESSENTIALS, "tiers": (1, 1, 1), "footprint": 0.39}, 0.1),
    ],
)
def test_equation_1(facts, reward):
    verdict = judge(**facts)
    assert verdict.reward == pytest.approx(reward)
    assert (verdict.succeeded, verdict.failed) == (reward == 1.0, reward == -1.0)


def test_no_success_without_every_important_object():
    assert not judge(tiers=(9, 9, 9), footprint=0.6, important=1).succeeded


def test_the_threshold_grows_with_the_floor():
    assert judge(TieredReward(2.0, area=10, growth=0.5), area=40.0).threshold == pytest.approx(4.0)


@pytest.mark.parametrize("growth", [0.0, 0.5, 1.0])
def test_a_fitted_threshold_averages_to_the_mean_score(growth):
    areas, scores = [9, 12, 20, 45], [1.0, 1.6, 1.4, 3.0]
    reward = TieredReward(*fit_threshold(areas, scores, growth), growth)
    assert np.mean([judge(reward, area=area).threshold for area in areas]) == pytest.approx(1.75)
