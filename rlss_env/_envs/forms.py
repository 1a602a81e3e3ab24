"""What an environment offers in all three forms, besides its library's interface."""

import copy
from typing import Any, Self

import cloudpickle
import numpy as np

from rlss_env._envs.driver import Driver


class Form:
    """The base of the single environment, the Gymnasium batch and the Stable-Baselines3 batch."""

    def _drive(self, driver: Driver) -> None:
        self._driver, self.action_names = driver, driver.task.action_names
        self.outcome_names, self.result_names = tuple(driver.batch.OUTCOMES), tuple(driver.batch.RESULTS)

    @property
    def max_steps(self) -> int:
        """The option `max_steps`. Setting it also affects the episodes that are running."""
        return self._driver.task.max_steps

    @max_steps.setter
    def max_steps(self, value: int) -> None:
        # A subclass may set it before it calls our constructor with the same value.
        if "_driver" in vars(self):
            self._driver.limit_steps(value)


class GymnasiumForm(Form):
    """Adds Gymnasium's `np_random`, and copies that do not stumble over the options in Gymnasium's `spec`."""

    _np_random: np.random.Generator | None
    _np_random_seed: int | None

    @property
    def np_random(self) -> np.random.Generator:
        """Gymnasium's generator. Setting it seeds all later episodes from it."""
        return super().np_random  # type: ignore[misc]

    @np_random.setter
    def np_random(self, value: np.random.Generator) -> None:
        self._driver.seed_from(value, range(self._driver.batch.size))
        self._np_random, self._np_random_seed = value, -1

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """Shares `spec`, which may list thousands of outlines."""
        twin = memo[id(self)] = object.__new__(type(self))
        vars(twin).update({key: x if key == "spec" else copy.deepcopy(x, memo) for key, x in vars(self).items()})
        return twin

    def __getstate__(self) -> dict[str, Any]:
        """`spec` holds the `reward` option, which may be a lambda."""
        return vars(self) | {"spec": cloudpickle.dumps(vars(self).get("spec"))}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state | {"spec": cloudpickle.loads(state["spec"])})
