"""Furnishing the outlines of people's rooms, to see whether a classifier can tell the two apart."""

from collections.abc import Collection
from functools import cache
from pathlib import Path

from agents._evaluation import Evaluation, share_figure
from agents._pipelines.furnishing import ATTEMPTS, AgentFor, furnish_requests, requests_for
from rlss_env._formats import examples_in
from rlss_env._planning import NO_WISHES
from rlss_env._scene import Room
from substructures import InputError
from substructures._catalogs import Narrowest

_FEWEST_HOMES, _MOST_ROOMS = 2, 2000


def peoples_rooms(path: Path, room_types: Collection[str]) -> list[tuple[Room, str]]:
    """The furnished rooms of these types that have true outlines, each with its home. A room with none is its own."""
    examples = (x for x in examples_in(path, Narrowest()) if x.outline_ok and x.room.outline.room_type in room_types)
    rooms = [(x.room, x.home or f"room {index}") for index, x in enumerate(examples) if x.room.pieces]
    if len({home for _, home in rooms}) < _FEWEST_HOMES:
        raise InputError(
            f"{path}: --people needs furnished rooms from at least {_FEWEST_HOMES} homes, of the types: "
            f"{', '.join(room_types)}. Give more rooms, with their `objects`."
        )
    if len(rooms) > _MOST_ROOMS:
        raise InputError(f"{path}: it has {len(rooms):,} such rooms, and the limit is {_MOST_ROOMS:,}. Give fewer.")
    return rooms


def compared_with(
    people: list[tuple[Room, str]], agent_for: AgentFor, seed: int, own: Evaluation | None = None
) -> Evaluation:
    """Furnish each outline once, as `rlss furnish` does, and measure how often the result is told from people's.

    The figures are added to the agent's `own`, if it has any.
    """
    from agents._evaluation import told_apart

    requests = requests_for([room.outline for room, _ in people], seed, NO_WISHES)
    results = furnish_requests(requests, cache(agent_for), ATTEMPTS, hurry=True)
    ours = [(result.room, home) for result, (_, home) in zip(results, people, strict=True) if result.room]
    figures = {"furnished_rate": share_figure([result.room is not None for result in results])}
    own = own or Evaluation(len(people), {}, {})
    figures["told_apart"], give_aways = told_apart(people, ours, seed) if ours else (None, ())
    return own._replace(figures=own.figures | figures, give_aways=give_aways)
