"""`rlss render`"""

from pathlib import Path
from typing import Literal

from rlss_cli._console import BAD_INPUT, DONE, counted, report, say_messages
from rlss_cli._options import AlwaysOverwrites, Count


def render(
    houses: list[Path],
    /,
    *,
    out: Path,
    task: Literal["furniture", "blocks"] | None = None,
    size: Count | None = None,
    limit: Count = 400,
    join_storeys: bool = False,
    units: Literal["metric", "imperial"] = "metric",
    overwrite: AlwaysOverwrites = False,
) -> int:
    """Draw one house as a plan or one level from the side, or several as a contact sheet.

    Args:
        houses: House files, `.jsonl` or `.jsonl.gz` streams, Science Birds XML, folders of them, or one rooms file.
        out: A `.png`, or a `.pdf` or `.svg` for plans to scale, with dimensions and a list of the furniture.
        size: The side of each plan in pixels. The default is 900 for one plan and 320 for several.
        limit: The most houses, rooms or levels to draw.
        join_storeys: Draw the storeys of a plan that stairs join as one house, and a rooms file as its homes.
        units: A plan to scale is `metric`, on A4 or A3, or `imperial`, in feet and inches on Letter.
    """
    import rlss_env

    result = rlss_env.render_files(
        *houses,
        out=out,
        task=task,
        size=size,
        limit=limit,
        join_storeys=join_storeys,
        units=units,
        on_progress=say_messages,
    )
    if result.written:
        report(f"Drew {counted(result.written, result.kind)} in {out}.")
    return DONE if result.written and not result.unreadable else BAD_INPUT
