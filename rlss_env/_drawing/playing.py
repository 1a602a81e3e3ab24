"""The window in which a person chooses the actions."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

import numpy as np
import pygame

from rlss_env._drawing.canvas import Canvas
from rlss_env._drawing.colours import ACCENT, BAD, GOOD, INK, MUTED, PAPER, mix
from rlss_env._drawing.episode import HEIGHT, WIDTH, draw_frame
from rlss_env._drawing.key_bar import draw_key_bar
from rlss_env._drawing.window import Window
from rlss_env._scene import Frame, Point
from substructures._files import InputError

# Two columns hold the most actions that a rule book may have.
_ROWS, _ROW, _TOP, _COLUMN = 32, 17, 40, 208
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
    `turn` chooses another pose for an action, and `trial` shows it.
    """

    actions: Sequence[str]
    frames: list[Frame]
    rewards: np.ndarray

    @property
    def unsaved(self) -> bool: ...
    @property
    def has_poses(self) -> bool: ...
    def turn(self, action: int, steps: int) -> None: ...
    def trial(self, action: int) -> tuple[Frame, str] | None: ...
    def take(self, action: int) -> None: ...
    def undo(self) -> None: ...
    def hand_over(self, to_the_end: bool) -> None: ...
    def next_room(self) -> None: ...
    def save(self) -> Path: ...


def play(game: Playable) -> None:
    """Show the game and pass it the person's moves, until they quit."""
    window, screen = Window(), _Screen(game)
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
    def __init__(self, game: Playable) -> None:
        self.quit = False
        self._game, self._chosen = game, int(np.isfinite(game.rewards).argmax())
        self._note = ""
        self._warned_of: int | None = None
        self._hint_ends: list[float] = []
        self._drawn: tuple[Frame, np.ndarray] | None = None

    def click(self, at: Point) -> int | None:
        """The key that a click stands for, if any. A click on an action also selects that action."""
        x, y = at
        if y >= HEIGHT:
            return next((key for key, end in zip(_HINTS, self._hint_ends, strict=True) if x < end), None)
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
        trial, pose = self._game.trial(self._chosen) or (None, "")
        frames = [*self._game.frames, trial] if trial else self._game.frames
        # Drawing the plan takes most of the time, so it is reused while only the selection moves.
        if self._drawn is None or self._drawn[0] is not frames[-1]:
            self._drawn = frames[-1], draw_frame(frames)
        upper = np.hstack([self._drawn[1], self._draw_actions()])
        status = self._note or pose or frames[-1].room.outline.id
        bar, self._hint_ends = draw_key_bar(upper.shape[1], _HINTS.values(), status, bool(self._note))
        return np.vstack([upper, bar])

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
            earns = ("", GOOD) if allowed and self._game.has_poses else earns
            canvas.text(earns[0], (left + _COLUMN - 10, y), 11, earns[1], "right")
        return canvas.image()
