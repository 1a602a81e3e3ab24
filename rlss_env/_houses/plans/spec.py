"""Room specs (ProcTHOR, appendix B.2): which rooms a house has, how large, and which belong together."""

from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from rlss_env._houses.plans.sizes import Range, sizes_of
from substructures import room_types
from substructures._files import InputError, canonical, convert, read_toml, suggest
from substructures._sums import sum_in_order

MOST_ROOMS = 12
MOST_DEPTH = 4
_BUILT_IN = Path(__file__).parent / "specs.toml"

_Weight = Annotated[float, Meta(ge=0.001, le=1000)]
_Metres = Annotated[float, Meta(ge=1.5, le=40)]
# A list, because a union of a tuple and a constrained number makes msgspec 0.23 crash the garbage collector.
_Between = Annotated[list[_Metres], Meta(min_length=2, max_length=2)]


class Node(Struct, frozen=True):
    """A node of a spec's tree: a room if it has a `room_type`, or else a zone of two or more `rooms`.

    `growth` is its growth weight, which is its area relative to its siblings'. A `private` node has doors only to its
    siblings.
    """

    growth: float
    room_type: str | None = None
    rooms: tuple["Node", ...] = ()
    private: bool = False

    @property
    def room_types(self) -> tuple[str, ...]:
        return (self.room_type,) if self.room_type else _room_types_in(self.rooms)

    @property
    def leads_on(self) -> bool:
        """Whether the zone that holds this node may be entered through it."""
        return not self.private and self.room_type != "bathroom"


class HouseSpec(Struct, frozen=True):
    """A tree of rooms. `weight` is how often it is sampled, and `dimensions` are ranges of width and depth."""

    name: str
    rooms: tuple[Node, ...]
    weight: float = 1.0
    dimensions: tuple[Range, Range] | None = None

    @property
    def room_types(self) -> tuple[str, ...]:
        return _room_types_in(self.rooms)


def _room_types_in(nodes: tuple[Node, ...]) -> tuple[str, ...]:
    return tuple(room_type for node in nodes for room_type in node.room_types)


class _File(Struct, forbid_unknown_fields=True):
    version: Literal[1]
    rooms: list[Any]
    name: Annotated[str, Meta(min_length=1, max_length=100)] | None = None
    weight: _Weight = 1.0
    width: _Metres | _Between | None = None
    depth: _Metres | _Between | None = None


class _Entry(Struct, forbid_unknown_fields=True):
    type: str | None = None
    rooms: list[Any] | None = None
    growth: _Weight | None = None
    private: bool = False


@cache
def built_in_specs() -> tuple[HouseSpec, ...]:
    data = read_toml(_BUILT_IN)
    return tuple(_spec({"version": data["version"], **table}, _BUILT_IN) for table in data["specs"])


def specs_for(choice: str | Path | None) -> tuple[HouseSpec, ...]:
    """The specs that each house is sampled from: the chosen one, or all the built-in ones."""
    return built_in_specs() if choice is None else (load_spec(choice),)


def load_spec(name_or_path: str | Path) -> HouseSpec:
    """A built-in spec by its name, or the spec in a TOML file."""
    if isinstance(name_or_path, str):
        for spec in built_in_specs():
            if canonical(spec.name) == canonical(name_or_path):
                return spec
    path = Path(name_or_path)
    if isinstance(name_or_path, str) and not path.suffix and len(path.parts) < 2:
        remedy = suggest(name_or_path.lower(), (spec.name for spec in built_in_specs()))
        raise InputError(f"Unknown house spec {name_or_path[:100]!r}. {remedy} Or name a .toml file.")
    return _spec(read_toml(path), path)


def _spec(data: dict[str, Any], path: Path) -> HouseSpec:
    file = convert(data, _File, path)
    rooms = _nodes(file.rooms, f"{path}: rooms", 1)
    spec = HouseSpec(file.name or path.stem, rooms, file.weight, _dimensions(file, path))
    if (count := len(spec.room_types)) > MOST_ROOMS:
        raise InputError(f"{path}: it has {count} rooms, and the limit is {MOST_ROOMS}. Remove some.")
    if count > 1:
        _check_entrance(rooms, f"{path}: rooms")
    return spec


def _dimensions(file: _File, path: Path) -> tuple[Range, Range] | None:
    if file.width is None and file.depth is None:
        return None
    if file.width is None or file.depth is None:
        raise InputError(f"{path}: only one of width and depth is given. Give both or neither.")
    return _range(file.width), _range(file.depth)


def _range(given: float | list[float]) -> Range:
    return (min(given), max(given)) if isinstance(given, list) else (given, given)


def _nodes(items: list[Any], place: str, depth: int) -> tuple[Node, ...]:
    if not items:
        raise InputError(f"{place}: the list is empty. Name at least one room.")
    if depth > MOST_DEPTH:
        raise InputError(f"{place}: lists of rooms nest at most {MOST_DEPTH} deep. Merge some zones.")
    return tuple(_node(item, f"{place}[{index}]", depth) for index, item in enumerate(items))


def _node(item: Any, place: str, depth: int) -> Node:
    if not isinstance(item, str | list | dict):
        raise InputError(f'{place}: {item} is no room. Write a type such as "bedroom", a list or a table.')
    table = item if isinstance(item, dict) else {"type" if isinstance(item, str) else "rooms": item}
    entry = convert(table, _Entry, place)
    if entry.type is not None and entry.rooms is None:
        room_type = _room_type(entry.type, place)
        return Node(entry.growth or float(sizes_of(room_type).growth), room_type, private=entry.private)
    if entry.type is not None or entry.rooms is None:
        raise InputError(f"{place}: give either 'type', for a room, or 'rooms', for a zone.")
    inner = f"{place}.rooms" if isinstance(item, dict) else place
    rooms = _nodes(entry.rooms, inner, depth + 1)
    growth = entry.growth or sum_in_order(node.growth for node in rooms)
    if len(rooms) == 1:
        return Node(growth, rooms[0].room_type, rooms[0].rooms, entry.private)
    _check_entrance(rooms, inner)
    return Node(growth, rooms=rooms, private=entry.private)


def _room_type(given: str, place: str) -> str:
    known = (*room_types(), "hallway")
    if (name := canonical(given)) not in known:
        raise InputError(f"{place}: the room type {given[:60]!r} is unknown. {suggest(name, known)}")
    return name


def _check_entrance(rooms: tuple[Node, ...], place: str) -> None:
    if not any(node.leads_on for node in rooms):
        raise InputError(f"{place}: there is no way in: each is private or a bathroom. Add a room that is neither.")
