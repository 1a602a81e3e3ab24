"""Attempts at rooms: playing them together, which are good enough to stop at, and which is the best."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import NamedTuple

from agents._pipelines.differences import share_moved
from agents._policies import Agent, Designer, Player
from rewards import TERMS
from rlss_env._geometry import footprint_share
from rlss_env._mdp import Episode, Key
from rlss_env._planning import Brief, check_brief
from rlss_env._scene import Outline, Room
from substructures._rules import expected_in

# A success that lacks a bath or a wardrobe is tried again, up to this many attempts in all.
_ATTEMPTS_FOR_EXPECTED = 8
# So is a sparse one, unless its room is this many times the usual area.
_ATTEMPTS_FOR_FULLNESS, _LARGE = 4, 1.6
# The lengths of wall that a standard bath fills from end to end.
_ALCOVES = (1.43, 1.75)
# A designed room that lacks what its goal requires, or a clear view, is tried up to this many times.
_ATTEMPTS_FOR_A_GOAL = 6
# One whose term `contents` is under this, as a bathroom's is without a bath, is tried up to this many times.
_ENOUGH_CONTENTS, _ATTEMPTS_FOR_CONTENTS = 0.5, 4
_MOST_PLANS = 12
# A room that should differ from others is tried up to this many times, until this share of its main pieces has moved.
_ATTEMPTS_TO_DIFFER, _DIFFERENT = 12, 0.7
# It gives up at most this share of the goal's score for that, and at most the second for moving all its pieces.
_MOST_GIVEN_UP, _WORTH_OF_MOVING = 0.03, 0.06
_CONTENTS = TERMS.index("contents")


def played_together(
    turns: Mapping[int, tuple[Agent, Outline, Key]], record: bool, straying: Collection[int] = ()
) -> dict[int, Episode]:
    """An episode for each agent, start and key. The agent of Design takes rooms of all types in one batch."""
    groups: dict[Hashable, dict[int, tuple[Agent, Outline, Key]]] = defaultdict(dict)
    for index, (agent, *_) in turns.items():
        groups[(agent.kin, index in straying) if isinstance(agent, Designer) else id(agent)][index] = turns[index]
    episodes: dict[int, Episode] = {}
    for group in groups.values():
        agents, starts, keys = zip(*group.values(), strict=True)
        if isinstance(agents[0], Designer):
            studio = agents[0].studio.straying() if min(group) in straying else agents[0].studio
            played = studio.design(list(map(Designer.commission, agents, starts)), keys, record)
        else:
            played = agents[0].play(starts, keys, record)
        episodes |= zip(group, played, strict=True)
    return episodes


class DesignAims(NamedTuple):
    """The reward has judged a designed room already, so it is tried again only for what it must have.

    But if only the planner can meet the brief, as when it has relations, so many of its `plans` are compared.
    """

    views: Brief
    needed: tuple[str, ...] = ()
    welcome: str | None = None
    plans: int = 1

    def are_met(self, episodes: list[Episode], most: int) -> bool:
        kept = [each for each in episodes if each.may_be_kept]
        right = [each for each in kept if not each.unmet and _has_views(each.room, self.views)]
        if not episodes[-1].walkable or any(map(_is_complete, right)):
            return len(episodes) >= self.plans or not episodes[-1].walkable
        return bool(kept) and len(episodes) >= (_ATTEMPTS_FOR_CONTENTS if right else _ATTEMPTS_FOR_A_GOAL)

    def rank(self, episode: Episode) -> tuple[float, ...]:
        held = Counter(piece.category for piece in episode.room.pieces)
        musts = episode.may_be_kept, _has_views(episode.room, self.views), not episode.unmet
        needed = (held & Counter(self.needed)).total()
        return *musts, needed, _is_complete(episode), self.welcome in held, episode.goal_score or 0.0


def _is_complete(episode: Episode) -> bool:
    return episode.terms[_CONTENTS] >= _ENOUGH_CONTENTS


def _has_views(room: Room, views: Brief) -> bool:
    return not views.edges or all(is_met for _, is_met in check_brief(room, views))


class Aims(NamedTuple):
    """What a room should have besides success. `Aims()` asks for nothing more.

    Attributes:
        expected: Categories of which it should have one, wherever one fits, such as a bath or a shower.
        preferred: Those of them that suit this room best.
        footprint: The covered share of the floor below which it is sparse.
        needed: Categories for which every attempt is spent, such as a home's dining table.
        views: The relations that need a clear view, which the agent's pieces may block.
    """

    expected: tuple[str, ...] = ()
    preferred: tuple[str, ...] = ()
    footprint: float = 0.0
    needed: tuple[str, ...] = ()
    views: Brief = Brief()

    def are_met(self, episodes: list[Episode], most: int) -> bool:
        """Whether to stop after these of `most` attempts. The aims are dropped one by one as attempts miss them."""
        aims = self if len(episodes) < min(_ATTEMPTS_FOR_FULLNESS, most / 2) else self._replace(footprint=0.0)
        aims = aims if len(episodes) < _ATTEMPTS_FOR_EXPECTED else Aims()
        finished = (each for each in episodes if each.is_last_attempt)
        return any(
            not each.walkable or (aims._progress(each) == (True, True, aims.footprint) and self._is_right(each.room))
            for each in finished
        )

    def rank(self, episode: Episode) -> tuple[float, ...]:
        has_expected, has_preferred, footprint = self._progress(episode)
        is_success = episode.result == "success"
        is_right = self._is_right(episode.room)
        return episode.may_be_kept, is_right, has_expected, has_preferred, is_success, footprint, episode.score

    def _is_right(self, room: Room) -> bool:
        has_needed = {piece.category for piece in room.pieces}.issuperset(self.needed)
        return has_needed and _has_views(room, self.views)

    def _progress(self, episode: Episode) -> tuple[bool, bool, float]:
        held = {piece.category for piece in episode.room.pieces}
        expected, preferred = (not names or not held.isdisjoint(names) for names in (self.expected, self.preferred))
        return expected, preferred, self.footprint and min(footprint_share(episode.room), self.footprint)


def best_of(episodes: list[Episode], aims: Aims | DesignAims, unlike: Sequence[Room] = ()) -> Episode:
    """Among those that are about as good as the best, one that is `unlike` some rooms is better."""
    best = max(episodes, key=aims.rank) if episodes[1:] else episodes[0]
    if not unlike:
        return best
    musts, whole = aims.rank(best)[:-1], abs(best.goal_score or 1.0)
    least = (best.goal_score or 0.0) - _MOST_GIVEN_UP * whole
    good = [x for x in episodes if aims.rank(x)[:-1] == musts and (x.goal_score or 0.0) >= least]
    return max(good, key=lambda x: (x.goal_score or 0.0) / whole + _WORTH_OF_MOVING * _moved(x, unlike))


def is_enough(episodes: list[Episode], aims: Aims | DesignAims, unlike: Sequence[Room], most: int) -> bool:
    """Whether to stop after these of `most` attempts."""
    is_met = aims.are_met(episodes, most)
    if not (is_met and unlike and episodes[-1].walkable) or len(episodes) >= _ATTEMPTS_TO_DIFFER:
        return is_met
    return _moved(best_of(episodes, aims, unlike), unlike) >= _DIFFERENT


def _moved(episode: Episode, others: Sequence[Room]) -> float:
    return min(share_moved([episode.room], [other]) for other in others)


def aims_for(
    agent: Agent, outline: Outline, brief: Brief, needed: tuple[str, ...] = (), welcome: str | None = None
) -> Aims | DesignAims:
    """Only an agent that steps the environment has aims. Retrying a sampler would bias its distribution."""
    if not isinstance(agent, Player):
        return Aims()
    views = Brief(edges=tuple(edge for edge in brief.edges if edge.kind in ("facing", "around")))
    if isinstance(agent, Designer):
        is_planned = bool(brief.edges or (brief.counts and not agent.preparer.open_start(Room(outline), brief, ())))
        return DesignAims(views, needed, welcome, min(agent.studio.effort, _MOST_PLANS) if is_planned else 1)
    rules = agent.task.in_force
    excluded = agent.preparer.planner.vocabulary.excluded(brief) if brief.exclusions else ()
    expected = tuple(x for x in expected_in(rules) if agent.task.book.catalog.assets[x] and x not in excluded)
    has_an_alcove = _ALCOVES[0] <= min(math.dist(*edge) for edge in outline.edges) <= _ALCOVES[1]
    preferred = (name for name in expected if any(pose.at == "alcove" for pose in rules.poses.get(name, ())))
    is_usual = brief.density == "normal" and not brief.exclusions and outline.area <= _LARGE * rules.threshold.area
    return Aims(expected, tuple(preferred) if has_an_alcove else (), rules.threshold.sparse * is_usual, needed, views)
