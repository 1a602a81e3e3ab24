"""Episodes in a window: watching an agent, or playing yourself."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from typing import Literal

from agents._pipelines.fitting import attempts_of, fitter_for, numbers_from
from agents._pipelines.options import (
    DEFAULT_OPTIONS,
    AgentOptions,
    TaskChoice,
    agent_for,
    chosen_rooms,
    for_one_room_type,
    task_for,
    with_kept_rules,
)
from agents._pipelines.playing import Game
from agents._policies import room_keys
from rlss_env._drawing import play as show_game, watch as show_episodes
from rlss_env._mdp import sample_numbered_outline
from rlss_env._scene import Outline
from substructures._files import check_not_an_input


def watch(
    agent: str | Path = "pretrained",
    *,
    options: AgentOptions = DEFAULT_OPTIONS,
    task: TaskChoice = None,
    seed: int = 0,
    episodes: int | None = None,
    fps: float = 1.5,
) -> None:
    """Show an agent's episodes in a window until they end or the user quits, as `rlss watch` does.

    Args:
        agent: A name or a path, as `load_agent` takes it.
        options: The room type, the rule book and the agent's settings.
        task: `blocks` shows Science Birds levels, and `fit` Fit's test set.
            The default is the run's task, or else `furniture`.
        seed: The same seed gives the same episodes.
        episodes: Stop after so many. The default is no limit.
        fps: Steps a second.

    Raises:
        InputError: An argument or a file is invalid, or no window can be opened.
    """
    numbers = range(episodes) if episodes else count()
    task = task_for(task, options, agent)
    if task == "fit":
        return show_episodes(
            (each.frames for each in islice(attempts_of(agent, options, seed, True), episodes)), fps=fps
        )
    if task == "blocks":
        from agents._blocks import build, load_builder
        from rlss_env._blocks import draw_level_frame

        policy = load_builder(agent, options.temperature)
        levels = (build(policy, [number], seed, record=True)[0] for number in numbers)
        return show_episodes((level.frames for level in levels), fps=fps, draw=draw_level_frame)
    player = agent_for(for_one_room_type(options, agent), agent)
    outlines = (sample_numbered_outline(player.rules, seed, number) for number in numbers)
    played = (player.play([each], [(*room_keys([each], seed)[0], 0)], True)[0] for each in outlines)
    show_episodes((episode.frames for episode in played), fps=fps)


def play(
    out: str | Path,
    *,
    agent: str | Path = "pretrained",
    options: AgentOptions = DEFAULT_OPTIONS,
    task: Literal["furniture", "fit"] | None = None,
    rooms: str | Path | None = None,
    seed: int = 0,
    overwrite: bool = False,
) -> list[Path]:
    """Open a window in which the user chooses the actions, as `rlss play` does.

    Args:
        out: The `.json` file that the S key saves to. If it exists, a number is added to the name.
        agent: The agent that takes over on request. It cannot be a grammar or `procthor`.
        options: The room type, the rule book and the agent's settings.
        task: `fit` plays Fit's test set, from instance number `seed` on.
        rooms: A rooms file whose outlines to furnish. The default is sampled rooms.
        seed: The same seed and actions give the same rooms.
        overwrite: Let the first save replace `out`.

    Returns:
        The files that the user saved.

    Raises:
        InputError: An argument or a file is invalid, or no window can be opened.
    """
    if overwrite:
        check_not_an_input(Path(out), rooms)
    if task_for(task, options, agent, rooms=rooms) == "fit":
        show_game(game := Game(fitter_for(agent, options), numbers_from(seed), seed, Path(out), overwrite))
        return list(game.saved)
    player = agent_for(options, agent, format="thor")
    outlines: Iterable[Outline] = (sample_numbered_outline(player.rules, seed, number) for number in count())
    if rooms is not None:
        selection = replace(with_kept_rules(options, agent), room=player.rules.room_type)
        outlines = [room.outline for room, _ in chosen_rooms(Path(rooms), selection)]
    show_game(game := Game(player, outlines, seed, Path(out), overwrite))
    return list(game.saved)
