"""All the small things of a house, in the order in which they get their space."""

from collections.abc import Iterable
from random import Random

from msgspec.structs import replace

from rlss_env._houses.dressing.clutter.by_walls import by_walls, front_door
from rlss_env._houses.dressing.clutter.contents import contents, on_boards
from rlss_env._houses.dressing.clutter.cushions import with_pillows_leaning
from rlss_env._houses.dressing.clutter.groups import groups
from rlss_env._houses.dressing.clutter.levels import LEVELS, Clutter
from rlss_env._houses.dressing.surfaces.objects import place_small_objects
from rlss_env._scene import Piece, Room, has_real_pieces
from substructures._catalogs import Split


def _with(room: Room, added: Iterable[Piece]) -> Room:
    return replace(room, pieces=(*room.pieces, *added))


def with_clutter(
    rooms: tuple[Room, ...], rng: Random, split: Split | None, clutter: Clutter, with_contents: bool = True
) -> tuple[Room, ...]:
    """AI2-THOR's furniture only gets more or fewer of ProcTHOR's small objects, as its inside is not known."""
    level = LEVELS[clutter]

    def in_use(room: Room) -> Room:
        door, room = front_door(room, rooms), with_pillows_leaning(room)
        room = _with(room, groups(room, level, rng))
        return _with(room, (*on_boards(room, level, rng), *by_walls(room, door, level, rng)))

    laid = tuple(in_use(room) if has_real_pieces(room) else room for room in rooms)
    laid = tuple(map(with_pillows_leaning, place_small_objects(laid, rng, split, level.scattered)))
    return tuple(_with(room, contents(room, level, rng)) for room in laid) if with_contents else laid
