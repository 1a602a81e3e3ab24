"""`rlss render`"""

from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from rlss_cli import _blocks as blocks
from rlss_cli._console import BAD_INPUT, DONE, counted, report, say
from rlss_cli._options import Count

if TYPE_CHECKING:
    from rlss_env import Room

    Plans = list[tuple[str, tuple[Room, ...]]]


def render(
    houses: list[Path], /, *, out: Path, task: blocks.Task = None, size: Count | None = None, limit: Count = 400
) -> int:
    """Draw one house as a plan or one level from the side, or several as a contact sheet.

    Args:
        houses: House files, `.jsonl` or `.jsonl.gz` streams, Science Birds XML, folders of them, or one rooms file.
        out: The PNG file to write.
        size: Pixels along a side of each plan. By default 900 for one and 320 for several.
        limit: Draw only the first so many.
    """
    from rlss_env._drawing import MAX_TILES, draw_plan, draw_sheet, save_png
    from rlss_env._formats import holds_houses
    from substructures._files import InputError

    if out.suffix.lower() != ".png":
        raise InputError(f"--out is {out}. Name a file that ends in .png.")
    limit = min(limit, MAX_TILES)
    if blocks.are_levels(task, houses):
        return blocks.render_levels(houses, out, size, limit)
    are_rooms = len(houses) == 1 and houses[0].is_file() and not holds_houses(houses[0])
    plans, code = (_room_plans(houses[0], limit), DONE) if are_rooms else _house_plans(houses, limit)
    if not plans:
        return BAD_INPUT
    (title, rooms), *others = plans
    save_png(
        draw_sheet(plans, tile=size or 320) if others else draw_plan(rooms, size=size or 900, title=title),
        out,
    )
    report(f"Drew {counted(len(plans), 'room' if are_rooms else 'house')} in {out}.")
    return code


def _room_plans(path: Path, limit: int) -> "Plans":
    from rlss_env._formats import read_partial_rooms, with_thors_openings

    rooms = read_partial_rooms(path, room_type="room")
    if len(rooms) > limit:
        say(f"Drawing the first {counted(limit, 'room')}. There are more.")
    return [(room.outline.id, (with_thors_openings(room),)) for room in rooms[:limit]]


def _house_plans(houses: list[Path], limit: int) -> "tuple[Plans, int]":
    """With the exit code."""
    from rlss_env._formats import open_house, readable, stored_houses
    from substructures._files import InputError

    source, code, undrawn = stored_houses(*houses), DONE, 0
    plans: Plans = []
    for stored in islice(source, limit):
        try:
            name, stem, data = readable(stored)
            house = open_house(data, name)
            if not house.rooms:
                raise InputError(f"{name}: it has no room to draw.")
            plans.append((stem, house.rooms))
            undrawn += house.unknown_objects
        except InputError as error:
            say(f"error: {error}")
            code = BAD_INPUT
    if plans and next(source, None) is not None:
        say(f"Drawing the first {counted(len(plans), 'house')}. There are more.")
    if undrawn:
        say(f"warning: left out {counted(undrawn, 'object')} with an asset that AI2-THOR does not have.")
    return plans, code
