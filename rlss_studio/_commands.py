"""What the page can ask for. A command is a function here, and its arguments are checked against its signature."""

import inspect
from collections.abc import Callable
from itertools import count
from typing import Annotated, Any, Literal, get_type_hints

import msgspec
import shapely
from msgspec import Meta
from msgspec.structs import replace

import rlss
import rlss_env
from rlss import InputError, Unplaced
from rlss_studio import _furnishing as furnishing
from rlss_studio._draft import Coordinate, Draft, Goal, Length, Picture, Point, Size, Text, Units, Wish, categories_in
from rlss_studio._exports import Export, Exports
from rlss_studio._plans import Kind, Plan
from rlss_studio._views import Json, findings_view, layout_view, pose_view, state_of
from rlss_studio._wishes import brief_of
from rlss_studio._wording import plain
from rlss_studio._work import Work

Polygon = Annotated[list[Point], Meta(min_length=3, max_length=256)]
Level = Annotated[int, Meta(ge=-20, le=200)]
_MOST_WISHES = 100
_COMMANDS: dict[str, tuple[Callable[..., Any], type[msgspec.Struct]]] = {}


def _command(function: Callable[..., Any]) -> Callable[..., Any]:
    """Its first argument is the `draft`, the `work` or the `exports`. If it returns a draft, that is the next one."""
    hints, (_, *arguments) = (
        get_type_hints(function, include_extras=True),
        inspect.signature(function).parameters.values(),
    )
    fields = [(x.name, hints[x.name], *([] if x.default is x.empty else [x.default])) for x in arguments]
    _COMMANDS[function.__name__] = function, msgspec.defstruct("Arguments", fields, forbid_unknown_fields=True)  # type: ignore[arg-type]
    return function


class _Request(msgspec.Struct):
    command: str
    revision: int
    arguments: msgspec.Raw


def run(work: Work, exports: Exports, body: bytes) -> Json:
    """An answer has the new `state`, unless the command only asks something."""
    try:
        request = msgspec.json.decode(body, type=_Request)
        function, kind = _COMMANDS[request.command]
        arguments = msgspec.structs.asdict(msgspec.json.decode(request.arguments, type=kind))
    except (msgspec.DecodeError, KeyError, RecursionError, UnicodeError) as error:
        raise InputError(f"That is not a value that the studio can use: {str(error)[:200]}.") from None
    if request.revision != work.revision:
        return {"state": state_of(work), "error": "The home was changed in another window. Here it is as it is now."}
    first = next(iter(inspect.signature(function).parameters))
    result = function({"draft": work.draft, "work": work, "files": (work, exports)}[first], **arguments)
    if isinstance(result, dict):
        return result
    if result is not None:
        work.change(result)
    return {"state": state_of(work)}


for _method in (Work.undo, Work.redo, Work.start_again, Work.save_over):
    _COMMANDS[_method.__name__] = (lambda work, call=_method: call(work)), msgspec.defstruct("Arguments", [])


def _drawn(draft: Draft, edit: Callable[[Plan], object]) -> Draft:
    """Wishes and locks go with their room."""
    edit(plan := Plan(draft.house))
    ids, notes = {None, *(room["id"] for room in plan.rooms)}, draft.notes
    draft = draft.with_house(house := plan.house())
    held = categories_in(house) if house else {}
    if house and (lost := [replace(each, room=None) for each in notes.own if each.id not in held]):
        draft = draft.with_house(replace(house, unplaced=(*house.unplaced, *lost)))
    wishes, locked = tuple(x for x in notes.wishes if x.room in ids), tuple(x for x in notes.locked_rooms if x in ids)
    return draft.with_notes(wishes=wishes, locked_rooms=locked)


@_command
def add_room(draft: Draft, polygon: Polygon, level: Level, room_type: Text | None = None) -> Draft:
    return _drawn(draft, lambda plan: plan.add_room(polygon, room_type, level))


@_command
def reshape_room(draft: Draft, room: Text, polygon: Polygon) -> Draft:
    return _drawn(draft, lambda plan: plan.reshape(room, polygon))


@_command
def name_room(draft: Draft, room: Text, room_type: Text) -> Draft:
    return _drawn(draft, lambda plan: plan.room(room).update(room_type=room_type))


@_command
def delete_room(draft: Draft, room: Text) -> Draft:
    return _drawn(draft, lambda plan: plan.delete_room(room))


@_command
def add_opening(draft: Draft, room: Text, kind: Kind, at: Point, width: Length) -> Draft:
    return _drawn(draft, lambda plan: plan.add_opening(room, kind, at, width))


@_command
def change_opening(
    draft: Draft,
    room: Text,
    kind: Kind,
    index: int,
    at: Point | None = None,
    width: Length | None = None,
    swing: Literal["in", "out", "none"] | None = None,
    hinge: Literal["start", "end"] | None = None,
    sill: Coordinate | None = None,
) -> Draft:
    keys = {"swing": swing, "hinge": hinge, "sill": sill}
    return _drawn(draft, lambda plan: plan.change_opening(room, kind, index, at, width, **keys))


@_command
def delete_opening(draft: Draft, room: Text, kind: Kind, index: int) -> Draft:
    return _drawn(draft, lambda plan: plan.delete_opening(room, kind, index))


@_command
def set_picture(draft: Draft, picture: Picture | None) -> Draft:
    return replace(draft.with_notes(picture=picture if draft.image else None), image=draft.image if picture else None)


@_command
def set_units(draft: Draft, units: Units) -> Draft:
    return draft.with_notes(units=units)


@_command
def set_goal(draft: Draft, goal: Goal) -> Draft:
    return draft.with_notes(goal=goal)


