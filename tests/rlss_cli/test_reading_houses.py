import gzip
import json

import pytest
from PIL import Image

from house_examples import asset, export, room, study
from rlss_env import read_houses
from support import SHARED, needs_shared


def stream(path, *houses):
    text = "".join((house if isinstance(house, str) else json.dumps(house)) + "\n" for house in houses)
    path.write_bytes(gzip.compress(text.encode()) if path.suffix == ".gz" else text.encode())
    return path


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def foreign(original, room_type):
    house = export(original)
    del house["metadata"]["rlss"]
    house["rooms"][0]["roomType"] = room_type
    return house


def test_a_stream_is_refurnished_into_a_folder_or_a_stream_alike(rlss, tmp_path):
    source = stream(tmp_path / "train.jsonl.gz", export(study()), foreign(room(), "master bedroom"))
    code, out, err = rlss("furnish", source, "--out", tmp_path / "out")
    assert (code, err) == (0, "") and "Wrote 2 houses" in out and "2 rooms refurnished" in out
    assert names(tmp_path / "out") == ["train-00000.json", "train-00001.json"]
    new = tmp_path / "new.jsonl.gz"
    assert rlss("furnish", source, "--out", new, "--png")[0] == 0
    assert list(read_houses(new)) == list(read_houses(tmp_path / "out"))
    assert names(tmp_path / "new") == ["train-00000.png", "train-00001.png"]
    assert rlss("validate", new) == (0, "2 of 2 houses valid.\n", "")
    found = json.loads(rlss("evaluate", "--room", "bedroom", "--houses", new, "--json")[1])
    assert (found["episodes"], found["essentials_rate"]) == (1, 1)


def test_unknown_and_unselected_rooms_keep_their_objects(rlss, tmp_path):
    houses = [foreign(study(), kind) for kind in ("Garage", "Kitchen", "Office")]
    source, new = stream(tmp_path / "a.jsonl", *houses), tmp_path / "b.jsonl"
    code, _, err = rlss("furnish", source, "--room", "office", "--out", new)
    assert (code, err) == (
        0,
        f"{source}, line 1: room|2: left as it is, for its type 'garage' is unknown.\n",
    )
    assert [house["objects"] == houses[0]["objects"] for house in read_houses(new)] == [True, True, False]


def test_a_room_that_fails_keeps_its_objects_and_exits_1(rlss, tmp_path):
    plant = asset("plant", "Houseplant_11", 0.6, 0.6)
    house = foreign(room(plant, polygon=((0, 0), (0, 1.2), (1.2, 1.2), (1.2, 0))), "Bedroom")
    code, _, err = rlss("furnish", stream(tmp_path / "tiny.json", house), "--out", tmp_path / "out")
    assert code == 1 and "tiny.json: room|2: not furnished, and keeps its objects" in err
    assert next(read_houses(tmp_path / "out/tiny.json"))["objects"] == house["objects"]


@pytest.mark.parametrize(
    ("command", "result"),
    [
        ("furnish --out out", "Wrote 2 houses"),
        ("render --out a.png", "Drew 2 houses"),
        ("validate", "2 of 3"),
    ],
)
def test_a_bad_line_exits_2_and_the_rest_is_done(rlss, tmp_path, monkeypatch, command, result):
    monkeypatch.chdir(tmp_path)
    stream(tmp_path / "a.jsonl", export(study()), '{"walls": ', export(study()))
    code, out, err = rlss(*command.split(), "a.jsonl")
    assert code == 2 and result in out and err.startswith("error: a.jsonl, line 2, column")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("furnish a.json --out .", "a.json is an input"),
        ("furnish b.jsonl --out b.jsonl --overwrite", "b.jsonl is an input"),
        ("furnish . --out b.jsonl --overwrite", "b.jsonl is an input"),
        ("furnish a.json --out c.json", "Name a folder"),
        ("furnish a.json --out c --gif", "Use --png"),
        ("evaluate --room office --houses b.jsonl", "holds no office"),
    ],
)
def test_bad_arguments_change_nothing(rlss, tmp_path, monkeypatch, command, message):
    monkeypatch.chdir(tmp_path)
    files = [stream(tmp_path / name, export(study())) for name in ("a.json", "b.jsonl")]
    code, _, err = rlss(*command.split())
    assert code == 2 and message in err and names(tmp_path) == ["a.json", "b.jsonl"]
    assert [next(read_houses(file)) for file in files] == [export(study())] * 2


def test_render_draws_the_first_houses(rlss, tmp_path):
    source = stream(tmp_path / "a.jsonl", *[export(study())] * 3, "not reached")
    code, _, err = rlss("render", source, "--limit", 2, "--size", 100, "--out", tmp_path / "a.png")
    assert code == 0 and "the first 2 houses" in err
    with Image.open(tmp_path / "a.png") as sheet:
        assert sheet.size == (200, 100)


@needs_shared
def test_the_old_schema_and_holodeck_are_read_and_their_limits_named(rlss, tmp_path):
    other = SHARED / "houses/other"
    code, out, _ = rlss("validate", other / "schema-0.0.1.json")
    assert code == 1 and "AI2-THOR 5 loads only '1.0.0'" in out and "rlss_env.upgrade" in out
    code, _, err = rlss("render", other, "--out", tmp_path / "a.png")
    assert code == 0 and "left out 32 objects" in err
    assert json.loads(rlss("evaluate", "--room", "living_room", "--houses", other, "--json")[1])["episodes"] == 2
