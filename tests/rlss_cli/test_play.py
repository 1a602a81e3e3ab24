import json

import numpy as np
import pygame
import pytest

import agents
import rlss_env
from agents._pipelines.playing import Game
from rlss_env._drawing.episode import HEIGHT
from rlss_env._drawing.playing import play, row_middle


@pytest.fixture(autouse=True)
def display(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    pygame.display.quit()
    pygame.display.init()
    yield
    pygame.display.quit()


@pytest.fixture
def game(tmp_path):
    return Game(agents.load_agent("bedroom"), rlss_env.sample_outlines("bedroom", 2), 0, tmp_path / "house.json")


def post(*inputs):
    """Keys by name and clicks by place, and then the window's close button."""
    for each in inputs:
        if isinstance(each, str):
            pygame.event.post(pygame.Event(pygame.KEYDOWN, key=pygame.key.key_code(each)))
        else:
            pygame.event.post(pygame.Event(pygame.MOUSEBUTTONDOWN, button=pygame.BUTTON_LEFT, pos=each))
    pygame.event.post(pygame.Event(pygame.QUIT))


def drive(game, *inputs):
    post(*inputs)
    play(game)
    return [frame.action for frame in game.frames[1:]]


def test_a_click_earns_the_reward_that_was_shown_and_a_masked_action_does_nothing(game):
    shown = game.rewards.copy()
    best, masked = int(shown.argmax()), int(shown.argmin())
    assert shown[masked] == -np.inf
    assert drive(game, row_middle(masked), row_middle(best)) == [game.actions[best]]
    assert game.frames[-1].reward == shown[best]


def test_the_arrows_and_the_key_bar_choose_too(game):
    first, second = np.flatnonzero(np.isfinite(game.rewards))[:2]
    assert drive(game, *["down"] * (second - first), (30, HEIGHT + 15)) == [game.actions[second]]


def test_undo_restores_the_room_and_the_rewards(game):
    drive(game, "u", "return")
    frames, rewards = list(game.frames), game.rewards.copy()
    assert len(drive(game, "a")) == 2
    drive(game, "u")
    assert game.frames == frames and np.array_equal(game.rewards, rewards)


def test_unsaved_steps_are_left_only_at_the_second_asking(game):
    assert len(drive(game, "a", "n", "q", "a")) == 2
    assert drive(game, "n", "n", "n", "q", "a") == []
    assert game.frames[0].room.outline.id == "bedroom-0001"


def test_the_agent_finishes_and_no_save_replaces_another(rlss, tmp_path):
    out = tmp_path / "house.json"
    out.write_text("mine")
    post("f", "a", "s", "s", "n", "a", "s", "q")
    code, printed, _ = rlss("play", "--room", "bedroom", "--out", out)
    assert code == 0 and printed.count("Wrote") == 2 and out.read_text() == "mine"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["house-2.json", "house-3.json", "house.json"]
    [room] = agents.generate(agents.load_agent("bedroom", edition=1, catalog="thor"))
    assert json.loads((tmp_path / "house-2.json").read_text()) == rlss_env.to_json(room)


def test_a_rooms_file_gives_the_rooms(rlss, tmp_path):
    room = {"id": "mine", "polygon": [[0, 0], [0, 4], [4, 4], [4, 0]], "doors": [[[0.1, 0], [1.1, 0]]]}
    (tmp_path / "rooms.json").write_text(json.dumps([room]))
    post("n", "f", "s")
    rlss("play", "--room", "office", "--rooms", tmp_path / "rooms.json", "--out", tmp_path / "house.json")
    [saved] = rlss_env.from_json(json.loads((tmp_path / "house.json").read_text()))
    assert saved.outline.id == "mine" and "desk" in {piece.category for piece in saved.pieces}


@pytest.mark.parametrize(
    ("agent", "out", "message"),
    [("procthor", "a.json", "cannot take turns"), ("greedy", "a", "ends in .json")],
)
def test_bad_options_are_refused_before_the_window_opens(rlss, tmp_path, agent, out, message):
    code, _, err = rlss("play", "--room", "bedroom", "--agent", agent, "--out", tmp_path / out)
    assert code == 2 and message in err
