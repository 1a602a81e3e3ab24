"""The ids that RLSS gives to pieces."""

import re
from collections.abc import Sequence
from itertools import count

from msgspec.structs import replace

from rlss_env._scene.kinds import asset_of, has_tags, type_of
from rlss_env._scene.room import GIVEN, Piece

# The number of a house's first room in ids. As in ProcTHOR, 1 stands for the outdoors.
FIRST_ROOM = 2
# The form of the ids that RLSS gives: a type, the number of the room, and that of the piece.
NUMBERED_ID = re.compile(r"[^|]+\|(\d+)\|(\d+)")


def named(pieces: Sequence[Piece], number: int, taken: set[str | None], seen: set[str | None]) -> tuple[Piece, ...]:
    """One room's pieces with ids. New ids avoid `taken`, and repeats of `seen` are replaced. Both sets grow."""
    result = []
    for index, piece in enumerate(pieces):
        if piece.id in seen:
            kind = type_of(piece) or (asset.type if (asset := asset_of(piece)) else piece.category)
            if (name := f"{kind}|{number}|{index}") in taken:
                name = next(new for k in count(len(pieces)) if (new := f"{kind}|{number}|{k}") not in taken)
            piece = replace(piece, id=name)
            taken.add(name)
        seen.add(piece.id)
        result.append(piece)
    return tuple(result)


def is_users(piece: Piece) -> bool:
    """Whether a piece with an id came from a user or from another program, and was not placed by RLSS."""
    return piece.substructure == GIVEN or (piece.substructure is None and not NUMBERED_ID.fullmatch(piece.id or ""))


def is_clutter(piece: Piece) -> bool:
    """Whether it is a small thing that RLSS added. Pillows, lamps and others that a rule book placed are not."""
    is_ours = piece.substructure is None and not is_users(piece) and not piece.fixed
    return is_ours and has_tags(piece, "small") and not has_tags(piece, "plumbing")


def is_built_in(piece: Piece) -> bool:
    """Whether it is fixed unless its file says otherwise: the user's stairs, fireplace, radiator or column."""
    return is_users(piece) and has_tags(piece, "built_in")


def with_fixed(piece: Piece, stated: bool | None) -> Piece:
    """The piece as its file has it. `stated` is None if the file does not say whether it is fixed."""
    fixed = is_built_in(piece) if stated is None else stated
    return piece if fixed is piece.fixed else replace(piece, fixed=fixed)


def fixed_to_state(piece: Piece) -> bool | None:
    """What a file must say under `fixed`, for the piece to be read back as it is."""
    return piece.fixed if piece.fixed or is_built_in(piece) else None
