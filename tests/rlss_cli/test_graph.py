import json

import pytest
from PIL import Image

from house_examples import study
from rlss_cli import main
from rlss_env import check_brief, read_brief, save_json


@pytest.fixture
def rooms(tmp_path):
    square = [[0, 0], [0, 4], [4, 4], [4, 0]]
    sofa = {"category": "sofa", "center": [2, 3.5], "size": [2, 0.9, 0.8], "yaw": 180}
    entries = [("a/b", "living_room", [sofa]), ("den", "office", [sofa]), ("bare", "bedroom", [])]
    listed = [{"id": id, "room_type": kind, "polygon": square, "objects": each} for id, kind, each in entries]
    (tmp_path / "rooms.json").write_text(json.dumps(listed))
    return str(tmp_path / "rooms.json")


def test_a_house_becomes_a_brief_that_it_meets_and_a_picture(tmp_path):
    save_json(study(), tmp_path / "house.json")
    assert main(["graph", str(tmp_path / "house.json"), "--out", str(tmp_path / "b.toml"), "--png"]) == 0
    brief = read_brief(tmp_path / "b.toml")
    assert brief.edges and all(met for _, met in check_brief(study(), brief))
    with Image.open(tmp_path / "b.png") as picture:
        plan = picture.crop((0, 64, 900, 836))
    assert (30, 100, 200) in {colour for _, colour in plan.getcolors(10**6)}


def test_a_folder_gets_a_brief_for_each_furnished_room(rooms, tmp_path):
    assert main(["graph", rooms, "--out", str(tmp_path / "out")]) == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a_b.toml", "den.toml"]


@pytest.mark.parametrize(("choice", "kind"), [("Living Room", "living_room"), ("DEN", "office")])
def test_a_room_is_picked_by_type_or_id(rooms, tmp_path, choice, kind):
    assert main(["graph", rooms, "--room", choice, "--out", str(tmp_path / "b.toml")]) == 0
    assert read_brief(tmp_path / "b.toml").room_type == kind


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "a_b (living_room), den (office)"),
        (["--room", "attic"], "den (office)"),
        (["--room", "bare"], "no objects"),
    ],
)
def test_anything_but_one_room_for_a_file_is_bad_input(rooms, tmp_path, capsys, options, message):
    assert main(["graph", rooms, "--out", str(tmp_path / "b.toml"), *options]) == 2
    assert message in capsys.readouterr().err and not (tmp_path / "b.toml").exists()
