"""A window for Gymnasium's `human` render mode, and playback of episodes in it."""

import os
import time
from collections.abc import Iterable, Sequence
from typing import Any, Literal

import numpy as np
import pygame

from rlss_env._drawing.canvas import Canvas
from rlss_env._drawing.colours import ACCENT, INK, PAPER, RULE, mix
from rlss_env._drawing.episode import DrawFrame, draw_frame, paces
from rlss_env._drawing.panel import WIDTH
from rlss_env._scene import Point
from substructures._files import InputError

# The drivers that SDL silently falls back to when it finds no screen.
_HEADLESS_DRIVERS = ("dummy", "evdev", "offscreen")
_POLL_SECONDS = 0.01
# The last frame of an episode is shown this many times as long as the others.
_HOLD = 3
_HINTS = (("space", "pause"), ("right", "step"), ("left", "back"), ("n", "next episode"), ("q", "quit"))

# A process has one event queue, so whichever window reads it must pass events to all the open windows.
_OPEN: set["Window"] = set()
_BAR_HEIGHT = 34


def _start_display() -> None:
    # SDL would turn SIGTERM into a request to close the window, and the process would live on.
    os.environ.setdefault("SDL_NO_SIGNAL_HANDLERS", "1")
    remedy = "Run this on a desktop or with DISPLAY set, or draw to a PNG or a GIF, which need no display."
    try:
        pygame.display.init()
    except pygame.error as error:
        raise InputError(f"Cannot open a window ({error}). {remedy}") from None
    driver = pygame.display.get_driver()
    if driver in _HEADLESS_DRIVERS and driver not in os.environ.get("SDL_VIDEODRIVER", "").lower():
        pygame.display.quit()
        raise InputError(f"Cannot open a window: there is no display. {remedy}")


class Window:
    """A window that opens with the first picture. Once the user or the program closes it, pictures are ignored."""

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
        """Show a (height, width, 3) uint8 picture, after waiting out the previous picture's frame time."""
        while self.wait(1) is not None:
            pass
        self.present(image)

    def present(self, image: np.ndarray) -> None:
        """Show a picture without waiting."""
        if self.closed:
            return
        self._picture = pygame.surfarray.make_surface(image.swapaxes(0, 1))
        if self._window is None:
            _start_display()
            self._window = pygame.Window(self._title, self._picture.size, resizable=True)
            _OPEN.add(self)
            # Other environments call pygame.quit() as they close, which destroys every window.
            pygame.register_quit(self.close)
        self._repaint()
        self._shown_at = time.monotonic()

    def wait(self, frames: float) -> int | None:
        """Return the next key pressed, or None once the picture is `frames` frames old or the window closes."""
        event = self._next_event(frames, (pygame.KEYDOWN,))
        return None if event is None else int(event.key)

    def ask(self) -> int | Point | None:
        """Wait for a key or a click. Return the key or the picture's clicked pixel, or None if the window closes."""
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
    """Play episodes until they run out or the user quits. `episodes` is read lazily, one at a time."""
    playback = _Playback(Window(fps), draw)
    _start_display()
    try:
        for number, frames in enumerate(episodes, 1):
            if playback.play(frames, number) == "quit":
                break
    finally:
        playback.window.close()


class _Playback:
    """Plays one episode after another. A pause carries over to the next, so the user can step through several."""

    def __init__(self, window: Window, draw: DrawFrame) -> None:
        self.window, self._draw = window, draw
        self._paused = False

    def play(self, frames: Sequence[Any], number: int) -> Literal["next", "quit"]:
        index, stays = 0, [*paces(frames)[:-1], _HOLD]
        while index < len(frames):
            status = f"episode {number}, {'paused' if self._paused else 'playing'}"
            bar, _ = draw_key_bar(WIDTH, _HINTS, status, self._paused)
            self.window.present(np.vstack([self._draw(frames[: index + 1]), bar]))
            key = self.window.wait(float("inf") if self._paused else stays[index])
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


def draw_key_bar(
    width: int, hints: Iterable[tuple[str, str]], status: str, highlight_status: bool
) -> tuple[np.ndarray, list[float]]:
    """Return the strip for a window's foot, and the x at which each hint ends. A hint is a key and what it does."""
    canvas, x, y, ends = Canvas(width, _BAR_HEIGHT), 16.0, _BAR_HEIGHT / 2, []
    canvas.box((0, 0), (width, _BAR_HEIGHT), INK)
    for key, meaning in hints:
        cap = canvas.text_width(key, 11) + 14
        canvas.box((x, y - 10), (cap, 20), mix(INK, PAPER, 0.22), 4)
        canvas.text(key, (x + 7, y), 11, PAPER)
        canvas.text(meaning, (x + cap + 7, y), 12, RULE)
        x += cap + canvas.text_width(meaning, 12) + 28
        ends.append(x - 10)
    canvas.text(status, (width - 22, y), 12, ACCENT if highlight_status else RULE, "right", width - 22 - x)
    return canvas.image(), ends
