"""The observation: a row for each substructure or each place on offer, and the vector."""

import math

import numpy as np

from rewards import _guidelines as g
from rewards._goals import MET
from rlss_env._design.compiled.floor import count_within, distance_at, level_of, mark_circles
from rlss_env._design.compiled.judging import contents_fault, score_of, tally, try_staged
from rlss_env._design.compiled.lanes import clear
from rlss_env._design.compiled.records import (
    ACTIONS,
    COLUMNS,
    MOST_AWAITED,
    PASS,
    SEEN_TAGS,
    VECTOR,
    WHAT_FEATURES,
    WHERE_FEATURES,
)
from rlss_env._design.compiled.things import point_gap
from rlss_env._design.compiled.wishes import lacks_required, urgency, worth
from rlss_env._kernel import (
    BACK,
    FRONT,
    LEFT,
    NONE,
    ON,
    RIGHT,
    Record,
    as_int,
    copy_record,
    count_bits,
    free_floor,
    jit,
    leaf,
)
from rlss_env._posing.compiled.describing import find_spans, left_for, scaled, set_item

_GAIN, _WIDTH, _TIER, _TAGS = map(WHAT_FEATURES.index, ("gain", "width", "tier", SEEN_TAGS[0]))
_CHANGES, _SURROUNDINGS = map(WHERE_FEATURES.index, (g.TERMS[0], "free_front"))
_OWN, _TERM, _PLACED, _CHOSEN = map(VECTOR.index, ("chooses_where", "term_routes", "placed_bed", "chosen_width"))
_TERMS = len(g.TERMS)
# A feature `gain` of 1 stands for this much score.
GAIN = 8.0
# The circles that are left are counted at these shares of the widest one's radius.
_SMALLER = 0.8
# A piece that must go in is awaited before a wished one, unless that is far larger.
_BY_URGENCY = (0.0, 1.0, 16.0)


@leaf
def _clipped(value: float) -> float:
    return min(max(value, -1.0), 1.0)


@jit
def clear_rows(features: np.ndarray, mask: np.ndarray) -> None:
    """Leave only the last action, which is always legal."""
    for action in range(ACTIONS - 1):
        if mask[action]:
            mask[action] = False
            clear(features[action])
    mask[PASS], features[PASS, 0], features[PASS, 1] = True, 1.0, 1.0


@leaf
def _describe_size(out: np.ndarray, half_w: float, half_d: float, height: float, pieces: int) -> None:
    out[0], out[_WIDTH], out[_WIDTH + 1] = 1.0, min(half_w / 2, 1.0), min(half_d / 1.25, 1.0)
    out[_WIDTH + 2], out[_WIDTH + 3] = min(height / 2.5, 1.0), min(pieces / 4, 1.0)


@jit
def set_offer(offer: Record, piece: Record, anchor: int, is_witness: bool) -> None:
    copy_record(offer.box, piece.box)
    offer.bottom, offer.top, offer.category, offer.asset = piece.bottom, piece.top, piece.category, piece.asset
    offer.run, offer.parent, offer.slot, offer.relation = piece.run, piece.parent, piece.slot, piece.relation
    offer.anchor, offer.is_tucked, offer.is_witness = anchor, piece.is_tucked, is_witness


