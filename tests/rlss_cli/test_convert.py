import json

import pytest

from rlss_env import read_houses, to_house
from support import ROOT

SCENE = ROOT / "examples/scene.json"
CLASSROOM = ["--rules", ROOT / "examples/classroom/rules.toml", "--catalog", ROOT / "examples/classroom/catalog.toml"]


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    "command",
    [
        ["generate", "--room", "kitchen", "--catalog", "full", "--count", 3, "--seed", 5],
        ["generate", *CLASSROOM, "--agent", "greedy"],
        ["furnish", ROOT / "examples/rooms.json", "--seed", 2, "--catalog", "thor"],
        ["furnish", ROOT / "examples/rooms.json", "--catalog", "real"],
        ["furnish", ROOT / "tests/stored/v1/house.json", "--catalog", "thor"],
        ["houses", "--count", 3, "--catalog", "full"],
    ],
)
def test_a_scene_converts_to_what_the_command_exports_and_back(command, rlss, tmp_path):
    thor, scene, a, b, c = (tmp_path / name for name in ("thor", "scene", "a", "b", "c"))
    assert rlss(*command, "--out", thor)[0] == rlss(*command, "--out", scene, "--format", "scene")[0] == 0
    assert {data["version"] for data in read_houses(scene)} == {2}
    assert rlss("validate", scene)[0] == 0
    assert rlss("convert", scene, "--format", "thor", "--out", a)[0] == 0
    assert rlss("convert", thor, "--format", "scene", "--out", b)[0] == 0
    assert rlss("convert", b, "--format", "thor", "--out", c)[0] == 0
    assert list(read_houses(a)) == list(read_houses(thor)) == list(read_houses(c))


def test_the_full_catalog_gives_houses_what_thor_lacks(rlss, tmp_path):
    for catalog, has_boxes in (("thor", False), ("full", True)):
        out = tmp_path / f"{catalog}.jsonl"
        rlss("houses", "--count", 4, "--catalog", catalog, "--format", "scene", "--out", out)
        pieces = [piece for data in read_houses(out) for room in to_house(data).rooms for piece in room.pieces]
        assert any(piece.asset_id is None for piece in pieces) == has_boxes


def test_a_data_set_does_not_go_on_in_another_format(rlss, tmp_path):
    rlss("houses", "--count", 1, "--out", tmp_path)
    code, _, said = rlss("houses", "--count", 2, "--format", "scene", "--out", tmp_path)
    assert code == 2 and "--overwrite" in said


@pytest.mark.parametrize("name", ["scenes", "scenes.jsonl.gz"])
def test_every_command_that_reads_houses_reads_scenes(name, rlss, tmp_path):
    thor, scenes = tmp_path / "thor" / name, tmp_path / name
    rlss("houses", "--count", 3, "--out", thor)
    rlss("houses", "--count", 3, "--out", scenes, "--format", "scene", "--catalog", "thor")
    results = []
    for source in (thor, scenes):
        out = source.parent / "out"
        commands = [
            ["validate", source],
            ["calibrate", source, "--room", "bedroom"],
            ["evaluate", "--room", "bedroom", "--houses", source, "--json"],
            ["render", source, "--out", out / "sheet.png"],
            ["graph", source, "--out", out / "graphs"],
            ["fit-grammar", source, "--room", "bedroom", "--out", out / "grammar.json"],
            ["furnish", source, "--keep", "bed", "--out", out / "again"],
            ["validate", out / "again"],
        ]
        codes, printed, _ = zip(*(rlss(*command) for command in commands), strict=True)
        assert set(codes) == {0}
        results.append((printed[:2], json.loads(printed[2])["pieces"], set(files(out / "graphs"))))
    assert results[0] == results[1]


def test_a_refurnished_scene_keeps_its_shell_and_the_ids_of_what_stays(rlss, tmp_path):
    assert rlss("furnish", SCENE, "--keep", "bed", "--format", "scene", "--out", tmp_path)[0] == 0
    [before], [after] = (map(to_house, read_houses(path)) for path in (SCENE, tmp_path))
    assert (after.plan, after.finishes) == (before.plan, before.finishes)
    ids = [piece.id for room in after.rooms for piece in room.pieces]
    assert "my-bed" in ids and "sofa-1" not in ids and len(ids) > 5
    assert rlss("validate", tmp_path)[0] == 0


def test_a_rooms_file_converts_to_a_house_for_each_room(rlss, tmp_path):
    rooms = json.loads((ROOT / "examples/rooms.json").read_text())
    assert rlss("convert", ROOT / "examples/rooms.json", "--format", "scene", "--out", tmp_path)[0] == 0
    assert set(files(tmp_path)) == {f"{room['id']}.json" for room in rooms}


def test_convert_skips_a_broken_house_and_spares_its_input(rlss, tmp_path):
    (tmp_path / "good.json").write_bytes(SCENE.read_bytes())
    (tmp_path / "bad.json").write_text('{"version": 2, "rooms": [{"polygon": [[0, 0]]}]}')
    before = files(tmp_path)
    code, _, said = rlss("convert", tmp_path, "--out", tmp_path)
    assert code == 2 and "would be overwritten" in said and files(tmp_path) == before
    code, printed, said = rlss("convert", tmp_path, "--out", tmp_path / "out")
    assert code == 2 and "bad.json: $.rooms[0]: polygon has 1" in said and "Wrote 1 house" in printed


def test_a_room_of_a_scene_that_has_no_type_takes_the_one_that_is_named(rlss, tmp_path):
    room = {"polygon": [[0, 0], [0, 4], [4, 4], [4, 0]], "doors": [[[0.2, 0], [1.1, 0]]]}
    (tmp_path / "bare.json").write_text(json.dumps({"version": 2, "rooms": [room]}))
    assert rlss("furnish", tmp_path / "bare.json", "--room", "office", "--out", tmp_path / "out")[0] == 0
    [house] = map(to_house, read_houses(tmp_path / "out"))
    assert "desk" in {piece.category for piece in house.rooms[0].pieces}
