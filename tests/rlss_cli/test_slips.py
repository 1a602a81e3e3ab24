"""What a newcomer gets wrong at first."""

import json

import pytest

from support import ROOT


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("generate bedroom --out x", "error: 'bedroom' needs a flag before it"),
        ("play", "error: Say where to write with --out. See `rlss play --help`."),
        ("furnish examples/my-flat.toml --out x", "A house spec goes to `rlss houses --spec`"),
        ("houses --spec compact-flat --out x", "one storey at real scale, from edition 2 on. Pass --scale real"),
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


@pytest.mark.parametrize("whole", [[], ["--whole"]])
def test_furniture_in_metres_is_noticed_in_a_file_in_centimetres(whole, tmp_path, rlss):
    objects = [{"category": "dresser", "size": [1.04, 0.47, 0.88]}, {"category": "desk", "size": [120, 60, 75]}]
    room = {"room_type": "office", "width": 400, "depth": 400, "doors": [{"wall": "south", "width": 90}]}
    (source := tmp_path / "home.json").write_text(json.dumps({"units": "cm", "rooms": [room | {"objects": objects}]}))
    _, shown, said = rlss("furnish", source, *whole, "--format", "scene", "--out", tmp_path / "out")
    assert (shown + said).count("is tiny. Give its size in the `units` of the file.") == 1


def test_calibrate_takes_houses(tmp_path, rlss):
    rlss("generate", "--room", "office", "--out", tmp_path, "--count", 3)
    code, shown, _ = rlss("calibrate", tmp_path, "--room", "office")
    assert code == 0 and "Read 3 rooms" in shown and "R_thr" in shown
