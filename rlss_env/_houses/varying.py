"""The same house with other clutter, other states or another look."""

from collections.abc import Collection, Sequence
from random import Random

from msgspec.structs import replace

from rlss_env._geometry import with_wells, without_wells
from rlss_env._home import House, start_after
from rlss_env._houses.dressing.clutter.levels import Clutter, check_clutter
from rlss_env._houses.dressing.clutter.rooms import with_clutter
from rlss_env._houses.dressing.states import tinted, with_doors_ajar, with_state
from rlss_env._houses.finishes.choosing import with_finishes
from rlss_env._scene import CARRIED, USUAL_CEILING, Room, is_clutter, is_users, without
from substructures._files import InputError, canonical, check_at_least, suggest

ASPECTS = ("clutter", "states", "look")
_AJAR_ODDS = 0.25
_LOOKS = 10**6


def aspects_in(only: str | Sequence[str] | None, clutter: Clutter | None) -> list[str]:
    """The names may be joined by commas. None means all."""
    check_clutter(clutter)
    given = ASPECTS if only is None else [only] if isinstance(only, str) else only
    names = [canonical(part) for name in given for part in str(name).split(",") if part.strip()]
    for name in (name for name in names or [""] if name not in ASPECTS):
        raise InputError(f"--only has {name[:60]!r}, which cannot be varied. {suggest(name, ASPECTS)}")
    if clutter and "clutter" not in names:
        raise InputError("--clutter says how much new clutter there is, and --only keeps the old. Leave one out.")
    return names


def varied(house: House, seed: int, number: int, only: Collection[str], clutter: Clutter | None) -> House:
    """Each aspect has its own random numbers, so it comes out the same whatever else is varied."""
    check_at_least("The seed", seed, 0)
    house = house.with_ids()
    shapes = [room.outline.polygon for room in house.rooms]
    rngs = {name: Random(f"{seed} {number} {name} {shapes}") for name in ASPECTS}
    if "states" in only:
        house = replace(house, rooms=tuple(_in_other_states(room, rngs["states"]) for room in house.rooms))
    if "look" in only:
        house = _with_another_look(house, rngs["look"])
    if "clutter" in only:
        house = _with_other_clutter(house, clutter or "normal", rngs["clutter"])
    return house.with_ids()


def _in_other_states(room: Room, rng: Random) -> Room:
    room = replace(room, pieces=tuple(with_state(piece, rng) for piece in room.pieces))
    for index in range(len(room.pieces)):
        piece = with_doors_ajar(room, index, _AJAR_ODDS, rng)
        room = replace(room, pieces=(*room.pieces[:index], piece, *room.pieces[index + 1 :]))
    return room


def _with_another_look(house: House, rng: Random) -> House:
    """A colour that a user gave to a piece stays."""
    look, bare = rng.randrange(1, _LOOKS), tuple(replace(x, wall=None, floor=None) for x in house.finishes)
    drawn = with_finishes(replace(house, finishes=bare, ceiling=None, exterior=None, skybox=None), look)
    rooms = tuple(replace(x, pieces=tuple(y if is_users(y) else tinted(y, rng) for y in x.pieces)) for x in house.rooms)
    return replace(drawn, rooms=rooms, ceiling_height=house.ceiling_height, start=house.start, look=look)


def _without_clutter(room: Room) -> Room:
    """Whatever carries something that stays, stays too."""
    needed = set[int | None]()
    for index, piece in reversed(list(enumerate(room.pieces))):
        if piece.relation in CARRIED and (index in needed or not is_clutter(piece)):
            needed.add(piece.parent)
    kept = {room.pieces[index].id for index in needed if index is not None}
    return without(room, lambda piece: is_clutter(piece) and piece.id not in kept)


def _with_other_clutter(house: House, clutter: Clutter, rng: Random) -> House:
    bare = with_wells([_without_clutter(room) for room in house.rooms], house.ceiling_height)
    rooms, top = [], (house.ceiling_height or USUAL_CEILING) - 0.01
    for old, room in zip(bare, with_clutter(bare, rng, None, clutter), strict=True):
        added = (with_state(tinted(piece, rng), rng) for piece in room.pieces[len(old.pieces) :])
        room = replace(room, pieces=(*old.pieces, *added))
        rooms.append(without_wells(without(room, lambda x: not x.id and x.elevation + x.size[2] > top)))
    return replace(house, rooms=tuple(rooms), start=start_after(house.start, house.rooms, tuple(rooms)))
