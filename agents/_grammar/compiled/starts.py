"""The initial state of a stage's chain. Each new item takes the best of several poses drawn from its statistics."""

import math

from agents._grammar.compiled.energy import MARGIN, TUCK, energy_of, refresh, turn_in
from agents._grammar.compiled.layout import AWAY, BEHIND, BESIDE, CONSTRAINTS, CORES, MEMBERS, SUPPORTED, UNSEEN
from agents._grammar.compiled.walking import walking_energy
from rlss_env._kernel import (
    NONE,
    Record,
    as_int,
    copy_record,
    jit,
    set_box,
    to_frame,
    to_plan,
    turned_spans,
    uniform,
    wrapped,
)

_TRIES, _GROUP_TRIES, _TRIES_IN_A_GROUP = 200, 60, 10
# The cosine of the largest angle at which a wall still counts as opposite a piece.
_OPPOSITE = 0.9


@jit
def draw(scene: Record) -> float:
    scene.draws += 1
    return uniform(scene.seed, scene.draws)


@jit
def normal(scene: Record) -> float:
    return math.sqrt(-2 * math.log(1 - draw(scene))) * math.cos(math.tau * draw(scene))


@jit
def put(box: Record, frame: Record, across: float, forward: float, turn: float) -> None:
    """Move the box to a position and a rotation relative to `frame`, which may be the box itself."""
    x, z = to_plan(frame, across, forward)
    sin, cos = math.sin(turn), math.cos(turn)
    set_box(box, x, z, frame.sin * cos + frame.cos * sin, frame.cos * cos - frame.sin * sin, box.half_w, box.half_d)


@jit
def _draw_measure(scene: Record, place: Record, measure: int) -> float:
    """Draw a value of one measure: its median, with Gaussian noise half of the time."""
    noise = (
        normal(scene) / place.inverse_spread[measure] if draw(scene) < 0.5 and place.inverse_spread[measure] else 0.0
    )
    return place.median[measure] + noise


@jit
def _sign(scene: Record) -> float:
    return 1.0 if draw(scene) < 0.5 else -1.0


@jit
def _draw_at_wall(scene: Record, item: Record, box: Record) -> None:
    # The smaller of two draws favours the long walls, which come first.
    run = scene.runs[int(min(draw(scene), draw(scene) + 0.3) * scene.run_count)].box
    turn = item.wall.median[2] * _sign(scene)
    span_across, span_forward = turned_spans(math.sin(turn), math.cos(turn), box.half_w, box.half_d)
    slack = max(run.half_w - span_across - 2 * MARGIN, 0.0)
    across = slack * (2 * draw(scene) - 1)
    if draw(scene) < 0.4:
        across = math.copysign(max(slack - max(_draw_measure(scene, item.wall, 1), 0.0), 0.0), across)
    away = _draw_measure(scene, item.wall, 0)
    if item.wall.median[0] > AWAY and draw(scene) < 0.5:
        # The examples' rooms may have been larger than this one.
        away, turn = away * draw(scene), turn + math.pi / 2 * int(4 * draw(scene))
    put(box, run, across, max(away + box.half_d, span_forward + 2 * MARGIN), turn)


@jit
def _draw_at_leader(scene: Record, item: Record, pose: Record) -> None:
    leader, sector, mirror = scene.poses[pose.leader].box, 0, _sign(scene)
    for _ in range(30):
        sector = int(3 * draw(scene))
        if draw(scene) < math.exp(-item.places[sector].surprisal / 2):
            break
    place = item.places[sector]
    gap, along, turn = _draw_measure(scene, place, 0), _draw_measure(scene, place, 1), place.median[2]
    gap = max(gap, 2 * MARGIN - item.tucks * TUCK * 2 * item.half_d)
    span_across, span_forward = turned_spans(math.sin(turn), math.cos(turn), item.half_w, item.half_d)
    if sector == BESIDE:
        across, forward = leader.half_w + gap + span_across, along * leader.half_d
    else:
        across, forward = along * leader.half_w, (leader.half_d + gap + span_forward) * (-1 if sector == BEHIND else 1)
    if scene.items[pose.leader].is_two_sided and draw(scene) < 0.5:
        forward, turn = -forward, math.pi - turn
    put(pose.box, leader, mirror * across, forward, mirror * turn)


@jit
def _draw_across_the_room(scene: Record, item: Record, pose: Record) -> None:
    """Draw a pose at a wall that the leader faces. If no wall suits, draw one from the statistics alone."""
    leader, start = scene.poses[pose.leader].box, int(draw(scene) * scene.run_count)
    _draw_at_leader(scene, item, pose)
    for step in range(scene.run_count):
        run = scene.runs[wrapped(start + step, scene.run_count)].box
        across, slack = to_frame(run, leader.x, leader.z)[0], run.half_w - item.half_w - 2 * MARGIN
        if run.sin * leader.sin + run.cos * leader.cos < -_OPPOSITE and abs(across) < slack + leader.half_w:
            across += leader.half_w * normal(scene) / 2 if draw(scene) < 0.5 else 0.0
            put(pose.box, run, min(max(across, -slack), slack), item.half_d + 2 * MARGIN, 0.0)
            return


@jit
def _may_hold(scene: Record, support: int, index: int) -> bool:
    return scene.present >> support & 1 == 1 and scene.items[index].places[support].surprisal < math.inf


