"""The network of Design in NumPy: furnishing needs no torch."""

import hashlib
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from agents._policies.checkpoint import Checkpoint, damaged, forward_of
from agents._policies.network import DESIGN_LAYERS, layer_names
from rewards import TERMS
from rlss_env._design import ACTIONS, COLUMNS, GAIN, VECTOR, WHAT_FEATURES, WHERE_FEATURES

DESIGN_FINGERPRINT = hashlib.sha256(repr((WHAT_FEATURES, WHERE_FEATURES, VECTOR)).encode()).hexdigest()[:16]
# A factor on each column, for what and for where. Changes in the score and its terms are small, and matter most.
SCALES = [
    [GAIN if name == "gain" else 4.0 if name in TERMS else 1.0 for name in x] for x in (WHAT_FEATURES, WHERE_FEATURES)
]
# At temperature 1, the differences in output that make one action e times as likely as another.
_SPREAD = {"ppo": 1.0, "dqn": 0.1}
_CHOOSES_WHERE = VECTOR.index("chooses_where")
# The layers of more rows than this no longer fit in the processor's cache.
_ROWS_AT_ONCE = 32


class _Phase(NamedTuple):
    """The weights that differ between choosing what and choosing where. They include the columns' scales."""

    weight: np.ndarray
    bias: np.ndarray
    direct: np.ndarray
    score: np.ndarray
    offset: float


class DesignNetwork:
    """Computes in double precision, so that rounding, which depends on the batch size, changes no action."""

    def __init__(self, checkpoint: Checkpoint, path: object) -> None:
        self.spread, self._own = _SPREAD[checkpoint.config.algo], forward_of(checkpoint, path)
        if self._own:
            return
        try:
            self._weights, self._biases = (
                {
                    name: checkpoint.tensors[f"{key}.{part}"].T.astype(np.float64, order="C")
                    for name, key in zip(DESIGN_LAYERS, layer_names(checkpoint.config), strict=True)
                }
                for part in ("weight", "bias")
            )
            self._phases = [self._phase(number, name) for number, name in enumerate(("what", "where"))]
            self.with_values(
                {"candidates": np.ones((2, ACTIONS, COLUMNS)), "vector": np.arange(2)[:, None] + np.zeros(len(VECTOR))}
            )
        except (KeyError, ValueError, IndexError):
            raise damaged(path, "its tensors do not fit its settings") from None

    def _phase(self, number: int, name: str) -> _Phase:
        weights, biases, scales = self._weights, self._biases, np.array(SCALES[number])
        return _Phase(
            scales[:, None] * weights[name],
            biases[name],
            scales * weights["direct"][:, number],
            weights["score"][:, number].copy(),
            biases["direct"][number] + biases["score"][number],
        )

    def _layer(self, name: str, values: np.ndarray) -> np.ndarray:
        return values @ self._weights[name] + self._biases[name]

    def _scored(self, phase: _Phase, candidates: np.ndarray, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For rows of one phase: their scores, and what their values are computed from."""
        is_legal = candidates[:, :, 0] != 0
        inputs, counts = candidates[is_legal].astype(np.float64), is_legal.sum(axis=1)
        context, hidden = np.maximum(self._layer("context", vectors), 0), inputs @ phase.weight
        hidden += (self._layer("setting", context) + phase.bias).repeat(counts, axis=0)
        np.maximum(hidden, 0, out=hidden)
        # The last action is always legal, so every row has one.
        whole = np.concatenate([np.maximum.reduceat(hidden, counts.cumsum() - counts), context], axis=1)
        mixed = hidden @ self._weights["mix"]
        mixed += (self._layer("around", whole) + self._biases["mix"]).repeat(counts, axis=0)
        scores = np.full(is_legal.shape, -np.inf)
        scores[is_legal] = np.maximum(mixed, 0, out=mixed) @ phase.score + inputs @ phase.direct + phase.offset
        return scores, whole

    def _trunk(self, observations: Mapping[str, np.ndarray], wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """As `_scored`, for the `wanted` rows in either phase."""
        candidates, vectors = observations["candidates"], observations["vector"]
        scores = np.empty((len(wanted), candidates.shape[1]))
        whole = np.empty((len(wanted), len(self._weights["around"])))
        is_where = vectors[wanted, _CHOOSES_WHERE] > 0
        for number, phase in enumerate(self._phases):
            [alike] = (is_where == number).nonzero()
            for first in range(0, len(alike), _ROWS_AT_ONCE):
                rows = wanted[part := alike[first : first + _ROWS_AT_ONCE]]
                scores[part], whole[part] = self._scored(phase, candidates[rows], vectors[rows])
        return scores, whole

    def scores(self, observations: Mapping[str, np.ndarray], wanted: np.ndarray) -> np.ndarray:
        """For the `wanted` rows: each action's score, or minus infinity if it is masked."""
        if self._own:
            return self.with_values({key: each[wanted] for key, each in observations.items()})[0]
        return self._trunk(observations, wanted)[0]

    def with_values(self, observations: Mapping[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """The scores of all rows, and their values."""
        if self._own:
            scores, values = self._own({key: each.copy() for key, each in observations.items()})
            return np.where(observations["candidates"][:, :, 0] > 0, scores, -np.inf), values
        scores, whole = self._trunk(observations, np.arange(len(observations["vector"])))
        appraisal = np.maximum(self._layer("appraisal", whole), 0)
        return scores, self._layer("value", appraisal)[:, 0]
