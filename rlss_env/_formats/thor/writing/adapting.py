"""Adapting any `House` to what AI2-THOR can build: its materials, its models, and walls of no thickness."""

import math
from collections.abc import Collection, Sequence
from itertools import chain, repeat

from msgspec.structs import replace

from rlss_env._formats.thor.finishes import with_thors_finishes
from rlss_env._formats.thor.fittings import OVERHANG, fitting_ids, model
from rlss_env._formats.thor.reach import agent_start
from rlss_env._formats.thor.writing.essentials import with_essentials
from rlss_env._formats.thor.writing.stand_ins import with_stand_ins
from rlss_env._geometry import to_plan, with_closed_gaps, with_shared_edges
from rlss_env._geometry.walking import start_pose
from rlss_env._home import House, start_after
from rlss_env._houses import kind_of
from rlss_env._scene import (
    NUMBERED_ID,
    TOUCHING,
    Door,
    Finish,
    Fitting,
    Material,
    Piece,
    Pose,
    Room,
    Window,
    asset_of,
    contents_in,
    has_real_pieces,
    has_thor_model,
    stands_on_floor,
    without,
)
from substructures._catalogs import is_real, load_catalog, thor
from substructures._files import InputError

# A piece has the size of its model if they agree to within this.
_SAME_SIZE = 0.001


def for_thor(house: House, seed: int, notes: list[str]) -> House:
    """The house with every finish set, and ids for its pieces. `notes` gets what THOR cannot show."""
    if len(house.finishes) not in (0, len(house.rooms)):
        raise InputError(
            f"The house has {len(house.rooms)} rooms and {len(house.finishes)} finishes. Give one for each, or none."
        )
    plan = with_shared_edges(with_closed_gaps(house.plan))
    # Ids come before the stand-ins, so that they are those of the same house as a scene file.
    house = house.with_ids() if any(map(has_real_pieces, house.rooms)) else house
    for portal in (each for each in plan.portals if each.depth > TOUCHING and each.room < (each.behind or 0)):
        names = " and ".join(repr(plan.outlines[room or 0].id) for room in (portal.room, portal.behind))
        notes.append(f"The gap in a doorway between {names} could not be closed, so it does not connect them.")
    joined = tuple(replace(room, outline=outline) for outline, room in zip(plan.outlines, house.rooms, strict=True))
    joined = _emptied(joined, notes)
    changed = tuple(map(with_essentials, joined))
    rooms = tuple(
        replace(room, pieces=_with_models(with_stand_ins(room.pieces), not house.finishes, notes)) for room in changed
    )
    house = replace(
        house,
        rooms=rooms,
        start=house.start if changed == joined else _start(house, joined, changed),
        finishes=tuple(_finish(room, finish, notes) for room, finish in zip(rooms, house.finishes, strict=False)),
        ceiling=_material(house.ceiling, notes),
        exterior=_material(house.exterior, notes),
        skybox=house.skybox if _is_known("skybox", house.skybox, thor().skyboxes, notes) else None,
    )
    asked = house.ceiling_height
    house = with_thors_finishes(house, seed)
    if asked and house.ceiling_height != asked:
        notes.append(
            f"The ceiling was raised from {asked:g} to {house.ceiling_height:.2f} m, to clear what is under it."
        )
    return replace(house, start=agent_start(house.rooms, house.start)).with_ids()


def _emptied(rooms: tuple[Room, ...], notes: list[str]) -> tuple[Room, ...]:
    """Without what is in furniture that has no model of THOR's, since a stand-in has other shelves."""

    def emptied(room: Room) -> Room:
        return without(room, lambda x: x.relation == "in" and not has_thor_model(room.pieces[x.parent or 0]))

    found = tuple(emptied(room) if contents_in(room.pieces) else room for room in rooms)
    if lost := sum(len(old.pieces) - len(new.pieces) for old, new in zip(rooms, found, strict=True)):
        notes.append(f"AI2-THOR's furniture has other shelves than ours, so the {lost} things inside are left out.")
    return found


