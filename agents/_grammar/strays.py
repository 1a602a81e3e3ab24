"""Pieces of a sample that break no constraint, and look wrong all the same."""

from collections.abc import Sequence

import numpy as np

from agents._grammar.scene import Terminal


def has_a_misfit(scene: np.void) -> bool:
    """Whether an essential piece has found no wall to stand at, or no place for its seat."""
    return bool(scene["lacks_a_seat"] or (scene["items"]["is_essential"] & scene["poses"]["is_adrift"]).any())


def leave_out_strays(scene: np.void, terminals: Sequence[Terminal]) -> None:
    """Each goes with its members and what rests on it."""
    leaders, present = scene["poses"]["leader"].tolist(), int(scene["present"])
    followers: dict[int, list[Terminal]] = {index: [] for index in range(len(terminals))}
    gone: set[int] = set()
    for index, each in enumerate(terminals):
        if present >> index & 1 and (others := followers.get(leaders[index])) is not None:
            if each.is_supported and any(x.is_supported and x.path == each.path for x in others):
                gone.add(index)  # Its own support found no place, as with a second sink's faucet.
            others.append(each)
    with_a_tv = any(each.piece.category == "tv" for each in terminals)
    for index, each in enumerate(terminals):
        own = followers[index]
        if each.is_essential:
            # No room is better than one with a toilet that backs onto nothing.
            is_stray = scene["poses"][index]["is_adrift"]
        elif each.piece.category == "tv_stand":
            is_stray = with_a_tv and all(x.piece.category != "tv" for x in own)
        else:
            usually_leads = each.piece.parent is None and each.node and each.node.members
            is_stray = usually_leads and scene["items"][index]["is_two_sided"] and all(x.is_supported for x in own)
        if is_stray or leaders[index] in gone:
            gone.add(index)
    scene["present"] &= ~sum(1 << index for index in gone)
