"""Pools of outlines that episodes draw their rooms from, packed and with a mask cache for one rule book."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rlss_env._geometry import sample_outline, widened
from rlss_env._kernel import (
    BOOK,
    FEATURES,
    FIRST_OFFSET,
    NO_SLOT,
    REPORT,
    RESTART,
    ROOM,
    PackedBook,
    Sites,
    advance,
    pack_sites,
)
from rlss_env._scene import Outline, Standard
from substructures import RuleBook
from substructures._catalogs import Narrowest, room_record

TRAINING_ROOMS = 2048
# Separate random streams, so that no user's seed gives a room that an agent was trained on.
FOR_TRAINING, FOR_USERS = 0, 1
# The size of the mask cache. A site that does not fit has its first mask computed at every restart, with the same
# result.
_CACHE_BYTES_PER_SITE, _MOST_CACHED_SITES = 32_768, 4096


class Pool(NamedTuple):
    outlines: Sequence[Outline]
    sites: Sites


def _with_mask_cache(sites: Sites, book: np.ndarray) -> Sites:
    """Fill the mask cache by restarting a room once on each site.

    The cache is returned with no spare space, so no batch writes to it and threads can share it.
    """
    count, actions = min(len(sites.sites), _MOST_CACHED_SITES), int(book["action_count"][0])
    offsets = np.zeros(count + 1, np.int64)
    cache = np.empty(count * _CACHE_BYTES_PER_SITE + ROOM.itemsize, np.uint8)
    offsets[-1], tables = FIRST_OFFSET, tuple(sites._replace(cache_offsets=offsets, cache=cache))
    room, report, order = np.zeros(1, ROOM), np.zeros(1, REPORT), np.array([RESTART])
    vector = np.zeros((1, int(book["category_count"][0]) + actions + len(FEATURES)), np.float32)
    for site in range(count):
        advance(room, book, NO_SLOT, tables, order, np.array([site]), report, vector, np.zeros((1, actions), np.bool_))
    return sites._replace(cache_offsets=offsets, cache=cache[: offsets[-1]])


def pool_of(outlines: Sequence[Outline], book: PackedBook) -> Pool:
    return Pool(outlines, _with_mask_cache(pack_sites(outlines, book.standard, book.spans_bends), book.record))


class _Source(NamedTuple):
    """All that decides the training rooms and their packing."""

    room_type: str
    areas: tuple[float, float, float]
    edition: int
    narrowest: Narrowest
    standard: Standard


@lru_cache(maxsize=2)
def _sampled(kind: str, areas: tuple[float, float, float], edition: int) -> list[Outline]:
    """The training rooms before a catalog widens their doors."""
    rng = np.random.default_rng([FOR_TRAINING])
    return [sample_outline(kind, areas, rng, f"{kind}-training-{i}", edition) for i in range(TRAINING_ROOMS)]


@lru_cache(maxsize=16)
def _training_rooms(source: _Source) -> Pool:
    kind, areas, edition, narrowest, standard = source
    outlines = [widened(outline, narrowest) for outline in _sampled(kind, areas, edition)]
    return Pool(outlines, pack_sites(outlines, standard, edition > 0))


@lru_cache(maxsize=10)
def _training_pool(source: _Source, book: bytes) -> Pool:
    outlines, sites = _training_rooms(source)
    return Pool(outlines, _with_mask_cache(sites, np.frombuffer(bytearray(book), BOOK)))


def training_pool(rules: RuleBook, narrowest: Narrowest, book: PackedBook) -> Pool:
    """The pool of sampled training rooms. Environments with equal packed books share one pool."""
    # Editions from 1 on sample the same rooms of a type that they have, so they share them.
    edition = min(rules.edition, max(1, room_record(rules.room_type).edition))
    source = _Source(rules.room_type, rules.areas, edition, narrowest, book.standard)
    return _training_pool(source, book.record.tobytes())
