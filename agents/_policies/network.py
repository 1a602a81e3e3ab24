"""A trained network as a policy, in NumPy: furnishing needs no torch, and no particular device."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import numpy as np
from gymnasium import spaces
from gymnasium.vector.utils import batch_space
from numpy.lib.stride_tricks import sliding_window_view
from threadpoolctl import ThreadpoolController

from agents._policies.checkpoint import OWN, Checkpoint, damaged, forward_of
from agents._policies.config import TrainConfig
from agents._policies.likeness_bonus import LikenessBonus
from agents._policies.policy import Situation, check_temperature, draw
from agents._policies.tasks import TASKS
from substructures import InputError, RuleBook

# Channels out, kernel size and stride of each layer of the CNN. A dense layer follows, and then the vector joins.
CONVOLUTIONS = ((8, 4, 4), (16, 3, 2))
GRID_FEATURES = 64

# Where SB3 keeps each algorithm's layers.
_EXTRACTOR = {"ppo": "features_extractor", "dqn": "q_net.features_extractor"}
_DENSE = {
    "ppo": ("mlp_extractor.policy_net.0", "mlp_extractor.policy_net.2", "action_net"),
    "dqn": ("q_net.q_net.0", "q_net.q_net.2", "q_net.q_net.4"),
}
_DENSE_VALUE = {"ppo": ("mlp_extractor.value_net.0", "mlp_extractor.value_net.2", "value_net"), "dqn": ()}
# The layers of the network that scores poses. `PoseScorer` is the same network in torch.
_SCORER = ("pose", "context", "kind", "group", "whole", "mix", "score")
DESIGN_LAYERS = ("context", "setting", "what", "where", "mix", "around", "score", "direct", "appraisal", "value")
# At temperature 1, the differences in output that make one action e times as likely as another.
SPREAD = {"ppo": 1.0, "dqn": 0.02}
_BLAS = ThreadpoolController().select(user_api="blas").lib_controllers


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """A policy's products are so small that more threads would only add overhead."""
    # threadpoolctl's own `limit` first describes every library, which takes longer than most products.
    before = [(library, count) for library in _BLAS if (count := library.get_num_threads()) != 1]
    try:
        for library, _ in before:
            library.set_num_threads(1)
        yield
    finally:
        for library, count in before:
            library.set_num_threads(count)


def layer_names(config: TrainConfig) -> list[str]:
    """The layers that choosing an action needs, in order."""
    extractor = _EXTRACTOR[config.algo]
    if TASKS[config.task].network == "design":
        return [f"{extractor}.{name}" for name in DESIGN_LAYERS]
    grid = [f"{extractor}.grid.{index}" for index in (0, 2, 5)] if config.policy == "cnn" else []
    return [*grid, *((f"{extractor}.{name}" for name in _SCORER) if config.has_poses else _DENSE[config.algo])]


def _value_names(config: TrainConfig) -> list[str]:
    """The further layers that the value needs. Design's `layer_names` has them already."""
    if TASKS[config.task].network == "design":
        return []
    scorer = (f"{_EXTRACTOR[config.algo]}.value.{index}" for index in (0, 2))
    return list(scorer if config.has_poses else _DENSE_VALUE[config.algo])


def network_tensors(checkpoint: Checkpoint, with_value: bool = True) -> dict[str, np.ndarray]:
    """One copy of the network, without the optimizer or DQN's target."""
    if TASKS[checkpoint.config.task].network == "recurrent":
        return {name: tensor for name, tensor in checkpoint.tensors.items() if name.startswith("weights.")}
    config, own = checkpoint.config, OWN.replace(_EXTRACTOR["ppo"], _EXTRACTOR[checkpoint.config.algo])
    layers = {*layer_names(config), *_value_names(config) * with_value}
    return {k: v for k, v in checkpoint.tensors.items() if k.rpartition(".")[0] in layers or k.startswith(own)}


def _layers_of(checkpoint: Checkpoint, names: list[str]) -> list[tuple[np.ndarray, ...]]:
    tensors = checkpoint.tensors
    return [tuple(tensors[f"{name}.{part}"].astype(np.float64) for part in ("weight", "bias")) for name in names]


def _through(layers: list[tuple[np.ndarray, ...]], values: np.ndarray) -> np.ndarray:
    *hidden, (weight, bias) = layers
    for hidden_weight, hidden_bias in hidden:
        values = np.maximum(values @ hidden_weight.T + hidden_bias, 0)
    return values @ weight.T + bias


