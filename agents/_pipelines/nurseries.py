"""A bedroom that is to hold a cot and no bed is furnished as a nursery. It keeps its own type."""

from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache

import msgspec

from agents._pipelines.parts import with_task
from agents._policies import Agent, Designer
from rlss_env._design import DesignTask
from rlss_env._mdp import Task
from rlss_env._planning import Brief, RoomVocabulary, piece_nodes
from substructures import load_rule_book, room_types
from substructures._catalogs import record, room_record, tagged


def categories_asked(brief: Brief, vocabulary: RoomVocabulary) -> set[str]:
    """All that the names in a room's own brief may mean."""
    names = [count.name for count in brief.counts] + [node.name for node in piece_nodes(brief)]
    return {category for name in names for category in vocabulary.meanings(name, False, frozenset())}


def for_a_baby(agent: Agent, brief: Brief, held: Collection[str], needs_a_bed: bool) -> Agent:
    """The agent for a room that holds these categories. One that `needs_a_bed` does without only if it is told to."""
    if not (held or brief.wishes):
        return agent
    if not (isinstance(agent, Designer) and room_record(agent.rules.room_type).purpose == "sleeping"):
        return agent
    vocabulary = agent.preparer.planner.vocabulary
    asked = [vocabulary.record(name) for name in categories_asked(brief, vocabulary).union(held)]
    if not any(each.has("cot") for each in asked) or any(each.has("bed") for each in asked):
        return agent
    if needs_a_bed and not vocabulary.excluded(brief).issuperset(tagged("double")):
        return agent
    return with_task(agent, task) if (task := _for_nurseries(agent.studio.task, agent.task)) else agent


@lru_cache(maxsize=8)
def _for_nurseries(task: DesignTask, bedroom: Task) -> DesignTask | None:
    """The task for the room type that needs only a cot, if the edition has one. It has the user's categories too."""
    rules = bedroom.rules
    for kind in room_types(edition=rules.edition):
        needed = [name for group in room_record(kind).essentials for name in group]
        if needed and kind != rules.room_type and all(record(name).has("cot") for name in needed):
            book = msgspec.structs.replace(load_rule_book(kind, edition=rules.edition), catalog=rules.catalog)
            return replace(task, room=book)
    return None
