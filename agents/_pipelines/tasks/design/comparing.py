"""Agents and rivals in the same rooms, with the same goal and the same CPU time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from statistics import fmean
from typing import NamedTuple, cast

from agents._design import FIRST_EDITION, RIVALS, Contestant, Rival, raised_effort
from agents._evaluation import Comparison, Entry, comparison, evaluate_designs, timed_batches
from agents._pipelines.options import AgentOptions, agent_for, chosen_rooms, names_a_room, rule_book_for, setup_for
from agents._pipelines.people import compared_with, peoples_rooms
from agents._pipelines.tasks.design.rooms import as_design
from agents._pipelines.tasks.orders import Order
from agents._policies import (
    BASELINES,
    DESIGN,
    DESIGN_EDITION,
    Designer,
    built_in_name,
    check_effort,
    is_sampler,
    no_such_agent,
    room_keys,
)
from rlss_env._design import Commission, DesignTask, preparer_of
from rlss_env._kernel import Start
from rlss_env._mdp import Episode, Key
from rlss_env._scene import Outline, Room, notes_on_unplaced
from substructures import InputError, RuleBook, room_types

# How many rooms are compared by default, and how many are timed together.
_ROOMS, _BATCH = 384, 128
_NAMES = tuple(dict.fromkeys(["pretrained", *RIVALS, *BASELINES]))


class _Entrant(NamedTuple):
    """An agent or a rival as the user named it. `greedy:8` has an effort of its own."""

    label: str
    agent: str | Path
    effort: int | None

    @property
    def rival(self) -> str | None:
        return name if (name := built_in_name(self.agent)) in RIVALS else None


def _entrant(given: str | Path) -> _Entrant:
    agent, effort = given, None
    if isinstance(given, str) and (found := re.fullmatch(r"(.+):(-?\d{1,9})", given)) and not Path(given).exists():
        agent, effort = found[1], int(found[2])
        check_effort(effort, f"The effort of {agent}")
    if not (built_in_name(agent) in _NAMES or is_sampler(agent) or Path(agent).exists()):
        raise no_such_agent(agent, _NAMES)
    return _Entrant(str(given), agent, effort)


@dataclass(frozen=True)
class _AsAgent:
    """A rival at work on one room type."""

    rival: Rival
    room_type: str

    @property
    def rules(self) -> RuleBook:
        return self.rival.task.scope(self.room_type).task.rules

    def play(self, outlines: Sequence[Outline], keys: Sequence[Key], record: bool = False) -> list[Episode]:
        scope = self.rival.task.scope(self.room_type)
        return self.rival.design([Commission(Start(preparer_of(scope).adopt(Room(x))), scope) for x in outlines], keys)


def _books(options: AgentOptions) -> list[RuleBook]:
    kinds = [None] if names_a_room(options) else room_types(edition=DESIGN_EDITION)
    return [rule_book_for(options, kind) for kind in kinds]


def _shared_types(entrants: list[_Entrant], kinds: Sequence[str]) -> tuple[list[_Entrant], list[str], list[str]]:
    """The entrants and the room types that can meet, and notes on the others. Edition 1 has fewer types."""
    others, lacking = [x for x in entrants if x.rival != FIRST_EDITION], sorted({*kinds} - {*room_types(edition=1)})
    if others == entrants or not lacking:
        return entrants, list(kinds), []
    why = f"Edition 1 has no agent for: {', '.join(lacking)}."
    if shared := [kind for kind in kinds if kind not in lacking]:
        return entrants, shared, [f"{why} Those rooms are left out for all."]
    if not others:
        raise InputError(f"{why} Choose another --agent or --room.")
    return others, list(kinds), [f"{why} So {FIRST_EDITION} is left out."]


def _entry(contestant: Contestant, commissions: Sequence[Commission], keys: Sequence[Key]) -> Entry:
    def run(rows: range) -> list[Episode]:
        return contestant.design(commissions[rows.start : rows.stop], keys[rows.start : rows.stop])

    episodes, milliseconds = timed_batches(len(commissions), _BATCH, run)
    return Entry(episodes, contestant.effort, milliseconds)


def _entry_in(milliseconds: float, rival: Rival, commissions: Sequence[Commission], keys: Sequence[Key]) -> Entry:
    """Efforts are whole numbers, so times cannot be quite equal. The rival never gets less."""
    while True:
        entry = _entry(rival, commissions, keys)
        if (effort := raised_effort(rival.effort, fmean(entry.milliseconds), milliseconds)) == rival.effort:
            return entry
        rival = replace(rival, effort=effort)


def evaluate(order: Order) -> Comparison:
    if order.options.effort is not None:
        check_effort(order.options.effort)
    entrants = list(map(_entrant, order.agents))
    agents = [each.agent for each in entrants if not each.rival]
    options = as_design(replace(order, agents=tuple(agents))).options
    books, setup, effort = _books(options), setup_for(options, *agents), cast(int, options.effort)

    def load(agent: str | Path, effort: int, room_type: str | None = books[0].room_type) -> Designer:
        return cast(Designer, agent_for(replace(options, effort=effort), setup, agent, room_type))

    # All play for one goal: the one that is named, or else the first agent's.
    options = replace(options, goal=(goal := load([*agents, "random"][0], effort).studio.task.goals[0]))
    drawn = [each for each, _ in chosen_rooms(Path(order.rooms), options)] if order.rooms else []
    outlines = [each.room.outline for each in drawn] or None
    task = DesignTask(books, catalog=setup.catalog, goal=goal, score=options.score, outlines=outlines, split="test")
    entrants, kinds, notes = _shared_types(entrants, [*dict.fromkeys(x.room_type for x, _ in task.rooms)])
    notes += notes_on_unplaced(own for each in drawn for own in each.unplaced)
    # All are loaded before the first one plays, so that a damaged run is reported at once.
    contestants: list[Contestant] = [
        Rival(task, each.rival, each.effort or effort)
        if each.rival
        else replace(load(each.agent, each.effort or effort).studio, task=task)
        for each in entrants
    ]
    people = [] if order.people is None else peoples_rooms(Path(order.people), kinds)
    rooms = [(outline, scope) for outline, scope in task.rooms if outline.room_type in kinds]
    rooms = list(islice(cycle(rooms), order.episodes or (len(rooms) if outlines else _ROOMS)))
    commissions = [Commission(Start(Room(outline)), scope) for outline, scope in rooms]
    keys = room_keys([outline for outline, _ in rooms], order.seed)

    # What is loaded or cached on first use should count against nobody.
    samples = list({each.scope: each for each in commissions}.values())
    for contestant in contestants:
        replace(contestant, effort=1).design(samples, keys[: len(samples)])
    replace(contestants[0], effort=1).design(commissions[:_BATCH], keys[:_BATCH])
    entries = [_entry(contestants[0], commissions, keys)]
    for entrant, contestant in zip(entrants[1:], contestants[1:], strict=True):
        if isinstance(contestant, Rival) and not entrant.effort:
            entries.append(_entry_in(fmean(entries[0].milliseconds), replace(contestant, effort=1), commissions, keys))
        else:
            entries.append(_entry(contestant, commissions, keys))
    contestants = [replace(each, effort=entry.effort) for each, entry in zip(contestants, entries, strict=True)]

    evaluations = evaluate_designs(task, entries, order.seed)
    for number, (entrant, each) in enumerate(zip(entrants, contestants, strict=True) if people else ()):
        agent = partial(_AsAgent, each) if isinstance(each, Rival) else partial(load, entrant.agent, each.effort)
        evaluations[number] = compared_with(people, agent, order.seed, evaluations[number])
    room = books[0].room_type if names_a_room(options) else "all"
    settings = {"task": DESIGN, "room": room, "goal": goal.name, "catalog": setup.catalog}
    return comparison(DESIGN, [(x.label, y) for x, y in zip(entrants, evaluations, strict=True)], settings, notes)
