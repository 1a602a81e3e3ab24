"""Furnishing the floors of existing houses, so that every room stays within reach."""

import random
from collections.abc import Iterable, Iterator, Mapping

from msgspec.structs import replace

from agents._pipelines.furnishing import Furnished, Request, furnish_requests, pretrained_for
from agents._pipelines.houses.reach import culprits, with_doors_opening_in, with_ways_past_doors
from agents._pipelines.needs import NEEDS_THE_DESIGNER, Needs
from agents._pipelines.refurnishing.allotting import Allotment
from agents._pipelines.refurnishing.work import Refurnishing, Work, out_of_reach
from agents._policies import as_player, takes_given_pieces
from rlss_env._fitting_out import free_floor_from
from rlss_env._home import House
from rlss_env._houses import likeliest_room, share_out, without_vain_exclusions
from rlss_env._planning import Brief
from rlss_env._scene import GIVEN, Piece, Room, stands_on_floor, without
from substructures import InputError
from substructures._catalogs import room_is, tagged

# After so many draws, a room that blocks a way is furnished sparsely.
_DRAWS, _FULL_DRAWS = 8, 5
# In the draws up to this one, a room that blocks a way keeps clear of open doors, and may pass its needs on for that.
_CAREFUL_DRAWS = 2
_BLOCKED = "The new furniture may block the way to a room. Try another seed."


