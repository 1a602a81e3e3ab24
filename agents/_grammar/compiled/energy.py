"""The energy of a parse graph: the paper's four kinds of clique, and our hard constraints as one more cost."""

import math

from agents._grammar.compiled.layout import (
    ADDRESS,
    BEHIND,
    BESIDE,
    CONSTRAINTS,
    GROUP_DISTANCE,
    GROUP_TURN,
    IN_FRONT,
    OCCLUSION,
    SUPPORT_POSITION,
    SUPPORT_TURN,
    SUPPORTED,
    WALL_DISTANCE,
    WALL_TURN,
)
from rlss_env._kernel import (
    CLEARANCE,
    ELBOW_ROOM,
    NONE,
    SIGHT,
    Record,
    bounds_gap,
    jit,
    leaf,
    set_beside,
    set_box,
    set_sight_line,
    spans_in,
    to_frame,
    to_plan,
    wall_ends,
)
from rlss_env._scene import MAX_TUCK, SIGHT_HEIGHT, SIGHT_WIDTH

# The paper's d_acc: pieces of different groups that are nearer than this are in each other's way.
ACCESSIBLE = 0.55
# A constraint starts to cost this far before it is broken, because a chain always goes a little way into a penalty.
MARGIN = 0.008
TUCK = 0.8 * MAX_TUCK
# A piece that the examples keep within FLUSH of a wall must not stand beyond _OFF_WALL. The exception is where that
# costs less than _BY_CHANCE, as at a low tidiness, so that the chain goes there by chance.
FLUSH, _OFF_WALL, _BY_CHANCE = 0.1, 0.2, 8.0


@leaf
def _depth_along(frame: Record, box: Record) -> float:
    across, forward = to_frame(frame, box.x, box.z)
    span_across, span_forward = spans_in(frame, box)
    return min(frame.half_w + span_across - abs(across), frame.half_d + span_forward - abs(forward))


@jit
def _depth(a: Record, b: Record) -> float:
    """The penetration depth of two boxes. It is negative if they are apart."""
    return min(_depth_along(a, b), _depth_along(b, a))


@leaf
def _intrusion(a: Record, b: Record) -> float:
    return 0.0 if bounds_gap(a, b) > MARGIN else max(_depth(a, b) + MARGIN, 0.0)


@jit
def _into_walls(scene: Record, box: Record) -> float:
    total = 0.0
    for index in range(scene.wall_count):
        total += _intrusion(box, scene.walls[index])
    return total


@jit
def _is_outside(scene: Record, box: Record) -> bool:
    crossed = 0
    for index in range(scene.wall_count):
        x0, z0, x1, z1 = wall_ends(scene.walls[index])
        crossed += (z0 > box.z) != (z1 > box.z) and box.x < x0 + (x1 - x0) * (box.z - z0) / (z1 - z0)
    return crossed % 2 == 0


@jit
def _nearest_run(scene: Record, box: Record, across: float, forward: float) -> tuple[float, int]:
    x, z = to_plan(box, across, forward)
    least, nearest = math.inf, 0
    for index in range(scene.run_count):
        along, away = to_frame(scene.runs[index].box, x, z)
        square = max(abs(along) - scene.runs[index].box.half_w, 0.0) ** 2 + away**2
        if square < least:
            least, nearest = square, index
    return math.sqrt(least), nearest


@leaf
def turn_in(frame: Record, box: Record) -> float:
    return math.atan2(box.sin * frame.cos - box.cos * frame.sin, box.cos * frame.cos + box.sin * frame.sin)


@leaf
def _deviation(place: Record, measure: int, value: float) -> float:
    return abs(value - place.median[measure]) * place.inverse_spread[measure]


@leaf
def _turn_deviation(place: Record, turn: float) -> float:
    difference = abs(turn - place.median[2]) % math.tau
    return min(difference, math.tau - difference) * place.inverse_spread[2]


