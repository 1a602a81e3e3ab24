"""The records of pieces that are still to be placed, and of the poses on offer."""

import numpy as np

from rlss_env._kernel import BOX, record

MOST_ITEMS, POSES_AN_ITEM, MOST_SPANS, MOST_WISHES = 16, 12, 24, 20
_INT, _REAL = np.int64, np.float64

# A free interval along a run.
SPAN = record(run=_INT, low=_REAL, high=_REAL)

# A piece that waits for its place. `top` is its height to the kernel, which is less than `height` for a shower.
# `spans` are the stretches that are wide enough for it now, and `freedom` measures how much play they leave it.
ITEM = record(
    is_waiting=np.bool_, category=_INT, asset=_INT, half_w=_REAL, half_d=_REAL, top=_REAL, height=_REAL,
    margin=_REAL, clear=_REAL, freedom=_REAL, span_count=_INT, spans=(SPAN, MOST_SPANS),
)  # fmt: skip

# One pose of an anchor.
OFFER = record(box=BOX, top=_REAL, asset=_INT, run=_INT)

# How Fit makes an instance. It fills a room `tries` times, with at most `most` pieces, and keeps the fullest. A cabinet
# is widened to fill its stretch if that leaves less than `widening` beside it.
RECIPE = record(tries=_INT, most=_INT, widening=_REAL)
