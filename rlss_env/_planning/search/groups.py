"""The groups that pieces naturally form. A wish for a fridge and a counter means that they stand side by side."""

from collections.abc import Collection
from typing import NamedTuple

from rlss_env._planning.brief import is_seat
from rlss_env._planning.search.items import Bond, BondKind, Item


class _Group(NamedTuple):
    """Each of the `members` joins a host. Earlier `hosts` are preferred."""

    members: tuple[str, ...]
    kind: BondKind
    hosts: tuple[str, ...]


_COUNTERS = ("kitchen_run", "counter", "kitchen_cabinet")
_SOFAS, _SCREENS = ("sofa", "corner_sofa"), ("tv_stand", "tv", "fireplace")
_GROUPS = (
    _Group(("chair", "stool"), "table", ("dining_table", "desk", "workplace", "dressing_table")),
    _Group(("office_chair",), "table", ("desk", "workplace")),
    _Group(("bar_stool",), "table", ("island",)),
    _Group(("fridge", "counter", "kitchen_cabinet", "stove", "dishwasher", "kitchen_sink", "oven"), "row", _COUNTERS),
    _Group(("dryer",), "row", ("washer",)),
    _Group(("nightstand",), "row", ("double_bed", "single_bed")),
    _Group(("coffee_table",), "front", _SOFAS),
    _Group(_SOFAS, "view", _SCREENS),
)
_MOST_MEMBERS = {("desk", "table"): 1, ("workplace", "table"): 1, ("dressing_table", "table"): 1}
_SIDES_OF_A_ROW = 2


def join_groups(items: list[Item], wished: Collection[str]) -> None:
    """Bond each piece to its natural host, where the brief asks for one of them and does not place the piece itself."""
    for group in _GROUPS:
        hosts = [item for category in group.hosts for item in items if item.category == category]
        joined: list[Item] = []
        for member in (item for category in group.members for item in items if item.category == category):
            if any(edge.subject == member.node and _places(edge.kind, edge.target.name) for edge in member.edges):
                continue
            options = (x for x in (*hosts, *joined * (group.kind == "row")) if _can_join(member, x, group.kind))
            host = next(options, None)
            if host and (member.category in wished or host.category in wished):
                _bond(member, host, group.kind)
                joined += [member] * (group.hosts == _COUNTERS)


def _places(kind: str, target: str) -> bool:
    """Whether an edge leaves a piece no choice of host. One that only puts it near a wall or a window does."""
    return kind != "at" or target not in ("wall", "window", "door")


def _can_join(member: Item, host: Item, kind: BondKind) -> bool:
    most = _MOST_MEMBERS.get((host.category, kind), {"row": _SIDES_OF_A_ROW, "front": 1, "view": 1}.get(kind))
    is_full = most is not None and sum(bond.kind == kind for bond in host.bonds) >= most
    is_bonded = any(member in (bond.member, bond.host) for bond in host.bonds)
    return host is not member and not is_full and not is_bonded and None in (member.index, host.index)


def _bond(member: Item, host: Item, kind: BondKind) -> None:
    bond = Bond(member, host, kind)
    member.bonds.append(bond)
    host.bonds.append(bond)
    # A TV stand is placed by the sofa's link to it, and a TV waits for what it rests on.
    first, second = (member, host) if kind == "view" and host.index is None else (host, member)
    if second not in first.after and first not in second.after:
        second.after.append(first)


def bind_relations(items: list[Item]) -> None:
    """Tighten the brief's own relations: a seat that faces a screen watches it, and one around a table sits at it."""
    by_node = {item.node: item for item in items}
    for item in (item for item in items if is_seat(item.category)):
        for edge in (edge for edge in item.edges if edge.subject == item.node and edge.target in by_node):
            target = by_node[edge.target]
            if edge.kind in ("facing", "opposite") and target.category in _SCREENS and item.category in _SOFAS:
                _bond(item, target, "view")
            elif edge.kind == "around":
                is_at_table = any(x.kind == "table" and target.category in x.hosts for x in _GROUPS)
                _bond(item, target, "table" if is_at_table and item.category != "armchair" else "turned")
