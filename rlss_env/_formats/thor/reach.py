"""AI2-THOR's agent: where it starts, and ProcTHOR's check that it reaches every room on its grid (appendix B.11)."""

from collections.abc import Sequence

from rlss_env._geometry.walking import rooms_off_the_grid, start_pose
from rlss_env._home import House
from rlss_env._scene import Pose, Room

FEWEST_POINTS = 5
# Outside AI2-THOR a robot need not follow the grid, so it is enough to get through the door.
_FEWEST_ELSEWHERE = 2


def agent_start(rooms: Sequence[Room], start: Pose | None = None) -> Pose:
    """The house's start, turned to the right angle that the agent's steps need. One that a user chose is kept."""
    if start and (start.yaw % 90 == 0 or start != start_pose(rooms)):
        return start
    start = start or start_pose(rooms)
    return Pose(start.position, 90.0 * (round(start.yaw / 90) % 4))


def unreachable_rooms(house: House, *, either_jamb: bool = True) -> list[int]:
    """The indices of the rooms in which the agent reaches too few grid points from where it starts.

    AI2-THOR never mirrors a door, and we do not know at which jamb each model is hinged. So both are tried,
    unless the house is not meant for AI2-THOR.
    """
    start = house.start or start_pose(house.rooms)
    return rooms_off_the_grid(
        house.rooms, start.position, either_jamb, FEWEST_POINTS if either_jamb else _FEWEST_ELSEWHERE
    )


def notes_on_reach(house: House) -> list[str]:
    """A sentence that names the rooms that AI2-THOR's agent may not reach, if there are any."""
    rooms = unreachable_rooms(house) if len(house.rooms) > 1 else []
    names = ", ".join(repr(house.rooms[index].outline.id) for index in rooms)
    note = f"AI2-THOR's agent may be unable to reach {names}. Leave it a way past both jambs of each door."
    return [note] if rooms else []
