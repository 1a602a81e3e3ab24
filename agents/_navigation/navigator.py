"""A trained agent of PointNav or ObjectNav. It runs without torch."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from agents._navigation.network import MEMORY, forward, shapes_of
from agents._navigation.senses import Inputs, Senses
from agents._policies import (
    NAVIGATION,
    Checkpoint,
    check_task,
    check_temperature,
    damaged,
    one_blas_thread,
    read_checkpoint,
)
from rlss_env._navigation import HEADINGS, RAYS
from substructures._files import InputError, canonical, suggest

FINGERPRINT = "navigation 1"
PREFIX = "weights."


def shipped(task: str, is_blind: bool = False) -> Path:
    return Path(__file__).with_name(f"{task}{'-blind' * is_blind}.safetensors")


class Navigator:
    """A recurrent agent, from `load_navigator`. It remembers each robot's episode from one call to the next.

    Args:
        checkpoint: What its file holds. `load_navigator` passes all four.
        path: The run or the file that it came from.
        temperature: At 0 it takes its best action, and at 1 it samples as it was trained to.
        seed: The same seed and observations give the same actions.

    Attributes:
        config: The `TrainConfig` that it was trained with.
        sensors: The sensors that its environment needs.
        logits: Those of the last call, of shape (rows, 6).
        values: The returns that it expected in the last call.
    """

    def __init__(self, checkpoint: Checkpoint, path: object, temperature: float = 1.0, seed: int = 0) -> None:
        check_temperature(temperature)
        self.config, self._temperature, self._rng = checkpoint.config, temperature, np.random.default_rng(seed)
        self.sensors = ("scan",) * (self.config.sensors == "scan")
        shapes = shapes_of(self.config.width)
        self._weights = {name: checkpoint.tensors.get(PREFIX + name.replace(".", "_")) for name in shapes}
        if {name: np.shape(each) for name, each in self._weights.items()} != shapes:  # type: ignore[arg-type]
            raise damaged(path, "its tensors do not fit its settings")
        self._begin(0)

    def _begin(self, rows: int) -> None:
        self._senses, self._actions = Senses(rows, bool(self.sensors)), np.full(rows, -1)
        self._memory = np.zeros((rows, HEADINGS, MEMORY), np.float32)
        self.logits, self.values = np.zeros((rows, 6), np.float32), np.zeros(rows, np.float32)

    def act(self, observations: Mapping[str, Any], info: Mapping[str, Any]) -> Any:
        """Return an action for each robot of a batch, or the action for a single environment. It must then be taken.

        Args:
            observations: What the environment's `reset` or `step` returned.
            info: What came with them. Only `outcome` is read, and only to see where a new episode begins.

        Raises:
            InputError: The observations are of the other task, or lack a sensor.
        """
        outcomes, is_point = np.asarray(info["outcome"]), self.config.task == "pointnav"
        wanted = {"goal": (2,) * is_point} | dict.fromkeys(self.sensors, (6, RAYS))
        if any(
            name not in observations or np.shape(observations[name]) != outcomes.shape + x for name, x in wanted.items()
        ):
            raise InputError(f"This agent needs the observations of {self.config.task}, with sensors={self.sensors}.")
        given = {name: np.reshape(observations[name], (-1, *shape)) for name, shape in wanted.items()}
        if outcomes.size != len(self._actions):
            self._begin(outcomes.size)
        self._actions[outcomes.reshape(-1) == (0 if outcomes.dtype.kind == "i" else "start")] = -1
        inputs = Inputs(*(each[None] for each in self._senses.inputs(given, self._actions)))
        with one_blas_thread():
            [self.logits], [self.values], self._memory = forward(self._weights, inputs, self._memory)
        self._actions = (self.logits + self._temperature * self._rng.gumbel(size=self.logits.shape)).argmax(1)
        return self._actions.copy() if outcomes.ndim else int(self._actions[0])


def load_navigator(agent: str | Path, *, temperature: float = 1.0, seed: int = 0) -> Navigator:
    """Load an agent of PointNav or ObjectNav.

    Args:
        agent: `pointnav` or `objectnav` for the shipped one, or a run's folder, or a checkpoint.
        temperature: At 0 it takes its best action, and at 1 it samples as it was trained to.
        seed: The same seed and observations give the same actions.

    Raises:
        InputError: There is no such agent, or it is of another task.
    """
    is_shipped = isinstance(agent, str) and canonical(agent) in NAVIGATION
    if not (path := shipped(canonical(str(agent))) if is_shipped else Path(agent)).exists():
        raise InputError(f"{agent}: no such run, checkpoint or shipped agent. {suggest(str(agent), NAVIGATION)}")
    if (task := (checkpoint := read_checkpoint(path)).config.task) not in NAVIGATION:
        raise InputError(f"{agent} was trained for {task}, and steers no robot. Load it with `agents.load_policy`.")
    check_task(checkpoint, task, agent, FINGERPRINT)
    return Navigator(checkpoint, agent, temperature, seed)
