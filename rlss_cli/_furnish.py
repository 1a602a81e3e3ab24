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
    Format,
    Gif,
    Seed,
    WishFlags,
)


def furnish(
    source: Path,
    /,
    *,
    out: Annotated[Path, Parameter(help="The folder to write to, or for houses a `.jsonl` or `.jsonl.gz`.")],
    options: AgentFlags = NO_AGENT_FLAGS,
    agent: AgentName = "pretrained",
    wishes: WishFlags = NO_WISH_FLAGS,
    keep: list[str] | None = None,
    seed: Seed = 0,
    attempts: Attempts = 24,
    format: Format = "thor",
    png: Annotated[bool, Parameter(help="Also draw each room or house.")] = False,
    gif: Gif = False,
    overwrite: bool = False,
) -> int:
    """Furnish the outlines of a rooms file, or replace the objects of houses. `--room` selects one type.

    Args:
        source: A rooms file, a house file, a `.jsonl` or `.jsonl.gz` of houses, or a folder of houses.
        keep: Objects of a house that stay where they are, such as `bed,sofa`, or `all`.
        overwrite: Replace a `.jsonl` or `.jsonl.gz` that exists.
    """
    import agents

    flags: dict = dict(vars(wishes), agent=agent, keep=keep, seed=seed, attempts=attempts, png=png, gif=gif)
    with showing_progress() as show:
        result = agents.furnish_files(
            source, out, options=options.for_library(), overwrite=overwrite, format=format, on_progress=show, **flags
        )
    return summarise(result, out)
