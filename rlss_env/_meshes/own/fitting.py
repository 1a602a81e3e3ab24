"""Fitting a user's models to pieces, as in section 3.3 of Jiang et al. (2018): nearest proportions, then scaled."""

import math
from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from rlss_env._geometry import to_local, wings_of
from rlss_env._meshes.model import Model
from rlss_env._meshes.own.library import Item, model_in
from rlss_env._meshes.solids import Vector
from rlss_env._meshes.workshop import filling, is_in_the_way, recipe_of
from rlss_env._scene import Piece, record_of
from substructures._catalogs import Record, record, records
from substructures._files import canonical

# A library's model is made at most this much larger or smaller, and one side at most this much more than another.
_MOST_SCALED, _MOST_DISTORTED = math.log(1.5), math.log(1.35)
# Added to every length, as nobody sees whether a rug is twice as thick.
_UNSEEN = 0.02
# How much higher or lower than ours a seat or a mattress may be.
_CUSHION = 0.25
# Pieces with these tags are built into the house, or must match their neighbours.
_FITTED = ("built_in", "run", "kitchen_unit", "worktop")


class OwnModels(NamedTuple):
    """The `meshes` of each category, upright and facing +y, and the `items` of libraries."""

    meshes: Mapping[str, tuple[Model, ...]] = {}
    items: tuple[Item, ...] = ()


NO_MODELS = OwnModels()


def _unlikeness(model: Model, size: np.ndarray) -> float:
    """How unevenly a model is stretched to fill a box. The ratio of width to depth counts most."""
    x, y, z = np.log(size / np.maximum(np.ptp(model.bounds, axis=0), 1e-9))
    return abs(x - y) + 0.25 * math.fabs(z - (x + y) / 2)


def strain(size: Vector, box: Vector) -> float:
    """How far a model of this size is stretched to fill a box, where 1 is the most that looks right."""
    logs = [math.log((b + _UNSEEN) / (a + _UNSEEN)) for a, b in zip(size, box, strict=True)]
    return max(max(map(abs, logs)) / _MOST_SCALED, (max(logs) - min(logs)) / _MOST_DISTORTED)


def _needs_our_model(piece: Piece, children: Sequence[Piece]) -> bool:
    """A library's model has no joints, no known shelves, no light, no mirror and no place for a tap."""
    known, top = record_of(piece), piece.elevation + piece.size[2] - 0.02
    on_shelves = known.has("storage") and any(x.relation == "on" and x.elevation < top for x in children)
    is_fitted = any(tag in known.tags for tag in _FITTED) and not known.has("laundry")
    is_fitted |= known.model in ("wall_cabinet", "mirror")
    is_special = piece.openness or piece.is_on or piece.color or wings_of(piece) or recipe_of(piece).tap
    return bool(on_shelves or is_fitted or is_special or any(x.relation == "in" for x in children))


def _carries(model: Model, piece: Piece, child: Piece) -> bool:
    """Whether it has a surface near the child's foot. A round table has none in the corners."""
    blocks, reach = model.blocks, _CUSHION if record_of(piece).has("seat") or record_of(piece).is_slept_in else _UNSEEN
    is_under = (np.abs(blocks[:, :2] - to_local(piece, child.center)) <= blocks[:, 3:5]).all(1)
    return bool((np.abs(blocks[is_under, 2] + blocks[is_under, 5] + piece.elevation - child.elevation) < reach).any())


def _suits(item: Item, known: Record) -> bool:
    """Categories with one model and one label, such as low and high shelving, share their items."""
    others = (record(name) for name in item.categories if name in records())
    return known.name in item.categories or any((x.model, x.label) == (known.model, known.label) for x in others)


class Fitter:
    """Pieces of one category and size share a model. `key` is the house's seed. `credits` are those of the models."""

    def __init__(self, own: OwnModels, key: str) -> None:
        self._own, self._key, self.credits = own, key, dict[Model, str]()
        self._fitted: dict[tuple[Model, Vector], Model] = {}
        self._items: dict[tuple[Record, Vector], list[Item]] = {}

    def made(self, model: Model) -> bool:
        return model in self._fitted.values()

    def _filling(self, model: Model, size: Vector) -> Model:
        if (model, size) not in self._fitted:
            self._fitted[model, size] = filling(model, tuple(np.maximum(size, 0.001)))
        return self._fitted[model, size]

    def _choices(self, known: Record, size: Vector) -> list[Item]:
        """Each house has its own taste, which outweighs a little stretching."""
        if (known, size) not in self._items:
            found = [x for x in self._own.items if _suits(x, known) and strain(x.size, size) <= 1]
            taste = {x: Random(f"{self._key}|{x.credit}|{x.size}").random() for x in found}
            self._items[known, size] = sorted(found, key=lambda x: strain(x.size, size) / 2 + taste[x])
        return self._items[known, size]

    def model(self, piece: Piece, children: Sequence[Piece]) -> Model | None:
        if meshes := self._own.meshes.get(canonical(piece.category)):
            return self._filling(min(meshes, key=lambda x: _unlikeness(x, np.maximum(piece.size, 0.001))), piece.size)
        if not self._own.items or _needs_our_model(piece, children):
            return None
        for item in self._choices(record_of(piece), piece.size):
            if not (whole := model_in(item)):
                continue
            model, resting = self._filling(whole, piece.size), (x for x in children if x.relation == "on")
            if all(_carries(model, piece, x) for x in resting) and not is_in_the_way(model, piece, children):
                self.credits[model] = item.credit
                return model
        return None