@_command
def set_household(draft: Draft, household: Text) -> Draft:
    house = replace(draft.home, household=household.strip() or None)
    # Reading it back checks the words.
    return draft.with_house(rlss_env.to_house(rlss_env.to_json(house, format="scene")))


@_command
def set_wishes(draft: Draft, wishes: Annotated[tuple[Wish, ...], Meta(max_length=_MOST_WISHES)]) -> Draft:
    brief_of(wishes)
    return draft.with_notes(wishes=wishes)


@_command
def add_own(draft: Draft, name: Text, size: tuple[Length | None, Length | None, Length | None]) -> Draft:
    """A measure that is left out is the usual one."""
    if not name.strip():
        raise InputError("Say what the piece is, such as a sofa.")
    house = draft.home
    taken, usual = categories_in(house), (0, 0, 0) if all(size) else _usual_size(name.strip())
    width, depth, height = (given or other for given, other in zip(size, usual, strict=True))
    own = Unplaced(
        name.strip(), (width, depth, height), next(id for number in count(1) if (id := f"own-{number}") not in taken)
    )
    house = rlss_env.to_house(rlss_env.to_json(replace(house, unplaced=(*house.unplaced, own)), format="scene"))
    return draft.with_house(house).with_notes(own=(*draft.notes.own, *(x for x in house.unplaced if x.id == own.id)))


def _usual_size(name: str) -> Size:
    outline = rlss_env.make_outline([(0, 0), (0, 9), (9, 9), (9, 0)], [])
    try:
        return next(iter(rlss.House((rlss.Room(outline),)).add(name, (4, 4)).pieces)).size
    except InputError:
        raise InputError(
            f"RLSS knows no usual size of {name[:60]!r}. Check the word, or give all three measures."
        ) from None


@_command
def furnish(work: Work, seed: Annotated[int, Meta(ge=0, le=2**53)]) -> Json:
    work.alternatives = furnishing.alternatives(work.draft, seed)
    return show_alternatives(work) | {"state": state_of(work)}


@_command
def show_alternatives(work: Work) -> Json:
    layouts = [
        layout_view(work.draft.with_house(x.house)) | {"remarks": [plain(remark, x.house) for remark in x.remarks]}
        for x in work.alternatives
    ]
    return {"alternatives": layouts}


@_command
def choose(work: Work, index: int) -> Draft:
    if not 0 <= index < len(work.alternatives):
        raise InputError("The home has changed since those layouts were made. Furnish it again.")
    return work.draft.with_house(work.alternatives[index].house)


@_command
def lock_room(draft: Draft, room: Text, locked: bool) -> Draft:
    others = tuple(each for each in draft.notes.locked_rooms if each != room)
    return draft.with_notes(locked_rooms=others + (room,) * locked)


@_command
def lock_piece(draft: Draft, id: Text, locked: bool) -> Draft:
    return draft.with_house(furnishing.with_lock(draft.home, {id}, locked))


@_command
def add_piece(
    draft: Draft, name: Text, room: Text, center: Point | None = None, yaw: Coordinate = 0, size: Size | None = None
) -> Draft:
    """With no `center`, it goes as near to the middle of the room as it may."""
    middle, level = _middle_of(draft, room)
    house = draft.home.add(name, center or middle, yaw=yaw, size=size, level=level)
    [id] = {str(piece.id) for piece in house.pieces} - {str(piece.id) for piece in draft.home.pieces}
    # Stairs learn where they lead.
    return _drawn(draft.with_house(house if center else _settled(house, id)), lambda _: None)


@_command
def place_own(draft: Draft, id: Text, room: Text) -> Draft:
    middle, level = _middle_of(draft, room)
    return draft.with_house(_settled(draft.home.move(id, middle, level=level), id))


def _middle_of(draft: Draft, id: str) -> tuple[Point, int]:
    room = Plan(draft.home).room(id)
    x, z = shapely.maximum_inscribed_circle(shapely.Polygon(room["polygon"]), 0.05).coords[0]
    return (x, z), room.get("level", 0)


def _settled(house: rlss.House, id: str) -> rlss.House:
    return house.move(id, place.center, yaw=place.yaw) if (place := rlss.nearest_place(house, id)) else house


@_command
def move_piece(draft: Draft, id: Text, center: Point, yaw: Coordinate, together: bool) -> Draft:
    return draft.with_house(draft.home.move(id, center, yaw=yaw, together=together))


@_command
def resize_piece(draft: Draft, id: Text, size: Size, center: Point | None = None) -> Draft:
    house = draft.home.resize(id, size)
    return draft.with_house(house.move(id, center) if center else house)


@_command
def delete_piece(draft: Draft, id: Text) -> Draft:
    own = tuple(each for each in draft.notes.own if each.id != id)
    return draft.with_house(draft.home.remove(id)).with_notes(own=own)


@_command
def group(draft: Draft, id: Text, together: bool) -> Json:
    return {"ids": [piece.id for piece in draft.home.group(id, together=together)]}


@_command
def check(draft: Draft, id: Text, center: Point, yaw: Coordinate, together: bool) -> Json:
    """The faults that the house would have if the piece were dropped here."""
    house = draft.home.move(id, center, yaw=yaw, together=together)
    return {"findings": findings_view(rlss.validate(house), draft.home)}


@_command
def nearest(draft: Draft, id: Text, together: bool) -> Json:
    place = rlss.nearest_place(draft.home, id, together=together)
    return {"place": place and pose_view(place)}


@_command
def export(files: tuple[Work, Exports], format: Export) -> Json:
    work, exports = files
    exports.add(work.draft, work.name, format)
    return {"url": f"files/{format}?revision={work.revision}"}
