"""`rlss watch`"""

from typing import Annotated

from cyclopts import Parameter, validators

from rlss_cli._console import DONE
from rlss_cli._options import NO_OPTIONS, AgentFlags, AgentName, Count, Seed, Task


def watch(
    *,
    task: Task = None,
    options: AgentFlags = NO_OPTIONS,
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
    import agents

    agents.watch(agent, options=options.for_library(), task=task, seed=seed, episodes=episodes, fps=fps)
    return DONE