@jit
def draw_address(scene: Record, index: int, keeps_turn: bool) -> None:
    """Draw a point on any support that the item may rest on. The caller must make sure that there is one."""
    item, pose = scene.items[index], scene.poses[index]
    turn = turn_in(scene.poses[pose.leader].box, pose.box) if keeps_turn else 0.0
    pose.leader = int(draw(scene) * index)
    while not _may_hold(scene, pose.leader, index):
        pose.leader = int(draw(scene) * index)
    surface = scene.items[pose.leader].surface
    across = surface.x + surface.half_w * (2 * draw(scene) - 1)
    forward = surface.z + surface.half_d * (2 * draw(scene) - 1)
    if not keeps_turn:
        across = surface.x + (across - surface.x) * max(1 - (item.half_w + MARGIN) / surface.half_w, 0.0)
        forward = surface.z + (forward - surface.z) * max(1 - (item.half_d + MARGIN) / surface.half_d, 0.0)
    put(pose.box, scene.poses[pose.leader].box, across, forward, turn)


@jit
def with_descendants(scene: Record, first: int) -> int:
    """The bit set of an item, its members and what rests on them, at any depth."""
    chosen = 1 << first
    for index in range(first + 1, scene.count):
        leader = scene.poses[index].leader
        if leader != NONE and chosen >> leader & 1:
            chosen |= scene.present & 1 << index
    return chosen


@jit
def _start_item(scene: Record, index: int, tries: int) -> None:
    """Add an item to the room, at the lowest in energy of `tries` random poses."""
    item, pose, least = scene.items[index], scene.poses[index], math.inf
    scene.present |= 1 << index
    for _ in range(tries):
        if item.stage == SUPPORTED:
            draw_address(scene, index, tries < 0)
        elif pose.leader == NONE:
            _draw_at_wall(scene, item, pose.box)
        elif item.faces:
            _draw_across_the_room(scene, item, pose)
        else:
            _draw_at_leader(scene, item, pose)
        refresh(scene, index)
        energy = energy_of(scene, 1 << index, least)
        if energy < least and (energy := energy + walking_energy(scene)) < least:
            least = energy
            copy_record(scene.best[index], pose)
    copy_record(scene.poses[index], scene.best[index])


@jit
def _fits(scene: Record, index: int) -> bool:
    """Whether the item is in a usual place, breaks no constraint, and cuts off nothing that the walker could reach."""
    item = scene.items[index]
    if item.stage == MEMBERS and item.places[scene.poses[index].place].surprisal == UNSEEN:
        return False
    if scene.poses[index].is_off_wall:
        return False
    energy, walking = energy_of(scene, 1 << index, math.inf), walking_energy(scene)
    scene.weights[CONSTRAINTS] *= 2
    refresh(scene, index)
    broken = energy_of(scene, 1 << index, math.inf) - energy
    scene.weights[CONSTRAINTS] /= 2
    refresh(scene, index)
    scene.present ^= 1 << index
    without = walking_energy(scene)
    scene.present ^= 1 << index
    return broken < scene.weights[CONSTRAINTS] * MARGIN and walking <= without


@jit
def _start_group(scene: Record, core: int) -> int:
    """Place a core's members, and return the bit set of its group.

    The core was placed without regard to its members, so every try but the first draws its pose again too.
    """
    group, least = 0, math.inf
    for index in range(core, scene.count):
        group |= (scene.items[index].root == core) << index
    for attempt in range(_GROUP_TRIES):
        scene.present = scene.present & ~group | 1 << core
        for index in range(core + (attempt == 0), scene.count):
            if group >> index & 1:
                _start_item(scene, index, as_int(_TRIES_IN_A_GROUP))
        energy = energy_of(scene, group, least) + walking_energy(scene)
        if energy < least:
            least = energy
            for index in range(scene.count):
                copy_record(scene.best_group[index], scene.poses[index])
    for index in range(scene.count):
        copy_record(scene.poses[index], scene.best_group[index])
    return group


@jit
def _has_address(scene: Record, index: int) -> bool:
    found = False
    for support in range(index):
        found |= _may_hold(scene, support, index)
    return found


@jit
def _lost_its_seats(scene: Record, table: int) -> bool:
    seats = 0
    for index in range(table + 1, scene.count):
        seats |= (scene.items[index].tucks and scene.poses[index].leader == table) << index
    return seats != 0 and not seats & scene.present


@jit
def start_stage(scene: Record, stage: int) -> None:
    """Give the stage's items their first poses.

    An item that is not essential and does not fit is removed, as if its Set-node had chosen nil.
    """
    for index in range(scene.count):
        item, new = scene.items[index], 0
        if stage == MEMBERS and item.stage == CORES and scene.present >> index & 1:
            new = _start_group(scene, index)
        elif stage == item.stage != MEMBERS and (stage != SUPPORTED or _has_address(scene, index)):
            _start_item(scene, index, as_int(_TRIES))
            new = 1 << index
        for last in range(scene.count - 1, index - 1, -1):
            if (new & scene.present) >> last & 1 and not scene.items[last].is_essential and not _fits(scene, last):
                scene.present &= ~with_descendants(scene, last)
        is_seatless = stage == MEMBERS and new != 0 and _lost_its_seats(scene, index)
        if is_seatless and not item.is_essential:
            scene.present &= ~new
        scene.lacks_a_seat |= is_seatless and item.is_essential
