"""A person plays Design. A move chooses a substructure and, if it has places on offer, one of them or none."""

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

import msgspec
import numpy as np

from agents._pipelines.belongings.placing import Belongings, delivered
from agents._pipelines.playing import Game
from agents._pipelines.starting import start_in
from agents._policies import Agent, Chooser, Designer, room_keys, with_odds
from rlss_env._design import PASS, DesignBatch
from rlss_env._fitting_out import without_placeholders
from rlss_env._formats import DrawnRoom, exported, warning_of_notes
from rlss_env._houses import under_ceiling
from rlss_env._kernel import WAIT, Start
from rlss_env._mdp import KernelBatch
from rlss_env._planning import NO_WISHES
from rlss_env._scene import Frame, Outline, Piece, Room
from substructures import InputError
from substructures._files import Json


@dataclass(frozen=True)
class _Following:
    """Takes the steps that were taken already, and leaves the rest to the chooser."""

    orders: Sequence[int]
    chooser: Chooser

    def __call__(self, batch: DesignBatch, tries: np.ndarray) -> np.ndarray:
        if (step := batch.reports["steps"].max()) >= len(self.orders):
            return self.chooser(batch, tries)
        return np.eye(batch.masks.shape[1])[[self.orders[step]] * batch.size]


class DesignGame(Game[DrawnRoom]):
    """`actions` are the rule book's substructures. Each starts at the agent's favourite place, as does its reward."""

    has_poses = True
    _batch: DesignBatch

    def __init__(
        self, agents: Callable[[str], Agent], rooms: Iterable[DrawnRoom], seed: int, out: Path, overwrite: bool = False
    ) -> None:
        """`agents` gives the `Designer` of a room type. A room's pieces stay, and its unplaced ones must go in."""
        self._agents = agents
        super().__init__(rooms, seed, out, overwrite)

    def places(self, action: int) -> Sequence[tuple[Piece, float]]:
        return self._offer(action)[1].places if self._is_open(action) else ()

    def place(self, action: int) -> int:
        return int(self._favourites[action] + self._turns[action]) % len(self.places(action))

    def trial(self, action: int) -> tuple[Sequence[Frame], str]:
        """The frames that the substructure would add in its chosen place."""
        if not self._is_open(action):
            return (), ""
        batch, offer = self._offer(action)
        frames = [offer, *self._stepped(copy.deepcopy(batch), self._move_for(action)[1:])]
        frames[-1] = msgspec.structs.replace(frames[-1], result="preview")
        return frames, "Left, right or a click moves it." if offer.places[1:] else ""

    def give_up(self, action: int) -> None:
        self._check_open(action)
        if not self.places(action):
            raise InputError("It has only one place: take it or leave it.")
        self._make([(action, PASS)])

    def stop(self) -> None:
        self._check_open()
        self._make([(PASS,)])

    @property
    def _room(self) -> Room:
        room = self._belongings.settled(super()._room, self._key) if self._belongings else super()._room
        room, height = delivered(room, [own.id for own in self._start.unplaced]), room.outline.ceiling_height
        return under_ceiling(room, height) if height else room

    def _as_json(self, room: Room) -> Json:
        """Only a scene file keeps the sizes of the user's pieces, and those that are still unplaced."""
        if not self._belongings:
            return super()._as_json(room)
        placed = {piece.id for piece in room.pieces}
        with warning_of_notes() as notes:
            left = tuple(own for own in self._start.unplaced if own.id not in placed)
            notes += [f"{room.outline.id}: The {own} is not placed. It is saved with no `center`." for own in left]
            return exported(room, "scene", self._seed, notes, left)

    def _begin(self, start: DrawnRoom) -> None:
        room, outline, ceiling = start.room, start.room.outline, start.room.outline.ceiling_height
        agent, [key] = cast(Designer, self._agents(outline.room_type)), room_keys([outline], self._seed)
        given: Outline | Start | None = outline
        own = Belongings(start.unplaced, room, NO_WISHES, ceiling, agent.preparer) if start.unplaced else None
        if own:
            given = own.open_start(own.stand, key, False)
        elif room.pieces:
            given = start_in(agent.preparer, room, NO_WISHES, key, False, True)
        if given is None:
            raise InputError(f"Nothing can be added around the objects of {outline.id}. Take some of them out.")
        self._belongings = own
        commission = agent.commission(given)
        self._studio, self._commission, self._key = agent.studio, commission, (*key, 0)
        self.actions, self._batch = commission.scope.book.actions, DesignBatch(agent.studio.task, 1, [commission.scope])
        self._batch.seed(0, *self._key)
        self._batch.restart_in({0: commission})

    def _move_for(self, action: int) -> Sequence[int]:
        return (action, self.place(action)) if self.places(action) else (action,)

    def _agents_moves(self) -> Iterator[Sequence[int]]:
        """The agent searches from here with its whole effort, so from an empty room it ends as `rlss generate` does."""
        taken = [order for move in self._moves for order in move]
        studio = replace(self._studio, chooser=_Following(taken, self._studio.chooser))
        [episode] = studio.design([self._commission], [self._key], record=True)
        move = []
        for frame in episode.frames[1 + len(taken) :]:
            move.append(cast(int, frame.choice))
            if not frame.places or frame.result:
                yield move
                move = []

    def _rewards(self) -> np.ndarray:
        self._offers: dict[int, tuple[DesignBatch, Frame]] = {}
        self._favourites, rewards = np.zeros(len(self.actions), int), np.full(len(self.actions), -np.inf)
        if len(actions := np.flatnonzero(self._batch.masks[0, :PASS])):
            batch = self._batch.after(0, actions)
            rewards[actions], is_open = batch.rewards, batch.info()["chooses_where"] & ~batch.done
            if is_open.any():
                self._favourites[actions] = np.where(batch.masks, self._odds(batch), -1)[:, :PASS].argmax(axis=1)
                batch.step(np.where(is_open, self._favourites[actions], WAIT))
                rewards[actions] += batch.rewards
        return rewards

    def _offer(self, action: int) -> tuple[DesignBatch, Frame]:
        """The episode and its frame once the substructure is chosen."""
        if action not in self._offers:
            [frame] = self._stepped(batch := copy.deepcopy(self._batch), [action])
            self._offers[action] = batch, frame
        return self._offers[action]

    def _odds(self, batch: DesignBatch) -> np.ndarray:
        return self._studio.shown_odds(batch, self._studio.chooser(batch, np.zeros(batch.size, int)))

    def _frame_of(self, batch: KernelBatch, order: int) -> Frame:
        frame = super()._frame_of(batch, order)
        frame = msgspec.structs.replace(frame, room=without_placeholders(frame.room))
        return with_odds(frame, self._odds(cast(DesignBatch, batch))[0]) if frame.places and not frame.result else frame
