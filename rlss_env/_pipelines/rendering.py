"""Drawing stored houses, rooms or levels into one picture."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, Literal

import shapely
from msgspec.structs import replace

from rlss_env._drawing import MAX_TILES, draw_plan, draw_sheet, save_png
from rlss_env._formats import (
    DrawnRoom,
    PlanOptions,
    StoredHouse,
    holds_houses,
    is_plan_file,
    open_house,
    read_drawn_rooms,
    readable,
    stored_houses,
    unplaced_in,
)
from rlss_env._geometry import floor_of, widened
from rlss_env._pipelines.guarding import guarded
from rlss_env._pipelines.printing import Units, is_paper, print_plans
from rlss_env._pipelines.report import JobReport, OnProgress, counted, notify, pass_on
from rlss_env._scene import Room, notes_on_unplaced
from substructures import InputError
from substructures._catalogs import THOR_OPENINGS
from substructures._files import check_choice, check_not_inputs

# Rooms that share more square metres than this were not drawn as one home.
_OVERLAP = 0.5
# The title, the thing to draw, and how many of its objects cannot be drawn.
_Tile = tuple[str, Any, int]
# An empty report, the items in the paths, a function that reads one item, and a function that draws it.
_Reading = tuple[JobReport, Iterator, Callable[[Any], _Tile], Callable]


@guarded
def render_files(
    *paths: str | Path,
    out: str | Path,
    task: Literal["furniture", "blocks"] | None = None,
    size: int | None = None,
    limit: int = 400,
    join_storeys: bool = False,
    units: Units = "metric",
    on_progress: OnProgress = None,
) -> JobReport:
    """Draw one house, room or level as a picture, or several as a contact sheet, as `rlss render` does.

    Args:
        paths: House files, streams, Science Birds XML files, folders of these, or a single rooms file.
        out: A `.png`, or a `.pdf` or an `.svg` for plans to scale, with a page for each storey. It is not written if
            nothing could be read.
        task: `blocks` draws levels. By default, levels are drawn if the paths hold XML and no JSON.
        size: The side of each plan in pixels. The default is 900 for one plan and 320 for several.
        limit: Draw only the first so many, and never more than 400.
        join_storeys: Draw the storeys of a plan file that stairs join as one house. A rooms file is drawn as its homes.
        units: For a plan to scale: `metric`, on A4 or A3, or `imperial`, in feet and inches on Letter.
        on_progress: Called with the report whenever it gets a message.

    Returns:
        How many were drawn (`written`), and how many were skipped (`unreadable`).

    Raises:
        InputError: A path does not exist, `out` has another ending, or another argument is out of range.
    """
    sources, out = list(map(Path, paths)), Path(out)
    if not (on_paper := is_paper(out, units)) and out.suffix.lower() != ".png":
        raise InputError(f"--out is {out}. Name a file that ends in .png, .pdf or .svg.")
    if on_paper and size is not None:
        raise InputError(f"--size is in pixels, and {out} is drawn to scale. Leave it out.")
    if limit < 1:
        raise InputError(f"The limit is {limit}. Give 1 or more.")
    check_choice("task", task, ("furniture", "blocks", None))
    are_levels = task == "blocks" if task else _hold_levels(sources)
    if join_storeys and are_levels:
        raise InputError("--join-storeys is for plan files, and these are levels of blocks. Leave it out.")
    if on_paper and are_levels:
        raise InputError(f"--out is {out}, but levels of blocks have no scale. Name a file that ends in .png.")
    report, items, read, draw = _levels(sources) if are_levels else _plans(sources, join_storeys, on_paper)
    check_not_inputs([out])
    tiles: list[_Tile] = []
    for item in islice(items, min(limit, MAX_TILES)):
        report.done += 1
        try:
            tiles.append(read(item))
        except InputError as error:
            report.unreadable += 1
            notify(on_progress, report, f"error: {error}")
    notify(on_progress, report)
    if not tiles:
        return report
    if next(items, None) is not None:
        notify(on_progress, report, f"Drawing the first {counted(len(tiles), report.kind)}. There are more.")
    if undrawn := sum(tile[2] for tile in tiles):
        left_out = counted(undrawn, "object")
        notify(on_progress, report, f"warning: left out {left_out} with an asset that AI2-THOR does not have.")
    if on_paper:
        print_plans([tile[:2] for tile in tiles], out, units, notes := list[str]())
        pass_on(notes, report, on_progress)
    elif len(tiles) > 1:
        save_png(draw_sheet([tile[:2] for tile in tiles], tile=size or 320, draw=draw), out)
    else:
        save_png(draw(tiles[0][1], size=size or 900, title=tiles[0][0]), out)
    report.written = len(tiles)
    return report


def _levels(paths: Sequence[Path]) -> _Reading:
    from rlss_env._blocks import draw_level, level_files, read_level

    files = [file for path in paths for file in level_files(path)]
    return JobReport("level"), iter(files), lambda file: (file.stem, read_level(file), 0), draw_level


def _plans(paths: Sequence[Path], join_storeys: bool, on_paper: bool) -> _Reading:
    """On paper, the rooms of a rooms file are drawn as homes unless they overlap, and doors keep their widths."""
    is_whole = join_storeys
    if len(paths) == 1 and paths[0].is_file() and not (join_storeys or holds_houses(paths[0])):
        report, notes = JobReport("room"), list[str]()
        drawn = read_drawn_rooms(paths[0], "room", notes)
        notes += [f"{paths[0]}: {x}" for x in notes_on_unplaced(own for each in drawn for own in each.unplaced)]
        if not (is_whole := on_paper and _form_homes(drawn)):
            pass_on(notes, report, None)
            return report, (each.room for each in drawn), partial(_room_tile, on_paper), draw_plan
    report = JobReport("house")
    plans = PlanOptions(is_whole, notes=report.messages, join_storeys=join_storeys)
    return report, stored_houses(*paths, plans=plans), partial(_house_tile, report.messages), draw_plan


def _form_homes(rooms: Sequence[DrawnRoom]) -> bool:
    storeys = defaultdict(list)
    for each in rooms:
        storeys[each.home, each.room.outline.level].append(floor_of(each.room.outline))
    overlaps = (shapely.area(floors).sum() - shapely.union_all(floors).area for floors in storeys.values())
    return len({each.home for each in rooms}) < len(rooms) and max(overlaps) < _OVERLAP


def _room_tile(on_paper: bool, room: Room) -> _Tile:
    return room.outline.id, (room if on_paper else replace(room, outline=widened(room.outline, THOR_OPENINGS)),), 0


def _hold_levels(paths: Sequence[Path]) -> bool:
    files = [file for path in paths for file in (path.iterdir() if path.is_dir() else [path])]
    suffixes = {file.suffix.lower() for file in files}
    return ".xml" in suffixes and not suffixes & {".json", ".jsonl", ".gz"} and not any(map(is_plan_file, files))


def _house_tile(notes: list[str], stored: StoredHouse | InputError) -> _Tile:
    name, stem, data = readable(stored)
    house = open_house(data, name)
    if not house.rooms:
        raise InputError(f"{name}: it has no room to draw.")
    notes += [f"{name}: {note}" for note in notes_on_unplaced(unplaced_in(house))]
    return stem, house.rooms, house.unknown_objects
