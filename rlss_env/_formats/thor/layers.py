"""Which rooms touch, and the layers that keep one room's light out of the next."""

from collections.abc import Sequence

from rlss_env._scene import Room

# AI2-THOR has four, which is enough to colour any plan.
LAYERS = tuple(f"Procedural{number}" for number in range(4))


def light_layers(rooms: Sequence[Room]) -> Sequence[str | None]:
    """A layer for each room, such that no two with a wall in common share one. One room needs none."""
    owners = {edge: index for index, room in enumerate(rooms) for edge in room.outline.edges}
    neighbours: list[set[int]] = [set() for _ in rooms]
    for (start, end), index in owners.items():
        neighbours[index].add(owners.get((end, start), index))
    return (len(rooms) > 1 and _coloured([], neighbours)) or [None] * len(rooms)


def _coloured(chosen: list[str], neighbours: Sequence[set[int]]) -> list[str] | None:
    """By backtracking. The least used layer is tried first, as a light reaches past the next room."""
    if len(chosen) == len(neighbours):
        return chosen
    taken = {chosen[other] for other in neighbours[len(chosen)] if other < len(chosen)}
    for layer in sorted(LAYERS, key=chosen.count):
        if layer not in taken and (found := _coloured([*chosen, layer], neighbours)):
            return found
    return None
