"""The steps of the task Fit. A piece stands with its back to a wall, at either end of a free stretch."""

import math

import numpy as np

from rlss_env._kernel import (
    GOLDEN,
    NONE,
    RESTART,
    WAIT,
    WALL_GAP,
    Record,
    Sites,
    as_int,
    can_walk,
    clear_report,
    commit,
    copy_record,
    draft,
    entry_point,
    free_floor,
    is_inside,
    jit,
    lay_out,
    mix,
    pack,
    set_box,
    stage,
    to_frame,
    to_plan,
    uniform,
    unpack,
    unstage,
)
from rlss_env._posing.compiled.describing import describe, find_spans, read_mask, set_item

FIT_FEATURES = ("pieces_left", "width_left", "area_left", "footprint", "area", "aspect", "free_wall", "free_floor")
# A stretch with less play than this has one pose, and a piece that is made to measure leaves this much.
_PLAY = 0.04
_KEYS_A_WISH = 8


@jit
def _stage_offer(room: Record, book: Record, item: Record, offer: Record) -> bool:
    piece = draft(room, item.category, item.asset)
    copy_record(piece.box, offer.box)
    piece.top, piece.run = item.top, offer.run
    return stage(room, book) and is_inside(room, piece.box) and can_walk(room)


@jit
def _list_poses(
    room: Record, book: Record, items: np.ndarray, own: int, offers: np.ndarray, features: np.ndarray, describes: bool
) -> int:
    """The legal poses of an item whose spans are found. They do not depend on the other items."""
    item, count = items[own], 0
    for index in range(item.span_count):
        span = item.spans[index]
        run, half = room.runs[span.run].box, item.half_w + item.margin
        for end in range(1 + (span.high - span.low - 2 * half > _PLAY)):
            if count == len(offers):
                return count
            x, z = to_plan(run, span.high - half if end else span.low + half, WALL_GAP + item.half_d)
            set_box(offers[count].box, x, z, run.sin, run.cos, item.half_w, item.half_d)
            offers[count].run = span.run
            if _stage_offer(room, book, item, offers[count]):
                if describes:
                    describe(room, book, items, own, as_int(1), features[count])
                else:
                    features[count, 0] = 1.0
                count += 1
            unstage(room, room.placed)
    return count


@jit
def _place(room: Record, book: Record, item: Record, number: int, offer: Record, report: Record) -> None:
    _stage_offer(room, book, item, offer)
    room.pieces[room.placed].action, item.is_waiting = number, False
    commit(room, book, report)


@jit
def _slack(room: Record, item: Record, offer: Record) -> float:
    across = to_frame(room.runs[offer.run].box, offer.box.x, offer.box.z)[0]
    for index in range(item.span_count):
        span = item.spans[index]
        if span.run == offer.run and span.low <= across <= span.high:
            return span.high - span.low - 2 * (item.half_w + item.margin)
    return 0.0


