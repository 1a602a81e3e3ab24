"""`rlss watch`"""

from itertools import count
from typing import Annotated

from cyclopts import Parameter, validators

from rlss_cli import _blocks as blocks
from rlss_cli._console import DONE
from rlss_cli._options import NO_OPTIONS, AgentName, AgentOptions, Count, Seed


def watch(
    *,
    task: blocks.Task = None,
    options: AgentOptions = NO_OPTIONS,
    agent: AgentName = "pretrained",
    seed: Seed = 0,
    episodes: Count | None = None,
    fps: Annotated[float, Parameter(validator=validators.Number(gt=0, lte=1000))] = 1.5,
) -> int:
    """Play episodes in a window. Space pauses, the arrows step, N is the next room and Q quits.

    Args:
        episodes: Stop after so many.
        fps: Steps a second.
    """
    if blocks.is_for_blocks(task, options, agent):
        return blocks.watch_levels(blocks.builder(agent, options), seed, episodes, fps)

    from agents._policies import room_keys
    from rlss_env._drawing import watch as show_episodes
    from rlss_env._mdp import sample_numbered_outline

    player = options.for_agents(agent).load(agent)
    outlines = (
        sample_numbered_outline(player.rules, seed, number) for number in (range(episodes) if episodes else count())
    )
    show_episodes(
        (player.play([each], [(*room_keys([each], seed)[0], 0)], True)[0].frames for each in outlines),
        fps=fps,
    )
    return DONE
