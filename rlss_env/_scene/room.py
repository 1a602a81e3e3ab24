"""A furnished room, and its pieces."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

from msgspec import Struct
from msgspec.structs import force_setattr

from rlss_env._scene.outline import Outline, Point
from substructures._catalogs import Category, is_real

if TYPE_CHECKING:
    from rewards import Goal

# The `substructure` of a piece that was in the room before.
GIVEN = "given"
# Anything whose underside is higher than this hangs on a wall or rests on something else.
HIGHEST_FOOT = 0.05
Relation = Literal["next_to", "tucked", "on", "facing", "in"]
# The parent bears a piece that has one of these relations.
RESTING = ("on", "in")
StandardName = Literal["real", "thor"]
StairShape = Literal["straight", "l_left", "l_right", "u_left", "u_right"]


class Piece(Struct, frozen=True):
    """One object in a room, as an upright box. Lengths are metres and angles degrees.

    Attributes:
        category: What it is, such as `sofa`.
        center: The middle of its footprint, as (x, z).
        size: Its width, depth and height.
        yaw: How far it is turned clockwise, seen from above. Its front faces (sin yaw, cos yaw).
        elevation: The height of its underside.
        asset_id: Its model in a catalog, or None if it is only a box.
        parent: The index, among the room's pieces, of the piece that it belongs to.
        relation: How it stands to its parent: `next_to`, `tucked` (under it), `on`, `in` or `facing`. What is in
            a drawer has the place that it has while the drawer is shut.
        substructure: The entry of the rule book that placed it, or `given` if the user did.
        color: Red, green and blue from 0 to 1, if it is tinted.
        is_on: For a lamp or a screen, whether it is lit.
        is_dirty: For a bed, whether it is unmade.
        openness: For what opens, from 0 (shut) to 1.
        definition: Its category's entry in a user's own catalog. The piece carries it, so that it can be drawn,
            checked and exported without that file.
        id: Its name in every file that is written. Where this is None, `House.with_ids` gives it one.
        fixed: Whether furnishing leaves it where it is.
        leads_to: For stairs, the id of the room that they lead up to. Their front is their foot.
        shape: For stairs, `l_left`, `l_right`, `u_left` or `u_right`, by the way that one turns while climbing.
            None is `straight`.
    """

    category: str
    center: Point
    size: tuple[float, float, float]
    yaw: float
    elevation: float = 0.0
    asset_id: str | None = None
    parent: int | None = None
    relation: Relation | None = None
    substructure: str | None = None
    color: tuple[float, float, float] | None = None
    is_on: bool | None = None
    is_dirty: bool | None = None
    openness: float | None = None
    definition: Category | None = None
    id: str | None = None
    fixed: bool = False
    leads_to: str | None = None
    shape: StairShape | None = None


class Room(Struct, frozen=True):
    """A room with its contents.

    Attributes:
        outline: The empty room.
        pieces: What is in it. A parent comes before its children.
        standard: The clearances that it is held to: `real`, or the wider ones of `thor`. Unless it is given, it is
            settled when the room first holds a model, and later pieces do not change it. Until then it is None,
            which is judged as `real`.
    """

    outline: Outline
    pieces: tuple[Piece, ...] = ()
    standard: StandardName | None = None

    def __post_init__(self) -> None:
        if self.standard is None and any(piece.asset_id for piece in self.pieces):
            force_setattr(self, "standard", "real" if has_real_pieces(self) else "thor")


class Frame(Struct, frozen=True):
    """One moment of an episode: the room after `action`, which is None at the start.

    `outcome` is that of the step (`tier_1`, `no_fit`, ...). `result` is None until the last frame, and then
    `success` or the reason for the failure. In the task Fit, `waiting` has the pieces that still have to go in.
    In Design, `terms` has each term by name, and `places` each place on offer, with the agent's probability, or 1
    where no agent is known. `choice` is the action's number, which after a frame with `places` is an index into those.
    """

    room: Room
    action: str | None
    outcome: str | None
    reward: float
    score: float
    threshold: float
    footprint: float
    result: str | None = None
    waiting: tuple[Piece, ...] | None = None
    terms: tuple[tuple[str, float], ...] = ()
    goal_score: float | None = None
    places: tuple[tuple[Piece, float], ...] = ()
    choice: int | None = None
    goal: "Goal | None" = None


def stands_on_floor(piece: Piece) -> bool:
    return piece.relation not in RESTING and piece.elevation <= HIGHEST_FOOT


def lies_flat(piece: Piece) -> bool:
    """Whether it is a flat object of the user's or of `real`, such as a rug, which is in nobody's way."""
    if piece.relation == "in":
        return False
    is_users = piece.asset_id is None and piece.substructure in (GIVEN, None)
    return piece.elevation + piece.size[2] <= HIGHEST_FOOT and (is_users or is_real(piece.asset_id))


def has_thor_model(piece: Piece) -> bool:
    """Whether AI2-THOR can show the piece, in its own build or in the user's."""
    return piece.asset_id is not None and not is_real(piece.asset_id)


def has_real_pieces(room: Room) -> bool:
    return any(is_real(piece.asset_id) for piece in room.pieces)


class FurnishedRoom(Struct, frozen=True):
    """An example room to learn from. If `outline_ok` is false, its polygon is a guess and its area is meaningless.

    Rooms with the same `home` are not independent examples. Those with the same `dwelling` are one storey of a home.
    """

    room: Room
    outline_ok: bool
    home: str | None = None
    dwelling: str | None = None


def with_contents(rooms: Sequence[Room], pieces: Mapping[int, tuple[Piece, ...]]) -> tuple[Room, ...]:
    """The rooms with new contents. `pieces` maps a room's index to its new pieces, and other rooms keep theirs."""
    return tuple(Room(room.outline, pieces[index]) if index in pieces else room for index, room in enumerate(rooms))
