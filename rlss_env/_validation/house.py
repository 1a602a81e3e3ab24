"""Judging a house file: its format, then its geometry."""

from collections.abc import Iterator

from rlss_env._scene import Room
from rlss_env._validation.clearances import check_entries, check_sight_lines, check_use, check_windows, clear_sides
from rlss_env._validation.findings import Finding
from rlss_env._validation.layout import Layout, Source
from rlss_env._validation.solids import MOST_OVERLAPS, check_containment, check_overlaps, check_supports
from rlss_env._validation.walking import check_walking


def check_room(room: Room) -> list[Finding]:
    """The hard constraints that a room breaks. Paths lead into the `Room`, as in `$.pieces[3]`."""
    source = Source("$.outline", tuple(f"$.pieces[{index}]" for index in range(len(room.pieces))))
    return list(check_constraints(Layout(room, source)))


def check_constraints(layout: Layout) -> Iterator[Finding]:
    yield from check_containment(layout)
    yield from (overlaps := list(check_overlaps(layout)))
    if is_a_heap(overlaps):
        return
    clear = clear_sides(layout)
    yield from check_entries(layout)
    yield from check_windows(layout)
    yield from check_use(layout, clear)
    yield from check_sight_lines(layout)
    yield from check_walking(layout, clear)
    yield from check_supports(layout)


def is_a_heap(findings: list[Finding]) -> bool:
    """The other checks would take minutes over one, and say nothing new."""
    return sum(finding.rule == "overlap" for finding in findings) == MOST_OVERLAPS
