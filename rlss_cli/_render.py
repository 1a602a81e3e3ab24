"""`rlss render`"""

from pathlib import Path

from rlss_cli._console import DONE, counted, report, say
from rlss_cli._options import Count


def render(houses: list[Path], /, *, out: Path, size: Count | None = None, limit: Count = 400) -> int:
    """Draw one house as a plan, or several as a contact sheet.

    Args:
        houses: House files, or folders of them.
        out: The PNG file to write.
        size: Pixels along a side of each plan. By default 900 for one and 320 for several.
        limit: Draw only the first so many.
    """
    from rlss_env._drawing.images import save_png
    from rlss_env._drawing.plan import draw_plan
    from rlss_env._drawing.sheet import draw_sheet
    from rlss_env._formats.house_reader import house_files, rooms_from_json
    from substructures._files import InputError, read_json

    if out.suffix.lower() != ".png":
        raise InputError(f"--out is {out}. Name a file that ends in .png.")
    files = [file for path in houses for file in house_files(path)]
    if len(files) > limit:
        say(f"Drawing the first {limit} of {len(files):,} houses.")
    plans = [(file.stem, rooms_from_json(read_json(file), file)) for file in files[:limit]]
    (title, rooms), *others = plans
    save_png(
        draw_sheet(plans, tile=size or 320) if others else draw_plan(rooms, size=size or 900, title=title),
        out,
    )
    report(f"Drew {counted(len(plans), 'house')} in {out}.")
    return DONE
