"""One attempt at a plan: the items in their order, with backtracking, on the kernel's own search."""

from collections.abc import Iterator

import numpy as np
import shapely

from rlss_env._kernel import COMPLETE, NONE, ON, PIECE, PLACE_FIRST, PROPOSE_ANCHORS, PROPOSE_MEMBERS, plan
from rlss_env._mdp import RoomBatch
from rlss_env._planning.brief import ARCHITECTURE, Edge
from rlss_env._planning.search import poses as extra_poses
from rlss_env._planning.search.geometry import Architecture, meets_architecture, meets_piece
from rlss_env._planning.search.items import Item, RoomVocabulary
from rlss_env._planning.search.poses import boxes_of

_MOST_PROPOSALS = 256
# Poses of one item that are followed up before the search goes back to the one before.
_BRANCHES = 6
_SECOND_CHANCE = 0.15
_NO_POSES = np.zeros(0, PIECE)


class Attempt:
    """`batch` holds the one room, restarted. With `roams`, poses beyond the rule book's are tried too."""

    def __init__(
        self,
        batch: RoomBatch,
        items: list[Item],
        architecture: Architecture,
        floor: shapely.Polygon,
        vocabulary: RoomVocabulary,
        rng: np.random.Generator,
        roams: bool,
    ) -> None:
        self._batch, self._state, self._book = batch, batch.states[0], batch.task.book
        self._items, self._by_node = items, {item.node: item for item in items}
        self._architecture, self._floor, self._vocabulary, self._rng, self._roams = (
            architecture,
            floor,
            vocabulary,
            rng,
            roams,
        )
        self.steps = 0
        self.stuck_at: Item | None = None

    def _kernel(self, order: int, what: int, where: int, poses: np.ndarray) -> int:
        return plan(self._batch.states, self._book.record, self._batch.reports, order, what, where, poses)

    def given_fit(self) -> bool:
        """Whether the edges that involve no new piece hold."""
        standing = (item for item in self._items if item.index is not None)
        return all(len(self._meeting(item, self._state["pieces"][[item.index]])) for item in standing)

    def place(self, order: list[Item], budget: int) -> set[Item] | None:
        """None once all stand. Otherwise the pieces to blame, to the last of which the search jumps back."""
        if not order:
            return None
        item, branches = order[0], _BRANCHES
        saved, blamed = self._batch.states.view(np.uint8).copy(), self._partners(item)
        for poses in self._candidates(item):
            self.steps += 1
            while branches and len(poses) and (chosen := self._kernel(PLACE_FIRST, 0, 0, poses)) != NONE:
                item.index, branches = int(self._state["placed"]) - 1, branches - 1
                culprits = self.place(order[1:], budget) if self._seats(item, order) else {item}
                if culprits is None:
                    return None
                item.index = None
                self._batch.states.view(np.uint8)[:] = saved
                # One more pose for a piece that is not to blame, as it may simply be in the way.
                if self.steps >= budget or (
                    item not in culprits and (branches < _BRANCHES - 1 or self._rng.random() > _SECOND_CHANCE)
                ):
                    return culprits
                blamed |= culprits - {item}
                # The next in line is mostly the same pose with another asset.
                poses = self._rng.permutation(poses[chosen + 1 :])
            if not branches:
                break
        self.stuck_at = self.stuck_at or item
        return blamed

    def _seats(self, item: Item, order: list[Item]) -> bool:
        """Give a table its seats at once, while their places are free. False if it ought to have one and has not."""
        if item.index is None or self._role(item) != "table" or "seat" in map(self._role, order):
            return True
        self._complete(item.index)
        entries = self._book.record[0]["substructures"][self._leaders(self._book.categories.index(item.category))[:1]]
        wants_one = any(
            entry["required"] and self._state["maximum"][entry["members"][0]["category"]] for entry in entries
        )
        return bool(self._state["placed"] > item.index + 1 or item.edges or not wants_one)

    def _partners(self, item: Item) -> set[Item]:
        nodes = {node for edge in item.edges for node in (edge.subject, edge.target)}
        return {other for other in self._items if other is not item and other.node in nodes} | set(item.after)

    def complete(self) -> None:
        """Give each piece that stands alone the members of its plainest substructure, where they fit."""
        for index in np.flatnonzero(self._state["pieces"]["parent"][: self._state["placed"]] == NONE).tolist():
            self._complete(index)

    def _complete(self, index: int) -> None:
        for entry in self._leaders(int(self._state["pieces"]["category"][index]))[:1]:
            self._kernel(COMPLETE, index, entry, _NO_POSES)

    def _role(self, item: Item) -> str | None:
        entry = self._book.catalog.categories.get(item.category)
        return entry.role if entry else None

    def _leaders(self, category: int) -> list[int]:
        entries = self._book.record[0]["substructures"][: len(self._batch.task.rules.substructures)]
        leads = (
            (entries["anchor"] == category)
            & (entries["anchor_action"] == np.arange(len(entries)))
            & (entries["poses"] > 0)
        )
        return np.flatnonzero(leads).tolist()

    def _proposed(self, order: int, category: int, where: int) -> np.ndarray:
        poses = np.empty(_MOST_PROPOSALS, PIECE)
        return poses[: self._kernel(order, category, where, poses)]

    def _candidates(self, item: Item) -> Iterator[np.ndarray]:
        """Lists of poses that meet the item's edges, the best-looking list first."""
        category = self._book.categories.index(item.category)
        leaders = self._leaders(category)
        # An anchor with others to come may need a pose that only one of its substructures has, as a floating sofa does.
        anchors = [(PROPOSE_ANCHORS, entry) for entry in self._rng.permutation(leaders).tolist()]
        members = [(PROPOSE_MEMBERS, 0)]
        sources = members + anchors if item.after else anchors + members
        for order, where in sources + [(PROPOSE_ANCHORS, NONE)] * self._roams:
            poses = self._meeting(item, self._proposed(order, category, where))
            poses["action"] = category
            yield self._rng.permutation(poses) if self._roams and order == PROPOSE_ANCHORS else poses
        for index in self._state["candidates"][category].tolist() if self._roams else ():
            for poses in self._further(item, index) if index != NONE else ():
                poses["category"], poses["action"], poses["asset"] = category, category, index
                poses = poses[shapely.contains_xy(self._floor, poses["box"]["x"], poses["box"]["z"])]
                yield self._meeting(item, poses)

    def _further(self, item: Item, asset_index: int) -> Iterator[np.ndarray]:
        asset, pieces, site = self._book.assets[asset_index], self._state["pieces"], self._state["site"]
        neighbours = [other.index for other in item.after if other.index is not None]
        if self._vocabulary.rests(item.category) or any(self._supports(item, edge) for edge in item.edges):
            for index in neighbours:
                support = pieces[index]
                if surface := support["asset"] != NONE and self._book.assets[support["asset"]].surface:
                    yield extra_poses.on_a_surface(index, boxes_of(support), support["bottom"], surface, asset)
            return
        beside = (
            extra_poses.round_a_piece(index, boxes_of(pieces[index]), asset, self._tucks(item, index), self._rng)
            for index in neighbours
        )
        floats = self._book.catalog.categories[item.category].use != ("front",) or item.category == "armchair"
        if floats:
            yield from beside
        yield extra_poses.along_walls(boxes_of(self._state["runs"][: site["runs"]]), asset, self._rng)
        yield from beside
        if item.edges:
            yield extra_poses.over_the_floor(site["width"], site["length"], asset, self._rng)

    def _tucks(self, item: Item, parent: int) -> bool:
        table = next(other for other in self._items if other.index == parent)
        return (self._role(item), self._role(table)) == ("seat", "table")

    @staticmethod
    def _supports(item: Item, edge: Edge) -> bool:
        return edge.kind == "on" and edge.subject == item.node

    def _meeting(self, item: Item, poses: np.ndarray) -> np.ndarray:
        """Those of the poses that meet the item's edges to what stands already."""
        for edge in item.edges:
            if len(poses):
                poses = poses[self._meets(item, edge, poses)]
        return poses

    def _meets(self, item: Item, edge: Edge, poses: np.ndarray) -> np.ndarray:
        if edge.target.name in ARCHITECTURE:
            return meets_architecture(edge, boxes_of(poses), self._architecture)
        is_subject = edge.subject == item.node
        other = self._by_node[edge.target if is_subject else edge.subject]
        if edge.kind == "on":
            if is_subject:
                return (poses["relation"] == ON) & (poses["parent"] == other.index)
            # What is given does not move onto a new piece.
            return np.full(len(poses), other.index is None or item.index is not None)
        if other.index is None:
            return np.ones(len(poses), bool)
        boxes = boxes_of(poses), boxes_of(self._state["pieces"][other.index])
        return meets_piece(edge, *boxes) if is_subject else meets_piece(edge, *boxes[::-1])