@jit
def _wall_energy(scene: Record, item: Record, pose: Record) -> float:
    box, measures = pose.box, pose.at_wall
    measures[0], run = _nearest_run(scene, box, 0.0, -box.half_d)
    measures[1] = min(_nearest_run(scene, box, box.half_w, 0.0)[0], _nearest_run(scene, box, -box.half_w, 0.0)[0])
    askew = abs(turn_in(scene.runs[run].box, box)) % (math.pi / 2)
    measures[2] = min(askew, math.pi / 2 - askew)
    belongs_at_a_wall = item.wall.median[0] < FLUSH and item.use_count > 0
    beyond = (measures[0] - _OFF_WALL) * item.wall.inverse_spread[0] * scene.weights[WALL_DISTANCE]
    pose.is_off_wall = belongs_at_a_wall and not item.tucks and beyond > _BY_CHANCE
    distances = _deviation(item.wall, 0, measures[0]) + _deviation(item.wall, 1, measures[1])
    return scene.weights[WALL_DISTANCE] * distances + scene.weights[WALL_TURN] * _turn_deviation(item.wall, measures[2])


@jit
def _group_energy(scene: Record, item: Record, pose: Record) -> float:
    leader, measures = scene.poses[pose.leader].box, pose.at_leader
    across, forward = to_frame(leader, pose.box.x, pose.box.z)
    span_across, span_forward = spans_in(leader, pose.box)
    turn = turn_in(leader, pose.box) * math.copysign(1.0, across)
    if forward < 0 and scene.items[pose.leader].is_two_sided:
        forward, turn = -forward, math.pi - turn
    if item.is_two_sided:
        turn = (turn + math.pi / 4) % math.pi - math.pi / 4
    beside, ahead = abs(across) - leader.half_w - span_across, abs(forward) - leader.half_d - span_forward
    pose.place = BESIDE if beside > ahead else IN_FRONT if forward >= 0 else BEHIND
    measures[0], measures[2] = max(beside, ahead), turn
    measures[1] = forward / leader.half_d if pose.place == BESIDE else abs(across) / leader.half_w
    place = item.places[pose.place]
    distances = place.surprisal + _deviation(place, 0, measures[0]) + _deviation(place, 1, measures[1])
    return scene.weights[GROUP_DISTANCE] * distances + scene.weights[GROUP_TURN] * _turn_deviation(place, turn)


@jit
def _support_energy(scene: Record, item: Record, pose: Record) -> float:
    support, surface = scene.poses[pose.leader].box, scene.items[pose.leader].surface
    place, measures, weights = item.places[pose.leader], pose.at_leader, scene.weights
    across, forward = to_frame(support, pose.box.x, pose.box.z)
    measures[0], measures[1], measures[2] = (
        abs(across) / support.half_w,
        forward / support.half_d,
        abs(turn_in(support, pose.box)),
    )
    span_across, span_forward = spans_in(support, pose.box)
    overhang = max(abs(across - surface.x) + span_across - surface.half_w + MARGIN, 0.0)
    overhang += max(abs(forward - surface.z) + span_forward - surface.half_d + MARGIN, 0.0)
    return (
        weights[SUPPORT_POSITION] * (_deviation(place, 0, measures[0]) + _deviation(place, 1, measures[1]))
        + weights[SUPPORT_TURN] * _turn_deviation(place, measures[2])
        + weights[ADDRESS] * place.surprisal
        + weights[CONSTRAINTS] * overhang
    )


@leaf
def _keep_zone(pose: Record, kind: int) -> None:
    zone = pose.zones[pose.zone_count]
    zone.kind = kind
    away = math.sqrt((zone.box.x - pose.box.x) ** 2 + (zone.box.z - pose.box.z) ** 2)
    pose.reach = max(pose.reach, away + zone.box.half_w + zone.box.half_d)
    pose.zone_count += 1


@jit
def _lay_zones(scene: Record, item: Record, pose: Record) -> float:
    """Set the item's zones, with a clearance on each use side that no wall blocks. Returns how far walls intrude."""
    box, least = pose.box, math.inf if item.use_count else 0.0
    for index in range(item.use_count):
        zone = pose.zones[pose.zone_count].box
        set_beside(zone, box, item.use[index], item.clearance, item.head, 0.0)
        blocked = _into_walls(scene, zone)
        least = min(least, blocked)
        # A seat at a table keeps one side only. That is its back if possible, because the table is in front.
        if blocked == 0 and not (item.tucks and pose.zone_count):
            pose.sides[pose.zone_count] = item.use[index]
            _keep_zone(pose, CLEARANCE)
    if item.elbow_room:
        half_w, half_d = box.half_w + item.elbow_room, box.half_d + item.elbow_room
        set_box(pose.zones[pose.zone_count].box, box.x, box.z, box.sin, box.cos, half_w, half_d)
        _keep_zone(pose, ELBOW_ROOM)
    if item.faces:
        seat, zone = scene.poses[pose.leader].box, pose.zones[pose.zone_count].box
        set_sight_line(zone, seat, box, SIGHT_WIDTH, MARGIN)
        least += _into_walls(scene, zone)
        _keep_zone(pose, SIGHT)
    return least