@jit
def _fill(
    room: Record,
    book: Record,
    report: Record,
    wishes: np.ndarray,
    recipe: Record,
    key: int,
    items: np.ndarray,
    offers: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Place the wishes that fit, each in a random legal pose, and list them as items. That proves a solution."""
    count, quietly = 0, recipe.most < 0
    for index in range(len(items)):
        items[index].is_waiting, items[index].half_w = False, 0.0
    for position in range(len(wishes)):
        wish, first = wishes[position], key + _KEYS_A_WISH * position
        if wish == NONE or count == recipe.most:
            continue
        item, category = items[count], book.categories[wish]
        rank = int(uniform(report.seed, first) * category.assets)
        for turn in range(2):
            set_item(item, book, wish, category.first_asset + (rank // 3 if turn else rank))
            find_spans(room, item)
            poses = _list_poses(room, book, items, count, offers, scratch, quietly)
            choice = int(uniform(report.seed, first + 1) * poses)
            slack = _slack(room, item, offers[choice]) - _PLAY / 2 if poses and category.is_storage else 0.0
            if (
                _PLAY < slack < min(recipe.widening, item.half_w * 1.5)
                and category.cut + category.widest + category.access > 0
            ):
                item.half_w += int(slack * 100) / 200
                find_spans(room, item)
                poses = _list_poses(room, book, items, count, offers, scratch, quietly)
                choice = int(uniform(report.seed, first + 2) * poses)
            if poses:
                _place(room, book, item, count, offers[choice], report)
                count += 1
                break
            item.is_waiting, item.half_w = False, 0.0


@jit
def _sort(items: np.ndarray, spare: Record) -> None:
    """Largest first, which also hides the order of the known solution. Unused items have no width."""
    for index in range(len(items)):
        items[index].is_waiting = items[index].half_w > 0
        while index and items[index].half_w * items[index].half_d > items[index - 1].half_w * items[index - 1].half_d:
            copy_record(spare, items[index])
            copy_record(items[index], items[index - 1])
            copy_record(items[index - 1], spare)
            index -= 1


@jit
def _make_instance(
    room: Record,
    book: Record,
    sites: Record,
    report: Record,
    wishes: np.ndarray,
    recipe: Record,
    items: np.ndarray,
    offers: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """The last round repeats the fullest one."""
    best, fullest = 0, -1.0
    for turn in range(recipe.tries + (recipe.tries > 1)):
        lay_out(room, book, sites, report.site)
        key = _KEYS_A_WISH * len(wishes) * (best if turn == recipe.tries else turn)
        _fill(room, book, report, wishes, recipe, key, items[:-1], offers, scratch)
        if room.wall_taken + 2 * room.covered > fullest:
            best, fullest = turn, room.wall_taken + 2 * room.covered
    _sort(items[:-1], items[-1])


@jit
def _observe(
    room: Record,
    book: Record,
    report: Record,
    items: np.ndarray,
    offers: np.ndarray,
    features: np.ndarray,
    vector: np.ndarray,
    describes: bool,
) -> None:
    site, is_alive, left, width, area = room.site, room.walkable, 0, 0.0, 0.0
    for index in range(len(items)):
        item = items[index]
        if item.is_waiting:
            is_alive &= find_spans(room, item)
            left, width, area = left + 1, width + 2 * item.half_w, area + 4 * item.half_w * item.half_d
    for index in range(len(items)):
        for pose in range(features.shape[1]):
            for column in range(features.shape[2] if features[index, pose, 0] else 0):
                features[index, pose, column] = 0.0
    report.any_legal = False
    for index in range(len(items)):
        if is_alive and items[index].is_waiting:
            report.any_legal |= _list_poses(room, book, items, index, offers[index], features[index], describes) > 0
    report.area, report.footprint, report.all_important = site.area, room.covered / site.area, left == 0
    report.density, report.important, report.new_important, wall = (
        room.placed + left,
        0,
        0,
        site.wall_length - room.wall_taken,
    )
    values = (
        left / len(items), width / (wall + 1e-6), area / site.area, report.footprint, math.sqrt(site.area / 100),
        site.width / site.length, wall / 40, free_floor(room.grid) / site.area,
    )  # fmt: skip
    for index in range(len(values)):
        vector[index] = min(max(values[index], 0.0), 1.0)


@entry_point("task Fit")
def advance_fit(
    rooms: np.ndarray,
    books: np.ndarray,
    slots: np.ndarray,
    tables: tuple[np.ndarray, ...],
    wishes: np.ndarray,
    recipes: np.ndarray,
    describes: bool,
    orders: np.ndarray,
    picks: np.ndarray,
    items: np.ndarray,
    offers: np.ndarray,
    reports: np.ndarray,
    features: np.ndarray,
    vectors: np.ndarray,
    masks: np.ndarray,
) -> int:
    """Carry out one order for each room. An action is an item's number times the poses an item, plus the pose's.

    A room restarts on the site in `picks`, or on a random one. It gets new items if there are `wishes`, a row a site.
    The last of a room's `items` is scratch space. Unless it `describes`, only the first feature is set.
    """
    book, sites, poses = books[0], Sites(*tables), offers.shape[2]
    for index in range(len(slots)):
        room, report, order, own = rooms[0], reports[index], orders[index], items[index]
        if order == WAIT:
            continue
        unpack(room, book, slots[index])
        if order == RESTART:
            room.stream += GOLDEN
            report.seed = mix(room.stream)
            report.site = (
                picks[index] if picks[index] != NONE else np.int64(mix(report.seed) % np.uint64(len(sites.sites)))
            )
            if len(wishes):
                _make_instance(
                    room,
                    book,
                    sites,
                    report,
                    wishes[report.site],
                    recipes[0],
                    own,
                    offers[index, 0],
                    features[index, 0],
                )
            lay_out(room, book, sites, report.site)
            clear_report(report, book)
            report.walkable = room.walkable
        report.new_tiers[0] = report.new_tier = 0
        if order != RESTART:
            report.steps += 1
            if features[index, order // poses, order % poses, 0]:
                _place(
                    room,
                    book,
                    own[order // poses],
                    order // poses,
                    offers[index, order // poses, order % poses],
                    report,
                )
        _observe(room, book, report, own[:-1], offers[index], features[index], vectors[index], describes)
        read_mask(features[index], masks[index])
        if not pack(room, book, slots[index]):
            return index
    return len(slots)