@jit
def describe_what(
    room: Record, book: Record, design: Record, scope: Record, goal: Record, action: int, out: np.ndarray
) -> None:
    """Describe a substructure by the pieces of its witness. An anchor is given at its largest size."""
    state = room.actions[action]
    witness = room.joining[action] if state.joins else room.anchoring[action]
    first = witness.pieces[0]
    asset = book.assets[first.asset if state.joins else room.candidates[first.category, 0]]
    tags, needs, wish, is_important, is_required = 0, 0, 0.0, False, False
    for index in range(witness.count):
        piece = witness.pieces[index]
        tags, needs = tags | scope.sorts[piece.category].tags, needs | scope.sorts[piece.category].needs
        wish += worth(room, design, scope, book, piece, room.counts[piece.category])
        is_important |= book.categories[piece.category].important & ~room.important != 0
        is_required |= lacks_required(room, design, piece.category)
    gain = 0.0
    if needs:
        for index in range(witness.count):
            tally(design, scope, scope.sorts[witness.pieces[index].category], witness.pieces[index], 1)
        gain = 0.5 ** contents_fault(design, scope, room.site.area) - design.terms[g.CONTENTS]
        for index in range(witness.count):
            tally(design, scope, scope.sorts[witness.pieces[index].category], witness.pieces[index], -1)
    _describe_size(out, asset.half_w, asset.half_d, asset.height, witness.count)
    out[_GAIN] = _clipped((goal.weights[g.CONTENTS] * gain + wish) / GAIN)
    category, is_on = book.categories[first.category], first.relation == ON
    values = (
        state.tier / 3, 1.0 * state.joins, 1.0 * is_on, 1.0 * is_important, 1.0 * is_required,
        1.0 * (wish > 0), 1.0 * (wish < 0), min(room.counts[first.category] / 4, 1.0),
        0.0 if state.joins else scaled((room.site.wall_length - room.wall_taken) / (8 * asset.half_w)),
        0.0 if is_on else min(8 * asset.half_w * asset.half_d / max(room.site.area - room.covered, 1.0), 1.0),
        min(category.clearance, 1.0),
    )  # fmt: skip
    for index in range(len(values)):
        out[_TIER + index] = values[index]
    while tags:
        out[_TAGS + count_bits(np.uint64((tags & -tags) - 1))], tags = 1.0, tags & tags - 1
    set_offer(design.offers[action], first, as_int(witness.anchor), state.tier > 0)


@jit
def prepare_places(
    room: Record, book: Record, design: Record, scope: Record, goal: Record, action: int, work: Record
) -> None:
    """Work out what the places of one substructure are compared by: the circles, and the walls that others need."""
    work.score, work.radius = score_of(goal, design.terms), distance_at(design, design.circle)
    work.circle_count = mark_circles(design, design.circle, work.circles)
    mark_circles(design, level_of(design, _SMALLER * work.radius), work.cells)
    work.smaller_count = count_within(design, work.cells, 0.0, 0.0, 1e3, 1e3)
    work.reached_count = count_within(design, design.reached, 0.0, 0.0, 1e3, 1e3)
    own = book.actions[action].anchor
    taken, groups = 1 << own | book.categories[own].rivals, book.categories[own].important
    is_any_left = True
    for index in range(MOST_AWAITED):
        best, most = NONE, 0.0
        for category in range(book.category_count if is_any_left else 0):
            entry = book.categories[category]
            if scope.stands_at_a_wall >> category & 1 and not (taken >> category & 1 or entry.important & groups):
                asset = book.assets[entry.first_asset]
                size = _BY_URGENCY[urgency(room, design, book, category)] * asset.half_w * asset.half_d
                if size > most:
                    best, most = category, size
        work.items[index].is_waiting = is_any_left = best != NONE
        if best != NONE:
            entry = book.categories[best]
            set_item(work.items[index], book, best, room.candidates[best, 0] if design.own_count else entry.first_asset)
            find_spans(room, work.items[index])
            taken, groups = taken | 1 << best | entry.rivals, groups | entry.important


@jit
def _freedoms(room: Record, work: Record) -> tuple[float, float, float, float]:
    """What the staged pieces leave of the walls for the largest pieces that are still awaited."""
    count, shut_out, least, total, largest = 0, 0.0, 1.0, 0.0, 1.0
    for index in range(MOST_AWAITED):
        item = work.items[index]
        if item.is_waiting and item.span_count:
            freedom = scaled(left_for(room, item)[0])
            shut_out += (freedom == 0) / (1 + index)
            count, least, total, largest = (
                count + 1,
                min(least, freedom),
                total + freedom,
                largest if count else freedom,
            )
    return min(shut_out, 1.0), least, total / count if count else 1.0, largest


