"""The window in which a person chooses the actions."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar, Protocol, runtime_checkable

import numpy as np
import pygame

from rlss_env._drawing.canvas import Canvas
from rlss_env._drawing.colours import ACCENT, BAD, GOOD, INK, MUTED, PAPER, mix
from rlss_env._drawing.episode import draw_with_view
from rlss_env._drawing.panel import HEIGHT, WIDTH
from rlss_env._drawing.places import Place, places_at
from rlss_env._drawing.surface import View
from rlss_env._drawing.window import Window, draw_key_bar
from rlss_env._scene import Frame, Point
from substructures._files import InputError

# Two columns hold the most actions that a rule book may have.
_ROWS, _ROW, _TOP, _COLUMN = 32, 17, 40, 208
# Two clicks this many pixels apart are at the same spot.
_SAME_SPOT = 6
_MASKED = mix(MUTED, PAPER, 0.45)
_HINTS = {
    pygame.K_RETURN: ("enter", "place"),
    pygame.K_u: ("u", "undo"),
    pygame.K_a: ("a", "agent's step"),
    pygame.K_f: ("f", "agent finishes"),
    pygame.K_n: ("n", "next room"),
    pygame.K_s: ("s", "save"),
    pygame.K_q: ("q", "quit"),
}
_DESIGN_HINTS = {
    pygame.K_RETURN: _HINTS[pygame.K_RETURN],
    pygame.K_g: ("g", "give up"),
    pygame.K_e: ("e", "end"),
} | _HINTS
_SYNONYMS = {
    pygame.K_SPACE: pygame.K_RETURN,
    pygame.K_KP_ENTER: pygame.K_RETURN,
    pygame.K_BACKSPACE: pygame.K_u,
    pygame.K_ESCAPE: pygame.K_q,
}
_MOVES = {pygame.K_UP: -1, pygame.K_DOWN: 1, pygame.K_LEFT: -_ROWS, pygame.K_RIGHT: _ROWS}


class Playable(Protocol):
    """An episode that a person can play.

    `rewards` has the reward that each of `actions` would earn, or minus infinity if it is masked. A move that cannot
    be made raises an `InputError`. `hand_over` lets the agent take one step, or all the rest. If it `has_poses`,
    `turn` chooses another pose for an action, and `trial` has the frames that it would add, and says which it is.
    """

    actions: Sequence[str]
    frames: list[Frame]
    rewards: np.ndarray

    @property
    def unsaved(self) -> bool: ...
    @property
    def has_poses(self) -> bool: ...
    def turn(self, action: int, steps: int) -> None: ...
    def trial(self, action: int) -> tuple[Sequence[Frame], str]: ...
    def take(self, action: int) -> None: ...
    def undo(self) -> None: ...
    def hand_over(self, to_the_end: bool) -> None: ...
    def next_room(self) -> None: ...
    def save(self) -> Path: ...


@runtime_checkable
class PlayableDesign(Playable, Protocol):
    """Its poses are the `places` of a substructure, of which `place` is the chosen one's index."""

    def places(self, action: int) -> Sequence[Place]: ...
    def place(self, action: int) -> int: ...
    def give_up(self, action: int) -> None: ...
    def stop(self) -> None: ...


def play(game: Playable) -> None:
    """Show the game and pass it the person's moves, until they quit."""
    window, screen = Window(), _DesignScreen(game) if isinstance(game, PlayableDesign) else _Screen(game)
    try:
        while not screen.quit:
            window.present(screen.picture())
            if (given := window.ask()) is None:
                break
            if (key := given if isinstance(given, int) else screen.click(given)) is not None:
                screen.press(_SYNONYMS.get(key, key))
    finally:
        window.close()


def row_middle(action: int) -> Point:
    """The pixel at the middle of an action's row."""
    column, row = divmod(action, _ROWS)
    return WIDTH + (column + 0.5) * _COLUMN, _TOP + (row + 0.5) * _ROW


