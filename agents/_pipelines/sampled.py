"""Furnishing sampled outlines."""

from collections.abc import Iterator
from itertools import islice, pairwise

from agents._pipelines.furnishing import ATTEMPTS, AgentFor, Furnished, furnish_requests, requests_for
from agents._policies import BATCH_SIZE, Agent, load_agent
from rlss_env._design import numbered_outlines
from rlss_env._mdp import sample_numbered_outline
from rlss_env._planning import NO_WISHES, Brief, BriefError
from rlss_env._scene import Outline, Room
from substructures import InputError, RuleBook

_OUTLINES_PER_ROOM = 16


def generate(
    room: str | RuleBook | Agent,
    count: int = 1,
    *,
    seed: int = 0,
    brief: Brief = NO_WISHES,
    edition: int | None = None,
    catalog: str | None = None,
) -> list[Room]:
    """Sample outlines and furnish them.

    Args:
        room: A room type or a rule book, which is furnished by its pretrained agent, or an agent from `load_agent`.
        count: How many rooms.
        seed: Room i depends only on the seed and i, not on `count`.
        brief: What each room must meet.
        edition: The edition of the room type's rule book and pretrained agent. The default is 0.
        catalog: `real`, `thor` or `full`. The default is `thor` in edition 0, and else `real`.

    Returns:
        The furnished rooms. An outline that cannot be furnished is replaced by another sample.

    Raises:
        BriefError: None of the outlines sampled for a room could be furnished so as to meet the brief.
        InputError: The room type has no pretrained agent, the seed is negative, or the agent cannot follow a brief.
    """
    if isinstance(room, str | RuleBook):
        room = load_agent(room, edition=edition, catalog=catalog)
    elif catalog or edition not in (None, room.rules.edition):
        raise InputError("An agent has its own edition and catalog. Give them to `load_agent`, and not here.")
    rooms = []
    for result in generate_each(room, count, seed, ATTEMPTS, False, brief):
        if result.room is None:
            raise BriefError(f"{result.outline.id} could not be furnished: {result.reason}.")
        rooms.append(result.room)
    return rooms


def generate_each(
    agent: Agent, count: int, seed: int, attempts: int, record: bool, brief: Brief
) -> Iterator[Furnished]:
    """Yield the result for each sampled room.

    The first room is furnished alone. If it fails, the brief is probably impossible, so no other room is tried.
    """
    for start, stop in pairwise(dict.fromkeys([0, *range(1, count, BATCH_SIZE), max(count, 0)])):
        results = _generate_batch(agent, range(start, stop), seed, attempts, record, brief)
        yield from results
        if start == 0 and results[0].room is None:
            return


def _generate_batch(
    agent: Agent, numbers: range, seed: int, attempts: int, record: bool, brief: Brief
) -> list[Furnished]:
    """Furnish these rooms, and sample a new outline for each that fails.

    If every outline fails, retry the largest with the full search, and report its reason.
    """
    results: dict[int, Furnished] = {}
    tried: dict[int, list[Outline]] = {number: [] for number in numbers}
    for redraw in range(_OUTLINES_PER_ROOM + 1):
        is_last = redraw == _OUTLINES_PER_ROOM
        for number, outlines in tried.items():
            largest = max(outlines, key=lambda outline: outline.area) if is_last else None
            outlines.append(largest or sample_numbered_outline(agent.rules, seed, number, redraw))
        requests = requests_for([outlines[-1] for outlines in tried.values()], seed, brief)
        furnished = furnish_requests(requests, lambda _: agent, attempts, record, hurry=not is_last)
        results |= zip(tried, furnished, strict=True)
        tried = {number: outlines for number, outlines in tried.items() if results[number].room is None}
        if not tried:
            break
    return list(results.values())


def generate_mixed(
    agent_for: AgentFor, count: int, seed: int, attempts: int, record: bool, brief: Brief
) -> Iterator[Furnished]:
    """Yield the result for each of Design's numbered rooms, which are of all types. One that fails is not replaced."""
    outlines = islice(numbered_outlines(seed), max(count, 0))
    while batch := list(islice(outlines, BATCH_SIZE)):
        yield from furnish_requests(requests_for(batch, seed, brief), agent_for, attempts, record)
