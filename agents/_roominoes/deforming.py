"""Moving a library room's pieces into another outline. Where they collide, they are pushed, shrunk or left out."""

import math
from collections.abc import Iterator
from itertools import product
from random import Random

import numpy as np
import shapely
from msgspec.structs import replace

from agents._roominoes.floor import COST, WIDTH, YAW, Floor
from agents._roominoes.groups import Tie, ties_of
from agents._roominoes.library import UNITS, Shape, is_a_slab, moved, placement_of
from agents._roominoes.warping import Warp
from rlss_env._fitting_out import Space
from rlss_env._geometry import to_local, to_plan
from rlss_env._scene import Opening, Outline, Piece, Point, Room, asset_of, has_tags
from rlss_env._validation import check_room
from substructures._catalogs import real_assets, real_id, room_record

# Costs are in metres of pushing. Each share of its size that a piece may have, with what that costs.
_SCALES = {1.0: 0.0, 0.92: 0.5, 0.84: 1.0, 0.75: 1.6}
_TURNING, _LOOSE, _NO_SPACE_BESIDE, _TUCK, _APART = 0.7, 0.12, 2.0, 0.3, 6.0
# Two units that meet round a corner have their centres this much further apart than two in a row.
_ROUND_A_CORNER = 0.3
# How far from a corner the centre of the unit in it may be.
_IN_A_CORNER = 0.75
# How far a piece may be from its place in its group.
_REACH = {"beside": 0.6, "seat": 1.5}
_PUSHES = np.array(list(product(np.arange(-1.2, 1.21, 0.1), repeat=2)))
_SLIDES = sorted(np.arange(-1.2, 1.21, 0.1).round(2).tolist(), key=abs)
# For each seat at a table: its side, how far it is tucked in, and where it is along that side.
_SEATS = [each.ravel() for each in np.meshgrid(range(4), (_TUCK, 0.1), np.linspace(-1, 1, 13), indexing="ij")]
_PASSES = 3
# If the walls move less than this, each piece first tries the very pose that it had.
_UNCHANGED, _SLACK = 0.03, 0.002


def _sizes(piece: Piece) -> Iterator[tuple[float, float, float]]:
    """Each width and depth to try, with its cost. Nothing shrinks to less than the smallest that shops sell."""
    least = np.minimum(
        np.min([asset.size[:2] for asset in real_assets(piece.category)] or [(0.1, 0.1)], 0), piece.size[:2]
    )
    sizes = {
        tuple(np.maximum(np.multiply(piece.size[:2], scale), least).round(3).tolist()): cost
        for scale, cost in reversed(_SCALES.items())
    }
    return ((max(width, 0.01), max(depth, 0.01), cost) for (width, depth), cost in sizes.items())


def _with_host(piece: Piece, old: Piece, new: Piece) -> tuple[Point, float]:
    """Where the piece is if it moves with its host. What lies within the host's box shrinks with that."""
    local = to_local(old, piece.center)
    offsets = [
        x - math.copysign(min(abs(x), a / 2) * (1 - b / a), x)
        for x, a, b in zip(local, old.size, new.size, strict=False)
    ]
    return to_plan(new, [(offsets[0], offsets[1])])[0], piece.yaw - old.yaw + new.yaw


def _around(table: Piece, width: float, depth: float) -> np.ndarray:
    """Poses that face the table from each of its sides, tucked under it."""
    quarter, tuck, share = _SEATS
    sides, yaw = np.array(table.size[:2])[[quarter % 2, 1 - quarter % 2]] / 2, np.radians(table.yaw + 90 * quarter)
    along, out = share * np.maximum(sides[0] - width / 2, 0), sides[1] + depth * (0.5 - tuck)
    x = table.center[0] + along * np.cos(yaw) - out * np.sin(yaw)
    z = table.center[1] - along * np.sin(yaw) - out * np.cos(yaw)
    return np.column_stack(np.broadcast_arrays(x, z, yaw, width, depth, _TUCK - tuck))


