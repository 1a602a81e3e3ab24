"""The kernel's records. Each has a fixed size, and `packing` stores only the used part of a room's.

Each site has its own coordinates. They are rotated so that the longest wall lies along an axis, and start at zero.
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
    MAX_SPARED,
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
# The most assets of one category that an episode tries.
MAX_CANDIDATES = 3
# The most missing pieces that an important object leaves room for together.
MAX_GOALS = 4
NONE = -1
# The category of a given piece that the rule book does not know.
OTHER = MAX_CATEGORIES

FRONT, BACK, LEFT, RIGHT = range(len(get_args(Side)))
CENTRE, CORNER, FLUSH, WINDOW, END, ANYWHERE, ALCOVE, MIDDLE = range(len(get_args(At)))
NEXT_TO, AROUND, ON, FACING, IN_RUN, WITHIN = range(len(get_args(LinkRelation)))
ALIGN_BACK, ALIGN_CENTRE, ALIGN_FRONT = range(len(get_args(Align)))

# The kinds of zone: before a use side or an opening, along a line of sight, and all around a piece.
CLEARANCE, SIGHT, ELBOW_ROOM = range(3)

# The orders that a caller can give for a room in place of an action.
WAIT, RESTART = -1, -2

# The columns of an observation after the counts and the tiers. The caller fills in the first three.
FEATURES = (
    "score_share", "footprint_share", "threshold",
    "important", "area", "aspect", "rectangularity", "entries", "free_wall", "free_floor",
)  # fmt: skip

# With pose actions: the most poses that one substructure is offered in, and the columns that describe each.
POSES_AN_ACTION = 8
POSE_FEATURES = (
    "legal", "tier", "width", "depth", "height", "clearance", "side_use", "x", "z", "sin", "cos",
    "at_wall_end", "at_neighbour", "gap", "leftover", "wasted", "wall_length", "floor_lost", "shared_clearance",
    "own_freedom", "shut_out", "least_freedom", "mean_freedom", "freedom_kept", "largest_freedom", "wall_to_spare",
)  # fmt: skip


def record(**fields: Any) -> np.dtype:
    return np.dtype(
        [(name, *kind) if isinstance(kind, tuple) else (name, kind) for name, kind in fields.items()],
        align=True,
    )


_INT, _BITS, _REAL, _FLAG = np.int64, np.uint64, np.float64, np.bool_

# An oriented box, whose front faces the direction (sin, cos). `span_x` and `span_z` are the half sizes of its
# axis-aligned bounds.
BOX = record(x=_REAL, z=_REAL, sin=_REAL, cos=_REAL, half_w=_REAL, half_d=_REAL, span_x=_REAL, span_z=_REAL)

# Floor that is kept free. A piece on the floor may reach into it only if its top is no higher than `limit`. For a piece
# on a support, `upper_limit` applies. `owner` is the piece that reserved the zone, or NONE for an opening.
ZONE = record(box=BOX, limit=_REAL, upper_limit=_REAL, owner=_INT, kind=_INT)

# A box that the walker must reach. The other fields cache the grid cell at which it last reached the box.
TARGET = record(box=BOX, word=_INT, bit=_BITS, x=_REAL, z=_REAL)

# A straight segment of wall that furniture can back onto, as a box of zero depth that faces the room.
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
    window_weight=_REAL, door_weight=_REAL, length_weight=_REAL, distance_weight=_REAL, distance_from=_INT,
)  # fmt: skip

LINK = record(
    child=_INT, relation=_INT, side_count=_INT, sides=(_INT, 4), align=_INT, gap_count=_INT,
    gaps=(_REAL, MAX_GAPS), shift=_REAL, faces_parent=_FLAG, turn=_REAL, jitter=_REAL,
)  # fmt: skip

# `rivals` is a bit set of the categories that cannot share a room with this one. `important` is a bit set of the rule
# book's groups of important objects that this category belongs to. `structures` lists the substructures that are
# anchored on this category and have members.
CATEGORY = record(
    maximum=_INT, maximum_alone=_INT, rivals=_INT, important=_INT, first_asset=_INT, assets=_INT,
    use_count=_INT, use=(_INT, 4), clearance=_REAL, head=_REAL, access=_REAL, elbow_room=_REAL,
    cut=_REAL, widest=_REAL, is_storage=_FLAG, is_spared=_FLAG,
    slots=_INT, slot_link=(_INT, MAX_SLOTS), slot_rank=(_INT, MAX_SLOTS),
    structure_count=_INT, structures=(_INT, MAX_SUBSTRUCTURES),
)  # fmt: skip

# The use sides and clearance of a given piece. They are kept apart because the rule book may lack its category.
USAGE = record(use_count=_INT, use=(_INT, 4), clearance=_REAL, head=_REAL, access=_REAL)

# `path` holds the slots that lead from the anchor to the member's parent.
MEMBER = record(category=_INT, slot=_INT, depth=_INT, path=(_INT, MAX_DEPTH))

# The first `required` members are required. Substructures with the same anchor and poses share one search for a new
# anchor, and `anchor_action` is the action that runs it.
SUBSTRUCTURE = record(
    anchor=_INT,
    anchor_action=_INT,
    first_pose=_INT,
    poses=_INT,
    required=_INT,
    member_count=_INT,
    members=(MEMBER, MAX_MEMBERS),
)

# `actions` holds what each action places: a substructure or, with object actions, an anchor without members.
BOOK = record(
    object_actions=_FLAG, action_count=_INT, category_count=_INT, all_important=_INT,
    is_real=_FLAG, looks_ahead=_FLAG, spared_count=_INT, spared=(_INT, MAX_SPARED),
    anchored_important=_INT, typical_area=_REAL, count_scales=(_REAL, OTHER),
    categories=(CATEGORY, OTHER + 1), substructures=(SUBSTRUCTURE, MAX_SUBSTRUCTURES),
    actions=(SUBSTRUCTURE, MAX_ACTIONS), links=(LINK, MAX_LINKS), poses=(POSE, MAX_POSES),
    assets=(ASSET, MAX_ASSETS),
)  # fmt: skip

# `failed_slots` and `failed_substructures` are bit sets of what did not fit at this piece. A room only gets fuller, so
# they are never tried again. The fields from `action` on are set when the piece is staged or placed.
PIECE = record(
    box=BOX, bottom=_REAL, top=_REAL, category=_INT, asset=_INT, run=_INT, parent=_INT, slot=_INT, relation=_INT,
    is_tucked=_FLAG, action=_INT, zones_before=_INT, targets_before=_INT, failed_slots=_INT, failed_substructures=_INT,
    children=(np.int8, MAX_SLOTS),
)  # fmt: skip

# The pieces that an action would add. The action mask and the step both use them, which makes the mask exact.
# `base` is the room's piece count when the witness was found, so a parent index from `base` on refers to one of the
# witness's own pieces. `checked` is the room's piece count at the last check. `is_local` is set if that check needed no
# flood fill and no sight line, so that only nearby pieces can invalidate it.
WITNESS = record(
    count=np.int16, base=np.int16, anchor=np.int16, tier=np.int8, is_local=_FLAG, checked=_INT,
    pieces=(PIECE, MAX_REQUIRED + 1),
)  # fmt: skip

# How far the search for a new anchor has come. A blocked pose stays blocked, so a cursor never moves back.
# It goes through `listed` runs, and the first `tried` of them are finished. A search for the best pose has their order
# in the room's `run_orders[level]`.
# `full_runs` has, for each candidate asset, a bit set of the runs that have no space for it.
CURSOR = record(
    pose=np.int16, wants_best_pose=_FLAG, level=np.int8, candidate=np.int8, tried=np.int8, spot=np.int8, listed=np.int8,
    full_runs=(_INT, MAX_CANDIDATES),
)  # fmt: skip

# `tier` is the highest tier that the action would earn, or 0 if it is masked. `joins` is set if the action can add to a
# piece that is already placed, and `joined` is the value of `joins` one step ago. `is_exhausted` is set once no new
# anchor can be placed. `searches` counts the action's searches for a new anchor. If it shares the search of another
# action, `searches` holds that action's count at its own last try.
ACTION = record(tier=_INT, joins=_FLAG, joined=_FLAG, is_exhausted=_FLAG, searches=np.int32, cursor=CURSOR)

# An obstacle projected onto a run. It extends from `low` to `high` along the run, and from `near` to `far` away from
# it. It blocks only pieces taller than `limit`. A slanted wall shifts along the run by `slope` for each metre of
# distance.
SHADOW = record(**dict.fromkeys(("low", "high", "near", "far", "limit", "slope"), np.float32), kind=np.int32)

# A run has `count` shadows. `covered` has a bit for each 64th of it, which is set where no usual piece can stand at the
# wall. `widest` is the length of its longest gap.
SHADE = record(count=np.int32, widest=np.float32, covered=_BITS)

# A free interval along a run, and the kind of obstacle at each of its ends.
STRETCH = record(low=_REAL, high=_REAL, low_kind=_INT, high_kind=_INT)

# The walker's grid. Obstacles are grown by `grown`. Of the three bitmaps, `free` allows for the committed pieces,
# `open` is a working copy that allows for the staged pieces too, and `reached` is the result of a flood fill.
GRID = record(
    cell=_REAL, rows=_INT, per_metre=_REAL, grown=_REAL, strips=_INT, is_connected=_FLAG, was_flooded=_FLAG,
    free=(_BITS, MAX_WORDS), open=(_BITS, MAX_WORDS), reached=(_BITS, MAX_WORDS),
)  # fmt: skip

# Pieces before index `placed` are committed. Those from there to `count` are staged, and those before `walked` have
# passed the walker's check. `flooded_at` is the piece count after the last commit that needed a flood fill, and so may
# have cut a pocket off the grid.
# `stale_runs` is a bit set of the runs whose shadows a search for an anchor must first cast again.
# `candidates` holds each category's assets for this episode, largest first.
# If `is_prepared` is set, the next restart uses `given`, `density` and `excluded` as the caller has set them.
# `rivalry` is a bit mask on each category's `rivals`, so that a planner can switch that rule off.
# Each action has two witnesses: `joining` for adding to a placed piece, and `anchoring` for a new anchor.
# `packed` says which of them a slot holds, as two bit sets of actions.
# A field that must last from step to step goes before `actions`, or into `packing.save_or_load`.
ROOM = record(
    stream=_BITS, seed=_BITS, site=SITE, placed=_INT, count=_INT, walked=_INT, flooded_at=_INT, present=_INT,
    important=_INT, stale_runs=_INT,
    walkable=_FLAG, spares_an_alcove=_FLAG, zone_count=_INT, target_count=_INT, covered=_REAL, wall_taken=_REAL,
    is_prepared=_FLAG, given=_INT, density=_REAL, rivalry=_INT, excluded=(np.int8, OTHER), maximum=(np.int8, OTHER),
    counts=(np.int16, OTHER + 1), alone=(np.int16, OTHER + 1),
    candidates=(np.int16, (MAX_CATEGORIES, MAX_CANDIDATES)),
    packed=(_BITS, 2), actions=(ACTION, MAX_ACTIONS), best_cursor=CURSOR, trial_cursor=CURSOR,
    goals=(_INT, MAX_GOALS), goal_cursors=(CURSOR, MAX_GOALS), goal_actions=(_INT, MAX_GOALS),
    goal_bases=(_INT, MAX_GOALS), run_orders=(np.int8, (MAX_GOALS + 1, MAX_RUNS)),
    run_scores=(_REAL, MAX_RUNS), spots=(_REAL, MAX_SPOTS), stretches=(STRETCH, MAX_SPOTS),
    runs=(RUN, MAX_RUNS), walls=(BOX, MAX_WALLS), pieces=(PIECE, MAX_PIECES + 1),
    zones=(ZONE, MAX_OPENINGS + 6 * (MAX_PIECES + 1)),
    targets=(TARGET, MAX_OPENINGS + 4 * (MAX_PIECES + 1)),
    shades=(SHADE, MAX_RUNS), shadows=(SHADOW, (MAX_RUNS, MAX_SHADOWS + 1)),
    spare=WITNESS, usages=(USAGE, MAX_PIECES),
    grid=GRID, joining=(WITNESS, MAX_ACTIONS), anchoring=(WITNESS, MAX_ACTIONS),
)  # fmt: skip

# What the kernel reports to `rewards`. `tiers` and `important` count the whole room. The fields that start with `new_`
# count the last step alone.
REPORT = record(
    seed=_BITS, site=_INT, steps=_INT, area=_REAL, density=_REAL, footprint=_REAL, tiers=(_INT, 3),
    new_tiers=(_INT, 3), new_tier=_INT,
    important=_INT, new_important=_INT, all_important=_FLAG, over_maximum=_FLAG, any_legal=_FLAG, walkable=_FLAG,
)  # fmt: skip
