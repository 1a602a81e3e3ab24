"""`rlss render`"""

from itertools import islice
from pathlib import Path

from rlss_cli import _blocks as blocks
from rlss_cli._console import BAD_INPUT, DONE, counted, report, say
from rlss_cli._options import Count


def render(
    houses: list[Path], /, *, out: Path, task: blocks.Task = None, size: Count | None = None, limit: Count = 400
) -> int:
    """Draw one house as a plan or one level from the side, or several as a contact sheet.

    Args:
        houses: House files, `.jsonl` or `.jsonl.gz` streams, Science Birds XML, or folders of them.
        out: The PNG file to write.
        size: Pixels along a side of each plan. By default 900 for one and 320 for several.
        limit: Draw only the first so many.
    """
    from rlss_env._drawing.images import save_png
    from rlss_env._drawing.plan import draw_plan
    from rlss_env._drawing.sheet import MAX_TILES, draw_sheet
    from rlss_env._formats.house_reader import open_house
    from rlss_env._formats.house_sources import readable, stored_houses
    from substructures._files import InputError

    if out.suffix.lower() != ".png":
        raise InputError(f"--out is {out}. Name a file that ends in .png.")
    if blocks.are_levels(task, houses):
        return blocks.render_levels(houses, out, size, min(limit, MAX_TILES))
    source, plans, code, undrawn = stored_houses(*houses), [], DONE, 0
    for stored in islice(source, min(limit, MAX_TILES)):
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
    if not plans:
        return BAD_INPUT
    if next(source, None) is not None:
        say(f"Drawing the first {counted(len(plans), 'house')}. There are more.")
    if undrawn:
        say(f"warning: left out {counted(undrawn, 'object')} with an asset that AI2-THOR does not have.")
    (title, rooms), *others = plans
    save_png(
        draw_sheet(plans, tile=size or 320) if others else draw_plan(rooms, size=size or 900, title=title),
        out,
    )
    report(f"Drew {counted(len(plans), 'house')} in {out}.")
    return code
