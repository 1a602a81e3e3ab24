"""Validating house JSON: its format, then its geometry."""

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
from rlss_env._formats.thor.reading.rooms import read_rooms
from rlss_env._formats.thor.schema import HouseFile, parse_house
from rlss_env._scene import Point
from rlss_env._validation import Finding, check_house, format_error, geometry_error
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


def validate_thor(data: Any) -> list[Finding]:
    """Everything wrong with a parsed house file. It takes any JSON value, and never raises."""
    house = parse_house(data)
    if not isinstance(house, HouseFile):
        return [format_error(*flaw) for flaw in house]
    return [finding for check in (*_FORMAT_CHECKS, _check_geometry) for finding in check(house)]


def _check_geometry(house: HouseFile) -> Iterator[Finding]:
    try:
        readings = read_rooms(house)
    except InputError:
        # A broken floor or a hole in no wall: the format checks report it, and there is no plan to check.
        return
    message = "The room's floor, holes or empty walls are not those recorded here. Export it again."
    yield from (geometry_error("stale-record", each.stale, message) for each in readings if each.stale)
    is_ours = house.recorded_outlines == len(readings)
    rooms, sources = [each.room for each in readings], [each.source for each in readings]
    yield from check_house(rooms, sources, _agent_positions(house), "either" if is_ours else "guessed")


def _agent_positions(house: HouseFile) -> dict[Point, str]:
    """Each different position, with the first path that holds it."""
    poses = {f"agentPoses.{mode}": pose for mode, pose in (house.metadata.agent_poses or {}).items()}
    positions: dict[Point, str] = {}
    for key, pose in (poses | {"agent": house.metadata.agent}).items():
        if pose is not None:
            positions.setdefault((pose.position.x, pose.position.z), f"$.metadata.{key}.position")
    return positions
