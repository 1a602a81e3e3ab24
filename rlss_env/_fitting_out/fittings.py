"""Mirrors, towel rails, wall shelves, paintings, wall TVs, rugs and curtains."""

from collections.abc import Iterator

from rlss_env._fitting_out.space import HIGHEST, Space, at_back_of, is_clear
from rlss_env._geometry import Box, before_edge, box_of, sight_line
from rlss_env._scene import Piece, Window, has_tags, record_of
from substructures._catalogs import Companion, Record, Size, real_assets, real_id, record, records, room_is, room_record

# The categories that have a rule of their own. Any other hangs at the height in its record.
_MIRROR, _TV, _RUG, _CURTAIN = "mirror", "tv", "rug", "curtain"
# The mirror has the first choice of wall. Then come fixtures, storage, and at last ornaments.
_HUNG = sorted(
    (name for name, each in records().items() if each.hangs_at),
    key=lambda name: (name != _MIRROR, record(name).has("decor"), record(name).has("storage")),
)
FITTINGS = frozenset({*_HUNG, _RUG, _CURTAIN})
# Away from a kitchen's run, a wall cabinet is a small one.
_SMALL_CABINET = (0.45, 0.2, 0.65)
_NEAREST_TV, _WALL_TV_DEPTH, _WALL_TV_BOTTOM = 0.5, 0.07, 1.1
# The cosine of the angle by which a wall may be off square to its viewer.
_OPPOSITE = 0.96
_WALL_GAP, _MARGIN, _TRIES = 0.005, 0.08, 12
# Furniture this near to a wall would hide what hangs behind it.
_IN_FRONT = 0.45
# A curtain reaches this far past its window, and ends this far above the floor or the furniture.
_CURTAIN_PAST, _CURTAIN_HEM, _SHORTEST_CURTAIN = 0.15, 0.07, 1.1


def add_fittings(space: Space) -> None:
    """Add what the room type usually has, and what is wanted. A category that the room has already is left alone."""
    odds = room_record(space.outline.room_type).fittings
    has_mirror = _hang_mirrors_over_basins(space)
    if space.wants(_CURTAIN, odds.get(_CURTAIN, (0.0,))[0]):
        for window in space.outline.windows:
            _hang_curtain(space, window)
    if space.wants(_TV, odds.get(_TV, (0.0,))[0]):
        hang_tv(space)
    for category in _HUNG:
        first, *further = odds.get(category, (0.0,))
        if space.wants(category, first) and not (category == _MIRROR and has_mirror):
            draw = space.rng.random() * first
            for _ in range(1 + sum(draw < chance for chance in further)):
                any(space.hang(piece) for piece in places_on_walls(space, category))
    if space.wants(_RUG, odds.get(_RUG, (0.0,))[0]):
        _lay_rug(space)


def hosts_of(space: Space, category: str, relation: str) -> Iterator[tuple[Piece, Companion]]:
    """The room's pieces that a category belongs with in this way, the best first."""
    for companion in record(category).companions_by(relation):
        ranked = [(record_of(piece).rank_in(companion), index) for index, piece in enumerate(space.pieces)]
        for _, index in sorted((rank, index) for rank, index in ranked if rank is not None):
            yield space.pieces[index], companion


def _hang_mirrors_over_basins(space: Space) -> bool:
    if not room_is(space.outline.room_type, "washing") or not space.wants(_MIRROR, 1.0):
        return False
    _, depth, height = real_assets(_MIRROR)[0].size
    mirrors = [
        at_back_of(box_of(x), x.yaw, _MIRROR, 0.0, (x.size[0], depth, height), x.size[2] + over.within)
        for x, over in hosts_of(space, _MIRROR, "over")
    ]
    return sum(map(space.hang, mirrors)) > 0


def wall_piece(wall: Box, category: str, right: float, size: Size, elevation: float) -> Piece:
    yaw = round(wall.yaw % 360, 3) % 360
    return at_back_of(Box(*wall[:5], -_WALL_GAP, *wall[6:]), yaw, category, right, size, elevation)


