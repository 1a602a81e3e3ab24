"""Using the agent of Fit where the rule book's poses find no place for all that a room must hold."""

from functools import cache
from random import Random

from agents._fit.agent import Fitter, load_fitter
from agents._fit.playing import solve
from rlss_env._mdp import Key, Task
from rlss_env._posing import MOST_ITEMS
from rlss_env._scene import Outline, Piece, Room

_TRIES = 24


@cache
def _agent() -> Fitter:
    return load_fitter("pretrained", temperature=1.5)


def squeezed_in(task: Task, outline: Outline, wanted: list[tuple[str, ...]], key: Key) -> Room | None:
    """The room with the narrowest or the smallest model of one category from each group, all at the walls."""
    assets, rng = task.book.catalog.assets, Random(str(key))
    groups = [
        [x for x in group if x in task.book.categories and assets[x] and task.in_force.poses.get(x)] for group in wanted
    ]
    if not all(groups) or not 0 < len(groups) <= MOST_ITEMS:
        return None

    def small(category: str) -> Piece:
        weight = rng.random()
        model = min(assets[category], key=lambda asset: asset.size[0] * asset.size[1] ** weight)
        return Piece(category, (0.0, 0.0), model.size, 0.0)

    lists = [Room(outline, tuple(small(rng.choice(group)) for group in groups)) for _ in range(_TRIES)]
    return next(
        (each.room for each in solve(_agent(), lists, rng.getrandbits(32), book=task.book) if each.result == "success"),
        None,
    )
