"""A file of a kind that we do not read is named as such, and one bad room or home never stops the rest of a file."""

import io
import json
import zipfile

import pytest
from PIL import Image

import rlss as front_door
import rlss_env


def picture(kind):
    Image.new("RGB", (4, 4)).save(file := io.BytesIO(), kind)
    return file.getvalue()


def archive(name):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as packed:
        packed.writestr(name, b"\0")
    return file.getvalue()


FOREIGN = {
    **{kind: picture(kind) for kind in ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WebP", "PDF")},
    "SVG": b"<?xml version='1.0'?>\n<!-- plan -->\n<svg xmlns='x'/>",
    "DXF": b"999\r\nmade by hand\r\n  0\r\nSECTION\r\n  2\r\nHEADER\r\n",
    "DWG": b"AC1032\0\0\0\0\0\xff",
    "SketchUp": b"\xff\xfe\xff\x0e" + "SketchUp Model".encode("utf-16-le"),
    "USDZ": archive("Room.usda"),
    "OBJ": b"# scan\nmtllib a.mtl\nv 0 0 0\n",
}


@pytest.mark.parametrize("kind", FOREIGN)
def test_a_foreign_file_is_recognised_by_its_content(kind, tmp_path):
    (path := tmp_path / "plan.json").write_bytes(FOREIGN[kind])
    with pytest.raises(ValueError, match=rf"plan.json: this is an? {kind}\b.* rooms file"):
        front_door.load(path)


@pytest.mark.parametrize("name", ["plan.png", "plan.sh3d", "plan.ifc", "plan.jsonl"])
def test_every_command_says_what_to_do_with_a_picture(name, tmp_path, rlss):
    (path := tmp_path / name).write_bytes(FOREIGN["PNG"])
    commands = [(each, "--out", tmp_path / "out") for each in ("furnish", "convert", "photograph", "graph")]
    commands += [("render", "--out", tmp_path / "a.png"), ("validate",), ("calibrate", "--room", "bedroom")]
    for command, *flags in commands:
        code, _, said = rlss(command, path, *flags)
        assert code == 2 and "a PNG picture" in said and f"rlss studio {path}" in " ".join(said.split()), command


def room(id, home, side=3.5, **more):
    polygon, bed = [[0, 0], [0, side], [side, side], [side, 0]], {"center": [2, 2.45], "size": [1.6, 2, 0.6]}
    keys = (
        {"doors": [[[0.1, 0], [0.9, 0]]], "objects": [{"category": "double_bed", "yaw": 180} | bed]} if side > 1 else {}
    )
    return {"id": id, "home": home, "room_type": "bedroom", "polygon": polygon} | keys | more


def rooms_file(tmp_path, *rooms):
    (path := tmp_path / "rooms.json").write_text(json.dumps({"version": 1, "rooms": rooms}))
    return path


@pytest.mark.parametrize(
    ("command", "written"),
    [
        ("furnish --format scene", {"a.json", "b.json"}),
        ("furnish --format scene --whole", {"one.json", "two.json"}),
        ("convert", {"a.json", "b.json"}),
        ("convert --whole", {"one.json", "two.json"}),
        ("graph", {"a.toml", "b.toml"}),
    ],
)
def test_a_bad_room_is_reported_and_the_rest_is_written(command, written, tmp_path, rlss):
    bad = room("cupboard", "one", 0.42), room("typo", "two", units="furlongs")
    path = rooms_file(tmp_path, bad[0], room("a", "one"), bad[1], room("b", "two"))
    code, _, said = rlss(*command.split(), path, "--out", tmp_path / "out")
    assert code == 2 and {each.name for each in (tmp_path / "out").glob("[!.]*")} == written
    assert f"error: {path}: room 1 ('cupboard')" in said and "room 3 ('typo')" in said


def test_the_rest_is_drawn_and_loaded(tmp_path, rlss):
    path = rooms_file(tmp_path, room("cupboard", "one", 0.42), room("a", "one"))
    assert rlss("render", path, "--size", "64", "--out", tmp_path / "a.png")[0] == 2 and (tmp_path / "a.png").exists()
    with pytest.warns(UserWarning, match="cupboard.* left out"):
        assert [each.outline.id for each in front_door.load(path).rooms] == ["a"]
    report = rlss_env.convert_files(path, out=tmp_path / "out")
    assert (report.written, report.unreadable) == (1, 1)


def test_a_room_of_an_unknown_type_does_not_stop_the_others(tmp_path, rlss):
    path = rooms_file(tmp_path, room("cave", "one", room_type="grotto"), room("a", "one"))
    code, out, said = rlss("furnish", path, "--format", "scene", "--out", tmp_path / "out")
    assert code == 2 and "'grotto'" in said and "Wrote 1 room" in out and "Skipped 1 unreadable room" in out


@pytest.mark.parametrize(("flags", "expected", "name"), [((), 2, "a.json"), (("--whole",), 1, "two.json")])
def test_an_object_outside_its_room_does_not_stop_the_others(flags, expected, name, tmp_path, rlss):
    stray = room("stray", "one", objects=[{"category": "desk", "center": [90, 90], "size": [1, 1, 1]}])
    path = rooms_file(tmp_path, stray, room("a", "two"))
    code, _, said = rlss("furnish", path, *flags, "--format", "scene", "--out", tmp_path / "out")
    assert code == expected and "is outside the room" in said
    assert len(front_door.load(tmp_path / "out" / name).pieces) > 2


def test_a_wish_goes_to_a_room_whose_objects_are_sound(tmp_path, rlss):
    stray = room("stray", "one", objects=[{"category": "desk", "center": [90, 90], "size": [1, 1, 1]}])
    path = rooms_file(tmp_path, stray, room("a", "two"))
    flags = "--whole", "--only-wishes", "--require", "wardrobe", "--format", "scene", "--out", tmp_path / "out"
    code, _, said = rlss("furnish", path, *flags)
    assert (
        code == 1 and "Nothing is added there" in said and front_door.load(tmp_path / "out/two.json").find("wardrobe")
    )


def test_a_bad_home_does_not_hide_the_next(tmp_path, rlss):
    path = rooms_file(tmp_path, room("a", "twins"), room("a", "twins"), room("b", "good"))
    code, _, said = rlss("convert", path, "--whole", "--out", tmp_path / "out")
    assert code == 2 and "twins: two rooms have the id" in said and (tmp_path / "out/good.json").exists()
    assert front_door.load(path, home="good").rooms[0].outline.id == "b"
    with pytest.raises(ValueError, match="two rooms have the id"):
        front_door.load(path, home="twins")
