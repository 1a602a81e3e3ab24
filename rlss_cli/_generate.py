"""`rlss generate`"""

from rlss_cli._console import showing_progress, summarise
from rlss_cli._options import (
    NO_AGENT_FLAGS,
    NO_WISH_FLAGS,
    AgentFlags,
    AgentName,
    AlwaysOverwrites,
    Attempts,
    Clutter,
    Count,
    Format,
    Gif,
    Houses,
    Out,
    Png,
    Seed,
    Task,
    WishFlags,
)


def generate(
    *,
    out: Out,
    task: Task = None,
    options: AgentFlags = NO_AGENT_FLAGS,
    agent: AgentName = "pretrained",
    count: Count = 1,
    wishes: WishFlags = NO_WISH_FLAGS,
    clutter: Clutter = None,
    houses: Houses = None,
    seed: Seed = 0,
    attempts: Attempts = 24,
    format: Format = "thor",
    png: Png = False,
    gif: Gif = False,
    overwrite: AlwaysOverwrites = False,
) -> int:
    """Furnish sampled rooms and write each as `<room type>-<number>.json`, or levels as `level-<number>.xml`.

    For `pointnav` and `objectnav`, write a GIF of each episode.

    Args:
        count: How many rooms, levels or episodes.
    """
    import agents

    flags: dict = dict(vars(wishes), agent=agent, task=task, seed=seed, attempts=attempts, png=png, gif=gif)
    flags |= {"clutter": clutter}
    with showing_progress() as show:
        result = agents.generate_files(
            out, count, options=options.for_library(True), format=format, on_progress=show, houses=houses, **flags
        )
    return summarise(result, out)
