"""A parse tree's terminals, and packing them into the record that the chain works on."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, get_args

import numpy as np

from agents._grammar.compiled.energy import MARGIN
from agents._grammar.compiled.layout import CORES, MEMBERS, SINGLES, SUPPORTED, UNSEEN
from agents._grammar.model import Node, Place, Sector, Statistic, Wall
from rlss_env._kernel import NONE, pack_sites, site_box, site_frame
from rlss_env._scene import Outline, Piece
from substructures._catalogs import Category, Side, Size, Surface

SECTORS: tuple[Sector, ...] = get_args(Sector)


class Terminal(NamedTuple):
    """One piece of a parse tree.

    `piece.parent` is its leader or its support. `path` names its node, as in `double_bed/nightstand`.
    """

    piece: Piece
    path: str
    surface: Surface | None = None
    faces: bool = False
    node: Node | None = None
    addresses: Mapping[str, Place] = {}
    is_essential: bool = False

    @property
    def is_supported(self) -> bool:
        return self.piece.relation == "on"


def _statistics(statistics: Sequence[Statistic | None], surprisal: float) -> tuple[Any, ...]:
    """The fields of a PLACE. The third statistic is an angle: degrees in a grammar, and radians in the chain."""
    units = (1.0, 1.0, math.radians(1))
    pairs = [
        (x.median * unit, 1 / (x.spread * unit)) if x else (0, 0) for x, unit in zip(statistics, units, strict=True)
    ]
    return *zip(*pairs, strict=True), surprisal


def _place(place: Place | None, missing: float) -> tuple[Any, ...]:
    if place is None or place.share == 0:
        return (0, 0, 0), (0, 0, 0), missing
    return _statistics((place.first, place.second, place.turn), -math.log(place.share))


def _wall(wall: Wall) -> tuple[Any, ...]:
    return _statistics((wall.back, wall.side, wall.turn), 0.0)


def can_hold(top: Surface | None, size: Size) -> bool:
    return top is not None and min(top.x1 - top.x0 - size[0], top.z1 - top.z0 - size[1]) >= 2 * MARGIN


def set_statistics(scene: np.void, terminals: Sequence[Terminal]) -> None:
    for index, terminal in enumerate(terminals):
        item = scene["items"][index]
        if terminal.is_supported:
            for other, support in enumerate(terminals[:index]):
                is_open = other == terminal.piece.parent or can_hold(support.surface, terminal.piece.size)
                item["places"][other] = _place(terminal.addresses.get(support.path) if is_open else None, math.inf)
        elif terminal.node:
            item["wall"] = _wall(terminal.node.wall) if terminal.node.wall else _place(None, 0.0)
            item["places"][: len(SECTORS)] = [_place(terminal.node.places.get(name), UNSEEN) for name in SECTORS]


def _pack_item(item: np.void, terminal: Terminal, category: Category, leader: Category | None) -> None:
    width, depth, item["height"] = terminal.piece.size
    item["half_w"], item["half_d"], item["faces"] = width / 2, depth / 2, terminal.faces
    item["tucks"] = leader is not None and (category.role, leader.role) == ("seat", "table")
    item["is_two_sided"] = not category.use and category.elbow_room > 0
    sides = [get_args(Side).index(side) for side in category.use]
    item["use_count"], item["use"][: len(sides)] = len(sides), sides
    item["clearance"], item["head"], item["elbow_room"] = category.clearance, category.head, category.elbow_room
    item["is_essential"] = terminal.is_essential
    if terminal.surface:
        item["surface_height"], x0, z0, x1, z1 = terminal.surface
        item["surface"] = (x0 + x1) / 2, (z0 + z1) / 2, 0, 1, (x1 - x0) / 2, (z1 - z0) / 2, 0, 0


def _pack_outline(scene: np.void, outline: Outline) -> None:
    sites = pack_sites([outline])
    scene["width"], scene["length"] = sites.sites[0]["width"], sites.sites[0]["length"]
    scene["walls"][: len(sites.walls)], scene["wall_count"] = sites.walls, len(sites.walls)
    scene["runs"][: len(sites.runs)], scene["run_count"] = sites.runs, len(sites.runs)
    scene["zones"][: len(sites.zones)], scene["zone_count"] = sites.zones, len(sites.zones)
    scene["entries"][: len(sites.entries)], scene["entry_count"] = sites.entries, len(sites.entries)


def pack_scene(
    scene: np.void,
    outline: Outline,
    terminals: Sequence[Terminal],
    categories: Mapping[str, Category],
    has_walls: bool = True,
) -> None:
    """Pack an outline and its terminals into a zeroed record, with no item present yet.

    In `terminals`, leaders must come before their members, and supported objects last.
    """
    if has_walls:
        _pack_outline(scene, outline)
    scene["count"], frame = len(terminals), site_frame(outline)
    leaders = {each.piece.parent for each in terminals if not each.is_supported}
    for index, terminal in enumerate(terminals):
        piece, item, pose = terminal.piece, scene["items"][index], scene["poses"][index]
        leader = None if piece.parent is None or terminal.is_supported else piece.parent
        leading = None if leader is None else categories[terminals[leader].piece.category]
        _pack_item(item, terminal, categories[piece.category], leading)
        if terminal.is_supported:
            item["stage"], item["root"] = SUPPORTED, NONE
        elif leader is None:
            item["stage"], item["root"] = CORES if index in leaders or terminal.is_essential else SINGLES, index
        else:
            item["stage"], item["root"] = MEMBERS, scene["items"][leader]["root"]
        pose["box"], pose["leader"] = site_box(frame, piece), NONE if piece.parent is None else piece.parent
    set_statistics(scene, terminals)
