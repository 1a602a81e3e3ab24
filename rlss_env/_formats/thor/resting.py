"""How high an object's `position` must be for it to come to rest where the piece is."""

import math
from functools import lru_cache

from rlss_env._scene import Piece
from substructures._catalogs import thor, thor_assets

# ProcTHOR's generator lifts breakable objects by this much. Its authors found that they then shatter less often as a
# house loads.
DROP = 0.05

# THOR lists only the open size of a model. These figures come from the heights of objects in ProcTHOR's houses.
# A shut laptop has this share of its open height, and its lid opens by this angle.
_SHUT_LAPTOP, _LID_ANGLE = 0.12, math.radians(100)
# The heights of shut boxes. Any other box is taken to have this share of its open height.
_SHUT_BOXES = {
    "Box_9": 0.281, "Box_18": 0.215, "Box_19": 0.256, "Box_20": 0.224, "Box_24": 0.219, "Box_27": 0.208,
    "Box_28": 0.215,
}  # fmt: skip
_SHUT_BOX = 0.85


def shift_of(piece: Piece) -> float:
    """How far `position` is above the centre of the piece's box.

    AI2-THOR shuts an object first, and then centres its box on `position`.
    """
    return _shift(piece.asset_id, piece.relation == "on", piece.openness)


@lru_cache(maxsize=4096)
def _shift(asset_id: str | None, rests: bool, openness: float | None) -> float:
    asset = thor_assets().get(asset_id or "")
    if asset is None:
        return 0.0
    falls = rests and asset.id in thor().breakable and asset.type not in thor().kinematic_types
    height = asset.size[2]
    if openness is not None and asset.id in thor().openable:
        openness = min(max(openness, 0.0), 1.0)
        if asset.type == "Laptop":
            height *= _SHUT_LAPTOP + (1 - _SHUT_LAPTOP) * math.sin(min(openness * _LID_ANGLE, math.pi / 2))
        elif asset.type == "Box":
            height += (1 - openness) * (_SHUT_BOXES.get(str(asset.id), _SHUT_BOX * height) - height)
    return round(DROP * falls + (height - asset.size[2]) / 2, 4)
