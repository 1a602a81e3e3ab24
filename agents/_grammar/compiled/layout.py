"""A parse graph as one fixed-size record, in the kernel's coordinates for the room."""

import numpy as np

from rlss_env._kernel import BOX, GRID, MAX_OPENINGS, MAX_RUNS, MAX_WALLS, RUN, TARGET, ZONE, record

# A set of items must fit in the bits of one machine word.
MAX_ITEMS = 60
# The fields of `Weights` in order, and then the hard constraints.
WALL_DISTANCE, WALL_TURN, OCCLUSION, GROUP_DISTANCE, GROUP_TURN, SUPPORT_POSITION, SUPPORT_TURN, ADDRESS = range(8)
CONSTRAINTS, TERMS = 8, 9
# A distance to a wall beyond this says more about the size of the room than about where people put the piece.
AWAY = 0.45
IN_FRONT, BEHIND, BESIDE = range(3)
# The cost of a sector in which the examples seldom have this member.
UNSEEN = 60.0
# The paper's stages. The first places doors and windows, which here come with the outline.
OPENINGS, CORES, MEMBERS, SINGLES, SUPPORTED = range(5)

_INT, _REAL, _FLAG = np.int64, np.float64, np.bool_

# The medians of three measures, the inverses of their spreads, and the negative logarithm of the place's share.
PLACE = record(median=(_REAL, 3), inverse_spread=(_REAL, 3), surprisal=_REAL)

# The part of an item that no move changes. `places` is indexed by sector for a member, and by support for a supported
# object. `surface` is in the item's own axes. `root` is the leader of its whole group.
ITEM = record(
    half_w=_REAL, half_d=_REAL, height=_REAL, stage=_INT, root=_INT, tucks=_FLAG, faces=_FLAG, is_two_sided=_FLAG,
    is_essential=_FLAG,
    use_count=_INT, use=(_INT, 4), clearance=_REAL, head=_REAL, elbow_room=_REAL, surface=BOX, surface_height=_REAL,
    wall=PLACE, places=(PLACE, MAX_ITEMS),
)  # fmt: skip

# The part of an item that moves change. For a supported object, `leader` is its support. `energy` is that of its
# cliques with the walls and with its leader, and `at_wall`, `at_leader` and `place` are the measures behind it. The
# item and its zones affect nothing further than `reach` from its centre. `is_off_wall` is set if it stands away from
# the walls although its examples stand right at one.
POSE = record(
    box=BOX, bottom=_REAL, leader=_INT, energy=_REAL, at_wall=(_REAL, 3), at_leader=(_REAL, 3), place=_INT,
    is_off_wall=_FLAG, reach=_REAL, zone_count=_INT, zones=(ZONE, 6), sides=(_INT, 4),
)  # fmt: skip

# `present` is the bit set of the items that are in the room so far. `costs` holds each term's unweighted sum. `walking`
# is the current energy of the entries and pieces that the walker cannot reach. `lacks_a_seat` is set if an essential
# table found no place for its seat.
SCENE = record(
    seed=np.uint64, draws=_INT, count=_INT, present=_INT, weights=(_REAL, TERMS), costs=(_REAL, TERMS),
    wall_count=_INT, run_count=_INT, zone_count=_INT, entry_count=_INT, width=_REAL, length=_REAL,
    lacks_a_seat=_FLAG, walking=_REAL, target=TARGET, entries=(TARGET, MAX_OPENINGS), grid=GRID,
    poses=(POSE, MAX_ITEMS), before=(POSE, MAX_ITEMS), best=(POSE, MAX_ITEMS), best_group=(POSE, MAX_ITEMS),
    walls=(BOX, MAX_WALLS), runs=(RUN, MAX_RUNS), zones=(ZONE, MAX_OPENINGS), items=(ITEM, MAX_ITEMS),
)  # fmt: skip
