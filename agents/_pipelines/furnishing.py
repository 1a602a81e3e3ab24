"""Furnishing outlines, with a bounded number of attempts at each."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple, cast

from msgspec.structs import replace

from agents._pipelines.attempts import Aims, DesignAims, aims_for, best_of, is_enough, played_together
from agents._pipelines.belongings.meanings import meant_by
from agents._pipelines.belongings.placing import Belongings
from agents._pipelines.nurseries import for_a_baby
from agents._pipelines.parts import Part, playing
from agents._pipelines.starting import start_in
from agents._policies import Agent, Designer, Player, as_player, load_agent, room_keys
from rewards import Goal
from rewards._layouts import Score
from rlss_env._fitting_out import without_placeholders
from rlss_env._houses import Setup, finish_room, under_ceiling
from rlss_env._kernel import Start
from rlss_env._mdp import Episode, Key
from rlss_env._planning import DENSITIES, NO_WISHES, Brief, for_room, meanings_in, most_in_the_way
from rlss_env._scene import Frame, Outline, Piece, Room, Unplaced
from substructures import InputError
from substructures._catalogs import Split
from substructures._files import check_at_least
from substructures._rules import essentials_in_words, in_force
from substructures._sums import sum_in_order

ATTEMPTS = 24
MISSES_THE_GOAL = "it does not meet the goal"
_ATTEMPTS_TO_BLAME = 6
# How often a room is planned anew if its fittings leave a wish unmet, as a sink may take the place of a counter.
_PLANS, _PLANS_FOR_LOOSE = 6, 2
# How often the agent of Design tries to place what is asked for, and the user's own pieces, before the planner does.
_OPEN_ATTEMPTS, _ATTEMPTS_WITH_OWN = 2, 4
_UNMET = "the check finds unmet"

# The agent for a room type, or None to leave such rooms unchanged.
AgentFor = Callable[[str], Agent | None]


class Furnished(NamedTuple):
    """The result of furnishing one room.

    Attributes:
        outline: The outline that was to be furnished.
        room: The furnished room of the best attempt. None if no attempt placed the important objects or met the brief.
        succeeded: Whether the score reached the rule book's threshold. A small room can be full before it does.
        attempts: How many episodes were played.
        reason: Why `room` is None, or else what the room lacks of its goal.
        frames: The steps of the best episode, if they were recorded for an animation.
        unplaced: Those of the user's unplaced pieces that are not in `room`.
    """

    outline: Outline
    room: Room | None
    succeeded: bool
    attempts: int
    reason: str | None = None
    frames: tuple[Frame, ...] = ()
    unplaced: tuple[Unplaced, ...] = ()


class Request(NamedTuple):
    """A room to furnish. Its pieces stay, and `key` seeds its episodes. It should get the `needed` categories.

    It should also get the user's `own` pieces. `ceiling` is for a room whose outline has none. A bedroom with a cot is
    a nursery, unless it `needs_a_bed`. The agent of Design adds a `welcome` category if the room loses nothing by it,
    and plays the room's `part` in its home. Its layout should be `unlike` those of some earlier alternatives.
    """

    room: Room
    key: Key
    brief: Brief
    needed: tuple[str, ...] = ()
    own: tuple[Unplaced, ...] = ()
    ceiling: float | None = None
    needs_a_bed: bool = True
    welcome: str | None = None
    part: Part = Part()
    unlike: tuple[Room, ...] = ()


class _Job(NamedTuple):
    request: Request
    agent: Agent
    belongings: Belongings | None

    @property
    def aims(self) -> Aims | DesignAims:
        request = self.request
        return aims_for(self.agent, request.room.outline, request.brief, request.needed, request.welcome)


def pretrained(
    room_type: str,
    setup: Setup,
    split: Split | None = None,
    goal: str | Path | Goal | None = None,
    score: Score | str | Path | None = None,
    effort: int | None = None,
) -> Agent:
    """One that is steered is not kept, as its files may change."""
    if goal is score is effort is None:
        return _usual(room_type, setup, split)
    steering: dict[str, Any] = {"goal": goal, "score": score, "effort": effort}
    return load_agent(room_type, edition=setup.edition, catalog=setup.catalog, split=split, **steering)


@lru_cache(maxsize=64)
def _usual(room_type: str, setup: Setup, split: Split | None) -> Agent:
    return load_agent(room_type, edition=setup.edition, catalog=setup.catalog, split=split)


def pretrained_for(setup: Setup, split: Split | None = None) -> AgentFor:
    """The pretrained agent of each built-in room type, loaded when it is first needed."""
    return lambda kind: pretrained(kind, setup, split) if kind in setup.room_types else None


def notes_on_borrowing(outline: Outline) -> list[str]:
    if not ((source := outline.borrowed) and source.left_out):
        return []
    return [f"{outline.id} has the layout of {source.library_room}, without: {', '.join(source.left_out)}."]


def furnish_requests(
    requests: Sequence[Request], agent_for: AgentFor, attempts: int, record: bool = False, hurry: bool = False
) -> list[Furnished]:
    """Furnish the rooms together, and return the results in the order of the requests.

    A room whose type has no agent is returned unchanged. `record` keeps the frames of each episode. With `hurry`,
    a brief gets a shorter search, and a failure does not say which wishes conflict.
    """
    check_at_least("The number of attempts", attempts, 1)
    requests = [x._replace(brief=for_room(x.brief, x.room.outline)) if x.brief.rooms else x for x in requests]
    results = {
        index: Furnished(each.room.outline, each.room, False, 0, unplaced=each.own)
        for index, each in enumerate(requests)
    }
    kinds = [each.part.kind or each.room.outline.room_type for each in requests]
    agents = {kind: agent_for(kind) for kind in dict.fromkeys(kinds)}
    jobs = {k: _job(each, agent) for k, each in enumerate(requests) if (agent := agents[kinds[k]])}
    for plan in range(1, _PLANS + 1):
        for index, result in zip(jobs, _furnish_all(list(jobs.values()), attempts, record, hurry), strict=True):
            old = results[index]
            if plan == 1 or old.room is None or (result.room and len(result.unplaced) < len(old.unplaced)):
                results[index] = result
        jobs = {
            k: job._replace(request=job.request._replace(key=(*requests[k].key, plan)))
            for k, job in jobs.items()
            if _may_do_better(job, results[k], plan)
        }
    return list(results.values())


def _job(request: Request, agent: Agent) -> _Job:
    room, brief, kind = request.room, request.brief, request.room.outline.room_type
    held = [piece.category for piece in (*room.pieces, *(meant_by(each, kind, {}) for each in request.own))]
    if (meant := for_a_baby(agent, brief, held, request.needs_a_bed)) is not agent and brief.room_type == kind:
        request = request._replace(brief=(brief := replace(brief, room_type=None)))
    if meant is agent and isinstance(agent, Designer):
        meant = playing(agent, request.part)
    if not request.own:
        return _Job(request, meant, None)
    ceiling = request.ceiling or room.outline.ceiling_height
    return _Job(request, meant, Belongings(request.own, room, brief, ceiling, as_player(meant).preparer))


def _may_do_better(job: _Job, result: Furnished, plan: int) -> bool:
    """Another layout may have the wall or the surface that one of the user's loose pieces needs."""
    loose = {piece.id for piece in job.belongings.loose} if job.belongings and result.room else set()
    lacks_one = plan <= _PLANS_FOR_LOOSE and any(each.id in loose for each in result.unplaced)
    if job.belongings and lacks_one and plan == _PLANS_FOR_LOOSE:
        job.belongings.stand_alone([each.id for each in result.unplaced])
    return lacks_one or (result.reason or "").startswith(_UNMET)


