"""Drawing PlanIT's prior."""

from pathlib import Path

import numpy as np

from rlss_env._scene import Room
from substructures import InputError, load_rule_book
from substructures._files import canonical, suggest


def draw_prior(room: Room, category: str, *, model: str | Path | None = None, size: int = 640) -> np.ndarray:
    """Draw where PlanIT would put one more piece, as a heat map over the plan.

    The graph's generator gives the piece its likeliest relations, and the maps of their anchors are multiplied.

    Args:
        room: A room of a built-in type, empty or partly furnished.
        category: What to add, such as `nightstand`.
        model: A file from `fit_planit`. The default is the model that ships.
        size: The side of the square picture in pixels.

    Returns:
        An RGB array of shape (size, size, 3) and type uint8.

    Raises:
        InputError: The room type or the category is unknown, or the model is damaged.
    """
    from agents._planit import EDITION, example_of, load_planit
    from rlss_env._drawing import draw_heat_map

    agent = load_planit(
        load_rule_book(room.outline.room_type, edition=EDITION), Path(model) if model else None, None, None
    )
    if (name := canonical(category)) not in agent.rules.categories or name not in agent.model.header.names:
        raise InputError(f"PlanIT puts no {category[:60]!r} in this room. {suggest(name, agent.rules.categories)}")
    graph = agent.graph_of(example_of(room))
    [vertex] = agent.model.generator.next_vertices([graph], np.array([agent.model.header.names]) == name, None)
    answer = vertex and agent.model.prior.answer(graph, vertex)
    title = f"Where the next {name.replace('_', ' ')} goes"
    return draw_heat_map(room, lambda x, z: np.exp(answer.log_density(x, z, None)) if answer else 0 * x, size, title)