@jit
def describe_where(
    room: Record, book: Record, design: Record, scope: Record, goal: Record, work: Record, out: np.ndarray
) -> None:
    """Describe the staged pieces. The change in `turning` is an estimate, and that in `access` is left at 0."""
    try_staged(room, design, scope, goal, work)
    piece, thing = room.pieces[room.placed], design.things[design.count]
    box, circles, smaller, reached = piece.box, 0, 0, 0
    for index in range(design.count, design.count + work.tried):
        solid, radius = design.things[index].box, work.radius
        if design.things[index].is_solid:
            circles += count_within(
                design, work.circles, solid.x, solid.z, solid.span_x + radius, solid.span_z + radius
            )
            radius *= _SMALLER
            smaller += count_within(design, work.cells, solid.x, solid.z, solid.span_x + radius, solid.span_z + radius)
            radius = design.radius
            reached += count_within(
                design, design.reached, solid.x, solid.z, solid.span_x + radius, solid.span_z + radius
            )
    if circles >= work.circle_count > 0:
        work.terms[g.TURNING] *= (1 + _SMALLER) / 2 if smaller < work.smaller_count else _SMALLER**2
    _describe_size(out, box.half_w, box.half_d, piece.top - piece.bottom, room.count - room.placed)
    wish = worth(room, design, scope, book, piece, room.counts[piece.category] - 1)
    out[_GAIN] = _clipped((score_of(goal, work.terms) - work.score + wish) / GAIN)
    for term in range(_TERMS):
        out[_CHANGES + term] = work.terms[term] - design.terms[term]
    if work.tried == 0:
        return
    free, to_wall, way_in, site = thing.free, thing.to_wall, design.setting.way_in, room.site
    to_door = max(math.sqrt((way_in.x - box.x) ** 2 + (way_in.z - box.z) ** 2), 0.1)
    shut_out, least, mean, largest = _freedoms(room, work)
    values = (
        free[FRONT] / g.FARTHEST, free[BACK] / g.FARTHEST,
        min(free[LEFT], free[RIGHT]) / g.FARTHEST, max(free[LEFT], free[RIGHT]) / g.FARTHEST,
        to_wall[BACK] / g.FARTHEST,
        min(to_wall[LEFT], to_wall[RIGHT]) / g.FARTHEST, max(to_wall[LEFT], to_wall[RIGHT]) / g.FARTHEST,
        thing.door / 5, thing.window / 5, ((way_in.x - box.x) * box.sin + (way_in.z - box.z) * box.cos) / to_door,
        max(abs(2 * box.x / site.width - 1), abs(2 * box.z / site.length - 1)), abs(box.cos), thing.nearest / 2,
        work.passage / goal.route_width, 1 - smaller / max(work.smaller_count, 1),
        1 - reached / max(work.reached_count, 1), shut_out, least, mean, largest,
        0.0 if piece.parent == NONE else point_gap(room.pieces[piece.parent].box, box.x, box.z) / 3,
    )  # fmt: skip
    for index in range(len(values)):
        out[_SURROUNDINGS + index] = _clipped(values[index])


@jit
def describe_room(
    room: Record, book: Record, design: Record, scope: Record, goal: Record, has_all: bool, out: np.ndarray
) -> None:
    site = room.site
    values = (
        0.0, 1.0 * has_all, 1.0 * design.has_wishes, math.sqrt(site.area / 100), site.width / site.length,
        site.area / (site.width * site.length), site.entries / 8, design.setting.window_count / 4,
        (site.wall_length - room.wall_taken) / 40, free_floor(room.grid) / site.area,
        goal.route_width / 2, goal.access_width / 2, goal.turning_circle / 3,
    )  # fmt: skip
    for index in range(len(values)):
        out[_OWN + index] = _clipped(values[index])
    for term in range(_TERMS):
        out[_TERM + term], out[_TERM + _TERMS + term] = design.terms[term], min(goal.weights[term] / 8, 1.0)
        out[_TERM + 2 * _TERMS + term] = (goal.required >> term & 1) * (1.0 if design.terms[term] >= MET else -1.0)
    urgent = wished = 0
    for category in range(book.category_count):
        level = urgency(room, design, book, category)
        urgent, wished = (
            urgent | scope.sorts[category].tags * (level == 2),
            wished | scope.sorts[category].tags * (level == 1),
        )
    for tag in range(len(SEEN_TAGS)):
        out[_PLACED + tag] = min(design.tag_counts[tag] / 4, 1.0)
        out[_PLACED + len(SEEN_TAGS) + tag] = max(urgent >> tag & 1, 0.5 * (wished >> tag & 1))
    clear(out[_CHOSEN:])


@jit
def describe_choice(row: np.ndarray, out: np.ndarray) -> None:
    """Put the chosen substructure's row into the vector."""
    out[_OWN] = 1.0
    for column in range(_WIDTH, COLUMNS):
        out[_CHOSEN + column - _WIDTH] = row[column]