class _Floors:
    """The floors of one house. `waiting` has the rooms that are to be furnished in the next draw."""

    def __init__(self, work: Work, job: Refurnishing) -> None:
        self.work, self._job, self._is_home = work, job, job.is_home or job.setup.makes_homes
        rooms = {index: _to_furnish(work, index) for index in work.outlines}
        shares = zip(rooms.items(), _briefs(work, job), strict=True)
        self._requests = {
            k: Request(room, work.key, without_vain_exclusions(brief, room), ceiling=work.house.ceiling_height)
            for (k, room), brief in shares
        }
        self._rooms = work.kept if job.is_home else work.house.rooms
        self._allotment = Allotment(work, self._requests, job.agent_for)
        self._needs = self._new_needs()
        if job.household and rooms and not (self._needs and self._needs.is_designed):
            raise InputError(NEEDS_THE_DESIGNER)
        self.waiting, self.draw = list(rooms), 0
        if helped := [each.room.outline.id for each in self._requests.values() if _needs_help(each, job)]:
            work.notes.append(f"This agent needs empty rooms, so the pretrained one furnished: {', '.join(helped)}.")
        # The furniture that has left the fewest rooms cut off so far, and their number.
        self._best: tuple[int, dict[int, Room]] | None = None
        # What each draw of each room lacks of its goal.
        self._lacks: dict[tuple[tuple[Piece, ...], int], str | None] = {}

    def _new_needs(self) -> Needs | None:
        """Give each request the user's pieces that are now meant for its room. They meet some needs."""
        self._requests = {k: each._replace(own=self._allotment.of(k)) for k, each in self._requests.items()}
        if not self._is_home:
            return None
        # ProcTHOR's houses are not meant to have all that a home needs.
        job, may_be_whole = self._job, self._job.is_home or self.work.house.format == "scene"
        rooms = [self.work.kept[k] if k in self._requests else room for k, room in enumerate(self._rooms)]
        return Needs(rooms, self._requests, job.agent_for, self.work.household, may_be_whole)

    def request(self, index: int, draw: int) -> Request:
        request = self._needs.request(index) if self._needs else self._requests[index]
        # Floor that is kept free may leave no space for a bath, so that is tried only once a way has been blocked.
        if self._is_home and self._best and (draw <= _CAREFUL_DRAWS or draw % 2 == 0):
            request = with_ways_past_doors(request)
        if self._is_home and self._best and draw > _CAREFUL_DRAWS:
            request = with_doors_opening_in(request)
        if self._is_home and self._best and draw >= _FULL_DRAWS:
            request = request._replace(brief=replace(request.brief, density="sparse"))
        unlike = tuple(each[index] for each in self.work.earlier if index in each)
        return request._replace(key=(*self.work.key, index, draw), unlike=unlike)

    def take(self, results: Mapping[int, tuple[Room | None, str | None]]) -> None:
        """Record a draw's results, and choose the rooms for the next."""
        work, needs = self.work, self._needs
        is_open = needs is not None and self.draw <= _CAREFUL_DRAWS
        self.waiting = needs.review({k: room for k, (room, _) in results.items()}) if needs and is_open else []
        for index, (room, reason) in results.items():
            has_failed = room is None or bool(needs and not is_open and not needs.is_served_by(index, room))
            has_failed |= bool(self._best and self._allotment.lacking(index, room))
            # A room that was furnished again to clear a way keeps its old furniture if the new is no good.
            if has_failed and self._best and index in work.furnished:
                continue
            if room is not None:
                own = replace(work.outlines[index], borrowed=room.outline.borrowed, room_type=room.outline.room_type)
                work.furnished[index] = Room(own if self._is_home else room.outline, room.pieces)
                self._lacks[room.pieces, index] = reason
            elif self._best is None:
                work.furnished.pop(index, None)
            if index not in work.furnished:
                work.failed[index] = str(reason)
            else:
                work.failed.pop(index, None)
        # A round that only passes needs or the user's pieces on is no draw, since each tries only a few rooms.
        is_passed_on = bool(work.unplaced) and self._best is None and self._pass_on(results)
        self.draw += not (is_passed_on or self.waiting)
        self.waiting = self.waiting or self._blocking()

    def _pass_on(self, drawn: Iterable[int]) -> bool:
        """Send the user's pieces that found no place to other rooms, which then wait. Say whether there were any."""
        before = {k: self.request(k, 0) for k in self._requests}
        if not self._allotment.move_on({k: self.work.furnished.get(k) for k in drawn if k not in self.waiting}):
            return False
        self._needs = self._new_needs()
        for index, old in before.items():
            # A room that has only lost a piece is finished, unless that changes its part.
            new = self.request(index, 0)
            if not set(new.own) <= set(old.own) or new._replace(own=old.own) != old:
                self.waiting = sorted({*self.waiting, index})
        return True

    def _blocking(self) -> list[int]:
        """The rooms to furnish again, if more rooms are unreachable with the new furniture than without it."""
        work, job = self.work, self._job
        cut_off = out_of_reach(work, job, {index: room.pieces for index, room in work.furnished.items()})
        empty = {index: work.kept[index].pieces * self._is_home for index in work.furnished}
        before = out_of_reach(work, job, empty) if cut_off else []
        count = max(len(cut_off) - len(before), 0)
        if not self._is_home or self._best is None or count <= self._best[0]:
            self._best = count, dict(work.furnished)
        if not (count and self._is_home):
            return list(work.furnished) if count else []
        suspects = [k for k in culprits(House(tuple(work.kept)), set(cut_off) - set(before)) if k in work.furnished]
        # Where emptying one room would open a way, the others are left alone.
        contents = {index: room.pieces for index, room in work.furnished.items()}
        guilty = [k for k in suspects if len(out_of_reach(work, job, contents | {k: empty[k]})) < len(cut_off)]
        return sorted(guilty, key=lambda k: not room_is(work.outlines[k].room_type, "circulation"))[:1] or suspects

    def finish(self) -> None:
        """Settle on the best draw. In a home, a room that still blocks a way loses a piece that it can do without."""
        work = self.work
        count, work.furnished = self._best or (0, work.furnished)
        lacks = {k: self._lacks.get((room.pieces, k)) for k, room in sorted(work.furnished.items())}
        work.notes += [f"{work.outlines[k].id}: {lack}." for k, lack in lacks.items() if lack]
        filled = {index for index, room in work.furnished.items() if room.pieces}
        for _ in range(count * self._is_home):
            best, suspects = dict(work.furnished), self._blocking()
            for index, room in ((k, room) for k in suspects for room in self._thinned(best[k])):
                work.furnished = best | {index: room}
                self._blocking()
                if self._best and self._best[0] < count:
                    break
                self._best = count, best
            count, work.furnished = self._best or (0, best)
        work.notes += [_BLOCKED] * bool(count)
        for index in [k for k, room in work.furnished.items() if not room.pieces and k in filled]:
            work.failed[index] = "all furniture that was tried blocks the way into a room"
            del work.furnished[index]
        work.notes += self._allotment.notes()
        if self._needs:
            rooms = [work.furnished.get(index, room) for index, room in enumerate(self._rooms)]
            work.lacks = list(self._needs.lacks(rooms))
            work.notes += [*self._needs.moves(rooms), *map(str, work.lacks)]

    def _thinned(self, room: Room) -> Iterator[Room]:
        """The room without each of its spare pieces in turn, then without them all, and in a home with nothing new."""
        agent = self._job.agent_for(room.outline.room_type)
        vital = {*tagged("dining"), *(name for group in (agent.rules.important if agent else ()) for name in group)}
        spare = [x for x in room.pieces if stands_on_floor(x) and x.category not in vital and x.substructure != GIVEN]
        for going in ([piece] for piece in spare if piece.substructure):
            yield without(room, going.__contains__)
        yield without(room, lambda piece: piece in spare and piece.substructure is not None)
        # A stored house's room would get its old objects back, which may block the way just as well.
        if self._job.is_home:
            yield without(room, lambda piece: piece.substructure != GIVEN)


