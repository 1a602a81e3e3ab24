"""A parse graph as one fixed-size record, in the axes of the room's site."""

import numpy as np

from rlss_env._kernel import BOX, GRID, MAX_OPENINGS, MAX_RUNS, MAX_WALLS, RUN, TARGET, ZONE, record

# A set of items is one machine word.
MAX_ITEMS = 60
# The fields of `Weights` in order, and then the hard constraints.
WALL_DISTANCE, WALL_TURN, OCCLUSION, GROUP_DISTANCE, GROUP_TURN, SUPPORT_POSITION, SUPPORT_TURN, ADDRESS = range(8)
CONSTRAINTS, TERMS = 8, 9
# A distance to a wall beyond this tells how large the room was, more than where people put the piece.
AWAY = 0.45
IN_FRONT, BEHIND, BESIDE = range(3)
# The cost of a side of its leader at which a member is seldom seen.
UNSEEN = 60.0
# The paper's stages. The first, what is in the walls, comes with the outline.
OPENINGS, CORES, MEMBERS, SINGLES, SUPPORTED = range(5)

_INT, _REAL, _FLAG = np.int64, np.float64, np.bool_

# Three measures' usual values, the inverses of their spreads, and minus the logarithm of the place's share.
PLACE = record(middle=(_REAL, 3), sharpness=(_REAL, 3), surprise=_REAL)

# What no move changes. `places` go by sector for a member, and by support for what is supported.
# `surface` is in the item's own axes. `root` is the leader of its whole group.
ITEM = record(
    half_w=_REAL, half_d=_REAL, height=_REAL, stage=_INT, root=_INT, tucks=_FLAG, faces=_FLAG, is_two_sided=_FLAG,
    is_essential=_FLAG,
    use_count=_INT, use=(_INT, 4), clearance=_REAL, head=_REAL, elbow_room=_REAL, surface=BOX, surface_height=_REAL,
    wall=PLACE, places=(PLACE, MAX_ITEMS),
)  # fmt: skip

# `leader` is the address of what is supported. `energy` is that of the cliques with the walls and with the leader,
# which `at_wall`, `at_leader` and `place` were measured for. Nothing within `reach` of the centre is left out.
# With `is_adrift` it stands clear of the walls, though its examples stand right at one.
POSE = record(
    box=BOX, bottom=_REAL, leader=_INT, energy=_REAL, at_wall=(_REAL, 3), at_leader=(_REAL, 3), place=_INT,
    is_adrift=_FLAG, reach=_REAL, zone_count=_INT, zones=(ZONE, 6), sides=(_INT, 4),
)  # fmt: skip

# `present` is the set of items that stand in the room so far. `costs` has each term's sum, without its weight.
# `walking` is the energy of what the walker misses, as the chain stands.
# With `lacks_a_seat`, an essential table has found no place for its seat.
SCENE = record(
    seed=np.uint64, draws=_INT, count=_INT, present=_INT, weights=(_REAL, TERMS), costs=(_REAL, TERMS),
    wall_count=_INT, run_count=_INT, zone_count=_INT, entry_count=_INT, width=_REAL, length=_REAL,
    lacks_a_seat=_FLAG, walking=_REAL, target=TARGET, entries=(TARGET, MAX_OPENINGS), grid=GRID,
    poses=(POSE, MAX_ITEMS), before=(POSE, MAX_ITEMS), best=(POSE, MAX_ITEMS), best_group=(POSE, MAX_ITEMS),
    walls=(BOX, MAX_WALLS), runs=(RUN, MAX_RUNS), zones=(ZONE, MAX_OPENINGS), items=(ITEM, MAX_ITEMS),
)  # fmt: skip
