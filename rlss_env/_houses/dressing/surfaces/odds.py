"""Which small objects go on which receptacle in which room, and how often: ProcTHOR, appendix B.8.5."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import msgspec

from rlss_env._houses.models import models_of
from rlss_env._scene import StandardName
from substructures._catalogs import Asset, Split, category_of, load_catalog, real_assets, record, room_record

# For the types that `adjustments.toml` does not list: the bias of a receptacle, and the most objects in a room.
_USUAL_BIAS, _SEVERAL = 0.2, 4


class _Statistics(msgspec.Struct):
    odds: dict[str, dict[str, float]]
    rooms: dict[str, frozenset[str]]
    one_a_room: frozenset[str]


class _Adjustments(msgspec.Struct):
    upholstered: frozenset[str]
    on_upholstery: frozenset[str]
    kept_clear: frozenset[str]
    only_on: dict[str, frozenset[str]]
    receptacle_bias: dict[str, float]
    object_bias: dict[str, float]
    odd: dict[StandardName, dict[str, frozenset[str]]]
    rare: dict[StandardName, dict[str, dict[str, float]]]
    sized: dict[str, str]
    most: dict[str, int]


_ADJUSTED = msgspec.toml.decode((files(__package__) / "adjustments.toml").read_bytes(), type=_Adjustments)
UPHOLSTERED, KEPT_CLEAR = _ADJUSTED.upholstered, _ADJUSTED.kept_clear


class Model(NamedTuple):
    asset: Asset
    category: str


class Choice(NamedTuple):
    """One type of small object that may go on one type of receptacle.

    `odds` is its probability there in THOR's rooms, and `biased` adds every bias but the house's. `most` is how many
    a room may hold. A pairing that is rare in homes is `damped` by a factor.
    """

    type: str
    odds: float
    biased: float
    most: int
    models: tuple[Model, ...]
    damped: float


@cache
def choices(
    receptacle: str, room_type: str, split: Split | None, standard: StandardName = "thor"
) -> tuple[Choice, ...]:
    """What may go on a receptacle, likeliest first so that those find space. Empty for an unknown room type."""
    suited, bias = _suited(room_type), _ADJUSTED.receptacle_bias.get(receptacle, _USUAL_BIAS)
    counted = sorted(_statistics().odds.get(receptacle, {}).items(), key=lambda pair: -pair[1])

    def biased(kind: str, odds: float) -> float:
        if receptacle not in _ADJUSTED.odd[standard].get(kind, {receptacle}):
            return odds
        return odds + bias + _ADJUSTED.object_bias.get(kind, 0.0)

    rare = _ADJUSTED.rare[standard].get("Any", {}) | _ADJUSTED.rare[standard].get(receptacle, {})
    return tuple(
        Choice(kind, odds, biased(kind, odds), _most(kind), MODELS[standard](kind, split), rare.get(kind, 1.0))
        for kind, odds in counted
        if kind in suited and _belongs(kind, receptacle) and MODELS[standard](kind, split)
    )


def is_small(kind: str) -> bool:
    """Whether THOR's rooms ever have an object of this type on a piece of furniture."""
    return any(kind in odds for odds in _statistics().odds.values())


@cache
def _statistics() -> _Statistics:
    return msgspec.json.decode((files(__package__) / "odds.json").read_bytes(), type=_Statistics)


def _suited(room_type: str) -> frozenset[str]:
    habits = room_record(room_type).procthor
    return frozenset().union(*(_statistics().rooms[kind] for kind in habits.holds_as)) - habits.never


def _belongs(kind: str, receptacle: str) -> bool:
    # A fridge's odds are for what is inside it.
    if receptacle == "Fridge" or (receptacle in UPHOLSTERED and kind not in _ADJUSTED.on_upholstery):
        return False
    return kind not in _ADJUSTED.only_on or receptacle in _ADJUSTED.only_on[kind]


def _most(kind: str) -> int:
    return _ADJUSTED.most.get(kind, 1 if kind in _statistics().one_a_room else _SEVERAL)


@cache
def _our_models(kind: str, _: Split | None) -> tuple[Model, ...]:
    category = _ADJUSTED.sized.get(kind) or record(kind).name
    return tuple(Model(asset, category) for asset in real_assets(category) if record(category).has("small"))


@cache
def _thors_models(kind: str, split: Split | None) -> tuple[Model, ...]:
    sized = _ADJUSTED.sized.get(kind)
    assets = load_catalog().assets[sized] if sized else models_of(kind, split)
    return tuple(Model(x, sized or category_of(x.id)) for x in assets if x.type == kind and x.id and x.is_in(split))


# The models of a type of small object in a room of each standard.
MODELS = {"real": _our_models, "thor": _thors_models}
