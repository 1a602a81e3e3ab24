"""The kernel's records. Each has a fixed size, so a batch of rooms is one flat array.

Kernel coordinates are the site's own: turned so that the longest wall lies along an axis, and starting at zero.
"""

from typing import Any, get_args

import numpy as np

from substructures._catalogs import Side
from substructures._rules import (
    MAX_CATEGORIES,
    MAX_DEPTH,
    MAX_GAPS,
    MAX_LINKS,
    MAX_MEMBERS,
    MAX_PIECES,
    MAX_POSES,
    MAX_REQUIRED,
    MAX_SLOTS,
    MAX_SUBSTRUCTURES,
    Align,
    At,
    LinkRelation,
)

# One element of a structured array, with its fields as attributes. Numba passes it as a pointer.
Record = Any

MAX_WALLS = 256
MAX_RUNS = 64
MAX_OPENINGS = 128
MAX_ASSETS = 2048
MAX_SPOTS = 48
MAX_SHADOWS = 31
MAX_WORDS = 2048
MAX_ACTIONS = max(MAX_CATEGORIES, MAX_SUBSTRUCTURES)
RUNGS = 3
NONE = -1
# The category of a given piece that the rule book does not know.
OTHER = MAX_CATEGORIES

FRONT, BACK, LEFT, RIGHT = range(len(get_args(Side)))
CENTRE, CORNER, FLUSH, WINDOW, END, ANYWHERE = range(len(get_args(At)))
NEXT_TO, AROUND, ON, FACING, IN_RUN = range(len(get_args(LinkRelation)))
ALIGN_BACK, ALIGN_CENTRE, ALIGN_FRONT = range(len(get_args(Align)))

CLEARANCE, SIGHT, ELBOW_ROOM = range(3)

# What the caller may order for a room, besides an action.
WAIT, RESTART = -1, -2

# The columns of an observation after the counts and the tiers. The caller fills in the first three.
FEATURES = (
    "score_share", "footprint_share", "threshold",
    "important", "area", "aspect", "rectangularity", "entries", "free_wall", "free_floor",
)  # fmt: skip


def record(**fields: Any) -> np.dtype:
    return np.dtype(
        [(name, *kind) if isinstance(kind, tuple) else (name, kind) for name, kind in fields.items()],
        align=True,
    )


_INT, _BITS, _REAL, _FLAG = np.int64, np.uint64, np.float64, np.bool_

# The front is (sin, cos). `span_x` and `span_z` are the half sizes of the axis-aligned box around it.
BOX = record(x=_REAL, z=_REAL, sin=_REAL, cos=_REAL, half_w=_REAL, half_d=_REAL, span_x=_REAL, span_z=_REAL)

# Floor that is kept free: of pieces on the floor above `limit`, and of pieces on supports above `upper_limit`.
ZONE = record(box=BOX, limit=_REAL, upper_limit=_REAL, owner=_INT, kind=_INT)

# Where the walker must get to. The rest is the grid cell that it last reached there.
TARGET = record(box=BOX, word=_INT, bit=_BITS, x=_REAL, z=_REAL)

# A straight stretch of wall to back onto, as a box without depth that faces the room.
RUN = record(box=BOX, window_at=_REAL, has_window=_FLAG, has_door=_FLAG, corner_left=_FLAG, corner_right=_FLAG)

# An outline, as ranges of the flat tables in `Sites`.
SITE = record(
    first_wall=_INT, walls=_INT, first_run=_INT, runs=_INT, first_zone=_INT, zones=_INT, first_entry=_INT, entries=_INT,
    area=_REAL, width=_REAL, length=_REAL, wall_length=_REAL,
)  # fmt: skip

ASSET = record(
    half_w=_REAL, half_d=_REAL, height=_REAL,
    surface_height=_REAL, surface_x=_REAL, surface_z=_REAL, surface_half_w=_REAL, surface_half_d=_REAL,
)  # fmt: skip