class NetworkPolicy:
    """Computes in double precision, so that rounding, which depends on the batch size, changes no action."""

    def __init__(self, checkpoint: Checkpoint, rules: RuleBook | None, temperature: float) -> None:
        """`rules` is None for the tasks that have no target counts."""
        check_temperature(temperature)
        config, self._own, names = checkpoint.config, checkpoint.forward, _value_names(checkpoint.config)
        self._layers = [] if self._own else _layers_of(checkpoint, layer_names(config))
        has_value = all(f"{name}.weight" in checkpoint.tensors for name in names)
        self._value_layers = _layers_of(checkpoint, names) if has_value else None
        self._likeness_bonus = LikenessBonus(rules, config.likeness, config.catalog) if rules else None
        self._spread = max(SPREAD[config.algo] * temperature, 1e-12)

    def _grid_features(self, grids: np.ndarray) -> np.ndarray:
        values = grids / 255
        for (weight, bias), (_, size, stride) in zip(self._layers, CONVOLUTIONS, strict=False):
            windows = sliding_window_view(values, (size, size), axis=(2, 3))[:, :, ::stride, ::stride]
            summed = np.tensordot(windows, weight, axes=((1, 4, 5), (1, 2, 3))) + bias
            values = np.maximum(summed, 0).transpose(0, 3, 1, 2)
        weight, bias = self._layers[len(CONVOLUTIONS)]
        return np.maximum(values.reshape(len(values), -1) @ weight.T + bias, 0)

    def _pose_outputs(self, candidates: np.ndarray, context: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The score of each action, and what the value is computed from."""

        def layer(name: str, values: np.ndarray) -> np.ndarray:
            weight, bias = layers[name]
            return values @ weight.T + bias

        layers, scores = dict(zip(_SCORER, self._layers[-len(_SCORER) :], strict=True)), np.zeros(candidates.shape[:2])
        (kinds, kind_bias), (rows, actions) = layers["kind"], np.nonzero(candidates[..., 0])
        means, largest = np.zeros((2, len(context), len(kinds)))
        if not len(rows):
            return scores, np.hstack([means, largest, context])
        kind = actions // (candidates.shape[1] // kinds.shape[1])
        hidden = np.maximum(
            layer("pose", candidates[rows, actions]) + layer("context", context)[rows] + kinds.T[kind] + kind_bias, 0
        )
        is_first = np.diff(rows * kinds.shape[1] + kind, prepend=-1) > 0
        groups = np.maximum(layer("group", np.maximum.reduceat(hidden, np.flatnonzero(is_first))), 0)
        is_new_row = np.diff(rows[is_first], prepend=-1) > 0
        starts, live = np.flatnonzero(is_new_row), rows[is_first][is_new_row]
        means[live] = np.add.reduceat(groups, starts) / np.diff(starts, append=len(groups))[:, None]
        largest[live] = np.maximum.reduceat(groups, starts)
        around = groups + layer("whole", means[live])[is_new_row.cumsum() - 1]
        mixed = np.maximum(layer("mix", hidden) + around[is_first.cumsum() - 1], 0)
        scores[rows, actions] = layer("score", mixed)[:, 0]
        return scores, np.hstack([means, largest, context])

    def _trunk(self, inputs: Any) -> tuple[np.ndarray, np.ndarray]:
        values = inputs["vector"] if isinstance(inputs, dict) else inputs
        if isinstance(inputs, dict) and "grid" in inputs:
            values = np.hstack([self._grid_features(inputs["grid"]), values])
        if isinstance(inputs, dict) and "candidates" in inputs:
            return self._pose_outputs(inputs["candidates"], values)
        return _through(self._layers[-3:], values), values

    def outputs(self, inputs: Any) -> np.ndarray:
        """PPO's logits, or DQN's action values less a number that is the same for every action."""
        return (self._own or self._trunk)(inputs)[0]

    def with_values(self, inputs: Any) -> tuple[np.ndarray, np.ndarray | None]:
        """The outputs, and that number or PPO's value. It is None if the checkpoint lacks the layers for it."""
        if self._own:
            return self._own(inputs)
        outputs, features = self._trunk(inputs)
        if self._value_layers is None:
            return outputs, None
        return outputs, _through(self._value_layers, features)[:, 0] if self._value_layers else np.zeros(len(outputs))

    def __call__(self, situation: Situation) -> np.ndarray:
        inputs = situation.observations
        if self._likeness_bonus:
            inputs = self._likeness_bonus.observe(
                inputs, self._likeness_bonus.target_counts(situation.seeds, situation.areas), situation.counts
            )
        with one_blas_thread() if len(situation.masks) > 1 else nullcontext():
            outputs = self.outputs(inputs)
        return sampled(outputs, situation, self._spread)


def sampled(outputs: np.ndarray, situation: Situation, spread: float) -> np.ndarray:
    allowed = situation.masks | ~situation.masks.any(axis=1, keepdims=True)
    outputs = np.where(allowed, outputs, -np.inf)
    return draw(np.exp((outputs - outputs.max(axis=1, keepdims=True)) / spread), situation)


def sample_of(space: spaces.Space, rows: int) -> Any:
    """A batch of random observations."""
    (batched := batch_space(space, rows)).seed(0)
    return batched.sample()


def checked_network(
    checkpoint: Checkpoint, rules: RuleBook | None, temperature: float, space: spaces.Space, actions: int, path: object
) -> NetworkPolicy:
    """Build the policy and run it once on a sample of `space`, to refuse misshapen tensors before any episode."""
    if forward_of(checkpoint, path):
        return NetworkPolicy(checkpoint, rules, temperature)
    try:
        policy = NetworkPolicy(checkpoint, rules, temperature)
        outputs, _ = policy.with_values(sample_of(space, 1))
    except InputError:
        raise
    except (KeyError, ValueError, IndexError):
        raise damaged(path, "its tensors do not fit its settings") from None
    if outputs.shape != (1, actions) or not np.isfinite(outputs).all():
        raise damaged(path, "its network gives no number for each action")
    return policy