def _furnish_all(jobs: list[_Job], attempts: int, record: bool, hurry: bool) -> list[Furnished]:
    plans = [_starts(job, attempts, hurry) for job in jobs]
    starts = dict(enumerate(map(next, plans)))
    tries: list[list[Episode]] = [[] for _ in jobs]
    aims = [job.aims for job in jobs]
    waiting = [index for index, start in starts.items() if not isinstance(start, str)]
    for attempt in range(attempts):
        for index in waiting if attempt else ():
            # A room that has been furnished keeps its start, unless plans are compared or its welcome piece did harm.
            job, aim, start = jobs[index], aims[index], starts[index]
            has_one = any(each.may_be_kept for each in tries[index])
            if has_one and isinstance(aim, DesignAims) and attempt < aim.plans and isinstance(start, Start):
                starts[index] = _planned_again(job, start, attempt)
            elif not has_one or (isinstance(start, Start) and job.request.welcome in start.required):
                starts[index] = start if isinstance(new := next(plans[index], start), str) and has_one else new
        waiting = [index for index in waiting if not isinstance(starts[index], str)]
        turns = {k: (jobs[k].agent, cast(Outline, starts[k]), (*jobs[k].request.key, attempt)) for k in waiting}
        straying = [k for k in waiting if jobs[k].request.unlike and attempt and aims[k].are_met(tries[k], attempts)]
        for index, episode in played_together(turns, record, straying).items():
            tries[index].append(episode)
        waiting = [i for i in waiting if not is_enough(tries[i], aims[i], jobs[i].request.unlike, attempts)]
    for index, (request, agent, _) in enumerate(jobs):
        is_missed = not any(each.may_be_kept or not each.walkable for each in tries[index])
        if (
            is_missed
            and not hurry
            and attempts > 1
            and isinstance(agent, Player)
            and (squeezed := _squeezed(request, agent))
        ):
            starts[index], tries[index] = squeezed, tries[index] + agent.play([squeezed], [request.key], record)
    return [_result(job, starts[k], tries[k], hurry) for k, job in enumerate(jobs)]