POSE = record(
    at=_INT, offset=_REAL, margin=_REAL, sin=_REAL, cos=_REAL, chance=_REAL, room_for=_INT, backs_onto_wall=_FLAG,
    window_weight=_REAL, door_weight=_REAL, length_weight=_REAL,
)  # fmt: skip

LINK = record(
    child=_INT, relation=_INT, side_count=_INT, sides=(_INT, 4), align=_INT, gap_count=_INT,
    gaps=(_REAL, MAX_GAPS), shift=_REAL, faces_parent=_FLAG, turn=_REAL, jitter=_REAL,
)  # fmt: skip

# `rivals` and `important` are bit sets, of categories and of the rule book's groups of important objects.
# `structures` are the substructures with members that are anchored on this category.
CATEGORY = record(
    maximum=_INT, maximum_alone=_INT, rivals=_INT, important=_INT, first_asset=_INT, assets=_INT,
    use_count=_INT, use=(_INT, 4), clearance=_REAL, head=_REAL, elbow_room=_REAL, is_storage=_FLAG,
    slots=_INT, slot_link=(_INT, MAX_SLOTS), slot_rank=(_INT, MAX_SLOTS),
    structure_count=_INT, structures=(_INT, MAX_SUBSTRUCTURES),
)  # fmt: skip

# How a given piece is used, whatever its category.
USAGE = record(use_count=_INT, use=(_INT, 4), clearance=_REAL, head=_REAL)

# `path` holds the slots that lead from the anchor to the member's parent.
MEMBER = record(category=_INT, slot=_INT, depth=_INT, path=(_INT, MAX_DEPTH))

# The first `required` members are required. A new anchor stands where that of action `leader` would.
SUBSTRUCTURE = record(
    anchor=_INT,
    leader=_INT,
    first_pose=_INT,
    poses=_INT,
    required=_INT,
    member_count=_INT,
    members=(MEMBER, MAX_MEMBERS),
)

# `entries` holds what each action places: a substructure, or with object actions an anchor alone.
BOOK = record(
    object_actions=_FLAG, action_count=_INT, category_count=_INT, all_important=_INT,
    anchored_important=_INT, typical_area=_REAL, count_scales=(_REAL, OTHER),
    categories=(CATEGORY, OTHER + 1), substructures=(SUBSTRUCTURE, MAX_SUBSTRUCTURES),
    entries=(SUBSTRUCTURE, MAX_ACTIONS), links=(LINK, MAX_LINKS), poses=(POSE, MAX_POSES),
    assets=(ASSET, MAX_ASSETS),
)  # fmt: skip

# `dead_slots` and `dead_substructures` are bit sets of what has failed to fit here, and so never will.
PIECE = record(
    box=BOX, bottom=_REAL, top=_REAL, category=_INT, asset=_INT, run=_INT, parent=_INT, slot=_INT, relation=_INT,
    is_tucked=_FLAG, action=_INT, zones_before=_INT, targets_before=_INT, dead_slots=_INT, dead_substructures=_INT,
    children=(np.int8, MAX_SLOTS),
)  # fmt: skip

# The pieces that an action would add. The mask and the step share it, which is what makes the mask exact.
# `base` is the room's piece count when it was found: parents from there on are the witness's own.
# It was last checked among `checked` pieces, and `is_local` if that needed no flood fill.
WITNESS = record(
    count=_INT,
    base=_INT,
    anchor=_INT,
    tier=_INT,
    is_local=_FLAG,
    checked=_INT,
    pieces=(PIECE, MAX_REQUIRED + 1),
)

# How far the search for a new anchor has come. A pose that is blocked stays blocked, so it never goes back.
# `order` lists the runs as the pose likes them, of which `tried` are done with. `full_runs` is a bit set per rung.
CURSOR = record(
    wants_best_pose=_FLAG,
    pose=_INT,
    rung=_INT,
    tried=_INT,
    spot=_INT,
    listed=_INT,
    full_runs=(_INT, RUNGS),
    order=(np.int8, MAX_RUNS),
)

