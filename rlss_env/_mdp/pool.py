"""The rooms from which episodes draw their own, made ready for one book."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rlss_env._geometry import sample_outline
from rlss_env._kernel import (
    BOOK,
    FEATURES,
    FIRST_OFFSET,
    LARGEST_LOOK,
    REPORT,
    RESTART,
    ROOM,
    PackedBook,
    Sites,
    advance,
    pack_sites,
)
from rlss_env._scene import Outline

TRAINING_ROOMS = 2048
# Separate streams, so that no seed of a user's gives a room that an agent has trained on.
FOR_TRAINING, FOR_USERS = 0, 1
# Sites for which this leaves no space are surveyed at each restart, with the same result.
_BYTES_A_LOOK, _MOST_LOOKS = 32_768, 4096


class Pool(NamedTuple):
    outlines: Sequence[Outline]
    sites: Sites


def _with_first_looks(sites: Sites, book: np.ndarray) -> Sites:
    """The store is full when it is returned, so no batch writes to it and threads can share it."""
    count, actions = min(len(sites.sites), _MOST_LOOKS), int(book["action_count"][0])
    looks, store = np.zeros(count + 1, np.int64), np.empty(count * _BYTES_A_LOOK + LARGEST_LOOK, np.uint8)
    looks[-1], tables = FIRST_OFFSET, tuple(sites._replace(looks=looks, store=store))
    room, report, order = np.zeros(1, ROOM), np.zeros(1, REPORT), np.array([RESTART])
    vector = np.zeros((1, int(book["category_count"][0]) + actions + len(FEATURES)), np.float32)
    for site in range(count):
        advance(room, book, tables, order, np.array([site]), report, vector, np.zeros((1, actions), np.bool_))
    return sites._replace(looks=looks, store=store[: looks[-1]])


def pool_of(outlines: Sequence[Outline], book: PackedBook) -> Pool:
    return Pool(outlines, _with_first_looks(pack_sites(outlines), book.record))


@lru_cache(maxsize=16)
def _training_rooms(room_type: str, areas: tuple[float, float, float]) -> Pool:
    rng = np.random.default_rng([FOR_TRAINING])
    outlines = [sample_outline(room_type, areas, rng, f"{room_type}-training-{i}") for i in range(TRAINING_ROOMS)]
    return Pool(outlines, pack_sites(outlines))


@lru_cache(maxsize=10)
def _training_pool(room_type: str, areas: tuple[float, float, float], book: bytes) -> Pool:
    outlines, sites = _training_rooms(room_type, areas)
    return Pool(outlines, _with_first_looks(sites, np.frombuffer(bytearray(book), BOOK)))


def training_pool(room_type: str, areas: tuple[float, float, float], book: PackedBook) -> Pool:
    """Environments with equal books share one."""
    return _training_pool(room_type, areas, book.record.tobytes())
