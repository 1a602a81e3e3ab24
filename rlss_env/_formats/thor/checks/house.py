"""Validating house JSON: its format, then its geometry."""

from collections.abc import Iterator, Sequence
from typing import Any

from msgspec.structs import replace

from rlss_env._formats.thor.checks.names import (
    check_hole_assets,
    check_ids,
    check_materials,
    check_objects,
    check_parameters,
    check_record,
)
from rlss_env._formats.thor.checks.walls import check_floors, check_holes, check_walls
from rlss_env._formats.thor.reading.house import named_rooms, read_rooms
from rlss_env._formats.thor.schema import HouseFile, parse_house
from rlss_env._scene import Point, Room
from rlss_env._validation import Finding, Hinges, Source, check_house, format_error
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
    findings = [finding for check in _FORMAT_CHECKS for finding in check(house)]
    try:
        readings = read_rooms(house)
    except InputError:
        # A broken floor or a hole in no wall: the format checks report it, and there is no plan to check.
        return findings
    rooms, sources = named_rooms(house, readings), [each.source for each in readings]
    message = "The room's floor, holes or empty walls are not those recorded here. Export it again."
    findings += [
        Finding("error", "geometry", "stale-record", each.stale, message, room=each.room.outline.id)
        for each in readings
        if each.stale
    ]
    hinges: Hinges = "either" if house.recorded_outlines == len(readings) else "guessed"
    ceiling = max((wall.height for wall in house.walls), default=None)
    broken = check_house(rooms, sources, _agent_positions(house), hinges, ceiling)
    return [*_with_ids(findings, rooms, sources), *broken]


def _with_ids(findings: list[Finding], rooms: Sequence[Room], sources: Sequence[Source]) -> Iterator[Finding]:
    """Each finding with the room and the piece that its path leads into, if there are any."""
    owners: dict[str, tuple[str, tuple[str, ...]]] = {}
    for room, source in zip(rooms, sources, strict=True):
        owners[source.room] = room.outline.id, ()
        owners |= {path: (room.outline.id, (str(x.id),)) for path, x in zip(source.pieces, room.pieces, strict=True)}
    for finding in findings:
        owner = owners.get(finding.path[: finding.path.rfind("]") + 1])
        yield replace(finding, room=owner[0], pieces=owner[1]) if owner else finding


def _agent_positions(house: HouseFile) -> dict[Point, str]:
    """Each different position, with the first path that holds it."""
    poses = {f"agentPoses.{mode}": pose for mode, pose in (house.metadata.agent_poses or {}).items()}
    positions: dict[Point, str] = {}
    for key, pose in (poses | {"agent": house.metadata.agent}).items():
        if pose is not None:
            positions.setdefault((pose.position.x, pose.position.z), f"$.metadata.{key}.position")
    return positions
