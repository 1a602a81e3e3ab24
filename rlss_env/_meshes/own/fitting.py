"""Fitting a user's models to pieces, as in section 3.3 of Jiang et al. (2018): nearest proportions, then scaled."""

import math
from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from rlss_env._meshes.model import Model
from rlss_env._meshes.workshop import filling
from rlss_env._scene import Piece
from substructures._files import canonical

# The models of each category, upright and facing +y.
OwnModels = Mapping[str, tuple[Model, ...]]
NO_MODELS: OwnModels = MappingProxyType({})


def _unlikeness(model: Model, size: np.ndarray) -> float:
    """How unevenly a model is stretched to fill a box. The ratio of width to depth counts most."""
    x, y, z = np.log(size / np.maximum(np.ptp(model.bounds, axis=0), 1e-9))
    return abs(x - y) + 0.25 * math.fabs(z - (x + y) / 2)


class Fitter:
    """Pieces of one category and size share a model."""

    def __init__(self, own: OwnModels) -> None:
        self._own = own
        self._fitted: dict[tuple[str, tuple[float, ...]], Model] = {}

    def has(self, piece: Piece) -> bool:
        return canonical(piece.category) in self._own

    def model(self, piece: Piece) -> Model | None:
        if not self.has(piece):
            return None
        key, size = (canonical(piece.category), piece.size), np.maximum(piece.size, 0.001)
        if key not in self._fitted:
            self._fitted[key] = filling(min(self._own[key[0]], key=lambda x: _unlikeness(x, size)), tuple(size))
        return self._fitted[key]
