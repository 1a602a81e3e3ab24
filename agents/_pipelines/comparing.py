"""Evaluating several agents and sets of houses side by side."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from agents._evaluation import Evaluation, evaluate, evaluate_houses
from agents._pipelines.fitting import evaluate_fitter, fitter_for, instances_for
from agents._pipelines.options import (
    DEFAULT_OPTIONS,
    AgentOptions,
    TaskChoice,
    agent_for,
    chosen_rooms,
    edition_for,
    for_one_room_type,
    names_a_room,
    refuse_for,
    rule_book_for,
    task_for,
)
from agents._pipelines.people import compared_with, peoples_rooms
from agents._policies import is_grammar
from rlss_env._mdp import sample_outlines
from substructures import room_types


def compare(
    *agents: str | Path,
    options: AgentOptions = DEFAULT_OPTIONS,
    task: TaskChoice = None,
    houses: Sequence[str | Path] | None = None,
    rooms: str | Path | None = None,
    people: str | Path | None = None,
    episodes: int | None = None,
    seed: int = 0,
) -> tuple[str | None, list[tuple[str, Evaluation]]]:
    """Evaluate agents on the same rooms, with one attempt each, beside existing houses, as `rlss evaluate` does.

    Args:
        agents: Names or paths, as `load_agent` takes them. With no agents and no houses, `pretrained` is evaluated.
        options: The room type, the rule book and the agents' settings.
        task: `blocks` evaluates on Science Birds levels, and `fit` on Fit's test set or on `people`.
            The default is the first run's task, or else `furniture`.
        houses: House files, streams or folders. The rooms of the chosen type in each are scored as they are.
        rooms: A rooms file whose outlines to furnish, without their objects. The default is sampled rooms.
        people: Rooms that people furnished. Each agent also furnishes their outlines, and gets the figure
            `told_apart`. If no room type is named, all types are compared at once, and only for that figure.
        episodes: How many episodes each agent plays. The default is 1,000, or one for each room of the file.
        seed: The same seed gives the same figures, apart from the times.

    Returns:
        The room type, which is None for blocks, `fit` for Fit and `all` for all types, and a name
        and an `Evaluation` for each agent and each of `houses`.

    Raises:
        InputError: An argument or a file is invalid, or a file holds no room of the chosen type.
    """
    names = agents or (() if houses else ("pretrained",))
    # Every agent is loaded before the first one plays, so that a wrong name is reported at once.
    task = task_for(task, options, *agents, houses=houses, rooms=rooms)
    if task == "fit":
        fitters, instances = [(str(name), fitter_for(name, options)) for name in names], instances_for(people, episodes)
        return "fit", [(name, evaluate_fitter(fitter, instances, seed)) for name, fitter in fitters]
    if task == "blocks":
        refuse_for(task, people=people)
        from agents._blocks import load_builder
        from agents._evaluation import evaluate_builder

        policies = [(str(name), load_builder(name, options.temperature)) for name in names]
        return None, [(name, evaluate_builder(policy, episodes or 1000, seed)) for name, policy in policies]
    options = for_one_room_type(options, *agents)
    # Tidiness applies only to grammars. It is refused only if none of the agents is one.
    others = replace(options, tidiness=None) if any(map(is_grammar, names)) else options
    loaders = [(str(name), partial(agent_for, options if is_grammar(name) else others, name)) for name in names]
    if people is not None and not (names_a_room(options) or houses or rooms or episodes):
        theirs = peoples_rooms(Path(people), room_types(edition=edition_for(options)))
        return "all", [(name, compared_with(theirs, load, seed)) for name, load in loaders]
    book, players = rule_book_for(options), [(name, load()) for name, load in loaders]
    theirs = [] if people is None else peoples_rooms(Path(people), [book.room_type])
    scored = [(str(path), evaluate_houses(Path(path), book)) for path in houses or []]
    if rooms is not None:
        outlines = [room.outline for room, _ in chosen_rooms(Path(rooms), replace(options, room=book.room_type))]
        outlines = [outlines[index % len(outlines)] for index in range(episodes or len(outlines))]
    else:
        outlines = sample_outlines(book, (episodes or 1000) if players else 0, seed=seed)
    columns = []
    for name, player in players:
        evaluation = evaluate(player, outlines, seed=seed)
        if theirs:
            _, figures, _, give_aways = compared_with(theirs, {book.room_type: player}.get, seed)
            evaluation = evaluation._replace(figures=evaluation.figures | figures, give_aways=give_aways)
        columns.append((name, evaluation))
    return book.room_type, columns + scored
