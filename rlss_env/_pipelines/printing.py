"""Writing sheets to print: plans to scale, and alternatives side by side."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from rlss_env._home import House
from rlss_env._pipelines.validating import findings_in
from rlss_env._scene import Room
from substructures._files import InputError, check_choice, errors_at, write_atomically

if TYPE_CHECKING:
    from rewards import Goal
    from rlss_env._drawing import Vectors

Units = Literal["metric", "imperial"]


def is_paper(path: Path, units: Units) -> bool:
    """Whether the path names sheets to print. Nothing else has `units`."""
    check_choice("units", units, get_args(Units))
    if units != "metric" and path.suffix.lower() not in (".pdf", ".svg"):
        raise InputError(f"The units are for a plan to scale. Leave them out, or name a .pdf or an .svg for {path}.")
    return path.suffix.lower() in (".pdf", ".svg")


def print_plans(homes: Iterable[tuple[str, Sequence[Room]]], path: Path, units: Units, notes: list[str]) -> None:
    """Each home comes with its title."""
    from rlss_env._drawing import sheets_of

    pages = []
    for title, rooms in homes:
        with errors_at(title):
            pages += sheets_of(rooms, title, units)
    _write(pages, path, notes)


def print_comparisons(
    series: Iterable[tuple[str, Sequence[tuple[str, House]]]],
    path: Path,
    goal: "str | Path | Goal | None",
    notes: list[str],
) -> None:
    """Each series is a title, and the alternatives of one home or room with their names."""
    from rlss_env._drawing import comparison

    judged = ((title, [(name, x.rooms, findings_in(x, True, goal)) for name, x in each]) for title, each in series)
    _write([page for title, layouts in judged for page in comparison(layouts, title)], path, notes)


def _write(pages: "Sequence[Vectors]", path: Path, notes: list[str]) -> None:
    from rlss_env import _drawing

    is_svg = path.suffix.lower() == ".svg"
    write_atomically(path, _drawing.svg_bytes(pages) if is_svg else _drawing.pdf_bytes(pages, path.stem, notes))