class Deformation:
    """One library room in one outline. `places` says which of the new room's pieces each of the source's became."""

    def __init__(self, source: Shape, target: Shape, outline: Outline, floor: Floor) -> None:
        self.warp, self._outline, self._floor, self._ties = Warp(source, target), outline, floor, ties_of(source)
        self.source = source.room.pieces
        centers = np.array([piece.center for piece in source.room.pieces]).reshape(-1, 2)
        warped = [
            replace(x, center=tuple(to)) for x, to in zip(self.source, self.warp.inside(centers).tolist(), strict=True)
        ]
        for index, (piece, tie) in enumerate(zip(self.source, self._ties, strict=True)):
            if tie.back:
                u = self._on_the_outline(index, tie.back)
                yaw = float(target.ring.heading(u)[0]) + math.pi / 2
                x, z = target.ring.at(u)[0].tolist()
                half = piece.size[1] / 2
                warped[index] = replace(
                    piece, center=(x + half * math.sin(yaw), z + half * math.cos(yaw)), yaw=math.degrees(yaw)
                )
        self._warped = moved(Room(target.room.outline, tuple(warped)), *placement_of(outline)).pieces
        theirs, ours = shapely.LinearRing(source.ring.corners), shapely.LinearRing(target.ring.corners)
        self._is_unchanged = theirs.hausdorff_distance(ours) < _UNCHANGED
        self._needed = {name for group in room_record(outline.room_type).essentials for name in group}
        self.places: dict[int, int] = {}
        if self._is_unchanged:
            self._warped = moved(Room(target.room.outline, self.source), *placement_of(outline)).pieces

    def _on_the_outline(self, index: int, back: Point) -> np.ndarray:
        """The target's u for a piece's back. A run that was closed into a corner keeps its distance from that."""
        theirs, ours = self.warp.source, self.warp.target
        if self.source[index].category in UNITS:
            u = theirs.u_of(np.array(back))
            [wall] = theirs.wall_at(u)
            ends = theirs.at(theirs.starts[wall : wall + 2])
            centers = np.array([self.source[k].center for k in self._group(index)])
            gaps = np.linalg.norm(centers[:, None] - ends, axis=2).min(0)
            if gaps[end := int(gaps.argmin())] < _IN_A_CORNER:
                return self.warp.along(ends[end]) + (u - theirs.starts[wall + end]) * theirs.length / ours.length
        return self.warp.along(np.array(back))

    def _wanted(self, index: int, pieces: list[Piece]) -> tuple[Point, float]:
        if (host := self._ties[index].host) is not None and host in self.places:
            return _with_host(self.source[index], self.source[host], pieces[self.places[host]])
        return self._warped[index].center, self._warped[index].yaw

    def _members(self, index: int) -> list[int]:
        own = [k for k, tie in enumerate(self._ties) if tie.host == index and tie.kind in ("row", "beside", "seat")]
        return [each for k in own for each in (k, *self._members(k))]

    def _group(self, index: int) -> list[int]:
        """A piece and all that moves with it. A row is finished before the next begins."""
        own = [index, *self._members(index)]
        rows = (k for k, tie in enumerate(self._ties) if tie.kind == "near" and tie.host in own)
        return own + [each for k in rows for each in self._group(k)]

    def _poses(self, index: int, tie: Tie, width: float, depth: float, center: Point, yaw: float) -> np.ndarray:
        piece = self.source[index]
        if tie.kind == "seat" and tie.host is not None:
            return _around(self._floor.pieces[self.places[tie.host]], width, depth)
        if not tie.back:
            free = np.column_stack([_PUSHES + center, np.tile([yaw, width, depth, 0], (len(_PUSHES), 1))])
            return np.concatenate(
                [free, free + np.array([0, 0, math.pi / 2, 0, 0, 0]), self._floor.along_walls(width, depth)[0]]
            )
        poses, is_snug, spare = self._floor.along_walls(width, depth)
        poses[:, COST] += ~is_snug * (
            _NO_SPACE_BESIDE if tie.kind == "row" else 3 * _LOOSE if piece.category in UNITS else _LOOSE
        )
        beside = [
            (to_local(piece, self.source[k].center)[0], self.source[k].size[0] / 2)
            for k in self._members(index)
            if self._ties[k].back
        ]
        needed = [max((side * x + half - piece.size[0] / 2 for x, half in beside), default=0) for side in (-1, 1)]
        poses[:, COST] += _NO_SPACE_BESIDE * np.minimum(np.maximum(np.multiply(needed, 0.85) - spare, 0), 0.5).sum(1)
        return poses

    def _by_the_run(self, index: int, poses: np.ndarray) -> np.ndarray:
        """A unit that stood in a run keeps to the other units. Only an essential one may stand apart, at a cost."""
        units = np.array([(*x.center, x.size[0]) for x in self._floor.pieces if x.category in UNITS])
        if self._ties[index].kind != "row" or not len(units):
            return poses
        apart = np.linalg.norm(poses[:, None, :2] - units[:, :2], axis=2) - (poses[:, WIDTH, None] + units[:, 2]) / 2
        gaps = apart.min(1)
        poses[:, COST] += _APART * np.clip(gaps - _ROUND_A_CORNER, 0, 0.5)
        return poses if self.source[index].category in self._needed else poses[gaps < _ROUND_A_CORNER]

    def _stand(self, index: int, haste: float) -> None:
        """`haste` scales the cost of shrinking."""
        piece, tie = self.source[index], self._ties[index]
        if tie.host is not None and tie.host not in self.places:
            if tie.kind == "seat" or (tie.kind == "beside" and self.source[tie.host].category in UNITS):
                return
            tie = Tie("alone", None, tie.back)
        center, yaw = self._wanted(index, self._floor.pieces)
        own = [[*center, math.radians(yaw), *np.subtract(piece.size[:2], slack), -1] for slack in (0, _SLACK)]
        parent = self.places[tie.host] if tie.host is not None and tie.kind in ("beside", "seat") else None

        def priced(width: float, depth: float, cost: float) -> np.ndarray:
            poses = self._poses(index, tie, width, depth, center, math.radians(yaw))
            distances = np.linalg.norm(poses[:, :2] - center, axis=1)
            poses[:, COST] += distances + haste * cost + _TURNING * (1 - np.cos(poses[:, YAW] - math.radians(yaw)))
            return self._by_the_run(index, poses[distances < _REACH.get(tie.kind, math.inf)])

        *smaller, whole = _sizes(piece)
        poses = np.concatenate([np.array(own if self._is_unchanged else []).reshape(-1, 6), priced(*whole)])
        # Most pieces find a pose that costs less than any shrinking, and their smaller sizes need not be listed.
        is_cheap = poses[:, COST] < haste * min((cost for *_, cost in smaller), default=math.inf)
        if self._floor.place(piece, poses[is_cheap], parent, tie.kind == "seat"):
            self.places[index] = len(self._floor.pieces) - 1
            return
        poses = np.concatenate([*(priced(*size) for size in smaller), poses])
        is_blind = has_tags(piece, "worktop", "storage") and tie.kind in ("row", "near")
        blind = poses[poses[:, COST] < 0.5]
        if self._floor.place(piece, poses, parent, tie.kind == "seat") or (
            is_blind
            and self._floor.place(replace(piece, category="corner_counter", asset_id=real_id("corner_counter")), blind)
        ):
            self.places[index] = len(self._floor.pieces) - 1

    def _furnish_floor(self) -> list[Piece]:
        """Each further pass begins with what the last one left out, and shrinks sooner."""
        standing = [k for k, tie in enumerate(self._ties) if tie.kind not in ("on", "hung", "stray")]
        worth = {
            k: 0.3 + self.source[k].size[0] * self.source[k].size[1] + 5 * (self.source[k].category in self._needed)
            for k in standing
        }
        urgency, results = dict(worth), []
        for number in range(_PASSES):
            self._floor.clear()
            self.places = {}
            groups = [self._group(k) for k in standing if self._ties[k].kind == "alone"]
            for index in (
                k for group in sorted(groups, key=lambda group: -max(urgency[k] for k in group)) for k in group
            ):
                self._stand(index, (1.0, 0.3, 0.02)[number])
            results.append((sum(worth[k] for k in sorted(self.places)), -number, self.places, self._floor.pieces))
            if len(self.places) == len(standing):
                break
            urgency = {k: each + 6 * (k not in self.places) for k, each in urgency.items()}
        _, _, self.places, pieces = max(results, key=lambda result: result[:2])
        return pieces

    def _on_its_support(self, index: int, space: Space) -> Iterator[Piece]:
        piece, host = self.source[index], self._ties[index].host
        if (
            host is not None
            and host in self.places
            and (asset := asset_of(support := space.pieces[self.places[host]]))
            and asset.surface
        ):
            (center, yaw), (height, x0, z0, x1, z1) = self._wanted(index, space.pieces), asset.surface
            turn = round((yaw - support.yaw) / 180) * 180
            scale = min(1.0, (x1 - x0 - 0.02) / piece.size[0], (z1 - z0 - 0.02) / piece.size[1])
            width, depth, tall = (round(scale * length, 3) for length in piece.size)
            x, z = to_local(support, center)
            for slide in _SLIDES if scale > 0.5 else ():
                local = (
                    min(max(x + slide, x0 + width / 2 + 0.005), x1 - width / 2 - 0.005),
                    min(max(z, z0 + depth / 2 + 0.005), z1 - depth / 2 - 0.005),
                )
                place = {"center": to_plan(support, [local])[0], "yaw": (support.yaw + turn) % 360, "elevation": height}
                yield replace(piece, size=(width, depth, tall), parent=self.places[host], relation="on", **place)

    def _on_a_wall(self, index: int, space: Space) -> Iterator[Piece]:
        piece, host = self.source[index], self._ties[index].host
        center, yaw = self._wanted(index, space.pieces)
        under = space.pieces[self.places[host]].size[2] if host is not None and host in self.places else None
        is_worktop = is_a_slab(piece)
        bottom = max(piece.elevation, under + 0.02 if under and under < 1.3 else 0)
        bottom = (under or 0) if is_worktop else min(bottom, 2.35 - piece.size[2])
        walls = [
            Opening(*edge)
            for edge in self._outline.edges
            if math.dist(*edge) > 0.8 * piece.size[0] + 0.02 and bottom > 0.05
        ]
        turns = [math.degrees(math.atan2(*wall.direction)) + 90 for wall in walls]
        gaps = [
            math.dist(center, x.at(min(max(x.offsets(center)[0], 0), x.width))) - math.cos(math.radians(t - yaw))
            for x, t in zip(walls, turns, strict=True)
        ]
        for k in np.argsort(gaps)[: 1 if is_worktop else 3].tolist():
            wall, width = walls[k], min(piece.size[0], round(walls[k].width - 0.02, 3))
            places = (
                min(max(wall.offsets(center)[0] + slide, width / 2 + 0.005), wall.width - width / 2 - 0.005)
                for slide in _SLIDES[: 3 if is_worktop else None]
            )
            for along in dict.fromkeys(places):
                x, z = wall.at(along, piece.size[1] / 2 + 0.005)
                yield replace(
                    piece,
                    center=(round(x, 4), round(z, 4)),
                    yaw=round(turns[k] % 360, 3) % 360,
                    size=(width, *piece.size[1:]),
                    elevation=round(bottom, 3),
                )

    def room(self) -> Room:
        space = Space(Room(self._outline, tuple(self._furnish_floor())), Random(0))
        raised = (k for k, tie in enumerate(self._ties) if tie.kind in ("on", "hung"))
        for index in sorted(
            raised, key=lambda k: (self._ties[k].kind == "hung", self.source[k].elevation > 1, -self.source[k].size[0])
        ):
            is_hung = self._ties[index].kind == "hung"
            if any(
                map(space.hang, self._on_a_wall(index, space))
                if is_hung
                else map(space.lay, self._on_its_support(index, space))
            ):
                self.places[index] = len(space.pieces) - 1
        return self._valid(space.pieces)

    def _valid(self, pieces: list[Piece]) -> Room:
        """The validator has the last word. A piece that it faults goes, with all that depends on it."""
        while faulty := {
            int(x.path[9:-1]) for x in check_room(Room(self._outline, tuple(pieces))) if x.path.startswith("$.pieces[")
        }:
            kept: dict[int | None, int] = {}
            for index, piece in enumerate(pieces):
                if index != max(faulty) and (piece.parent is None or piece.parent in kept):
                    kept[index] = len(kept)
            pieces = [replace(x, parent=kept.get(x.parent)) for index, x in enumerate(pieces) if index in kept]
            self.places = {old: kept[new] for old, new in self.places.items() if new in kept}
        return Room(self._outline, tuple(pieces))
