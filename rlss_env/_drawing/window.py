"""Pictures on the screen: a window for Gymnasium's `human` mode, and a player of episodes."""

import os
import time
from collections.abc import Iterable, Sequence
from typing import Any, Literal

import numpy as np
import pygame

from rlss_env._drawing.colours import PAPER
from rlss_env._drawing.episode import WIDTH, DrawFrame, draw_frame
from rlss_env._drawing.key_bar import draw_key_bar
from rlss_env._scene import Point
from substructures._files import InputError

# What SDL falls back to, in silence, when it finds no screen.
_BLIND_DRIVERS = ("dummy", "evdev", "offscreen")
_POLL_SECONDS = 0.01
# The last frame of an episode stays for this many frames' time.
_HOLD = 3
_HINTS = (("space", "pause"), ("right", "step"), ("left", "back"), ("n", "next episode"), ("q", "quit"))

# A process has one queue of events, so whichever window reads it does so for all.
_OPEN: set["Window"] = set()


def _start_display() -> None:
    # SDL would turn SIGTERM into a request to close the window, and the process would live on.
    os.environ.setdefault("SDL_NO_SIGNAL_HANDLERS", "1")
    remedy = "Run this on a desktop or with DISPLAY set, or draw to a PNG or a GIF, which need no display."
    try:
        pygame.display.init()
    except pygame.error as error:
        raise InputError(f"Cannot open a window ({error}). {remedy}") from None
    driver = pygame.display.get_driver()
    if driver in _BLIND_DRIVERS and driver not in os.environ.get("SDL_VIDEODRIVER", "").lower():
        pygame.display.quit()
        raise InputError(f"Cannot open a window: there is no display. {remedy}")


class Window:
    """Opens at the first picture. Once it is closed, by either side, further pictures are dropped at once."""

    def __init__(self, fps: float = 1.5, title: str = "RLSS") -> None:
        if not fps > 0:
            raise InputError(f"Cannot play at {fps} frames a second. Give a rate above 0.")
        self.closed = False
        self._period = 1 / fps
        self._title = title
        self._window: pygame.Window | None = None
        self._picture = pygame.Surface((0, 0))
        self._place = self._picture.get_rect()
        self._shown_at = -float("inf")

    def show(self, image: np.ndarray) -> None:
        """Shows a (height, width, 3) uint8 picture, once the one before has had its time."""
        while self.wait(1) is not None:
            pass
        self.present(image)

    def present(self, image: np.ndarray) -> None:
        """Shows a picture now."""
        if self.closed:
            return
        self._picture = pygame.surfarray.make_surface(image.swapaxes(0, 1))
        if self._window is None:
            _start_display()
            self._window = pygame.Window(self._title, self._picture.size, resizable=True)
            _OPEN.add(self)
            # Other environments call pygame.quit() as they close, which takes every window.
            pygame.register_quit(self.close)
        self._repaint()
        self._shown_at = time.monotonic()

    def wait(self, frames: float) -> int | None:
        """The next key pressed, or None once the picture is `frames` frames old or the window closes."""
        event = self._next_event(frames, (pygame.KEYDOWN,))
        return None if event is None else int(event.key)

    def ask(self) -> int | Point | None:
        """The next key pressed, or the pixel of the picture that is clicked. None once the window closes."""
        while event := self._next_event(float("inf"), (pygame.KEYDOWN, pygame.MOUSEBUTTONDOWN)):
            if event.type == pygame.KEYDOWN:
                return int(event.key)
            if event.button == pygame.BUTTON_LEFT:
                scale = self._picture.width / max(self._place.width, 1)
                return (event.pos[0] - self._place.left) * scale, (event.pos[1] - self._place.top) * scale
        return None

    def _next_event(self, frames: float, kinds: tuple[int, ...]) -> pygame.Event | None:
        while self._window is not None:
            if not pygame.display.get_init():
                self.close()
            elif event := pygame.event.poll():
                if event.type in kinds:
                    return event
                for window in list(_OPEN):
                    window._handle(event)
            elif (left := self._shown_at + frames * self._period - time.monotonic()) > 0:
                time.sleep(min(left, _POLL_SECONDS))
            else:
                break
        return None

    def close(self) -> None:
        if self._window is not None and pygame.display.get_init():
            self._window.destroy()
        self._window, self.closed = None, True
        _OPEN.discard(self)

    def _handle(self, event: pygame.Event) -> None:
        if event.type == pygame.QUIT or (event.type == pygame.WINDOWCLOSE and event.window is self._window):
            self.close()
        elif event.type in (pygame.WINDOWEXPOSED, pygame.WINDOWSIZECHANGED):
            self._repaint()

    def _repaint(self) -> None:
        if self._window is None:
            return
        screen = self._window.get_surface()
        place = self._place = self._picture.get_rect().fit(screen.get_rect())
        screen.fill(PAPER)
        screen.blit(pygame.transform.smoothscale(self._picture, place.size), place)
        self._window.flip()


def watch(episodes: Iterable[Sequence[Any]], *, fps: float = 1.5, draw: DrawFrame = draw_frame) -> None:
    """Plays episodes until they run out or the user quits. Each is asked for only when its turn comes."""
    player = _Player(Window(fps), draw)
    _start_display()
    try:
        for number, frames in enumerate(episodes, 1):
            if player.play(frames, number) == "quit":
                break
    finally:
        player.window.close()


class _Player:
    """A pause outlasts the episode, so that one can step through several."""

    def __init__(self, window: Window, draw: DrawFrame) -> None:
        self.window, self._draw = window, draw
        self._paused = False

    def play(self, frames: Sequence[Any], number: int) -> Literal["next", "quit"]:
        index = 0
        while index < len(frames):
            status = f"episode {number}, {'paused' if self._paused else 'playing'}"
            bar, _ = draw_key_bar(WIDTH, _HINTS, status, self._paused)
            self.window.present(np.vstack([self._draw(frames[: index + 1]), bar]))
            stay = _HOLD if index == len(frames) - 1 else 1
            key = self.window.wait(float("inf") if self._paused else stay)
            if self.window.closed or key in (pygame.K_q, pygame.K_ESCAPE):
                return "quit"
            if key == pygame.K_n:
                break
            if key is None:
                index += 1
            elif key == pygame.K_SPACE:
                self._paused = not self._paused
            elif key in (pygame.K_LEFT, pygame.K_RIGHT):
                index, self._paused = max(index + (1 if key == pygame.K_RIGHT else -1), 0), True
        return "next"