def _planned_again(job: _Job, old: Start, attempt: int) -> Start:
    """Another start that meets the brief, if a short search finds one. The user's own pieces keep their first."""
    (room, key, brief, *_), agent, belongings = job
    new = None if belongings else start_in(as_player(agent).preparer, room, brief, (*key, 0, attempt), hurry=True)
    return next(_wishful(job, new), new) if new else old


def _squeezed(request: Request, agent: Player) -> Start | None:
    """A start from the agent of Fit, for an empty room whose brief has no relations. Edition 0 stays as it was."""
    room, key, brief, *_ = request
    if not agent.rules.edition or room.pieces or brief.edges:
        return None
    from agents._fit import squeezed_in

    vocabulary, rules = agent.preparer.planner.vocabulary, agent.task.in_force
    excluded, counts = vocabulary.excluded(brief), agent.preparer.furniture_of(brief).counts
    meanings = meanings_in(Brief(counts), vocabulary)
    wanted = [tuple(meanings[count.name]) for count in counts for _ in range(count.least)]
    wanted += [
        x for x in rules.important if any(map(rules.poses.get, x)) and not any(set(each) <= set(x) for each in wanted)
    ]
    allowed = [tuple(x for x in group if x not in excluded and x not in rules.without) for group in wanted]
    found = squeezed_in(agent.task, agent.preparer.adopt(room).outline, allowed, key)
    return Start(found, excluded, DENSITIES[brief.density]) if found else None


def _starts(job: _Job, attempts: int, hurry: bool) -> Iterator[Outline | Start | str]:
    """The start of each attempt. The last one is for all that follow.

    The agent of Design first places what is asked for itself. If it fails, the planner has a go.
    """
    request, agent, belongings = job
    if belongings and belongings.stand:
        yield from (starts := list(_open_starts(job, belongings.stand, hurry))[: attempts - 1])
        attempts, (kept, start) = attempts - len(starts), belongings.planned(request.key)
        if start and kept != belongings.stand and isinstance(agent, Designer):
            # The agent may find places that the planner missed, and it lays out what does fit better.
            further = [belongings.with_the_rest(start)] * _OPEN_ATTEMPTS
            yield from [*further, *_open_starts(job, kept, hurry)][: attempts - 1]
        if start:
            yield start
            return
    starts = list(_open_starts(job, (), hurry))
    if starts and not starts[-1].required:
        yield from starts[-attempts:]
        return
    yield from (starts := starts[: attempts - 1])
    if isinstance(last := _start(job, hurry), Start) and isinstance(agent, Designer):
        yield from list(_wishful(job, last))[: attempts - 1 - len(starts)]
    yield last


