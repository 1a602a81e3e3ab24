"""A house: a floor plan, its pieces and its finishes. It needs nothing of any simulator."""

from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import MOST_ACROSS, relations_of, with_wells
from rlss_env._geometry.walking import free_floor, route_by_stairs
from rlss_env._home import edits
from rlss_env._home.arguments import degrees, is_called, measures, new_piece, number, place_of, point
from rlss_env._scene import (
    FIRST_ROOM,
    WALKER_RADIUS,
    Finish,
    FloorPlan,
    Material,
    Piece,
    Point,
    Pose,
    Relation,
    Room,
    Unplaced,
    as_piece,
    check_parents,
    floor_heights,
    ground_level,
    named,
    on_level,
    on_the_ground,
    plan_of,
    with_names,
)
from substructures._files import InputError, suggest


class House(Struct, frozen=True):
    """A home of one or more rooms. Only `rooms` is needed: an exporter chooses whatever else its target requires.

    A house never changes: `add`, `move` and `remove` return a new one. They allow a layout that breaks a hard
    constraint, which `validate` then reports. If they put a piece on the `start`, that moves to free floor.
    Lengths are metres, points are (x, z), and a yaw is in degrees, clockwise from above.

    Attributes:
        rooms: The furnished rooms, in common coordinates. Each outline has a `level`, and stairs join the levels.
        finishes: Empty, or for each room its `wall` and `floor` materials, and the models in its `doors` and
            `windows`. A material has a catalog's `name`, a `color`, or both.
        ceiling: The material of all ceilings.
        exterior: The material on the outside of the walls.
        ceiling_height: In metres.
        skybox: A catalog's name for the sky outside.
        start: Where a person or a robot begins, on the ground floor: a `position` (x, z), and a `yaw` in degrees.
        spec: The name of the house spec that it was generated from.
        front_door: The middle of the door by which the home is entered, as (x, z), if that is known.
        unplaced: Your own pieces that have no place yet. Furnishing places them, and so does `move`.
        household: Who lives there, in words such as `1 couple, 2 children`. Furnishing provides for them.
        look: Another number gives other styles of furniture in 3D, and other colours where no finish sets them.
    """

    rooms: tuple[Room, ...]
    finishes: tuple[Finish, ...] = ()
    ceiling: Material | None = None
    exterior: Material | None = None
    ceiling_height: float | None = None
    skybox: str | None = None
    start: Pose | None = None
    spec: str | None = None
    front_door: Point | None = None
    unplaced: tuple[Unplaced, ...] = ()
    household: str | None = None
    look: int = 0

    @property
    def plan(self) -> FloorPlan:
        """The house without its contents: its walls, and which rooms each door joins."""
        return plan_of(self.rooms, self.ceiling_height)

    @property
    def levels(self) -> dict[int, float]:
        """Each level that has a room, from the lowest up, with the height of its floor above the ground floor."""
        return floor_heights(self.rooms, self.ceiling_height)

    def storey(self, level: int) -> "House":
        """Return the rooms of one level as a house of its own, on level 0. Its stairs lead nowhere, and ids are kept.

        Raises:
            InputError: No room is on that level.
        """
        house, kept = self.with_ids(), on_level(self.rooms, self._level(level))
        is_ground = level == ground_level(self.rooms)
        rooms = tuple(on_the_ground(house.rooms[k], self.ceiling_height) for k in kept)
        ids = {room.outline.id for room in rooms}
        return replace(
            house,
            rooms=rooms,
            finishes=tuple(self.finishes[k] for k in kept) if self.finishes else (),
            start=self.start if is_ground else None,
            front_door=self.front_door if is_ground else None,
            unplaced=tuple(x for x in house.unplaced if x.room in ids or (is_ground and x.room is None)),
        )

    def with_ids(self) -> "House":
        """The same house, with every piece under the unique `id` that it has in the files that are written.

        A piece keeps its own id, unless an earlier piece has it too. Any other gets `Type|room|number`.
        """
        ids = [piece.id for room in self.rooms for piece in room.pieces]
        ids += [each.id for each in self.unplaced]
        taken = set(ids)
        if None not in taken and len(taken) == len(ids):
            return self
        seen: set[str | None] = {None}
        rooms = [
            replace(room, pieces=named(room.pieces, number, taken, seen))
            for number, room in enumerate(self.rooms, FIRST_ROOM)
        ]
        return replace(self, rooms=tuple(rooms), unplaced=with_names(self.unplaced, seen))

    @property
    def pieces(self) -> list[Piece]:
        """The pieces of all rooms, each with its `id`."""
        return [piece for room in self.with_ids().rooms for piece in room.pieces]

    def find(self, name: str | None = None, *, room: str | None = None, level: int | None = None) -> list[Piece]:
        """Return the pieces that have a name, each with its `id`.

        Args:
            name: An id, a category, an everyday word such as `couch`, or a tag such as `seat`. So `sofa` finds a
                corner sofa too. None finds every piece.
            room: Look only in the room with this id, or else in the rooms of this type.
            level: Look only on this level.

        Raises:
            InputError: No room has that id or type, or is on that level.
        """
        rooms = self.with_ids().rooms
        chosen = [x for x in rooms if room in (None, x.outline.id)] or [x for x in rooms if room == x.outline.room_type]
        if room is not None and not chosen:
            known = {word for each in rooms for word in (each.outline.id, each.outline.room_type)}
            raise InputError(f"No room has the id or the type {str(room)[:100]!r}. {suggest(str(room), known)}")
        chosen = chosen if level is None else [chosen[k] for k in on_level(chosen, self._level(level))]
        pieces = [piece for each in chosen for piece in each.pieces]
        return (
            pieces if name is None else [x for x in pieces if x.id == name] or [x for x in pieces if is_called(x, name)]
        )

    def room_of(self, id: str) -> Room:
        """Return the room that holds the piece with this `id`."""
        rooms = self.with_ids().rooms
        return rooms[place_of(rooms, id).room]

    def relations(self, id: str) -> list[tuple[str, Relation, str]]:
        """Return how the piece with this `id` stands to others, and they to it, such as `("lamp-1", "on", "desk-1")`.

        A relation is `on`, `in`, `tucked`, `next_to` or `facing`. Where a piece states none, it is inferred.
        """
        rooms = self._rooms_to_edit()
        place = place_of(rooms, id)
        pieces = rooms[place.room].pieces
        return [
            (str(pieces[index].id), link.relation, str(pieces[link.parent].id))
            for index, link in enumerate(relations_of(pieces))
            if link and place.piece in (index, link.parent)
        ]

    def free_floor(self, radius: float = WALKER_RADIUS, *, level: int | None = None) -> BaseGeometry:
        """Return where the centre of a disc of this `radius` can be, as a Shapely polygon or several.

        Doors between rooms stand open, and those that lead outdoors are shut. A rug is no obstacle.
        It is the floor of one `level`, by default the ground floor, without its stairs and their wells.
        """
        rooms = with_wells(self.rooms, self.ceiling_height)
        return free_floor(
            [rooms[k] for k in on_level(rooms, self._level(level))], number("radius", radius, 0, MOST_ACROSS)
        )

    def route(
        self,
        start: Sequence[float],
        goal: Sequence[float],
        radius: float = WALKER_RADIUS,
        *,
        level: int | None = None,
        goal_level: int | None = None,
    ) -> list[Point] | None:
        """Return the shortest way over the `free_floor` from `start` to `goal`, as points that include both.

        It is None if a disc of this `radius` does not fit at one of them, or cannot get through. It starts on `level`,
        by default the ground floor. If it ends on another `goal_level`, it follows the middle of the stairs.
        """
        first = self._level(level), point("start", start)
        last = self._level(level if goal_level is None else goal_level), point("goal", goal)
        return route_by_stairs(self.rooms, first, last, number("radius", radius, 0, MOST_ACROSS), self.ceiling_height)

    def add(
        self,
        piece: str | Piece,
        center: Sequence[float] | None = None,
        *,
        yaw: float | None = None,
        size: Sequence[float] | None = None,
        elevation: float | None = None,
        on: str | None = None,
        id: str | None = None,
        level: int | None = None,
    ) -> "House":
        """Return the house with one more piece, which comes last in its room and is `fixed`.

        A thing such as a lamp lands on whatever is beneath it, and a chair at a table is tucked under it.

        Args:
            piece: A category or an everyday word, or a `Piece` to copy, whose values the other arguments override.
            center: Where it stands, which decides its room. With `on`, the default is the middle of that piece.
            yaw: The default is 0, or with `on` that piece's yaw.
            size: Its width, depth and height. The default is a usual size of its category.
            elevation: The height of its underside, for a piece that hangs on a wall.
            on: The id of a piece to put it on.
            id: The default is like `sofa-1`.
            level: Its storey. The default is the ground floor.

        Raises:
            InputError: The id is taken, the centre is in no room, or the category is unknown and has no `size`.
        """
        rooms, waiting = self._rooms_to_edit(), [each.id for each in self.with_ids().unplaced]
        new, support = new_piece(rooms, piece, size, id, waiting), None if on is None else place_of(rooms, on)
        if support:
            under = rooms[support.room].pieces[support.piece]
            new = replace(new, center=edits.middle_of_top(under), yaw=under.yaw)
        elif center is None and not isinstance(piece, Piece):
            raise InputError(
                f"The {new.category} has no place. Give its `center`, or the id of a piece that it is `on`."
            )
        return self._with_rooms(
            rooms, edits.added(rooms, _posed(new, center, yaw, elevation, on), support, self._level(level))
        )

    def move(
        self,
        id: str,
        center: Sequence[float] | None = None,
        *,
        yaw: float | None = None,
        elevation: float | None = None,
        on: str | None = None,
        level: int | None = None,
        together: bool = False,
    ) -> "House":
        """Return the house with a piece moved or turned. What is on it, in it or tucked under it comes along.

        A piece that rested on another lands on whatever is now beneath it. A relation that no longer holds is dropped.

        Args:
            id: The piece's id. One of the `unplaced` gets its place in this way, and is then `fixed`.
            center: Its new place, which may be in another room. With `on`, the default is the middle of that piece.
            yaw: Its new yaw.
            elevation: The new height of its underside, for a piece that hangs on a wall.
            on: The id of a piece to put it on.
            level: Its new storey. By default it stays on its own.
            together: Also move what belongs next to it, such as a bed's nightstands.

        Raises:
            InputError: No piece has that id, or an argument is not a finite number.
        """
        for own in (each for each in self.with_ids().unplaced if each.id == id):
            if center is None and on is None:
                raise InputError(f"The {own} has no place. Give its `center`, or the id of a piece that it is `on`.")
            level = next((x.outline.level for x in self.rooms if x.outline.id == own.room and level is None), level)
            return self.remove(id).add(as_piece(own), center, yaw=yaw, elevation=elevation, on=on, level=level)
        rooms = self._rooms_to_edit()
        place, support = place_of(rooms, id), None if on is None else place_of(rooms, on)
        piece = rooms[place.room].pieces[place.piece]
        if support:
            piece = replace(piece, center=edits.middle_of_top(rooms[support.room].pieces[support.piece]))
        level = rooms[place.room].outline.level if level is None else self._level(level)
        return self._with_rooms(
            rooms, edits.moved(rooms, place, _posed(piece, center, yaw, elevation, on), support, level, together)
        )

    def resize(self, id: str, size: Sequence[float]) -> "House":
        """Return the house in which the piece of this `id` has another `size`: a width, a depth and a height.

        Its back stays where it is. The small things that RLSS put in it are removed, and so are those on it if it
        shrinks. A model of AI2-THOR's cannot be resized, so it becomes a box.
        """
        rooms = self._rooms_to_edit()
        return self._with_rooms(rooms, edits.resized(rooms, place_of(rooms, id), measures(size)))

    def group(self, id: str, *, together: bool = False) -> list[Piece]:
        """Return the piece of this `id`, and then all that `move` takes along, with or without `together`."""
        rooms = self._rooms_to_edit()
        place = place_of(rooms, id)
        pieces = rooms[place.room].pieces
        return [pieces[index] for index in edits.carried_by(pieces, place.piece, together)]

    def remove(self, id: str) -> "House":
        """Return the house without the piece of this `id`, and without what rests on it or is tucked under it."""
        rooms, waiting = self._rooms_to_edit(), self.with_ids().unplaced
        if any(each.id == id for each in waiting):
            return replace(self, rooms=rooms, unplaced=tuple(each for each in waiting if each.id != id))
        return replace(self, rooms=edits.removed(rooms, place_of(rooms, id)))

    def _level(self, level: int | None) -> int:
        if level is not None and level not in (levels := list(self.levels)):
            raise InputError(f"No room is on level {str(level)[:40]}. Give one of {', '.join(map(str, levels))}.")
        return ground_level(self.rooms) if level is None else level

    def _rooms_to_edit(self) -> tuple[Room, ...]:
        check_parents(self.rooms)
        return self.with_ids().rooms

    def _with_rooms(self, old: tuple[Room, ...], new: tuple[Room, ...]) -> "House":
        return replace(self, rooms=new, start=edits.start_after(self.start, old, new))


def _posed(piece: Piece, center: object, yaw: float | None, elevation: float | None, on: str | None) -> Piece:
    """The piece with those of the values that were given."""
    if on is not None and elevation is not None:
        raise InputError("A piece that is `on` another has the height of that one's top. Leave out `elevation`.")
    return replace(
        piece,
        center=piece.center if center is None else point("center", center),
        yaw=piece.yaw if yaw is None else degrees(yaw),
        elevation=piece.elevation if elevation is None else number("elevation", elevation, 0, MOST_ACROSS),
    )
