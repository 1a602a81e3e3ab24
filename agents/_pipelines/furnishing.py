"""Furnishing outlines, with a bounded number of attempts at each."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple, cast

from agents._policies import BATCH_SIZE, Agent, as_player, load_agent, room_keys
from rlss_env._houses import finish_room
from rlss_env._kernel import Start
from rlss_env._mdp import Episode, Key, sample_numbered_outline
from rlss_env._planning import NO_WISHES, Brief, BriefError
from rlss_env._scene import Frame, Outline, Room
from substructures import InputError, RuleBook
from substructures._rules import essentials_in_words

ATTEMPTS = 24
_OUTLINES_A_ROOM = 16


class Furnished(NamedTuple):
    """`room` is None where no attempt placed the essentials or met the brief, and `reason` then says why.

    A room may be full before it reaches the threshold. It then has its best attempt, and `succeeded` is False.
    """

    outline: Outline
    room: Room | None
    succeeded: bool
    attempts: int
    reason: str | None = None
    frames: tuple[Frame, ...] = ()


def furnish_with_keys(
    rooms: Sequence[Outline | Room],
    keys: Sequence[Key],
    agent: Agent,
    attempts: int,
    record: bool,
    briefs: Sequence[Brief] | None = None,
    hurry: bool = False,
) -> list[Furnished]:
    """A `Room`'s pieces stay. With `hurry`, a brief gets a short search and its failure no explanation."""
    if attempts < 1:
        raise InputError(f"The number of attempts is {attempts}. Give 1 or more.")
    briefs = briefs or [NO_WISHES] * len(rooms)
    starts = [_start(*each, agent, hurry) for each in zip(rooms, briefs, keys, strict=True)]
    tries: list[list[Episode]] = [[] for _ in rooms]
    waiting = [index for index, start in enumerate(starts) if not isinstance(start, str)]
    for attempt in range(attempts):
        if waiting:
            # Only a player is given anything but outlines.
            episodes = agent.play(
                [cast(Outline, starts[i]) for i in waiting], [(*keys[i], attempt) for i in waiting], record
            )
            for index, episode in zip(waiting, episodes, strict=True):
                tries[index].append(episode)
            waiting = [i for i in waiting if not tries[i][-1].is_last_attempt]
    return [
        Furnished(outline, None, False, 0, start)
        if isinstance(start, str)
        else _checked(_best_of(outline, episodes, agent.rules), start, brief, key, agent)
        for outline, start, episodes, brief, key in zip(_outlines(rooms), starts, tries, briefs, keys, strict=True)
    ]


def _start(room: Outline | Room, brief: Brief, key: Key, agent: Agent, hurry: bool) -> Outline | Start | str:
    """Where the agent begins, or why it cannot."""
    room = room if isinstance(room, Room) else Room(room)
    if not room.pieces and brief == NO_WISHES:
        return room.outline
    preparer = as_player(agent).preparer
    if start := preparer.start(room, brief, key, hurry):
        return start
    return (
        f"no layout was found for: {'; '.join(map(str, brief.wishes))}"
        if hurry
        else str(preparer.conflict(room, brief, key))
    )


def _checked(result: Furnished, start: Outline | Start, brief: Brief, key: Key, agent: Agent) -> Furnished:
    if result.room is None or isinstance(start, Outline):
        return result
    room, unmet = finish_room(as_player(agent).preparer, result.room, brief, key)
    if unmet:
        return result._replace(
            room=None, succeeded=False, reason=f"the check finds unmet: {'; '.join(map(str, unmet))}"
        )
    return result._replace(room=room)


def _best_of(outline: Outline, episodes: list[Episode], rules: RuleBook) -> Furnished:
    best = max(episodes, key=lambda episode: (episode.result == "success", episode.may_be_kept, episode.score))
    if best.may_be_kept:
        return Furnished(outline, best.room, best.result == "success", len(episodes), None, best.frames)
    return Furnished(outline, None, False, len(episodes), _reason(outline, episodes, rules))


def _reason(outline: Outline, episodes: list[Episode], rules: RuleBook) -> str:
    if not episodes[0].walkable:
        return "even empty, it has no way 0.5 m wide from each door or open edge to the others"
    if episodes[0].is_sample:
        return f"none of {len(episodes)} samples kept the hard constraints and held {essentials_in_words(rules)}"
    return (
        f"its {outline.area:.1f} m² cannot hold {essentials_in_words(rules)} with the doors, windows and walking space "
        f"kept clear: {len(episodes)} attempts found no layout"
    )