def _open_starts(job: _Job, own: Sequence[Piece], hurry: bool) -> Iterator[Start]:
    """Starts in which the agent of Design places what is asked for."""
    (room, key, brief, *_), agent, belongings = job
    if not isinstance(agent, Designer) or brief.edges:
        return
    if belongings:
        start = belongings.open_start(own, key, hurry)
    else:
        start = start_in(agent.preparer, room, brief, key, hurry, True)
    if start:
        yield from _wishful(job, start, belongings.wishes if belongings else ())
        yield from [start] * (_ATTEMPTS_WITH_OWN if own else _OPEN_ATTEMPTS)


def _wishful(job: _Job, start: Start, wishes: Sequence[str | Piece] = ()) -> Iterator[Start]:
    """Starts that also require what the room should have, but can do without."""
    needed, welcome, rules = job.request.needed, job.request.welcome, as_player(job.agent).task.in_force
    held = {*start.excluded, *(x if isinstance(x, str) else x.category for x in (*start.required, *start.room.pieces))}
    wished = [x for x in needed if rules.maximum.get(x) and x not in rules.without and x not in start.excluded]
    more = [*wished, *(each for each in wishes if each not in held and each not in wished)]
    if welcome and welcome not in held and rules.maximum.get(welcome) and welcome not in rules.without:
        yield from [start._replace(required=(*start.required, *more, welcome))] * _OPEN_ATTEMPTS
    if more:
        yield from [start._replace(required=(*start.required, *more))] * _OPEN_ATTEMPTS


def _start(job: _Job, hurry: bool) -> Outline | Start | str:
    """The state in which the agent's episodes begin, or the reason why the brief cannot be met."""
    (room, key, brief, *_), agent, belongings = job
    if not (room.pieces or belongings) and brief == NO_WISHES:
        return room.outline
    preparer = as_player(agent).preparer
    if start := start_in(preparer, room, brief, key, hurry):
        return belongings.wanting(start) if belongings else start
    if hurry:
        return f"no layout was found for: {'; '.join(map(str, brief.wishes))}"
    return str(preparer.conflict(room, brief, key))


def _result(job: _Job, start: Outline | Start | str, episodes: list[Episode], hurry: bool) -> Furnished:
    result = _finished(job, start, episodes, hurry)
    placed = {piece.id for piece in result.room.pieces} if result.room and job.belongings else set()
    return result._replace(unplaced=tuple(each for each in job.request.own if each.id not in placed))


def _finished(job: _Job, start: Outline | Start | str, episodes: list[Episode], hurry: bool) -> Furnished:
    """Take the best episode. If it began from a brief or from given pieces, finish the room and check the brief."""
    (request, agent, belongings), outline, attempts = job, job.request.room.outline, len(episodes)
    if isinstance(start, str):
        return Furnished(outline, None, False, 0, start)
    episodes = belongings.fullest(episodes) if belongings else episodes
    best = best_of(episodes, job.aims, request.unlike)
    if not best.may_be_kept:
        return Furnished(outline, None, False, attempts, _reason(request, episodes, agent, hurry))
    frames = tuple(replace(frame, room=without_placeholders(frame.room)) for frame in best.frames)
    room = without_placeholders(best.room)
    room = belongings.settled(room, request.key) if belongings else room
    room = under_ceiling(room, outline.ceiling_height) if outline.ceiling_height else room
    if request.room.pieces or request.brief != NO_WISHES or (isinstance(start, Start) and start.room.pieces):
        room, unmet = finish_room(as_player(agent).preparer, room, request.brief, request.key)
        if unmet:
            reason = f"{_UNMET}: {'; '.join(map(str, unmet))}"
            return Furnished(outline, None, False, attempts, reason, frames)
    lack = f"{MISSES_THE_GOAL}, for it lacks {' and '.join(best.unmet)}" if best.unmet else None
    return Furnished(outline, room, best.result == "success", attempts, lack, frames)


