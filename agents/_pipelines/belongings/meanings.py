"""What an unplaced piece is, and why it may find no place."""

import difflib
import math
from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from rlss_env._formats import format_of, open_house
from rlss_env._planning import Brief, check_brief, for_room
from rlss_env._posing import real_piece
from rlss_env._scene import TOUCHING, Piece, Room, Unplaced, as_piece, record_of
from substructures import InputError
from substructures._catalogs import Category, real_asset, real_id, record, records, tagged
from substructures._files import Json

_TYPO_SIMILARITY = 0.85
# A bed that is wider than this, and than it is long, has probably had the two swapped.
_LENGTH_OF_A_BED = 1.85
_DEEPEST_STRAIGHT_SOFA = 1.35
# Furniture that is no longer than this has probably been given in metres, in a file whose units are smaller.
_TOO_TINY = 0.07


def meant_by(own: Unplaced, room_type: str, definitions: Mapping[str, Category]) -> Piece:
    """The piece under the category that its name and its size mean: a `bed` is a single or a double one."""
    piece = replace(as_piece(own), definition=own.definition or definitions.get(own.category))
    piece = real_piece(piece, room_type)
    if not (piece.asset_id or piece.definition) and (name := record_of(piece).name) in records():
        piece = real_piece(replace(piece, category=name), room_type)
    if record_of(piece).has("sofa") and not piece.definition and piece.size[1] > _DEEPEST_STRAIGHT_SOFA:
        piece = replace(piece, category=max(tagged("sofa"), key=lambda name: record(name).sizes[0][1]))
    model = real_asset(real_id(piece.category), piece.size)
    return replace(
        piece, asset_id=model.id if model else None, definition=piece.definition or definitions.get(piece.category)
    )


def check_names(unplaced: Sequence[Unplaced], known: Sequence[str] = ()) -> None:
    """An unknown category is placed as a box, but a near miss of a known one is refused as a slip."""
    names = sorted({*records(), *known})
    for own in (each for each in unplaced if not each.definition and record(each.category).name not in names):
        for meant in difflib.get_close_matches(own.category[:60], names, 1, _TYPO_SIMILARITY):
            raise InputError(f"The object {str(own.id)[:60]!r} is a {own.category[:60]!r}. Did you mean {meant!r}?")


def doubts_about(unplaced: Sequence[Unplaced]) -> Iterator[str]:
    for own in unplaced:
        known = record_of(meant_by(own, "", {}))
        if known.place == "floor" and max(own.size) < _TOO_TINY:
            yield f"The {own} is tiny. Give its size in the `units` of the file."
        if known.has("bed") and own.size[0] > max(own.size[1], _LENGTH_OF_A_BED):
            yield f"The {own} is wider than it is long. Give a bed's size as [width, length, height]."


def notes_on_resizing(data: Json, placed: Sequence[Piece]) -> Iterator[str]:
    """What became of the user's pieces in house JSON, whose models have sizes of their own."""
    if placed and format_of(data) == "thor":
        written = {piece.id: piece for room in open_house(data, "house").rooms for piece in room.pieces}
        changed = [x for x in placed if x.id not in written or math.dist(x.size, written[x.id].size) > TOUCHING]
        if ids := ", ".join(repr(str(piece.id)[:60]) for piece in changed):
            yield (
                f"AI2-THOR cannot resize a model, so these have another size than yours: {ids}. "
                "With --format scene, glb, mjcf, usd or html they keep theirs."
            )


def obstacle_to(piece: Piece, room: Room, brief: Brief, ceiling: float | None) -> str | None:
    """Why the piece cannot go into this room, whatever the layout."""
    if ceiling and piece.size[2] > ceiling:
        return f"it is taller than the ceiling, which is at {ceiling:g} m"
    exclusions = Brief(exclusions=for_room(brief, room.outline).exclusions)
    broken = [wish for wish, is_met in check_brief(Room(room.outline, (piece,)), exclusions) if not is_met]
    return f"the brief says: {broken[0]}" if broken else None


def note_on(own: Unplaced, rooms: Sequence[str], obstacle: str | None) -> str:
    """Says that a piece stays unplaced. `rooms` has the ids of those that were tried."""
    if obstacle or not rooms:
        return f"The {own} is not placed: {obstacle or 'no room that is being furnished suits it'}."
    return (
        f"The {own} is not placed: no place was found in {', '.join(map(repr, rooms))} that leaves the doors, the "
        "windows and the other pieces usable. Try another --seed, or give it a `center`."
    )
