"""`rlss furnish`"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from rlss_cli._console import showing_progress, summarise
from rlss_cli._options import (
    NO_AGENT_FLAGS,
    NO_WISH_FLAGS,
    AgentFlags,
    AgentName,
    Attempts,
    Clutter,
    Count,
    Format,
    Gif,
    RoomTypes,
    Seed,
    WishFlags,
    types_by_id,
)


def furnish(
    source: Path,
    /,
    *,
    out: Annotated[Path, Parameter(help="The folder to write to, or for houses a `.jsonl` or `.jsonl.gz`.")],
    options: AgentFlags = NO_AGENT_FLAGS,
    agent: AgentName = "pretrained",
    wishes: WishFlags = NO_WISH_FLAGS,
    whole: bool = False,
    join_storeys: bool = False,
    household: str | None = None,
    clutter: Clutter = None,
    library: Path | None = None,
    type: RoomTypes = None,
    keep: list[str] | None = None,
    free: list[str] | None = None,
    only_wishes: Annotated[bool | None, Parameter(negative="--no-only-wishes")] = None,
    count: Count = 1,
    seed: Seed = 0,
    attempts: Attempts = 24,
    format: Format = "thor",
    png: Annotated[bool, Parameter(help="Also draw each room or house.")] = False,
    gif: Gif = False,
    overwrite: bool = False,
) -> int:
    """Furnish a rooms file or a plan, or replace the objects of houses. `--room` selects a type or an id.

    Args:
        source: A rooms file, a RoomPlan scan, a `.sh3d`, an `.ifc` or a `.dxf`. Or a house file, a `.jsonl` or
            `.jsonl.gz` of houses, or a folder of houses.
        whole: Join the rooms of a rooms file into one house for each `home`.
        join_storeys: Make one house of the storeys of a plan that stairs join.
        household: Who lives there, such as `"2 adults, 1 baby, 2 who work at home"`. It implies `--whole`.
        keep: Objects of a house or a plan that stay where they are, by kind or id, such as `bed,sofa-1`, or `all`.
        free: What is fixed or built in stays too, unless you name it here, such as `kitchen,radiator`, or `all`.
        library: Furnished rooms whose layouts to borrow: a rooms file, scenes, scans or ProcTHOR houses.
        only_wishes: Add what the wishes ask for, and nothing else. This is the default with `--keep all`.
        count: How many alternatives of each, up to 12. The sheet `alternatives.pdf` compares them.
        overwrite: Replace a `.jsonl` or `.jsonl.gz` that exists.
    """
    import agents

    flags: dict = dict(vars(wishes), agent=agent, keep=keep, free=free, seed=seed, attempts=attempts, png=png, gif=gif)
    flags |= {"library": library, "whole": whole, "types": types_by_id(type), "only_wishes": only_wishes}
    flags |= {"household": household, "join_storeys": join_storeys, "clutter": clutter, "count": count}
    with showing_progress() as show:
        result = agents.furnish_files(
            source,
            out,
            options=options.for_library(True),
            overwrite=overwrite,
            format=format,
            on_progress=show,
            **flags,
        )
    return summarise(result, out, only_adds=bool(only_wishes or keep))