def furnish_floors(batch: list[Work], job: Refurnishing) -> None:
    """Furnish the houses together. Repeat for the rooms that block a way, or that must take over another's role."""
    houses = [_Floors(work, job) for work in batch]
    while busy := [house for house in houses if house.waiting and house.draw < _DRAWS]:
        requests = [house.request(index, house.draw) for house in busy for index in house.waiting]
        results = ((each.room, each.reason) for each in _furnished(requests, job))
        for house in busy:
            house.take(dict(zip(house.waiting, results, strict=False)))
    for house in houses:
        house.finish()


def _to_furnish(work: Work, index: int) -> Room:
    outline, others = work.outlines[index], (room for k, room in enumerate(work.kept) if k != index)
    return Room(outline, work.kept[index].pieces + free_floor_from(others, outline))


def _furnished(requests: list[Request], job: Refurnishing) -> list[Furnished]:
    """A room whose fixed or unplaced pieces the job's agent cannot handle goes to the pretrained one."""
    results: dict[int, Furnished] = {}
    handed_on = [_needs_help(each, job) for each in requests]
    for is_handed_on, agent_for in ((False, job.agent_for), (True, pretrained_for(job.setup, job.split))):
        batch = {index: each for index, each in enumerate(requests) if handed_on[index] == is_handed_on}
        results |= zip(batch, furnish_requests(list(batch.values()), agent_for, job.attempts), strict=True)
    return [results[index] for index in range(len(requests))]


def _needs_help(request: Request, job: Refurnishing) -> bool:
    room = request.room
    agent = job.agent_for(room.outline.room_type) if request.own or any(x.fixed for x in room.pieces) else None
    return agent is not None and not takes_given_pieces(agent) and room.outline.room_type in job.setup.room_types


def _briefs(work: Work, job: Refurnishing) -> list[Brief]:
    """Each room's share of the brief. In a home, relations that name no room go to the one that they suit best."""
    if not (work.brief.wishes and work.outlines):
        return [work.brief] * len(work.outlines)
    agents = (job.agent_for(outline.room_type) for outline in work.outlines.values())
    vocabularies = [as_player(agent).preparer.planner.vocabulary for agent in agents if agent]
    areas = [outline.area for outline in work.outlines.values()]
    briefs = share_out(work.brief, vocabularies, areas, random.Random(str(work.key)))
    if not (job.is_home and work.brief.edges):
        return briefs
    chosen, names = likeliest_room(work.brief, vocabularies, areas), {x.name for e in work.brief.edges for x in e.nodes}
    related = tuple(count for count in work.brief.counts if count.name in names)
    briefs = [replace(x, counts=tuple(count for count in x.counts if count.name not in names)) for x in briefs]
    return [
        replace(brief, counts=brief.counts + related) if index == chosen else replace(brief, edges=())
        for index, brief in enumerate(briefs)
    ]
