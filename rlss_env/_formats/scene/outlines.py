"""The rooms of a scene file as outlines. A valid outline is kept exactly, and any other is mended."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from msgspec import UNSET
from msgspec.structs import replace

from rlss_env._formats.rooms.keys import typed
from rlss_env._formats.scene.schema import DoorEntry, EdgeEntry, FittingEntry, HoleEntry, RoomEntry, WindowEntry
from rlss_env._geometry import MOST_OPENINGS, clean_polygon, locate, make_outline, openings_by_edge, with_holes
from rlss_env._scene import (
    NO_TYPE,
    OPPOSITE_HINGE,
    OPPOSITE_SWING,
    TOUCHING,
    Borrowing,
    Door,
    DrawnOpening,
    Fitting,
    FloorPlan,
    Opening,
    Outline,
    Window,
)
from substructures._files import InputError, canonical, errors_at

E = TypeVar("E", bound=EdgeEntry)
_Hole = TypeVar("_Hole", Door, Window)


class Shell(NamedTuple):
    """An outline and its fittings. `entries` has, for each of its doors, what the file says of that door."""

    outline: Outline
    doors: tuple[Fitting | None, ...]
    windows: tuple[Fitting | None, ...]
    entries: list[DoorEntry]


def read_shell(entry: RoomEntry, name: str, path: str, ignored: set[str]) -> Shell:
    doors = _entries(entry.doors, DoorEntry, f"{path}.doors", ignored)
    windows = _entries(entry.windows, WindowEntry, f"{path}.windows", ignored)
    edges = _entries(entry.open_edges, EdgeEntry, f"{path}.open_edges", ignored)
    with errors_at(path):
        outline = _outline(entry, name, doors, windows, edges)
    borrowed = None if entry.library_room is None else Borrowing(entry.library_room, entry.left_out)
    outline = replace(outline, level=entry.level or 0, borrowed=borrowed)
    doors = [_nearest(door, doors) for door in outline.doors]
    windows = [_nearest(window, windows) for window in outline.windows]
    outline = replace(outline, doors=_with_models(outline.doors, doors), windows=_with_models(outline.windows, windows))
    return Shell(
        outline,
        tuple(_fitting(door, f"{path}.doors", ignored) for door in doors),
        tuple(_fitting(window, f"{path}.windows", ignored) for window in windows),
        doors,
    )


def with_one_swing(shells: Sequence[Shell]) -> list[Outline]:
    """Make two rooms that list one door agree on its swing and its hinge.

    What the file gives is kept. What it leaves out follows the other room, if that gives it or comes earlier.
    """
    outlines = [shell.outline for shell in shells]
    if all(entry.swing and entry.hinge for shell in shells for entry in shell.entries):
        return outlines
    doors = [list(outline.doors) for outline in outlines]
    for door, room, behind, twin in FloorPlan(tuple(outlines)).portals:
        if isinstance(door, Door) and isinstance(twin, Door) and behind is not None:
            index = outlines[room].doors.index(door)
            own, other = shells[room].entries[index], shells[behind].entries[outlines[behind].doors.index(twin)]
            swing = OPPOSITE_SWING[twin.swing] if not own.swing and (other.swing or behind < room) else door.swing
            hinge = OPPOSITE_HINGE[twin.hinge] if not own.hinge and (other.hinge or behind < room) else door.hinge
            doors[room][index] = replace(door, swing=swing, hinge=hinge)
    return [replace(outline, doors=tuple(each)) for outline, each in zip(outlines, doors, strict=True)]


def _entries(listed: list[Any] | None, kind: type[E], path: str, ignored: set[str]) -> list[E]:
    if len(listed or ()) > (limit := max(MOST_OPENINGS.values())):
        raise InputError(f"{path}: there are over {limit}. Join neighbouring ones, or divide the room.")
    objects = (each if isinstance(each, dict) else {"segment": each} for each in listed or ())
    return [typed(each, kind, f"{path}[{index}]", ignored) for index, each in enumerate(objects)]


def _outline(
    entry: RoomEntry, name: str, doors: list[DoorEntry], windows: list[WindowEntry], edges: list[EdgeEntry]
) -> Outline:
    room_type = canonical(entry.room_type or "") or NO_TYPE
    polygon, holes = with_holes(tuple(clean_polygon(entry.polygon)), entry.holes or ())
    as_given = Outline(
        name,
        room_type,
        polygon,
        tuple(Door(*x.segment, x.swing, x.hinge) for x in doors if x.swing and x.hinge),
        tuple(Window(*x.segment) if x.sill is None else Window(*x.segment, x.sill) for x in windows),
        tuple(Opening(*x.segment) for x in edges),
        holes=holes,
    )
    if len(as_given.doors) == len(doors) and _is_valid(as_given):
        return as_given
    drawn = [DrawnOpening(*x.segment, x.swing, x.hinge) for x in doors]
    mended = make_outline(polygon, drawn, as_given.windows, as_given.open_edges, id=name, room_type=room_type)
    return replace(mended, sketch=UNSET, holes=holes)


def _is_valid(outline: Outline) -> bool:
    """Whether each opening lies on one edge, runs the same way, and overlaps no other."""
    edges, openings = outline.edges, (*outline.doors, *outline.windows, *outline.open_edges)
    for index, placed in openings_by_edge(edges, openings).items():
        edge = Opening(*edges[index])
        if any(locate(x, [edge])[1] > TOUCHING or edge.offsets(x.end)[0] <= start for start, x in placed):
            return False
        if any(start + x.width > following + TOUCHING for (start, x), (following, _) in pairwise(placed)):
            return False
    return True


def _nearest(opening: Opening, entries: Sequence[E]) -> E:
    """The entry that an opening was made from."""
    middle = opening.at(opening.width / 2)
    return min(entries, key=lambda entry: locate(Opening(middle, middle), [Opening(*entry.segment)])[1])


def _with_models(holes: Sequence[_Hole], entries: Sequence[HoleEntry]) -> tuple[_Hole, ...]:
    return tuple(replace(hole, asset_id=entry.asset_id) for hole, entry in zip(holes, entries, strict=True))


def _fitting(entry: HoleEntry, path: str, ignored: set[str]) -> Fitting | None:
    if entry.fitting is None:
        return None
    fitting = typed(entry.fitting, FittingEntry, f"{path}: fitting", ignored)
    return Fitting(fitting.asset_id, fitting.count, fitting.scale)
