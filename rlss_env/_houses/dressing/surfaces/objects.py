"""Small objects on the furniture: ProcTHOR, appendix B.8.5."""

import random
from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from rlss_env._geometry import box_of, views
from rlss_env._houses.dressing.surfaces.odds import KEPT_CLEAR, Choice, choices
from rlss_env._houses.dressing.surfaces.receptacle import FRONTAGE, Receptacle, frontage
from rlss_env._scene import Piece, Room, type_of
from substructures._catalogs import Split, stock_asset
from substructures._sums import sum_in_order

# Equation 4: the house bias is added to every probability, and makes a whole house tidy or cluttered.
LOWEST_HOUSE_BIAS, HIGHEST_HOUSE_BIAS = -0.3, 0.1
HOUSE_BIAS_BETA = (3.5, 1.9)
# The paper's limit on objects of one type on one receptacle.
MOST_ALIKE = 3
# Our rooms have more surfaces than ProcTHOR's. If a room's probabilities add up to more than this, all are
# scaled down, so that it gets about as many objects as ProcTHOR's rooms hold.
MOST_TRIES = 20


def place_small_objects(
    rooms: tuple[Room, ...], rng: random.Random, split: Split | None, factor: float | None = None
) -> tuple[Room, ...]:
    """Put small objects in the rooms of one house, which share a house bias. A room of unknown type gets none.

    Every probability is multiplied by `factor`. By default that makes up for the pairings that are damped.
    """
    bias = sample_house_bias(rng)
    return tuple(replace(room, pieces=room.pieces + tuple(_objects(room, bias, factor, rng, split))) for room in rooms)


def sample_house_bias(rng: random.Random) -> float:
    return LOWEST_HOUSE_BIAS + (HIGHEST_HOUSE_BIAS - LOWEST_HOUSE_BIAS) * rng.betavariate(*HOUSE_BIAS_BETA)


def _objects(room: Room, bias: float, factor: float | None, rng: random.Random, split: Split | None) -> Iterator[Piece]:
    kinds = [type_of(piece) for piece in room.pieces]
    # Floor lamps count towards the room's limit on desk lamps, as both light the room.
    counts: dict[str | None, int] = defaultdict(int)
    for kind in kinds:
        counts["DeskLamp" if kind == "FloorLamp" else kind] += 1
    with_pillows = {piece.parent for piece, kind in zip(room.pieces, kinds, strict=True) if kind == "Pillow"}
    room_type, standard = room.outline.room_type, room.standard or "thor"
    surfaces = (each for each in receptacles(room, kinds) if room.pieces[each.index].category not in KEPT_CLEAR)
    offers = [(each, choices(each.type, room_type, split, standard)) for each in surfaces]
    # Shuffle, or the first receptacle would get every type that is limited to one a room.
    rng.shuffle(offers)
    tries = sum_in_order([choice.biased for _, offer in offers for choice in offer])
    factor = factor or tries / (sum_in_order([x.biased * x.damped for _, offer in offers for x in offer]) or 1.0)
    share = factor * MOST_TRIES / max(MOST_TRIES, tries)
    for receptacle, offer in offers:
        for choice in offer:
            if choice.type == "Pillow" and receptacle.type == "Bed":
                placed = [] if receptacle.index in with_pillows else receptacle.lay_pillows(choice.models, rng)
            elif rng.random() < (choice.biased + bias) * share * choice.damped:
                placed = _place_some(receptacle, choice, choice.most - counts[choice.type], rng)
            else:
                continue
            counts[choice.type] += len(placed)
            yield from placed


def receptacles(room: Room, kinds: list[str | None]) -> Iterator[Receptacle]:
    """The pieces with a known surface, except seats that are tucked under a table."""
    boxes = list(map(box_of, room.pieces))
    fronts = [frontage(box, FRONTAGE[kind]) for box, kind in zip(boxes, kinds, strict=True) if kind in FRONTAGE]
    # The back of a tucked seat is clear of its table.
    is_real = room.standard == "real"
    solid = [box for box, x in zip(boxes, room.pieces, strict=True) if not (is_real and x.relation == "tucked")]
    obstacles = solid + fronts + views(room, boxes)
    for index, piece in enumerate(room.pieces):
        if piece.relation != "tucked" and (asset := stock_asset(piece.asset_id, piece.size)) and asset.surface:
            yield Receptacle(index, piece, boxes[index], asset, asset.surface, obstacles)


def _place_some(receptacle: Receptacle, choice: Choice, allowed: int, rng: random.Random) -> list[Piece]:
    """Place one object, and then each further one with the type's unbiased probability."""
    placed: list[Piece] = []
    while len(placed) < min(allowed, MOST_ALIKE) and (not placed or rng.random() < choice.odds):
        if (piece := receptacle.place(rng.choice(choice.models), rng)) is None:
            break
        placed.append(piece)
    return placed
