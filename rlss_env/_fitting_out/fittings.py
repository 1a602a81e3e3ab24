"""Mirrors, towel rails, wall shelves, paintings, wall TVs, rugs and curtains."""

import math
from collections.abc import Iterator

from rlss_env._fitting_out.space import HIGHEST, Space, at_back_of, is_clear
from rlss_env._geometry import Box, before_edge, box_of, sight_line
from rlss_env._scene import Piece, Window
from substructures._catalogs import Size, real_assets, real_id

# For each room type, the chance of trying for one piece of a category, for a second, and so on. Those that the real
# homes in NOTICE list follow them. Rugs and curtains are our choice.
_LIVING = {
    "painting": (0.8, 0.45, 0.13),
    "mirror": (0.26,),
    "wall_shelf": (0.22, 0.09),
    "rug": (0.6,),
    "curtain": (0.7,),
}
_ODDS: dict[str, dict[str, tuple[float, ...]]] = {
    "bathroom": {"towel_rail": (0.75,), "wall_cabinet": (0.2,), "wall_shelf": (0.06,)},
    "bedroom": {
        "painting": (0.5, 0.12),
        "mirror": (0.55,),
        "wall_shelf": (0.1, 0.05),
        "rug": (0.3,),
        "curtain": (0.8,),
    },
    "dining_room": _LIVING,
    "dressing_room": {"mirror": (0.9,)},
    "hallway": {"painting": (0.4, 0.2), "mirror": (0.45,), "wall_shelf": (0.12,)},
    "kitchen": {"painting": (0.13,), "wall_shelf": (0.07,)},
    "living_kitchen": _LIVING,
    "living_room": _LIVING,
    "office": {"painting": (0.5, 0.12), "mirror": (0.12,), "wall_shelf": (0.25, 0.12), "curtain": (0.5,)},
    "storage": {"wall_shelf": (1.0, 0.6)},
    "studio": _LIVING,
    "utility": {"wall_cabinet": (0.35,), "wall_shelf": (0.5,)},
}
# The height of the middle of what hangs on a free wall.
_MIDDLES = {"mirror": 1.15, "towel_rail": 1.2, "wall_cabinet": 1.8, "wall_shelf": 1.55, "painting": 1.55}
FITTINGS = frozenset({*_MIDDLES, "rug", "curtain"})
# What a painting or a shelf is centred over, and what a rug lies under, with the rug's margin.
_HUNG_OVER = (
    "sofa",
    "corner_sofa",
    "double_bed",
    "single_bed",
    "sideboard",
    "dresser",
    "console_table",
    "desk",
    "washer",
)
_RUG_MARGINS = {"coffee_table": 0.4, "double_bed": 0.4, "dining_table": 0.5}
# The chance that a room with no TV gets one on the wall, and what it may be watched from, best first.
_WALL_TV_ODDS = {
    "bedroom": 0.45,
    "kitchen": 0.4,
    "living_kitchen": 0.7,
    "living_room": 0.6,
    "office": 0.4,
    "studio": 0.5,
}
_VIEWERS = ("sofa", "corner_sofa", "double_bed", "single_bed", "dining_table")
_NEAREST_TV, _FARTHEST_TV, _WALL_TV_DEPTH, _WALL_TV_BOTTOM = 0.5, 4.5, 0.07, 1.1
# The cosine of the angle by which a wall may be off square to its viewer.
_OPPOSITE = 0.96
_WALL_GAP, _MARGIN, _TRIES = 0.005, 0.08, 12
# Furniture this near to a wall would hide what hangs behind it.
_IN_FRONT = 0.45
# A curtain reaches this far past its window, and ends this far above the floor or the furniture.
_CURTAIN_PAST, _CURTAIN_HEM, _SHORTEST_CURTAIN = 0.15, 0.07, 1.1


def add_fittings(space: Space) -> None:
    """Add what the room type usually has, and what is wanted. A category that the room has already is left alone."""
    odds = _ODDS.get(space.outline.room_type, {})
    has_mirror = _hang_mirrors_over_basins(space)
    if space.wants("curtain", odds.get("curtain", (0.0,))[0]):
        for window in space.outline.windows:
            _hang_curtain(space, window)
    if space.wants("tv", _WALL_TV_ODDS.get(space.outline.room_type, 0.0)):
        _hang_tv(space)
    for category in _MIDDLES:
        first, *further = odds.get(category, (0.0,))
        if space.wants(category, first) and not (category == "mirror" and has_mirror):
            draw = space.rng.random() * first
            for _ in range(1 + sum(draw < chance for chance in further)):
                any(space.hang(piece) for piece in _places(space, category))
    if space.wants("rug", odds.get("rug", (0.0,))[0]):
        _lay_rug(space)


def _hang_mirrors_over_basins(space: Space) -> bool:
    basins = [piece for piece in space.pieces if piece.category in ("sink", "vanity")]
    if space.outline.room_type != "bathroom" or not space.wants("mirror", 1.0):
        return False
    _, depth, height = real_assets("mirror")[0].size
    mirrors = [
        at_back_of(box_of(x), x.yaw, "mirror", 0.0, (x.size[0], depth, height), x.size[2] + 0.25) for x in basins
    ]
    return sum(map(space.hang, mirrors)) > 0


