"""One attempt at a layout: placing the items in order, with backtracking. The kernel tests the hard constraints."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from rlss_env._kernel import COMPLETE, NONE, ON, PIECE, PLACE_FIRST, PROPOSE_ANCHORS, PROPOSE_MEMBERS, plan
from rlss_env._mdp import RoomBatch
from rlss_env._planning.brief import ARCHITECTURE, Edge
from rlss_env._planning.search.geometry import Architecture, meets_architecture, meets_piece
from rlss_env._planning.search.items import Item, RoomVocabulary
from rlss_env._planning.search.poses import along_walls, boxes_of, on_a_surface, over_the_floor, round_a_piece

_MOST_PROPOSALS = 256
# How many legal poses of one item are explored before the search backtracks to the item before it.
_BRANCHES = 6
_SECOND_CHANCE = 0.15
_NO_POSES = np.zeros(0, PIECE)


@dataclass
class Attempt:
    """Places items in the one room of `batch`, which has just been restarted.

    `steps` counts the lists of poses tried, and `stuck_at` is the first item that ran out of poses.
    """

    batch: RoomBatch
    items: list[Item]
    architecture: Architecture
    floor: shapely.Polygon
    vocabulary: RoomVocabulary
    rng: np.random.Generator
    tries_extra_poses: bool
    cuts: bool = True
    steps: int = 0
    stuck_at: Item | None = None

    def __post_init__(self) -> None:
        self._state, self._book = self.batch.states[0], self.batch.task.book
        self._by_node = {item.node: item for item in self.items}

    def _kernel(self, order: int, what: int, where: int, poses: np.ndarray) -> int:
        return plan(self.batch.states, self._book.record, self.batch.reports, order, what, where, poses)

    def given_fit(self) -> bool:
        """Whether the edges that involve no new piece hold."""
        standing = (item for item in self.items if item.index is not None)
        return all(len(self._meeting(item, self._state["pieces"][[item.index]])) for item in standing)

    def place(self, order: list[Item], budget: int) -> set[Item] | None:
        """Place the items in order, and return None if all are placed.

        Otherwise return the items to blame for the failure. The search jumps back to the latest of those.
        """
        if not order:
            return None
        item, branches = order[0], _BRANCHES
        saved, blamed = self.batch.states.view(np.uint8).copy(), self._partners(item)
        for poses in self._candidates(item):
            self.steps += 1
            while branches and len(poses) and (chosen := self._kernel(PLACE_FIRST, int(self.cuts), 0, poses)) != NONE:
                item.index, branches = int(self._state["placed"]) - 1, branches - 1
                culprits = self.place(order[1:], budget) if self._add_seats(item, order) else {item}
                if culprits is None:
                    return None
                item.index = None
                self.batch.states.view(np.uint8)[:] = saved
                # A piece that is not to blame sometimes gets one more pose, as it may simply be in the way.
                if self.steps >= budget or (
                    item not in culprits and (branches < _BRANCHES - 1 or self.rng.random() > _SECOND_CHANCE)
                ):
                    return culprits
                blamed |= culprits - {item}
                # Shuffle, because the next candidate is usually the same pose with another model.
                poses = self.rng.permutation(poses[chosen + 1 :])
            if not branches:
                break
        self.stuck_at = self.stuck_at or item
        return blamed

    def _add_seats(self, item: Item, order: list[Item]) -> bool:
        """Add a table's seats at once, while their places are free. Return False if it needs a seat and gets none."""
        if item.index is None or self._role(item) != "table" or "seat" in map(self._role, order):
            return True
        self._complete(item.index)
        entries = self._book.record[0]["substructures"][
            self._anchored_by(self._book.categories.index(item.category))[:1]
        ]
        wants_one = any(
            entry["required"] and self._state["maximum"][entry["members"][0]["category"]] for entry in entries
        )
        return bool(self._state["placed"] > item.index + 1 or item.edges or not wants_one)

    def _partners(self, item: Item) -> set[Item]:
        """The items that this one shares an edge with, or depends on."""
        nodes = {node for edge in item.edges for node in (edge.subject, edge.target)}
        return {other for other in self.items if other is not item and other.node in nodes} | set(item.after)

    def complete(self) -> None:
        """Give each piece with no parent the members of its plainest substructure, where they fit."""
        for index in np.flatnonzero(self._state["pieces"]["parent"][: self._state["placed"]] == NONE).tolist():
            self._complete(index)

    def _complete(self, index: int) -> None:
        for entry in self._anchored_by(int(self._state["pieces"]["category"][index]))[:1]:
            self._kernel(COMPLETE, index, entry, _NO_POSES)

    def _role(self, item: Item) -> str | None:
        entry = self._book.catalog.categories.get(item.category)
        return entry.role if entry else None

    def _anchored_by(self, category: int) -> list[int]:
        """The substructures that the category anchors, less those that only repeat an earlier one's poses."""
        entries = self._book.record[0]["substructures"][: len(self.batch.task.rules.substructures)]
        is_first = entries["anchor_action"] == np.arange(len(entries))
        return np.flatnonzero((entries["anchor"] == category) & is_first & (entries["poses"] > 0)).tolist()

    def _proposed(self, order: int, category: int, where: int) -> np.ndarray:
        poses = np.empty(_MOST_PROPOSALS, PIECE)
        return poses[: self._kernel(order, category, where, poses)]

    def _candidates(self, item: Item) -> Iterator[np.ndarray]:
        """Lists of poses that meet the item's edges, the best-looking list first."""
        category = self._book.categories.index(item.category)
        substructures = self._anchored_by(category)
        # Try every substructure: later items may need a pose that only one has, such as a sofa away from the wall.
        anchors = [(PROPOSE_ANCHORS, entry) for entry in self.rng.permutation(substructures).tolist()]
        members = [(PROPOSE_MEMBERS, 0)]
        sources = members + anchors if item.after else anchors + members
        for order, where in sources + [(PROPOSE_ANCHORS, NONE)] * self.tries_extra_poses:
            poses = self._meeting(item, self._proposed(order, category, where))
            poses["action"] = category
            yield self.rng.permutation(poses) if self.tries_extra_poses and order == PROPOSE_ANCHORS else poses
        for index in self._state["candidates"][category].tolist() if self.tries_extra_poses else ():
            for poses in self._extra_poses(item, index) if index != NONE else ():
                poses["category"], poses["action"], poses["asset"] = category, category, index
                poses = poses[shapely.contains_xy(self.floor, poses["box"]["x"], poses["box"]["z"])]
                yield self._meeting(item, poses)

    def _extra_poses(self, item: Item, asset_index: int) -> Iterator[np.ndarray]:
        """Lists of poses that are not in the rule book, for one model."""
        asset, pieces, site = self._book.assets[asset_index], self._state["pieces"], self._state["site"]
        neighbours = [other.index for other in item.after if other.index is not None]
        if self.vocabulary.rests(item.category) or item.is_supported:
            for index in neighbours:
                support = pieces[index]
                if surface := support["asset"] != NONE and self._book.assets[support["asset"]].surface:
                    yield on_a_surface(index, boxes_of(support), support["bottom"], surface, asset)
            return
        beside = (
            round_a_piece(index, boxes_of(pieces[index]), asset, self._tucks(item, index), self.rng)
            for index in neighbours
        )
        may_stand_free = self._book.catalog.categories[item.category].use != ("front",) or item.category == "armchair"
        if may_stand_free:
            yield from beside
        yield along_walls(boxes_of(self._state["runs"][: site["runs"]]), asset, self.rng)
        yield from beside
        if item.edges:
            yield over_the_floor(site["width"], site["length"], asset, self.rng)

    def _tucks(self, item: Item, parent: int) -> bool:
        table = next(other for other in self.items if other.index == parent)
        return (self._role(item), self._role(table)) == ("seat", "table")

    def _meeting(self, item: Item, poses: np.ndarray) -> np.ndarray:
        """The poses that meet the item's edges to the architecture and to the pieces that are already placed."""
        for edge in item.edges:
            if len(poses):
                poses = poses[self._meets(item, edge, poses)]
        return poses

    def _meets(self, item: Item, edge: Edge, poses: np.ndarray) -> np.ndarray:
        if edge.target.name in ARCHITECTURE:
            return meets_architecture(edge, boxes_of(poses), self.architecture)
        is_subject = edge.subject == item.node
        other = self._by_node[edge.target if is_subject else edge.subject]
        if edge.kind == "on":
            if is_subject:
                return (poses["relation"] == ON) & (poses["parent"] == other.index)
            # A given object cannot be moved onto a new piece.
            return np.full(len(poses), other.index is None or item.index is not None)
        if other.index is None:
            return np.ones(len(poses), bool)
        boxes = boxes_of(poses), boxes_of(self._state["pieces"][other.index])
        return meets_piece(edge, *boxes) if is_subject else meets_piece(edge, *boxes[::-1])