def _start(house: House, old: tuple[Room, ...], new: tuple[Room, ...]) -> Pose | None:
    """The start after pieces have moved. One that a user chose stays, unless a piece now stands on it."""
    return None if house.start == start_pose(house.rooms) else start_after(house.start, old, new)


def _is_known(what: str, name: str | None, known: Collection[str], notes: list[str]) -> bool:
    if name is not None and name not in known:
        notes.append(f"AI2-THOR has no {what} {name!r}, so another was chosen.")
        return False
    return True


def _material(material: Material | None, notes: list[str]) -> Material | None:
    if material is None or kind_of(material) or _is_known("material", material.name, thor().materials, notes):
        return material
    return Material(color=material.color) if material.color else None


def _finish(room: Room, finish: Finish, notes: list[str]) -> Finish:
    """The finish without the materials and models that THOR lacks, and without fittings that are too wide."""

    def fitting(opening: Door | Window, given: Fitting | None) -> Fitting | None:
        if not given or not _is_known("door or window", given.asset_id, fitting_ids(), notes):
            return None
        if opening.asset_id not in (None, given.asset_id):
            notes.append(f"An opening asks for {opening.asset_id!r}, but its fitting, {given.asset_id}, comes first.")
        if given.count * given.scale * model(given.asset_id).hole.width <= opening.width + OVERHANG:
            return given
        notes.append(f"{given.asset_id} is too wide for its opening in {room.outline.id!r}, so another was chosen.")
        return None

    def fittings(openings: Sequence[Door | Window], given: Sequence[Fitting | None]) -> tuple[Fitting | None, ...]:
        return tuple(map(fitting, openings, chain(given, repeat(None))))

    doors, windows = fittings(room.outline.doors, finish.doors), fittings(room.outline.windows, finish.windows)
    wall, floor = _material(finish.wall, notes), _material(finish.floor, notes)
    return replace(finish, wall=wall, floor=floor, doors=doors, windows=windows)


def _with_models(pieces: tuple[Piece, ...], is_bare: bool, notes: list[str]) -> tuple[Piece, ...]:
    """A box that a user put on the floor gets a model. Boxes that an agent or an export left without one stay so."""
    supports = {piece.parent for piece in pieces if piece.relation == "on" and piece.asset_id}
    result = []
    for index, piece in enumerate(pieces):
        if piece.id and piece.asset_id and not is_real(piece.asset_id):
            piece = _as_its_model(piece, notes)
        is_users = is_bare or (piece.id is not None and not NUMBERED_ID.fullmatch(piece.id))
        if is_users and not (piece.asset_id or piece.substructure or index in supports) and stands_on_floor(piece):
            piece = _with_largest_model(piece)
        result.append(piece)
    return tuple(result)


def _as_its_model(piece: Piece, notes: list[str]) -> Piece:
    asset = asset_of(piece)
    if asset is None:
        notes.append(f"AI2-THOR has no model {piece.asset_id!r}, which {piece.id!r} asks for.")
        return replace(piece, asset_id=None)
    if math.dist(asset.size, piece.size) > _SAME_SIZE:
        notes.append(f"AI2-THOR cannot resize a model, so {piece.id!r} has the size of {piece.asset_id}.")
        return replace(piece, size=asset.size)
    return piece


def _with_largest_model(piece: Piece) -> Piece:
    """The model that covers most of the box's floor without leaving it. Their backs are flush."""
    catalog, (width, depth, _) = load_catalog(), piece.size
    names = [name for name, entry in catalog.categories.items() if piece.category in (name, *entry.aliases)]
    fitting = (x for name in names for x in catalog.assets[name] if x.size[0] <= width and x.size[1] <= depth)
    asset = max(fitting, key=lambda asset: asset.size[0] * asset.size[1], default=None)
    if asset is None:
        return piece
    [center] = to_plan(piece, [(0.0, (asset.size[1] - depth) / 2)])
    return replace(piece, center=center, size=asset.size, elevation=0.0, asset_id=asset.id)
