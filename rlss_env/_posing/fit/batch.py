"""Episodes of Fit that step together."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from msgspec.structs import replace

from rlss_env._kernel import FRONT, POSE_FEATURES, RESTART, WAIT, PackedBook, Sites, pack_sites, read_room
from rlss_env._mdp import KernelBatch
from rlss_env._posing.compiled.fitting import FIT_FEATURES, advance_fit
from rlss_env._posing.compiled.records import ITEM, MOST_ITEMS, MOST_WISHES, OFFER, POSES_AN_ITEM
from rlss_env._posing.fit.instances import GRADES, TEST_INSTANCES, sampled_rooms
from rlss_env._posing.fit.task import FitTask
from rlss_env._scene import Frame, Piece, Room
from substructures._catalogs import is_real
from substructures._files import InputError, suggest

_NO_SITES, _NO_WISHES = pack_sites([]), np.zeros((0, MOST_WISHES), np.int64)
_SMALLEST, _LARGEST = 0.05, 20.0


def _items_of(pieces: tuple[Piece, ...], book: PackedBook) -> np.ndarray:
    if not 0 < len(pieces) <= MOST_ITEMS:
        raise InputError(f"An instance of Fit has 1 to {MOST_ITEMS} pieces, and this one has {len(pieces)}.")
    items = np.zeros(MOST_ITEMS + 1, ITEM)
    for item, piece in zip(items, sorted(pieces, key=lambda x: -x.size[0] * x.size[1]), strict=False):
        if piece.category not in book.categories or not book.catalog.assets[piece.category]:
            raise InputError(f"Fit has no category {piece.category[:60]!r}. {suggest(piece.category, book.categories)}")
        if not all(_SMALLEST <= length <= _LARGEST for length in piece.size):
            raise InputError(
                f"A {piece.category} has the size {piece.size}. Give lengths from {_SMALLEST} to {_LARGEST} m."
            )
        entry = book.record[0]["categories"][category := book.categories.index(piece.category)]
        models = book.assets[entry["first_asset"] : entry["first_asset"] + entry["assets"]]
        asset = entry["first_asset"] + int(np.argmin([np.abs(np.subtract(x.size, piece.size)).sum() for x in models]))
        top = (
            book.record[0]["assets"][asset]["height"]
            if book.catalog.categories[piece.category].see_through
            else piece.size[2]
        )
        clear = entry["clearance"] * (entry["use_count"] > 0 and entry["use"][0] == FRONT)
        values = (
            True,
            category,
            asset,
            piece.size[0] / 2,
            piece.size[1] / 2,
            top,
            piece.size[2],
            entry["elbow_room"],
            clear,
        )
        for name, value in zip(ITEM.names or (), values, strict=False):
            item[name] = value
    return items


class FitBatch(KernelBatch):
    """With `describes` off, a pose's only feature is that it is legal, which is faster.

    `book` takes the place of Fit's own, for instances that are given.
    """

    task: FitTask
    _ROWS = (*KernelBatch._ROWS, "items", "offers", "features", "masks")

    def __init__(self, task: FitTask, size: int, book: PackedBook | None = None) -> None:
        self._book, self.describes = book, True
        super().__init__(task, size, len(FIT_FEATURES), MOST_ITEMS)
        self.items, self.offers = (
            np.zeros((size, MOST_ITEMS + 1), ITEM),
            np.zeros((size, MOST_ITEMS, POSES_AN_ITEM), OFFER),
        )
        self.features = np.zeros((*self.offers.shape, len(POSE_FEATURES)), np.float32)

    @property
    def book(self) -> PackedBook:
        return self._book or self.task.book

    def step(self, orders: np.ndarray) -> None:
        if not self._restarts_any(orders):
            return self._advance(orders, _NO_SITES, _NO_WISHES, self._drawn)
        self._given = {index: room for index, room in self._given.items() if orders[index] != RESTART}
        return self._advance(orders, self.task.rooms.sites, self.task.rooms.wishes, self._drawn)

    def restart_in(self, rooms: Mapping[int, Room]) -> None:
        """Each row's instance is a room's outline, and the categories and sizes of its pieces."""
        sites = pack_sites([room.outline for room in rooms.values()], self.book.standard, self.book.spans_bends)
        self.items[list(rooms)] = [_items_of(room.pieces, self.book) for room in rooms.values()]
        self._restart_rows(dict(zip(rooms, range(len(rooms)), strict=True)), sites, _NO_WISHES)
        self._given |= {index: Room(room.outline) for index, room in rooms.items()}

    def restart_tests(self, numbers: Mapping[int, int]) -> None:
        """Start instances of the fixed test set. Each row's stream goes on afterwards from where it was."""
        for number in (
            x for x in numbers.values() if not (isinstance(x, int | np.integer) and 0 <= x < TEST_INSTANCES)
        ):
            raise InputError(f"There is no instance {number!r}. Give a number from 0 to {TEST_INSTANCES - 1}.")
        rooms, streams = sampled_rooms(is_test=True), self.states["stream"].copy()
        self.states["stream"][list(numbers)] = np.array(list(numbers.values()), np.uint64) << np.uint64(32)
        self._restart_rows(numbers, rooms.sites, rooms.wishes)
        self.states["stream"] = streams
        self._given |= {index: Room(rooms.outlines[number]) for index, number in numbers.items()}

    def _restart_rows(self, sites_by_row: Mapping[int, int], sites: Sites, wishes: np.ndarray) -> None:
        orders, picks = np.full(self.size, WAIT), self._drawn.copy()
        orders[list(sites_by_row)], picks[list(sites_by_row)] = RESTART, list(sites_by_row.values())
        self._advance(orders, sites, wishes, picks)

    def _advance(self, orders: np.ndarray, sites: Sites, wishes: np.ndarray, picks: np.ndarray) -> None:
        by_row = orders, picks, self.items, self.offers, self.reports, self.features, self.vectors, self.masks
        self._run(advance_fit, (tuple(sites), wishes, GRADES[self.task.grade], self.describes), by_row)
        self._settle(orders)

    def observations(self) -> Any:
        candidates = self._copied(self.features).reshape(self.size, -1, len(POSE_FEATURES))
        return {"candidates": candidates} | self._grids() | {"vector": self.vectors.copy()}

    def _empty(self, size: int) -> "FitBatch":
        return FitBatch(self.task, size, self._book)

    def _piece(self, item: np.void) -> Piece:
        model = self.book.assets[item["asset"]]
        size = round(2 * item["half_w"], 6), round(2 * item["half_d"], 6), item["height"] or model.size[2]
        size = (float(size[0]), float(size[1]), float(size[2])) if is_real(model.id) else model.size
        return Piece(self.book.categories[item["category"]], (0.0, 0.0), size, 0.0, asset_id=model.id)

    def pieces(self, index: int) -> list[Piece]:
        """One row's list, largest first. The pieces have no place."""
        return [self._piece(item) for item in self.items[index, :MOST_ITEMS] if item["half_w"]]

    def room(self, index: int) -> Room:
        start = self._given.get(index) or Room(self.task.rooms.outlines[self.reports["site"][index]])
        listed, state = self.pieces(index), self._unpacked(index)[0]
        book = self.book._replace(actions=tuple(piece.category for piece in listed))
        placed = zip(read_room(state, book, start).pieces, state["pieces"]["action"].tolist(), strict=False)
        return Room(start.outline, tuple(replace(piece, size=listed[number].size) for piece, number in placed))

    def _frame(self, index: int, info: dict[str, Any], **common: Any) -> Frame:
        listed, room = self.pieces(index), self.room(index)
        waiting = tuple(x for x, item in zip(listed, self.items[index], strict=False) if item["is_waiting"])
        common["action"] = room.pieces[-1].category if info["tier"] else common["action"]
        return Frame(room, footprint=info["footprint"], waiting=waiting, **common)
