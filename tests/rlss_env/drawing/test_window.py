import sys
import time

import numpy as np
import pygame
import pytest

from rlss_env._drawing.episode import draw_frame
from rlss_env._drawing.window import Window, watch
from substructures._files import InputError

RED = np.full((20, 30, 3), (200, 0, 0), np.uint8)
NEVER = 1e-6


@pytest.fixture(autouse=True)
def dummy_display(monkeypatch):
    pygame.display.quit()
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    yield
    pygame.display.quit()


class Watched(list):
    """An episode that notes how many of its frames each picture was drawn from."""

    def __init__(self, frames):
        super().__init__(frames)
        self.shown = []

    def __getitem__(self, part):
        self.shown.append(part.stop)
        return super().__getitem__(part)


def play(episode, keys, *, fps):
    pygame.display.init()
    for key in keys:
        pygame.event.post(pygame.Event(pygame.KEYDOWN, key=pygame.key.key_code(key)))
    episodes = [Watched(episode), Watched(episode[:2])]
    watch(iter(episodes), fps=fps)
    return [watched.shown for watched in episodes]


def test_the_window_shows_the_picture(episode):
    window, image = Window(), draw_frame(episode)
    window.show(image)
    assert np.array_equal(pygame.surfarray.array3d(window._window.get_surface()).swapaxes(0, 1), image)
    window.close()


def test_pictures_are_paced():
    window, start = Window(fps=20), time.monotonic()
    for _ in range(4):
        window.show(RED)
    assert time.monotonic() - start >= 3 / 20
    window.close()


def click_close():
    pygame.event.post(pygame.Event(pygame.QUIT))


def restart_pygame():
    pygame.quit()
    pygame.display.init()


@pytest.mark.parametrize("end", [click_close, restart_pygame, pygame.display.quit])
def test_a_window_closed_from_outside_drops_pictures_without_waiting(end):
    window = Window(fps=NEVER)
    window.show(RED)
    end()
    window.show(RED)
    window.show(RED)
    assert window.closed
    window.close()


def test_closing_one_window_leaves_another_open():
    kept, shut = Window(fps=1000), Window(fps=1000)
    kept.show(RED)
    shut.show(RED)
    pygame.event.post(pygame.Event(pygame.WINDOWCLOSE, window=shut._window))
    kept.show(RED)
    assert (kept.closed, shut.closed) == (False, True)
    kept.close()


def test_left_alone_the_player_shows_everything_and_returns(episode):
    assert play(episode, [], fps=1000) == [[1, 2, 3, 4], [1, 2]]


@pytest.mark.parametrize(
    ("keys", "shown"),
    [
        ("q", [[1], []]),
        ("escape", [[1], []]),
        ("n q", [[1], [1]]),
        ("left right right left q", [[1, 1, 2, 3, 2], []]),
        ("right right right right q", [[1, 2, 3, 4], [1]]),
    ],
)
def test_keys_steer_the_player(episode, keys, shown):
    assert play(episode, keys.split(), fps=NEVER) == shown


def test_space_pauses_until_pressed_again(episode):
    pygame.display.init()
    pygame.time.set_timer(pygame.Event(pygame.KEYDOWN, key=pygame.K_q), 500, loops=1)
    assert play(episode, ["space"], fps=1000) == [[1, 1], []]
    assert play(episode, ["space", "space"], fps=1000) == [[1, 1, 1, 2, 3, 4], [1, 2]]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("driver", [None, "no-such-driver"])
def test_no_display_is_an_error_with_a_remedy(monkeypatch, tmp_path, episode, driver):
    for name in ("SDL_VIDEODRIVER", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    if driver:
        monkeypatch.setenv("SDL_VIDEODRIVER", driver)
    with pytest.raises(InputError, match="PNG or a GIF"):
        watch([episode])
    with pytest.raises(InputError, match="PNG or a GIF"):
        Window().show(RED)


def test_the_rate_must_be_positive():
    with pytest.raises(InputError, match="above 0"):
        Window(fps=0)
