"""What a newcomer gets wrong at first."""

import pytest

from support import ROOT


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("generate bedroom --out x", "error: 'bedroom' needs a flag before it"),
        ("play", "error: Say where to write with --out. See `rlss play --help`."),
        ("furnish examples/my-flat.toml --out x", "A house spec goes to `rlss houses --spec`"),
    ],
)
def test_the_error_says_what_to_do(arguments, message, rlss, monkeypatch):
    monkeypatch.chdir(ROOT)
    code, _, error = rlss(*arguments.split())
    assert code == 2 and message in error


def test_a_replaced_room_is_counted_and_drawn_again(tmp_path, rlss):
    assert "That replaced" not in rlss("generate", "--room", "office", "--out", tmp_path, "--png")[1]
    before = (tmp_path / "office-0000.png").read_bytes()
    assert "replaced 1 room" in rlss("generate", "--room", "office", "--out", tmp_path, "--seed", 1)[1]
    assert (tmp_path / "office-0000.png").read_bytes() != before


def test_calibrate_takes_houses(tmp_path, rlss):
    rlss("generate", "--room", "office", "--out", tmp_path, "--count", 3)
    code, shown, _ = rlss("calibrate", tmp_path, "--room", "office")
    assert code == 0 and "Read 3 rooms" in shown and "R_thr" in shown
