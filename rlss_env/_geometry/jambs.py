"""Whether every room can be reached, whichever jamb each door is hinged at."""

from collections.abc import Callable, Iterable, Sequence

from msgspec.structs import replace

from rlss_env._scene import LONGEST_LEAF, OPPOSITE_HINGE, Door

# A house of ten rooms needs a few dozen at most.
_MOST_TRIALS = 400


def at_both_jambs(doors: Iterable[Door]) -> list[Door]:
    """Each door, and after a door of one leaf its mirror image."""
    return [each for door in doors for each in _hangings(door)]


def _hangings(door: Door) -> tuple[Door, ...]:
    if door.swing != "in" or door.width > LONGEST_LEAF:
        return (door,)
    return door, replace(door, hinge=OPPOSITE_HINGE[door.hinge])


def cut_off_by_any_jamb(doors: Sequence[Door], cut_off: Callable[[list[Door]], list[int]]) -> list[int] | None:
    """The rooms that some choice of jambs cuts off. The result is None if the search takes too long to tell.

    `cut_off` returns the rooms that cannot be reached while the leaves of the given doors stand open. More leaves never
    help. So a house that is walkable with a leaf at both jambs of a door is walkable with either, and that settles
    most houses in one trial.
    """
    waiting, trials = [([x for x in doors if len(_hangings(x)) == 1], [x for x in doors if len(_hangings(x)) > 1])], 0
    while waiting:
        hung, undecided = waiting.pop()
        if not cut_off(hung + at_both_jambs(undecided)):
            continue
        if rooms := cut_off(hung):
            return rooms
        if (trials := trials + len(undecided) + 2) > _MOST_TRIALS:
            return None
        others = [undecided[:index] + undecided[index + 1 :] for index in range(len(undecided))]
        culprit = min(range(len(undecided)), key=lambda index: len(cut_off(hung + at_both_jambs(others[index]))))
        waiting += [([*hung, door], others[culprit]) for door in _hangings(undecided[culprit])]
    return []