def furnish(
    rooms: Sequence[Outline | Room],
    agent: Agent | None = None,
    *,
    seed: int = 0,
    attempts: int = ATTEMPTS,
    brief: Brief = NO_WISHES,
    edition: int = 0,
) -> list[Furnished]:
    """Furnish rooms of your own.

    Args:
        rooms: Empty outlines, or rooms whose pieces stay where they are.
        agent: The agent for all rooms. By default each room gets the pretrained agent of its type.
        seed: The same seed and room id give the same furniture.
        attempts: How many episodes to try in a room before giving up.
        brief: What each room must meet.
        edition: The edition of the pretrained agents that are used if `agent` is None.

    Returns:
        One result for each room, in order. A room that cannot be furnished has a `reason`, and raises nothing.

    Raises:
        InputError: A room type has no agent, an argument is out of range, or the agent cannot follow a brief.
    """
    keys = room_keys(_outlines(rooms), seed)
    agent_for = (lambda _: agent) if agent else partial(load_agent, edition=edition)
    results = dict(furnish_by_type(rooms, agent_for, seed, attempts, False, brief, keys))
    return [results[index] for index in range(len(rooms))]


def furnish_by_type(
    rooms: Sequence[Outline | Room],
    agent_for: Callable[[str], Agent],
    seed: int,
    attempts: int,
    record: bool,
    brief: Brief,
    keys: Sequence[Key] | None = None,
) -> Iterator[tuple[int, Furnished]]:
    """Yield each room's index and result, one room type after another, in batches.

    Without `keys`, rooms that share an id are numbered within their type, so other types do not affect them.
    """
    outlines = _outlines(rooms)
    for room_type in dict.fromkeys(outline.room_type for outline in outlines):
        agent, chosen = agent_for(room_type), [i for i, each in enumerate(outlines) if each.room_type == room_type]
        own_keys = [keys[i] for i in chosen] if keys else room_keys([outlines[i] for i in chosen], seed)
        for start in range(0, len(chosen), BATCH_SIZE):
            part = slice(start, start + BATCH_SIZE)
            batch = [rooms[i] for i in chosen[part]]
            results = furnish_with_keys(batch, own_keys[part], agent, attempts, record, [brief] * len(batch))
            yield from zip(chosen[part], results, strict=True)


def _outlines(rooms: Sequence[Outline | Room]) -> list[Outline]:
    return [room.outline if isinstance(room, Room) else room for room in rooms]


def generate(room: str | RuleBook | Agent, count: int = 1, *, seed: int = 0, brief: Brief = NO_WISHES) -> list[Room]:
    """Furnished rooms in sampled outlines: by the pretrained agent of a room type, or by the agent given."""
    agent, rooms = load_agent(room) if isinstance(room, str | RuleBook) else room, []
    for result in generated(agent, count, seed, ATTEMPTS, False, brief):
        if result.room is None:
            raise BriefError(f"{result.outline.id} could not be furnished: {result.reason}.")
        rooms.append(result.room)
    return rooms


def generated(agent: Agent, count: int, seed: int, attempts: int, record: bool, brief: Brief) -> Iterator[Furnished]:
    """Room i depends on the seed and i alone. The first goes alone, and if it fails no other is tried."""
    for start, stop in pairwise(dict.fromkeys([0, *range(1, count, BATCH_SIZE), count])):
        results = _generate_part(agent, range(start, stop), seed, attempts, record, brief)
        yield from results
        if start == 0 and results[0].room is None:
            return


def _generate_part(
    agent: Agent, numbers: range, seed: int, attempts: int, record: bool, brief: Brief
) -> list[Furnished]:
    """An outline that cannot be furnished gives way to another. The largest of them gets the last word."""
    results: dict[int, Furnished] = {}
    tried: dict[int, list[Outline]] = {number: [] for number in numbers}
    for redraw in range(_OUTLINES_A_ROOM + 1):
        is_last = redraw == _OUTLINES_A_ROOM
        for number, outlines in tried.items():
            largest = max(outlines, key=lambda outline: outline.area) if is_last else None
            outlines.append(largest or sample_numbered_outline(agent.rules, seed, number, redraw))
        latest = [outlines[-1] for outlines in tried.values()]
        furnished = furnish_with_keys(
            latest, room_keys(latest, seed), agent, attempts, record, [brief] * len(latest), not is_last
        )
        results |= zip(tried, furnished, strict=True)
        tried = {number: outlines for number, outlines in tried.items() if results[number].room is None}
        if not tried:
            break
    return list(results.values())
