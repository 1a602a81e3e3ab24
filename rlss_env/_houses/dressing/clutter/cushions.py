"""Pillows on sofas and armchairs. They are placed lying flat, and then stood up against the back."""

from msgspec.structs import replace

from rlss_env._fitting_out import is_clear
from rlss_env._geometry import box_of, to_local
from rlss_env._scene import GIVEN, Room, asset_of, has_tags
from substructures._catalogs import is_real

# The depth of a pillow that leans.
_DEEP = 0.2


def with_pillows_leaning(room: Room) -> Room:
    """A pillow stays flat if its place at the back is taken. So does a user's, or an earlier one, which has an id."""
    found = list(room.pieces)
    for index, piece in enumerate(room.pieces):
        if piece.category != "pillow" or piece.relation != "on" or piece.id or piece.substructure == GIVEN:
            continue
        sofa = found[piece.parent or 0]
        if has_tags(sofa, "lounge") and is_real(sofa.asset_id) and (asset := asset_of(sofa)) and asset.surface:
            _, left, back, right, _ = asset.surface
            width = min(piece.size[0], round(right - left, 3))
            x = min(max(to_local(sofa, piece.center)[0], left + width / 2), right - width / 2)
            size = width, _DEEP, min(width, round(sofa.elevation + sofa.size[2] - piece.elevation, 3))
            upright = replace(piece, center=box_of(sofa).at(x, back + _DEEP / 2), size=size, yaw=sofa.yaw)
            others = [box_of(each) for k, each in enumerate(found) if k not in (index, piece.parent)]
            if size[2] > _DEEP and is_clear(box_of(upright), others):
                found[index] = upright
    return replace(room, pieces=tuple(found))
