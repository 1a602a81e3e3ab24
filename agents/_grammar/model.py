"""The data model of a grammar, and reading and writing its file. The file's keys are these classes' fields.

It is JSON, with `version` 1 and a grammar for each room type under `rooms`. A statistic is `[median, deviation]`.
"""

from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import msgspec
from msgspec import Meta, Struct

from substructures._catalogs import Size
from substructures._files import InputError, convert, read_json, with_numeric_version, write_atomically

VERSION = 1
SHIPPED = Path(__file__).parent / "people.json"
# From edition 1 on: one for `thor` and `full`, and one for `real`, whose kitchens have runs.
SHIPPED_HOMES, SHIPPED_REAL_HOMES = SHIPPED.with_name("homes.json"), SHIPPED.with_name("homes.real.json")
MOST_OF_A_KIND, MOST_SIZES, MOST_BRANCHES = 16, 100, 128
MOST_BYTES = 4 * 2**20

Share = Annotated[float, Meta(ge=0, le=1)]
Counts = Annotated[tuple[Share, ...], Meta(min_length=1, max_length=MOST_OF_A_KIND)]
_Weight = Annotated[float, Meta(ge=0, le=1000)]
_Figure = Annotated[float, Meta(ge=-1000, le=1000)]
_Spread = Annotated[float, Meta(ge=0.001, le=1000)]
Sector = Literal["front", "back", "beside"]


class _Value(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    pass


class Statistic(NamedTuple):
    """The median of a measure, and the mean absolute deviation from that median."""

    median: _Figure
    spread: _Spread


class Wall(_Value, frozen=True):
    """How a piece stands relative to the walls.

    `back` and `side` are the distances from its back, and from its nearer side, to the nearest wall. `turn` is its
    angle from being square to that wall.
    """

    back: Statistic | None
    side: Statistic | None
    turn: Statistic


class Place(_Value, frozen=True):
    """Where a piece stands relative to its leader or its support. Left and right are not told apart.

    At a leader, `first` is the gap, and `second` is the offset along the leader's side as a share of half that side. On
    a support, they are the offsets across and forward, as shares of half its width and half its depth.
    """

    share: Share
    first: Statistic
    second: Statistic
    turn: Statistic


class Node(_Value, frozen=True):
    """One choice of an Or-node. `counts` is its Set-node: the probabilities of one such piece, of two, and so on."""

    share: Share
    counts: Counts
    wall: Wall | None = None
    places: dict[Sector, Place] = {}
    faces: bool = False
    members: Annotated[tuple["dict[str, Node]", ...], Meta(max_length=MOST_BRANCHES)] = ()


class Supported(_Value, frozen=True):
    """A category that rests on other pieces. `addresses` is keyed by the support's path: `double_bed/nightstand`."""

    share: Share
    counts: Counts
    addresses: dict[str, Place]


class SizeDensity(_Value, frozen=True):
    """A kernel density estimate, with Gaussian kernels on the logarithms of these sizes."""

    sizes: Annotated[tuple[Size, ...], Meta(min_length=1, max_length=MOST_SIZES)]
    bandwidth: tuple[Share, Share, Share]


class Floor(_Value, frozen=True):
    """How much floor the furniture covers: `footprint` in a room of `area`, and growing as area ** `growth`."""

    area: _Spread
    footprint: _Spread
    growth: Share
    spread: _Spread


class Weights(_Value, frozen=True, omit_defaults=False):
    wall_distance: _Weight = 1.0
    wall_turn: _Weight = 1.0
    occlusion: _Weight = 1.0
    group_distance: _Weight = 1.0
    group_turn: _Weight = 1.0
    support_position: _Weight = 1.0
    support_turn: _Weight = 1.0
    address: _Weight = 1.0


class RoomGrammar(_Value, frozen=True):
    """The grammar of one room type.

    Each of `groups` is an Or-node, keyed by category. If its shares sum to less than 1, the rest is the probability of
    choosing nothing.
    """

    examples: Annotated[int, Meta(ge=1)]
    floor: Floor
    groups: Annotated[tuple[dict[str, Node], ...], Meta(max_length=MOST_BRANCHES)]
    supported: Annotated[dict[str, Supported], Meta(max_length=MOST_BRANCHES)]
    sizes: dict[str, SizeDensity]
    weights: Weights


class Grammar(_Value, frozen=True):
    version: int
    rooms: Annotated[dict[str, RoomGrammar], Meta(min_length=1)]


def read_grammar(path: Path) -> Grammar:
    data = read_json(path, MOST_BYTES)
    data = with_numeric_version(data) if isinstance(data, dict) else data
    if not (isinstance(data, dict) and "version" in data and isinstance(data.get("rooms"), dict)):
        raise InputError(f"{path}: this is not a grammar. Make one with `rlss fit-grammar`.")
    if (version := convert(data["version"], int, path, "version")) != VERSION:
        raise InputError(f"{path}: version {str(version)[:20]} is not one that this RLSS reads. Upgrade RLSS.")
    return convert(data, Grammar, path)


def write_grammar(grammar: Grammar, path: Path) -> None:
    write_atomically(path, msgspec.json.encode(grammar) + b"\n")
