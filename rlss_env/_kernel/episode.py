"""The kernel's entry points: start, step and observe a batch of rooms."""

import math

import numpy as np

from rlss_env._kernel.actions import commit, is_over_maximum, stage_action, update_mask
from rlss_env._kernel.anchors import reset_cursor
from rlss_env._kernel.compiling.decorators import entry_point, jit
from rlss_env._kernel.compiling.intrinsics import copy_record
from rlss_env._kernel.given import stage_given
from rlss_env._kernel.grid import STRIDE, free_floor
from rlss_env._kernel.layout import FEATURES, MAX_CANDIDATES, NONE, RESTART, ROOM, WAIT, Record
from rlss_env._kernel.packing import pack, save_or_load, unpack
from rlss_env._kernel.randomness import FOR_ASSET, GOLDEN, KEY_STEP, mix, uniform
from rlss_env._kernel.sites import Sites
from rlss_env._kernel.staging import draft, register
from rlss_env._kernel.stretches import cast_site
from rlss_env._kernel.structures import add_to_report
from rlss_env._kernel.walking import lay_grid

_FIRST_OWN_FEATURE = FEATURES.index("important")
_LARGE_AREA, _MANY_ENTRIES, _MUCH_WALL = 100.0, 8, 40.0

_COARSEST_CELL, _CELL, _FINEST_CELL = 0.125, 0.1, 0.025
_SMALL_ROOM = 8.0
_LARGEST_CACHE_ITEM = ROOM.itemsize


@jit
def draw_candidates(room: Record, book: Record) -> None:
    """Draw each category's candidate assets for this episode.

    The first suits the room's size, and the second is smaller. Important objects also get the smallest asset.
    """
    relative_area = room.site.area / book.typical_area
    highest, lowest = min(max(1.3 * relative_area - 0.4, 0.35), 1.0), min(max(0.55 * (relative_area - 0.5), 0.0), 0.6)
    for index in range(book.category_count):
        category, key = book.categories[index], FOR_ASSET + KEY_STEP * MAX_CANDIDATES * index
        rank = int((lowest + (highest - lowest) * uniform(room.seed, key)) * category.assets)
        for candidate in range(MAX_CANDIDATES):
            room.candidates[index, candidate] = category.first_asset + rank if rank >= 0 else NONE
            if rank > 0 and book.is_real:
                # Shops sell sizes in small steps, so the second is not much smaller, and all get the smallest.
                rank = int((0.5 + 0.5 * uniform(room.seed, key + KEY_STEP)) * rank) if candidate == 0 else 0
            elif rank > 0 and candidate == 0:
                rank = int(uniform(room.seed, key + KEY_STEP) * rank / 2)
            else:
                rank = 0 if rank > 0 and (category.important or category.is_spared) else NONE


@jit
def _empty(room: Record, book: Record) -> None:
    room.placed = room.count = room.walked = room.flooded_at = room.present = room.important = 0
    room.covered = room.wall_taken = 0.0
    room.given *= room.is_prepared
    for category in range(book.category_count):
        room.counts[category] = room.alone[category] = 0
        is_excluded = room.is_prepared and room.excluded[category] != 0
        room.maximum[category] = 0 if is_excluded else book.categories[category].maximum
    room.is_prepared, room.spares_an_alcove, room.rivalry = False, False, -1
    forget_searches(room, book)


@jit
def forget_searches(room: Record, book: Record) -> None:
    """Make the next action mask search from the start. That is needed if the assets or the maxima have changed."""
    for index in range(room.placed):
        room.pieces[index].failed_slots = room.pieces[index].failed_substructures = 0
    for action in range(book.action_count):
        state = room.actions[action]
        state.tier = state.searches = room.anchoring[action].count = 0
        state.is_exhausted = state.joins = False
        reset_cursor(state.cursor, False)


@jit
def clear_report(report: Record, book: Record) -> None:
    for tier in range(len(report.tiers)):
        report.tiers[tier] = 0
    report.steps, report.important, report.all_important = 0, 0, book.all_important == 0


@jit
def _load_site(room: Record, sites: Record, index: int) -> None:
    copy_record(room.site, sites.sites[index])
    site = room.site
    for wall in range(site.walls):
        copy_record(room.walls[wall], sites.walls[site.first_wall + wall])
    for run in range(site.runs):
        copy_record(room.runs[run], sites.runs[site.first_run + run])
    for zone in range(site.zones):
        copy_record(room.zones[zone], sites.zones[site.first_zone + zone])
    for entry in range(site.entries):
        copy_record(room.targets[entry], sites.entries[site.first_entry + entry])
    room.zone_count, room.target_count = site.zones, site.entries


@jit
def _use_smallest_assets(room: Record, book: Record) -> None:
    for index in range(book.category_count):
        category = book.categories[index]
        room.candidates[index, 0], room.candidates[index, 1] = category.first_asset if category.assets else NONE, NONE


