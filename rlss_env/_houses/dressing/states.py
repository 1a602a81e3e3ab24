"""Colours and states of objects: ProcTHOR, appendices B.9 and B.10."""

import colorsys
import random

from msgspec.structs import replace

from rlss_env._fitting_out import is_clear
from rlss_env._geometry import before_opening, box_of
from rlss_env._scene import LONGEST_LEAF, Piece, Room, bays_of, lies_flat, type_of
from substructures._catalogs import is_real

# The paper's types that look natural in any colour, and the probability that one is tinted.
TINTED = frozenset({"Bottle", "Statue", "Vase"})
TINT_ODDS = 0.8
# The paper gives no probabilities for states. These are those of ProcTHOR's generator.
EVEN = 0.5
LAPTOP_AJAR_ODDS = 0.2
# In a home: how often a screen is on, and how often a laptop is open on a table and on something soft.
_ON_ODDS, _OPEN_ON_A_TABLE, _OPEN_ON_A_BED = 0.5, 0.85, 0.1
_HIGHEST_BED = 0.6
# No door of a cupboard, and no drawer, reaches further out than this.
_REACH = 0.65


def randomise_states(rooms: tuple[Room, ...], rng: random.Random) -> tuple[Room, ...]:
    def drawn(piece: Piece) -> Piece:
        return with_state(tinted(piece, rng), rng)

    return tuple(replace(room, pieces=tuple(map(drawn, room.pieces))) for room in rooms)


def _glaze(hue: float, saturation: float, value: float) -> tuple[float, float, float]:
    """A muted colour from red to blue. Any colour at all would often be a garish one."""
    return colorsys.hsv_to_rgb(0.62 * hue, 0.1 + 0.35 * saturation, 0.4 + 0.5 * value)


def tinted(piece: Piece, rng: random.Random) -> Piece:
    if type_of(piece) not in TINTED or rng.random() >= TINT_ODDS:
        return piece
    color = rng.random(), rng.random(), rng.random()
    return replace(piece, color=_glaze(*color) if is_real(piece.asset_id) else color)


def with_state(piece: Piece, rng: random.Random) -> Piece:
    kind, is_ours = type_of(piece), is_real(piece.asset_id)
    if kind in ("DeskLamp", "FloorLamp"):
        return replace(piece, is_on=rng.random() < EVEN)
    if kind == "Bed":
        return replace(piece, is_dirty=rng.random() < EVEN)
    if is_ours and kind == "Laptop":
        is_open = rng.random() < (_OPEN_ON_A_BED if piece.elevation < _HIGHEST_BED else _OPEN_ON_A_TABLE)
        return replace(piece, openness=float(is_open), is_on=is_open and rng.random() < _OPEN_ON_A_TABLE)
    if is_ours:
        return replace(piece, is_on=rng.random() < _ON_ODDS) if kind in ("Television", "Monitor") else piece
    if kind == "Laptop" and rng.random() < LAPTOP_AJAR_ODDS:
        return replace(piece, openness=rng.random())
    if kind in ("Box", "Laptop"):
        return replace(piece, openness=float(rng.random() < EVEN))
    return piece


def with_doors_ajar(room: Room, index: int, odds: float, rng: random.Random) -> Piece:
    """A piece of our own furniture with its doors and drawers shut or, if nothing is in their way, perhaps open."""
    piece = room.pieces[index]
    if not is_real(piece.asset_id) or all(bay.is_open for bay in bays_of(piece)):
        return piece
    box, reach = box_of(piece), min(_REACH, max(piece.size[:2]))
    x, z = box.at(0, box.half_depth + reach / 2)
    swept = box._replace(x=x, z=z, half_width=box.half_width + 0.03, half_depth=reach / 2 - 0.002)
    others = [
        box_of(each)._replace(half_depth=each.size[1] / 2 + _REACH * bool(each.openness))
        for each in room.pieces
        if each is not piece and each.relation != "in" and not lies_flat(each)
    ]
    others += [before_opening(door, LONGEST_LEAF) for door in room.outline.doors]
    is_open = rng.random() < odds and is_clear(swept, others) and not swept.is_crossed(room.outline.faces)
    return replace(piece, openness=round(rng.uniform(0.15, 1.0), 2) if is_open else None)
