"""`rlss play`"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from pathlib import Path

from rlss_cli._console import DONE, report
from rlss_cli._furnish import chosen_rooms
from rlss_cli._options import NO_OPTIONS, AgentOptions, Seed


def play(
    *,
    out: Path,
    options: AgentOptions = NO_OPTIONS,
    rooms: Path | None = None,
    agent: str = "pretrained",
    seed: Seed = 0,
) -> int:
    """Choose the actions yourself, in a window. U undoes, A and F hand over to the agent, and S saves.

    Args:
        out: The house JSON to save to. If it exists, a number is added to the name.
        agent: Who takes over: `pretrained`, a run's folder, a checkpoint, `random`, `masked-random` or `greedy`.
        rooms: A rooms file to furnish in place of sampled rooms.
    """
    from agents._pipelines import Game
    from rlss_env import Outline
    from rlss_env._drawing import play as show_game
    from rlss_env._mdp import sample_numbered_outline

    player = options.load(agent)
    outlines: Iterable[Outline] = (sample_numbered_outline(player.rules, seed, number) for number in count())
    if rooms is not None:
        selection = replace(options.following(agent), room=player.rules.room_type)
        outlines = [room.outline for room, _ in chosen_rooms(rooms, selection)]
    game = Game(player, outlines, seed, out)
    show_game(game)
    report("\n".join(f"Wrote {path}." for path in game.saved) or "Nothing was saved.")
    return DONE
