"""A trained network as a researcher uses it: logits and values for an environment's observations."""

from pathlib import Path
from typing import Any

import numpy as np
from gymnasium import spaces

from agents._policies.checkpoint import Checkpoint
from agents._policies.likeness_bonus import LikenessBonus
from agents._policies.network import NetworkPolicy, checked_network, one_blas_thread, sample_of, sampled
from agents._policies.policy import Situation
from agents._policies.tasks import TASKS
from rlss_env._kernel import FEATURES
from rlss_env._mdp import Spaces, Task
from substructures import InputError

# An observation has the square root of the floor area over this.
_LARGE_AREA = 100.0
_AREA_COLUMN = FEATURES.index("area") - len(FEATURES)


def space_seen(checkpoint: Checkpoint, task: Spaces) -> spaces.Space:
    """The space of the network's inputs. For a room type it may be wider than the environment's."""
    if isinstance(task, Task):
        return task.observation_space(LikenessBonus(task.rules, checkpoint.config.likeness).columns)
    return task.observation_space()


class TrainedPolicy:
    """A trained network, from `load_policy`. It is a `Policy`, and can take the place of its run's path as an agent.

    Its methods take a batch of its environment's observations, as an array or a dict of arrays with a row for each
    room. A per-room agent also sees which pieces it still aims for. Those target counts are drawn from `seeds`, which
    is one integer or one for each row. Keep a row's seed for a whole episode.

    Args:
        checkpoint: What its file holds. `load_policy` passes all three.
        task: The task that it was trained on.
        path: The run or the file that it came from.

    Attributes:
        config: The `TrainConfig` that it was trained with.
        has_values: Whether `values` works. The shipped agents of editions 0 and 1, Fit and blocks have no value head.
    """

    def __init__(self, checkpoint: Checkpoint, task: Spaces, path: Path) -> None:
        self._checkpoint, self._task, self._path, self.config = checkpoint, task, path, checkpoint.config
        rules, self._space = task.rules if isinstance(task, Task) else None, space_seen(checkpoint, task)
        self._bonus = LikenessBonus(rules, self.config.likeness, self.config.catalog) if rules else None
        self._network: Any
        if TASKS[self.config.task].network == "design":
            # Importing Design's modules takes time that the other agents' commands should not spend.
            from agents._policies.design_network import DesignNetwork

            self._network, self.has_values = DesignNetwork(checkpoint, path), True
        else:
            self._network = checked_network(checkpoint, rules, 1.0, self._space, len(task.action_names), path)
            self.has_values = self._network.with_values(sample_of(self._space, 1))[1] is not None

    def __fspath__(self) -> str:
        return str(self._path)

    __str__ = __fspath__

    def __call__(self, situation: Situation) -> np.ndarray:
        """Sample an allowed action for each row, at temperature 1."""
        if isinstance(self._network, NetworkPolicy):
            self._checked(situation.observations)
            return self._network(situation)
        return sampled(self.logits(situation.observations), situation, self._network.spread)

    def inputs(self, observations: Any, seeds: Any = 0) -> Any:
        """Return what the network sees. For a per-room agent, the vector gains a column for each category.

        That column is 0 if no more pieces of the category are aimed for, and else 0.6 plus 0.1 for each, up to 1.
        You can edit it: `logits` and `values` take observations that have these columns as they are.
        """
        observations = self._checked(observations)
        vector, task = _vector_of(observations), self._task
        if not (self._bonus and isinstance(task, Task) and vector.shape[1] == task.observation_size):
            return observations
        seeds = np.asarray(seeds)
        if seeds.dtype.kind not in "iu" or seeds.shape not in ((), (len(vector),)) or (seeds < 0).any():
            raise InputError(f"`seeds` must be an integer from 0 up, or one for each of the {len(vector)} rows.")
        scales = task.book.record["count_scales"][0, : len(task.book.categories)]
        counts = np.rint(vector[:, : len(scales)] / scales).astype(np.int64)
        areas = np.maximum(_LARGE_AREA * vector[:, _AREA_COLUMN].astype(np.float64) ** 2, 1e-6)
        targets = self._bonus.target_counts(np.broadcast_to(seeds, len(vector)).astype(np.uint64), areas)
        return self._bonus.observe(observations, targets, counts)

    def logits(self, observations: Any, seeds: Any = 0) -> np.ndarray:
        """Return PPO's logits or DQN's action values, of shape (rows, actions). A masked action has minus infinity."""
        return self._outputs(self.inputs(observations, seeds))[0]

    def values(self, observations: Any, seeds: Any = 0) -> np.ndarray:
        """Return each row's value: PPO's estimate of the training return, or DQN's largest action value.

        Raises:
            InputError: The checkpoint has no value head.
        """
        logits, values = self._outputs(self.inputs(observations, seeds))
        if values is None:
            raise InputError(
                f"{self._path} has no value head. Load a run's `latest.safetensors`, or train a new run: both have one."
            )
        if self.config.algo == "ppo":
            return values
        return np.where(np.isfinite(best := logits.max(axis=1)), best, 0.0)

    def _outputs(self, inputs: Any) -> tuple[np.ndarray, np.ndarray | None]:
        columns = self._task.tier_columns
        with one_blas_thread():
            scores, values = self._network.with_values(inputs)
        if self.config.algo == "dqn" and values is not None:
            scores = scores + values[:, None]
        masks = inputs["candidates"][..., 0] if columns is None else _vector_of(inputs)[:, columns]
        return np.where(masks > 0, scores, -np.inf), values

    def _checked(self, observations: Any) -> Any:
        """A part that the network does not read, such as Fit's grid, is left out."""
        is_dict, plain = isinstance(self._space, spaces.Dict), _shapes(self._task.observation_space())
        given = observations if isinstance(observations, dict) else {"vector": observations}
        arrays = {key: np.asarray(given[key]) for key in plain if key in given}
        rows = {each.shape[:1] for each in arrays.values()}
        if {key: x.shape[1:] for key, x in arrays.items()} not in (plain, _shapes(self._space)) or len(rows) > 1:
            found = {key: np.shape(each) for key, each in given.items()}
            raise InputError(
                f"{self._path} takes a batch of observations with rows of the shapes {plain}, and got {found}. "
                "Use the task, room type, edition and actions in its `config`. For one observation, add an axis."
            )
        if rows == {(0,)}:
            raise InputError("The batch of observations is empty. Give at least one.")
        return arrays if is_dict else arrays["vector"]


def checkpoint_of(agent: object) -> Checkpoint | None:
    """The checkpoint that a loaded policy holds, with any network of the user's."""
    return agent._checkpoint if isinstance(agent, TrainedPolicy) else None


def _shapes(space: spaces.Space) -> dict[str, Any]:
    return {key: x.shape for key, x in space.items()} if isinstance(space, spaces.Dict) else {"vector": space.shape}


def _vector_of(observations: Any) -> np.ndarray:
    return observations["vector"] if isinstance(observations, dict) else observations