# `tier` is the highest that the action would earn, or 0 where it is masked. `searches` counts its searches
# for a new anchor, or holds the count of its leader at its last try. `joined` is what `joins` was a step ago.
ACTION = record(tier=_INT, joins=_FLAG, joined=_FLAG, is_spent=_FLAG, searches=_INT, cursor=CURSOR)

# What is in the way along a run: from `low` to `high`, at a distance from `near` to `far`, for what is taller
# than `limit`. A slanted wall moves along the run by `slope` for each metre of distance.
SHADOW = record(**dict.fromkeys(("low", "high", "near", "far", "limit", "slope"), np.float32), kind=np.int32)

# A stretch along a run, and what stands at either end of it.
STRETCH = record(low=_REAL, high=_REAL, low_kind=_INT, high_kind=_INT)

GRID = record(
    cell=_REAL, rows=_INT, per_metre=_REAL, grown=_REAL, strips=_INT, in_one_piece=_FLAG, was_flooded=_FLAG,
    free=(_BITS, MAX_WORDS), open=(_BITS, MAX_WORDS), reached=(_BITS, MAX_WORDS),
)  # fmt: skip

# Pieces before `placed` stand for good. Those up to `count` are staged, and the walker has checked up to `walked`.
# The last piece that may have cut a pocket off the grid came before `settled`.
# `ladder` holds each category's assets for this episode, largest first.
# With `is_prepared`, the next restart takes `given`, `density` and `barred` as the caller has set them.
# `rivalry` masks the categories' rivals, so that a planner can switch them off.
ROOM = record(
    stream=_BITS, seed=_BITS, site=SITE, placed=_INT, count=_INT, walked=_INT, settled=_INT, present=_INT,
    important=_INT,
    walkable=_FLAG, zone_count=_INT, target_count=_INT, covered=_REAL, wall_taken=_REAL,
    is_prepared=_FLAG, given=_INT, density=_REAL, rivalry=_INT, barred=(np.int8, OTHER), maximum=(np.int8, OTHER),
    counts=(np.int16, OTHER + 1), alone=(np.int16, OTHER + 1),
    ladder=(np.int16, (MAX_CATEGORIES, RUNGS)),
    best=CURSOR, actions=(ACTION, MAX_ACTIONS), trial=CURSOR,
    likings=(_REAL, MAX_RUNS), spots=(_REAL, MAX_SPOTS), stretches=(STRETCH, MAX_SPOTS),
    runs=(RUN, MAX_RUNS), walls=(BOX, MAX_WALLS), pieces=(PIECE, MAX_PIECES + 1),
    zones=(ZONE, MAX_OPENINGS + 6 * (MAX_PIECES + 1)),
    targets=(TARGET, MAX_OPENINGS + 4 * (MAX_PIECES + 1)),
    shadow_counts=(_INT, MAX_RUNS), shadows=(SHADOW, (MAX_RUNS, MAX_SHADOWS + 1)),
    spare=WITNESS, usages=(USAGE, MAX_PIECES),
    grid=GRID, joining=(WITNESS, MAX_ACTIONS), fresh=(WITNESS, MAX_ACTIONS),
)  # fmt: skip

# What the kernel tells `rewards`. `tiers` and `important` count the whole room, and `new_` the last step's share.
REPORT = record(
    seed=_BITS, site=_INT, steps=_INT, area=_REAL, density=_REAL, footprint=_REAL, tiers=(_INT, 3),
    new_tiers=(_INT, 3), new_tier=_INT,
    important=_INT, new_important=_INT, all_important=_FLAG, over_maximum=_FLAG, any_legal=_FLAG, walkable=_FLAG,
)  # fmt: skip