def _wall_piece(wall: Box, category: str, right: float, size: Size, elevation: float) -> Piece:
    yaw = round(math.degrees(math.atan2(wall.sin, wall.cos)) % 360, 3) % 360
    return at_back_of(wall._replace(half_depth=-_WALL_GAP), yaw, category, right, size, elevation)


def _places(space: Space, category: str) -> Iterator[Piece]:
    """Places for a piece: centred over suitable furniture, and then on the walls, where nothing hides it."""
    rng, sizes = space.rng, [asset.size for asset in real_assets(category)]
    size = sizes[-1] if category == "mirror" else rng.choice(sizes)
    size = (0.45, 0.2, 0.65) if category == "wall_cabinet" else size
    elevation = _MIDDLES[category] - size[2] / 2
    below = [piece for piece in space.pieces if piece.category in _HUNG_OVER and piece.size[0] >= size[0]]
    if category in ("painting", "wall_shelf"):
        for piece in rng.sample(below, len(below)):
            yield at_back_of(box_of(piece), piece.yaw, category, 0.0, size, max(elevation, piece.size[2] + 0.25))
    walls = [wall for wall in (before_edge(*edge) for edge in space.edges) if wall.half_width > size[0] / 2 + _MARGIN]
    for wall in rng.choices(walls, [wall.half_width for wall in walls], k=_TRIES) if walls else ():
        slack = wall.half_width - size[0] / 2 - _MARGIN
        piece = _wall_piece(wall, category, rng.uniform(-slack, slack), size, elevation)
        box = box_of(piece)
        x, z = box.at(0.0, _IN_FRONT / 2)
        before = box._replace(x=x, z=z, half_width=box.half_width + _MARGIN, half_depth=_IN_FRONT / 2)
        if is_clear(before, space.boxes) and not any(_is_over_a_tub(box, each) for each in space.pieces):
            yield piece


def _is_over_a_tub(box: Box, piece: Piece) -> bool:
    return piece.category == "bathtub" and not is_clear(box._replace(bottom=0.0), [box_of(piece)])


def _hang_tv(space: Space) -> None:
    """Hang it on the wall straight ahead of a sofa, a bed or a table, if nothing tall is in between."""
    width, _, height = space.rng.choice(real_assets("tv")[1:4]).size
    for viewer in [box_of(piece) for name in _VIEWERS for piece in space.pieces if piece.category == name]:
        for wall in (before_edge(*edge) for edge in space.edges):
            right, distance = wall.local(viewer.at(0.0, viewer.half_depth))
            is_ahead = (
                viewer.sin * wall.sin + viewer.cos * wall.cos < -_OPPOSITE and _NEAREST_TV < distance < _FARTHEST_TV
            )
            tv = _wall_piece(wall, "tv", right, (width, _WALL_TV_DEPTH, height), _WALL_TV_BOTTOM)
            view = sight_line(viewer, box_of(tv))
            if is_ahead and is_clear(view, space.boxes) and not view.is_crossed(space.edges) and space.hang(tv):
                space.views.append(view)
                return


def _hang_curtain(space: Space, window: Window) -> None:
    """It ends above whatever stands under the window. A window over a worktop gets none."""
    wall, depth = before_edge(window.start, window.end), real_assets("curtain")[0].size[1]
    for past in (_CURTAIN_PAST, 0.0):
        side = wall.half_width + past
        under = [box.top for _, box in wall.meetings(space.boxes, (-side, 0.0, side, depth + 2 * _WALL_GAP))]
        bottom = max(under, default=0.0) + _CURTAIN_HEM
        piece = _wall_piece(wall, "curtain", 0.0, (2 * side, depth, HIGHEST - 0.01 - bottom), bottom)
        units = [box_of(x) for x in space.pieces if x.category in ("counter", "kitchen_sink", "stove", "worktop")]
        is_free = not wall.meetings(units, (-side, 0.0, side, _IN_FRONT))
        if is_free and piece.size[2] >= _SHORTEST_CURTAIN and space.hang(piece, at_window=True):
            return


def _lay_rug(space: Space) -> None:
    """Lay it under the first piece that suits one, clear of the walls and the doors."""
    height = real_assets("rug")[0].size[2]
    for category, margin in _RUG_MARGINS.items():
        for piece in [each for each in space.pieces if each.category == category]:
            for share in (1.0, 0.6):
                # A bed's rug leaves its head free.
                ahead = 0.55 * (category == "double_bed")
                size = (
                    round(piece.size[0] + 2 * margin * share, 2),
                    round(piece.size[1] + 2 * (margin * share - ahead), 2),
                )
                x, z = box_of(piece).at(0.0, ahead)
                rug = Piece("rug", (round(x, 4), round(z, 4)), (*size, height), piece.yaw, asset_id=real_id("rug"))
                if is_clear(box := box_of(rug), space.entries) and not box.is_crossed(space.edges):
                    space.add(rug)
                    return
