"""Judging a house file: its format, then its geometry."""

from collections.abc import Iterator
from typing import Any

from rlss_env._formats.thor.checks.names import (
    check_hole_assets,
    check_ids,
    check_materials,
    check_objects,
    check_parameters,
    check_record,
)
from rlss_env._formats.thor.checks.walls import check_floors, check_holes, check_walls
from rlss_env._formats.thor.reading.rooms import read_rooms, readings_from_json
from rlss_env._formats.thor.schema import HouseFile, parse_house
from rlss_env._scene import Point, Room
from rlss_env._validation import (
    Finding,
    Layout,
    check_agent,
    check_constraints,
    check_leaves,
    check_reach,
    format_error,
    geometry_error,
    is_a_heap,
)
from substructures._files import InputError

_FORMAT_CHECKS = (
    check_ids,
    check_parameters,
    check_materials,
    check_floors,
    check_walls,
    check_holes,
    check_hole_assets,
    check_objects,
    check_record,
)


def validate(data: Any) -> list[Finding]:
    """Everything wrong with a parsed house file. It takes any JSON value, and never raises."""
    house = parse_house(data)
    if not isinstance(house, HouseFile):
        return [format_error(*flaw) for flaw in house]
    return [finding for check in (*_FORMAT_CHECKS, _check_geometry) for finding in check(house)]


def check_rooms(data: Any, source: object) -> list[tuple[Room, list[Finding]]]:
    """Each room of a parsed house file, with the hard constraints that it breaks."""
    readings = readings_from_json(data, source)
    return [(each.room, list(check_constraints(Layout(each.room, each.source)))) for each in readings]


def _check_geometry(house: HouseFile) -> Iterator[Finding]:
    try:
        readings = read_rooms(house)
    except InputError:
        # A broken floor or a hole in no wall: the format checks have named it, and there is no plan to judge.
        return
    layouts = [Layout(reading.room, reading.source) for reading in readings]
    for reading, layout in zip(readings, layouts, strict=True):
        if reading.stale:
            message = "The room's floor, holes or empty walls are not those recorded here. Export it again."
            yield geometry_error("stale-record", reading.stale, message)
        yield from (findings := list(check_constraints(layout)))
        if is_a_heap(findings):
            return
    positions = _agent_positions(house)
    for position, path in positions.items():
        yield from check_agent(layouts, position, path)
    if len(layouts) > 1:
        yield from _check_passages(house, layouts, list(positions))


def _check_passages(house: HouseFile, layouts: list[Layout], starts: list[Point]) -> Iterator[Finding]:
    records = house.metadata.rlss.rooms if house.metadata.rlss else []
    hinges_known = sum(record.has_outline for record in records) == len(layouts)
    for layout in layouts:
        yield from check_leaves(layout, hinges_known)
    yield from dict.fromkeys(each for start in starts for each in check_reach(layouts, start, hinges_known))


def _agent_positions(house: HouseFile) -> dict[Point, str]:
    """Each different position, with the first path that holds it."""
    poses = {f"agentPoses.{mode}": pose for mode, pose in (house.metadata.agent_poses or {}).items()}
    positions: dict[Point, str] = {}
    for key, pose in (poses | {"agent": house.metadata.agent}).items():
        if pose is not None:
            positions.setdefault((pose.position.x, pose.position.z), f"$.metadata.{key}.position")
    return positions
