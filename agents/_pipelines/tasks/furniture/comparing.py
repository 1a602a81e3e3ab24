"""Evaluating agents and sets of houses side by side, all with one catalog and one edition."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from agents._evaluation import Comparison, comparison, evaluate as measured, evaluate_houses
from agents._pipelines.options import (
    AgentOptions,
    agent_for,
    chosen_rooms,
    for_one_room_type,
    names_a_room,
    rule_book_for,
    setup_for,
)
from agents._pipelines.people import compared_with, peoples_rooms
from agents._pipelines.tasks.orders import Order
from agents._policies import is_grammar, runs_among
from rlss_env._houses import Setup
from rlss_env._mdp import sample_outlines
from rlss_env._scene import notes_on_unplaced
from substructures import InputError


def _notes_on_runs(order: Order, setup: Setup) -> list[str]:
    """Say which runs play with another catalog or edition than they were trained with."""
    runs = runs_among(*order.agents)
    if len({run.edition for run in runs.values()}) > 1 and len({run.rule_book for run in runs.values()}) > 1:
        each = ", ".join(f"{name} on edition {run.edition}" for name, run in runs.items())
        raise InputError(f"These runs were trained on different rule books: {each}. Evaluate them one at a time.")
    trained = [(name, "the catalog", run.catalog or setup.catalog, setup.catalog) for name, run in runs.items()]
    trained += [(name, "edition", str(run.edition), str(setup.edition)) for name, run in runs.items()]
    return [
        f"{name} was trained with {what} {own}, and is evaluated with {what} {common}."
        for name, what, own, common in trained
        if own != common
    ]


def _own_options(options: AgentOptions, agent: str | Path) -> AgentOptions:
    return options if is_grammar(agent) else replace(options, tidiness=None)


def evaluate(order: Order) -> Comparison:
    for flag in (flag for flag in ("rooms", "people", "episodes") if getattr(order, flag) and not order.agents):
        raise InputError(f"--{flag} is for agents, and houses are scored as they are. Leave it out, or add --agent.")
    options, people, seed = for_one_room_type(order.options, *order.agents), order.people, order.seed
    # Houses alone are judged as house JSON is.
    setup = setup_for(options, *order.agents, format=None if order.agents else "thor")
    settings, notes = {"catalog": setup.catalog, "edition": setup.edition}, _notes_on_runs(order, setup)
    loaders = [(str(name), partial(agent_for, _own_options(options, name), setup, name)) for name in order.agents]
    if people is not None and not (names_a_room(options) or order.houses or order.rooms or order.episodes):
        theirs = peoples_rooms(Path(people), setup.room_types)
        columns = [(name, compared_with(theirs, load, seed)) for name, load in loaders]
        return comparison("all", columns, {"room": "all"} | settings, notes)
    # Every agent is loaded before the first one plays, so that a wrong name is reported at once.
    book, players = rule_book_for(options), [(name, load()) for name, load in loaders]
    theirs = [] if people is None else peoples_rooms(Path(people), [book.room_type])
    scored = [(str(path), evaluate_houses(Path(path), book, setup.catalog)) for path in order.houses or []]
    if order.rooms is not None:
        chosen = chosen_rooms(Path(order.rooms), replace(options, room=book.room_type))
        notes += notes_on_unplaced(own for each, _ in chosen for own in each.unplaced)
        outlines = [each.room.outline for each, _ in chosen]
        outlines = [outlines[index % len(outlines)] for index in range(order.episodes or len(outlines))]
    else:
        outlines = sample_outlines(book, (order.episodes or 1000) if players else 0, seed=seed)
    columns = []
    for name, player in players:
        evaluation = measured(player, outlines, seed=seed)
        evaluation = compared_with(theirs, {book.room_type: player}.get, seed, evaluation) if theirs else evaluation
        columns.append((name, evaluation))
    return comparison(book.room_type, columns + scored, {"room": book.room_type} | settings, notes)
