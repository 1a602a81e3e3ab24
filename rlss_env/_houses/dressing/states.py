"""Colours and states of objects: ProcTHOR, appendices B.9 and B.10."""

import random

from msgspec.structs import replace

from rlss_env._scene import Piece, Room, type_of

# The paper's types that look natural in any colour, and the probability that one is tinted.
TINTED = frozenset({"Bottle", "Statue", "Vase"})
TINT_ODDS = 0.8
# The paper gives no probabilities for states. These are those of ProcTHOR's generator.
EVEN = 0.5
LAPTOP_AJAR_ODDS = 0.2


def randomise_states(rooms: tuple[Room, ...], rng: random.Random) -> tuple[Room, ...]:
    return tuple(Room(room.outline, tuple(_with_state(piece, rng) for piece in room.pieces)) for room in rooms)


def _with_state(piece: Piece, rng: random.Random) -> Piece:
    kind = type_of(piece)
    if kind in TINTED and rng.random() < TINT_ODDS:
        return replace(piece, color=(rng.random(), rng.random(), rng.random()))
    if kind in ("DeskLamp", "FloorLamp"):
        return replace(piece, is_on=rng.random() < EVEN)
    if kind == "Bed":
        return replace(piece, is_dirty=rng.random() < EVEN)
    if kind == "Laptop" and rng.random() < LAPTOP_AJAR_ODDS:
        return replace(piece, openness=rng.random())
    if kind in ("Box", "Laptop"):
        return replace(piece, openness=float(rng.random() < EVEN))
    return piece