def _reason(request: Request, episodes: list[Episode], agent: Agent, hurry: bool) -> str:
    """Why no attempt placed the important objects. It says "cannot" only where the sizes prove that."""
    rules = agent.task.in_force if isinstance(agent, Player) else in_force(agent.rules, "thor")
    if not episodes[0].walkable:
        return "even empty, it has no way 0.5 m wide from each door or open edge to the others"
    if episodes[0].is_sample:
        return f"none of {len(episodes)} samples kept the hard constraints and held {essentials_in_words(rules)}"
    outline, essentials = episodes[0].room.outline, essentials_in_words(rules)
    asked = "; ".join(map(str, (*request.brief.counts, *request.brief.edges)))
    reason = f"{len(episodes)} attempts found no layout with {essentials}" + f" that meets: {asked}" * bool(asked)
    if hurry or not isinstance(agent, Player):
        return reason
    assets, given = agent.task.book.catalog.assets, {piece.category for piece in request.room.pieces}
    groups = (
        group
        for group in rules.important
        if given.isdisjoint(group) and not any(map(agent.preparer.planner.vocabulary.rests, group))
    )
    needed = sum_in_order(min(x.size[0] * x.size[1] for name in group for x in assets[name]) for group in groups)
    if needed > outline.area:
        return f"its {outline.area:.1f} m² cannot hold {essentials}, which cover at least {needed:.1f} m²"

    def is_solved(changed: Outline) -> bool:
        keys = [(*request.key, attempt) for attempt in range(_ATTEMPTS_TO_BLAME)]
        start = Start(agent.preparer.adopt(Room(changed, request.room.pieces)))
        return any(episode.has_essentials for episode in agent.play([start] * len(keys), keys))

    return reason + most_in_the_way(outline, is_solved)


def furnish(
    rooms: Sequence[Outline | Room],
    agent: Agent | None = None,
    *,
    seed: int = 0,
    attempts: int = ATTEMPTS,
    brief: Brief = NO_WISHES,
    edition: int = 0,
    catalog: str | None = None,
) -> list[Furnished]:
    """Furnish rooms of your own.

    Args:
        rooms: Empty outlines, or rooms whose pieces stay where they are.
        agent: The agent for all rooms. By default each room gets the pretrained agent of its type.
        seed: The same seed and room id give the same furniture.
        attempts: How many episodes to try in a room before giving up.
        brief: What each room must meet.
        edition: The edition of the pretrained agents that are used if `agent` is None.
        catalog: Their catalog: `real`, `thor` or `full`. The default is `thor` in edition 0, and else `real`.

    Returns:
        One result for each room, in order. A room that cannot be furnished has a `reason`, and raises nothing.

    Raises:
        InputError: A room type has no agent, an argument is out of range, or the agent cannot follow a brief.
    """
    if agent and catalog:
        raise InputError("An agent has its own catalog. Give `catalog` to `load_agent`, and leave it out here.")
    agent_for = (lambda _: agent) if agent else partial(pretrained, setup=Setup(edition, catalog or ""))
    return furnish_requests(requests_for(rooms, seed, brief), agent_for, attempts)


def requests_for(rooms: Sequence[Outline | Room], seed: int, brief: Brief) -> list[Request]:
    given = [room if isinstance(room, Room) else Room(room) for room in rooms]
    keys = room_keys([room.outline for room in given], seed)
    return [Request(room, key, brief, needs_a_bed=False) for room, key in zip(given, keys, strict=True)]