@jit
def lay_out(room: Record, book: Record, sites: Record, site: int) -> None:
    _load_site(room, sites, site)
    _empty(room, book)
    cast_site(room, book)
    # A finer grid finds narrower passages but is slower, so it is used only if the coarse grid disconnects the entries.
    one_strip = room.site.width / (STRIDE - 1)
    cell = min(max(one_strip, _CELL if room.site.area >= _SMALL_ROOM else _CELL / 2), _COARSEST_CELL)
    room.walkable = False
    while cell >= _FINEST_CELL and not room.walkable:
        room.walkable = lay_grid(room, cell)
        cell /= 2


@jit
def _prepare_site(room: Record, book: Record, sites: Record, site: int) -> None:
    """Set up the empty site and compute its first action mask, or load both from the mask cache.

    The mask is computed with the smallest assets and a seed of zero, so that it holds for every episode.
    """
    # This also serves as the flag of `save_or_load`, which Numba would compile twice for a literal True and False.
    is_cacheable = site < len(sites.cache_offsets) - 1 and not room.is_prepared
    if is_cacheable and sites.cache_offsets[site]:
        save_or_load(room, book, sites.cache, sites.cache_offsets[site], not is_cacheable)
        return
    lay_out(room, book, sites, site)
    room.seed = 0
    _use_smallest_assets(room, book)
    if room.walkable and not room.given:
        update_mask(room, book)
    if is_cacheable and sites.cache_offsets[-1] + _LARGEST_CACHE_ITEM <= len(sites.cache):
        sites.cache_offsets[site] = sites.cache_offsets[-1]
        sites.cache_offsets[-1] = save_or_load(room, book, sites.cache, sites.cache_offsets[-1], is_cacheable)


@jit
def restart(room: Record, book: Record, sites: Record, pick: int, report: Record) -> None:
    stream, report.density = room.stream + GOLDEN, room.density if room.is_prepared else 1.0
    report.seed = mix(stream)
    report.site = pick if pick != NONE else np.int64(mix(report.seed) % np.uint64(len(sites.sites)))
    _prepare_site(room, book, sites, report.site)
    room.stream, room.seed, report.walkable = stream, report.seed, room.walkable
    clear_report(report, book)
    draw_candidates(room, book)
    if room.given:
        stage_given(room, book)


@jit
def _observe(room: Record, book: Record, report: Record, observation: np.ndarray, mask: np.ndarray) -> None:
    site = room.site
    report.area, report.footprint, report.any_legal = site.area, room.covered / site.area, False
    for category in range(book.category_count):
        observation[category] = min(room.counts[category] * book.count_scales[category], 1.0)
    for action in range(book.action_count):
        tier = room.actions[action].tier
        observation[book.category_count + action] = tier * (1 / 3)
        mask[action] = tier > 0
        report.any_legal |= tier > 0
    features = (
        1.0 * report.all_important,
        math.sqrt(site.area / _LARGE_AREA),
        site.width / site.length,
        site.area / (site.width * site.length),
        site.entries / _MANY_ENTRIES,
        (site.wall_length - room.wall_taken) / _MUCH_WALL,
        free_floor(room.grid) / site.area,
    )
    first = book.category_count + book.action_count + _FIRST_OWN_FEATURE
    for index in range(len(features)):
        observation[first + index] = min(max(features[index], 0.0), 1.0)


@entry_point("kernel")
def advance(
    rooms: np.ndarray,
    books: np.ndarray,
    slots: np.ndarray,
    tables: tuple[np.ndarray, ...],
    orders: np.ndarray,
    picks: np.ndarray,
    reports: np.ndarray,
    observations: np.ndarray,
    masks: np.ndarray,
) -> int:
    """Carry out one order for each room, and write its report, observation and action mask.

    An order is an action, WAIT or RESTART. A room restarts on the site in `picks`, or on a random site if that is NONE.
    `tables` holds the fields of `Sites`. Each room is unpacked into `rooms[0]`. If one then outgrows its slot, this
    returns its index at once. Otherwise it returns the number of rooms.
    """
    room, book, sites = rooms[0], books[0], Sites(*tables)
    for index in range(len(slots)):
        report, order = reports[index], orders[index]
        if order == WAIT:
            continue
        unpack(room, book, slots[index])
        report.new_tiers[0] = report.new_tiers[1] = report.new_tiers[2] = report.new_tier = report.new_important = 0
        is_allowed = order == RESTART or room.actions[order].tier > 0
        report.over_maximum = not is_allowed and is_over_maximum(room, book, order)
        report.steps += 1
        if order == RESTART:
            restart(room, book, sites, picks[index], report)
        elif is_allowed:
            stage_action(room, book, order)
        if room.count > room.placed:
            commit(room, book, report)
            if room.walkable:
                update_mask(room, book)
        _observe(room, book, report, observations[index], masks[index])
        if not pack(room, book, slots[index]):
            return index
    return len(slots)


@entry_point()
def tally(rooms: np.ndarray, books: np.ndarray, pieces: np.ndarray, reports: np.ndarray) -> None:
    """Report the tiers of pieces that already stand in a room, from their categories, parents and slots."""
    room, book, report = rooms[0], books[0], reports[0]
    _empty(room, book)
    clear_report(report, book)
    for index in range(len(pieces)):
        piece = draft(room, pieces[index].category, pieces[index].asset)
        piece.parent, piece.slot = pieces[index].parent, pieces[index].slot
        register(room)
        add_to_report(room, book, index, report)