def places_on_walls(
    space: Space, category: str, size: Size | None = None, known: Record | None = None
) -> Iterator[Piece]:
    """Places for a piece: centred over suitable furniture, and then on the walls, where nothing hides it."""
    rng, known, sizes = space.rng, known or record(category), [asset.size for asset in real_assets(category)]
    if size is None:
        size = sizes[-1] if category == _MIRROR else rng.choice(sizes)
        size = _SMALL_CABINET if known.has("storage") and not known.has("shelves") else size
    elevation = (known.hangs_at or 0.0) - size[2] / 2
    # A mirror that goes over a basin is there already.
    wide = [x for x in space.pieces if x.size[0] >= size[0]] if category != _MIRROR and known.companions else []
    hosts = ((x, known.companion(record_of(x))) for x in wide)
    below = [(piece, over) for piece, over in hosts if over and over.relation == "over"]
    for piece, over in rng.sample(below, len(below)):
        yield at_back_of(box_of(piece), piece.yaw, category, 0.0, size, max(elevation, piece.size[2] + over.within))
    walls = [wall for wall in space.walls if wall.half_width > size[0] / 2 + _MARGIN]
    for wall in rng.choices(walls, [wall.half_width for wall in walls], k=_TRIES) if walls else ():
        slack = wall.half_width - size[0] / 2 - _MARGIN
        piece = wall_piece(wall, category, rng.uniform(-slack, slack), size, elevation)
        box = box_of(piece)
        before = Box(*box.at(0.0, _IN_FRONT / 2), *box[2:4], box.half_width + _MARGIN, _IN_FRONT / 2, *box[6:])
        if is_clear(before, space.boxes) and (not space.tubs or is_clear(box._replace(bottom=0.0), space.tubs)):
            yield piece


def hang_tv(space: Space, size: Size | None = None) -> None:
    """Hang it on the wall straight ahead of a sofa, a bed or a table, if nothing tall is in between."""
    width, depth, height = size or space.rng.choice(real_assets(_TV)[1:4]).size
    for viewer, farthest in [(box_of(piece), each.within) for piece, each in hosts_of(space, _TV, "opposite")]:
        for wall in space.walls:
            right, distance = wall.local(viewer.at(0.0, viewer.half_depth))
            if not (viewer.sin * wall.sin + viewer.cos * wall.cos < -_OPPOSITE and _NEAREST_TV < distance < farthest):
                continue
            tv = wall_piece(wall, _TV, right, (width, depth if size else _WALL_TV_DEPTH, height), _WALL_TV_BOTTOM)
            view = sight_line(viewer, box_of(tv))
            if is_clear(view, space.boxes) and not view.is_crossed(space.edges) and space.hang(tv):
                space.views.append(view)
                return


def _hang_curtain(space: Space, window: Window) -> None:
    """It ends above whatever stands under the window. A window over a worktop gets none."""
    wall, depth = before_edge(window.start, window.end), real_assets(_CURTAIN)[0].size[1]
    units = [box_of(x) for x in space.pieces if has_tags(x, "worktop")]
    for past in (_CURTAIN_PAST, 0.0):
        side = wall.half_width + past
        under = [box.top for _, box in wall.meetings(space.boxes, (-side, 0.0, side, depth + 2 * _WALL_GAP))]
        bottom = max(under, default=0.0) + _CURTAIN_HEM
        piece = wall_piece(wall, _CURTAIN, 0.0, (2 * side, depth, HIGHEST - 0.01 - bottom), bottom)
        is_free = not wall.meetings(units, (-side, 0.0, side, _IN_FRONT))
        if is_free and piece.size[2] >= _SHORTEST_CURTAIN and space.hang(piece, at_window=True):
            return


def _lay_rug(space: Space) -> None:
    """Lay it under the first piece that suits one, clear of the walls and the doors."""
    height = real_assets(_RUG)[0].size[2]
    for piece, under in hosts_of(space, _RUG, "under"):
        for margin in (under.within, 0.6 * under.within):
            # A bed's rug leaves its head free.
            ahead = 0.55 * has_tags(piece, "bed")
            size = round(piece.size[0] + 2 * margin, 2), round(piece.size[1] + 2 * (margin - ahead), 2)
            x, z = box_of(piece).at(0.0, ahead)
            rug = Piece(_RUG, (round(x, 4), round(z, 4)), (*size, height), piece.yaw, asset_id=real_id(_RUG))
            if is_clear(box := box_of(rug), space.entries) and not box.is_crossed(space.edges):
                space.add(rug)
                return