@jit
def refresh(scene: Record, index: int) -> None:
    """Recompute an item's energy with the walls and with its leader, after it or its leader has moved."""
    item, pose = scene.items[index], scene.poses[index]
    pose.zone_count, pose.reach, broken = 0, pose.box.half_w + pose.box.half_d + ACCESSIBLE, 0.0
    if item.stage == SUPPORTED:
        pose.bottom = scene.items[pose.leader].surface_height
        pose.energy = _support_energy(scene, item, pose)
    else:
        pose.energy = _wall_energy(scene, item, pose) if scene.run_count else 0.0
        pose.energy += _group_energy(scene, item, pose) if pose.leader != NONE else 0.0
    if scene.weights[CONSTRAINTS] == 0:
        return
    if item.stage != SUPPORTED:
        broken = _lay_zones(scene, item, pose) + _into_walls(scene, pose.box) + 10.0 * _is_outside(scene, pose.box)
    for zone in range(scene.zone_count):
        if pose.bottom + item.height > scene.zones[zone].limit and (pose.bottom == 0 or scene.zones[zone].limit > 0):
            broken += _intrusion(pose.box, scene.zones[zone].box)
    pose.energy += scene.weights[CONSTRAINTS] * broken


@jit
def _in_zones_of(scene: Record, owner: int, other: int) -> float:
    pose, item, own = scene.poses[other], scene.items[other], scene.poses[owner]
    on_floor, total = item.stage != SUPPORTED, 0.0
    base = other if on_floor else pose.leader
    for index in range(own.zone_count):
        kind = own.zones[index].kind
        if kind == SIGHT:
            counts = pose.bottom + item.height > SIGHT_HEIGHT and base != owner and base != own.leader
        elif kind == ELBOW_ROOM:
            counts = on_floor and item.root != scene.items[owner].root
        else:
            counts = on_floor and not (item.tucks and pose.leader == owner)
        if counts:
            total += _intrusion(own.zones[index].box, pose.box)
    return total


@jit
def _pair_energy(scene: Record, first: int, second: int) -> float:
    """The energy between two items. `first` must be the lower index, so only it can be the leader or the support."""
    a, b, item_a, item_b = scene.poses[first], scene.poses[second], scene.items[first], scene.items[second]
    broken, occlusion = _in_zones_of(scene, first, second) + _in_zones_of(scene, second, first), 0.0
    if item_b.stage == SUPPORTED:
        level = b.bottom < a.bottom + item_a.height and a.bottom < b.bottom + item_b.height
        broken += _intrusion(a.box, b.box) if level and b.leader != first else 0.0
    else:
        depth = _depth(a.box, b.box)
        if item_a.root != item_b.root:
            occlusion = min(max(1 + depth / ACCESSIBLE, 0.0), 1.0)
        if item_b.tucks and b.leader == first:
            under = b.box.half_d + spans_in(b.box, a.box)[1] - abs(to_frame(b.box, a.box.x, a.box.z)[1])
            depth = min(depth, under - TUCK * 2 * b.box.half_d)
        broken += max(depth + MARGIN, 0.0)
    return scene.weights[OCCLUSION] * occlusion + scene.weights[CONSTRAINTS] * broken


@jit
def energy_of(scene: Record, chosen: int, limit: float) -> float:
    """The energy of all cliques that contain an item of the bit set `chosen`. It stops early once above `limit`."""
    total = 0.0
    for index in range(scene.count):
        total += scene.poses[index].energy if chosen >> index & 1 else 0.0
    for index in range(scene.count):
        if chosen >> index & 1 and total <= limit:
            a = scene.poses[index]
            for other in range(scene.count):
                b = scene.poses[other]
                is_new = scene.present >> other & 1 and (other < index or not chosen >> other & 1)
                if is_new and (a.box.x - b.box.x) ** 2 + (a.box.z - b.box.z) ** 2 < (a.reach + b.reach) ** 2:
                    total += _pair_energy(scene, min(index, other), max(index, other))
    return total


@jit
def refresh_all(scene: Record, chosen: int) -> None:
    for index in range(scene.count):
        if chosen >> index & 1:
            refresh(scene, index)
