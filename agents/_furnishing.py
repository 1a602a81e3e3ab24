"""Furnishing outlines, with a bounded number of attempts at each."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from agents._agent import Agent, load_agent
from agents._episodes import Episode, Key
from rlss_env._envs.task import sample_numbered_outline
from rlss_env._scene.types import Frame, Outline, Room
from substructures import InputError, RuleBook

ATTEMPTS = 24
_OUTLINES_A_ROOM = 4


class Furnished(NamedTuple):
    """`room` is None where no attempt placed the essentials, and `reason` then says why.

    A room may be full before it reaches the threshold. It then has its best attempt, and `succeeded` is False.
    """

    outline: Outline
    room: Room | None
    succeeded: bool
    attempts: int
    reason: str | None = None
    frames: tuple[Frame, ...] = ()


def room_keys(outlines: Sequence[Outline], seed: int) -> list[Key]:
    """By id, so that a room comes out the same wherever it stands in a file, and whatever else is in it."""
    if seed < 0:
        raise InputError(f"The seed is {seed}. Give 0 or more.")
    seen: Counter[str] = Counter()
    keys: list[Key] = []
    for outline in outlines:
        digest = hashlib.sha256(outline.id.encode(errors="replace")).digest()
        keys.append((seed, int.from_bytes(digest[:8]), seen[outline.id]))
        seen[outline.id] += 1
    return keys


def furnish_with_keys(
    outlines: Sequence[Outline], keys: Sequence[Key], agent: Agent, attempts: int, record: bool
) -> list[Furnished]:
    if attempts < 1:
        raise InputError(f"The number of attempts is {attempts}. Give 1 or more.")
    tries: list[list[Episode]] = [[] for _ in outlines]
    waiting = list(range(len(outlines)))
    for attempt in range(attempts):
        if waiting:
            episodes = agent.play(
                [outlines[i] for i in waiting], [(*keys[i], attempt) for i in waiting], record
            )
            for index, episode in zip(waiting, episodes, strict=True):
                tries[index].append(episode)
            waiting = [i for i in waiting if tries[i][-1].result != "success" and tries[i][-1].walkable]
    return [
        _best_of(outline, episodes, agent.rules) for outline, episodes in zip(outlines, tries, strict=True)
    ]


def _best_of(outline: Outline, episodes: list[Episode], rules: RuleBook) -> Furnished:
    best = max(
        episodes, key=lambda episode: (episode.result == "success", episode.has_essentials, episode.score)
    )
    if best.has_essentials:
        return Furnished(outline, best.room, best.result == "success", len(episodes), None, best.frames)
    return Furnished(outline, None, False, len(episodes), _reason(outline, episodes, rules))


def _reason(outline: Outline, episodes: list[Episode], rules: RuleBook) -> str:
    if not episodes[0].walkable:
        return "even empty, it has no way 0.5 m wide from each door or open edge to the others"
    placed = {piece.category for episode in episodes for piece in episode.room.pieces}
    never = [group for group in rules.important if placed.isdisjoint(group)]
    names = " and ".join(f"a {' or '.join(group).replace('_', ' ')}" for group in never or rules.important)
    return (
        f"its {outline.area:.1f} m² cannot hold {names}{'' if never else ' together'} with the doors, windows and "
        f"walking space kept clear ({len(episodes)} attempts)"
    )


def furnish(
    outlines: Sequence[Outline], agent: Agent | None = None, *, seed: int = 0, attempts: int = ATTEMPTS
) -> list[Furnished]:
    """One result for each outline. Without an agent, each gets the pretrained one of its room type."""
    keys = room_keys(outlines, seed)
    results: dict[int, Furnished] = {}
    for room_type in dict.fromkeys(outline.room_type for outline in outlines):
        chosen = [index for index, outline in enumerate(outlines) if outline.room_type == room_type]
        part = [outlines[i] for i in chosen], [keys[i] for i in chosen]
        results |= zip(
            chosen, furnish_with_keys(*part, agent or load_agent(room_type), attempts, False), strict=True
        )
    return [results[index] for index in range(len(outlines))]


def generate(room: str | Agent, count: int = 1, *, seed: int = 0) -> list[Room]:
    """Furnished rooms in sampled outlines: by the pretrained agent of a room type, or by the agent given."""
    agent = load_agent(room) if isinstance(room, str) else room
    rooms = []
    for result in generate_part(agent, range(count), seed, ATTEMPTS, False):
        if result.room is None:
            raise RuntimeError(f"The agent could not furnish {result.outline.id}: {result.reason}.")
        rooms.append(result.room)
    return rooms


def generate_part(agent: Agent, numbers: range, seed: int, attempts: int, record: bool) -> list[Furnished]:
    """Room i depends on the seed and i alone. An outline that cannot be furnished gives way to another."""
    results: dict[int, Furnished] = {}
    waiting = list(numbers)
    for redraw in range(_OUTLINES_A_ROOM):
        outlines = [sample_numbered_outline(agent.rules, seed, number, redraw) for number in waiting]
        results |= zip(
            waiting,
            furnish_with_keys(outlines, room_keys(outlines, seed), agent, attempts, record),
            strict=True,
        )
        waiting = [number for number in waiting if results[number].room is None]
    return list(results.values())