class _Screen:
    HINTS: ClassVar = _HINTS
    # Whether the picture has the selected action on trial.
    _is_trying = True

    def __init__(self, game: Playable) -> None:
        self.quit = False
        self._game, self._chosen = game, int(np.isfinite(game.rewards).argmax())
        self._note = ""
        self._warned_of: int | None = None
        self._hint_ends: list[float] = []
        self._drawn: tuple[Frame, np.ndarray, View] | None = None

    def click(self, at: Point) -> int | None:
        """The key that a click stands for, if any. A click on an action also selects that action."""
        x, y = at
        if y >= HEIGHT:
            return next((key for key, end in zip(self.HINTS, self._hint_ends, strict=True) if x < end), None)
        for action in range(len(self._game.actions)):
            middle_x, middle_y = row_middle(action)
            if abs(x - middle_x) <= _COLUMN / 2 and abs(y - middle_y) <= _ROW / 2:
                is_shown, self._chosen = action == self._chosen or not self._game.has_poses, action
                return pygame.K_RETURN if is_shown else None
        return None

    def press(self, key: int) -> None:
        warned_of, self._warned_of, self._note = self._warned_of, None, ""
        if key in (pygame.K_n, pygame.K_q) and self._game.unsaved and key != warned_of:
            self._warned_of, self._note = key, f"Not saved. Press s, or {_HINTS[key][0]} again."
            return
        try:
            self._run_key(key)
        except InputError as error:
            self._note = str(error)

    def _run_key(self, key: int) -> None:
        if self._game.has_poses and key in (pygame.K_LEFT, pygame.K_RIGHT):
            self._game.turn(self._chosen, 1 if key == pygame.K_RIGHT else -1)
        elif key in _MOVES:
            self._chosen = min(max(self._chosen + _MOVES[key], 0), len(self._game.actions) - 1)
        elif key == pygame.K_RETURN:
            self._game.take(self._chosen)
        elif key == pygame.K_u:
            self._game.undo()
        elif key in (pygame.K_a, pygame.K_f):
            self._game.hand_over(to_the_end=key == pygame.K_f)
        elif key == pygame.K_n:
            self._game.next_room()
        elif key == pygame.K_s:
            self._note = f"Saved {self._game.save()}"
        self.quit = key == pygame.K_q

    def picture(self) -> np.ndarray:
        self._chosen = min(self._chosen, len(self._game.actions) - 1)
        trial, pose = self._game.trial(self._chosen) if self._is_trying else ((), "")
        frames = [*self._game.frames, *trial]
        # Drawing the plan takes most of the time, so it is reused while only the selection moves.
        if self._drawn is None or self._drawn[0] is not frames[-1]:
            self._drawn = frames[-1], *draw_with_view(frames)
        upper = np.hstack([self._drawn[1], self._draw_actions()])
        status = self._note or pose or frames[-1].room.outline.id
        bar, self._hint_ends = draw_key_bar(upper.shape[1], self.HINTS.values(), status, bool(self._note))
        return np.vstack([upper, bar])

    @property
    def _shows_rewards(self) -> bool:
        return not self._game.has_poses

    def _draw_actions(self) -> np.ndarray:
        names, rewards = self._game.actions, self._game.rewards
        canvas = Canvas(math.ceil(len(names) / _ROWS) * _COLUMN, HEIGHT)
        canvas.text("Click, or use the arrows", (10, _TOP / 2), 12, MUTED)
        for action, (name, reward) in enumerate(zip(names, rewards, strict=True)):
            x, y = row_middle(action)
            left, allowed = x - WIDTH - _COLUMN / 2, math.isfinite(reward)
            if action == self._chosen:
                canvas.box((left + 4, y - _ROW / 2), (_COLUMN - 8, _ROW), mix(ACCENT, PAPER, 0.82), 5)
            canvas.text(name.replace("_", " "), (left + 10, y), 11, INK if allowed else _MASKED, fit=152)
            earns = (f"{reward:+.2f}", BAD if reward < 0 else GOOD) if allowed else ("-", _MASKED)
            earns = ("", GOOD) if allowed and not self._shows_rewards else earns
            canvas.text(earns[0], (left + _COLUMN - 10, y), 11, earns[1], "right")
        return canvas.image()


class _DesignScreen(_Screen):
    """The selection stays on the substructures that are on offer, and a click on the plan chooses a place.

    After a move, the picture shows what that did. The next trial waits for an arrow, a click or Enter.
    """

    HINTS: ClassVar = _DESIGN_HINTS
    _game: PlayableDesign
    _clicked: Point = (math.inf, math.inf)

    @property
    def _shows_rewards(self) -> bool:
        return True

    def click(self, at: Point) -> int | None:
        if max(at) >= HEIGHT or min(at) < 0:
            was_selected, key = self._chosen, super().click(at)
            self._is_trying |= self._chosen != was_selected
            return key
        if self._drawn and (places := self._game.places(self._chosen)):
            # Places overlap, so another click at the same spot goes on to the next that lies there.
            there, now = places_at(places, self._drawn[2].metres(at)), self._game.place(self._chosen)
            is_again, self._clicked = now in there and math.dist(at, self._clicked) <= _SAME_SPOT, at
            self._game.turn(self._chosen, there[(there.index(now) + 1) % len(there) if is_again else 0] - now)
            self._note, self._is_trying = "", True
        return None

    def _run_key(self, key: int) -> None:
        if not self._is_trying and key in (pygame.K_RETURN, pygame.K_LEFT, pygame.K_RIGHT):
            self._is_trying = True
            return
        if key in (pygame.K_UP, pygame.K_DOWN):
            self._select(self._chosen + _MOVES[key], _MOVES[key])
        elif key == pygame.K_g:
            self._game.give_up(self._chosen)
        elif key == pygame.K_e:
            self._game.stop()
        else:
            super()._run_key(key)
        self._is_trying = key in (*_MOVES, pygame.K_n) or (self._is_trying and key not in self.HINTS)
        self._select(0 if key == pygame.K_n else self._chosen, 1)

    def _select(self, first: int, direction: int) -> None:
        """Select the next substructure on offer from `first` on, going round at the list's ends."""
        rewards = self._game.rewards
        rows = ((first + direction * step) % len(rewards) for step in range(len(rewards)))
        self._chosen = next((row for row in rows if math.isfinite(rewards[row])), self._chosen)
