"""`import rlss`."""

import json
import subprocess
import sys
import tomllib
import warnings

import numpy as np
import pytest
import shapely
from PIL import Image

import rlss
import rlss_env
from plan_files import write_ifc
from rlss import InputError
from rlss_cli import main
from support import ROOT

FLAT = ROOT / "examples/flat.json"
SQUARE = {"room_type": "bedroom", "polygon": [[0, 0], [0, 4], [4, 4], [4, 0]], "doors": [[[0.2, 0], [1.0, 0]]]}
PIANO = {"category": "piano", "center": [2.5, 3.7], "size": [1.4, 0.5, 1.2], "yaw": 180}


def written(path, data):
    path.write_text(json.dumps(data))
    return path


def test_furnish_gives_what_the_command_gives(tmp_path):
    flat = rlss.furnish(rlss.load(FLAT))
    assert main(["furnish", str(FLAT), "--whole", "--format", "scene", "--out", str(tmp_path)]) == 0
    assert rlss.load(tmp_path / "flat.json") == flat and rlss.validate(flat) == []
    assert {piece.asset_id.partition(":")[0] for piece in flat.pieces} == {"real"} and flat.find(room="hall")


def test_houses_are_those_of_the_command_at_real_scale(tmp_path):
    assert (
        main(["houses", "--count", "2", "--seed", "3", "--scale", "real", "--format", "scene", "--out", str(tmp_path)])
        == 0
    )
    houses = list(rlss.houses(2, seed=3))
    assert houses == [rlss.load(tmp_path, home=number) for number in range(2)]
    assert list(rlss.houses(seed=3, start=1)) == houses[1:]
    assert {room.standard for house in houses for room in house.rooms if room.pieces} == {"real"}


def test_wishes():
    [house] = rlss.houses(require=["desk"], exclude=["plant"])
    mine = rlss.furnish(
        rlss.load(FLAT), require=["armchair:2"], exclude=["bin"], brief=ROOT / "examples/flat-wishes.toml"
    )
    assert house.find("desk") and not house.find("plant") and len(mine.find("armchair")) >= 2 and not mine.find("bin")


def test_furnishing_again_replaces_all_but_what_is_fixed_or_kept(flat):
    [sofa], [bed] = flat.find("sofa"), flat.find("double_bed", room="parents")
    corner = flat.free_floor(0.3).intersection(shapely.Polygon(flat.rooms[4].outline.polygon)).point_on_surface()
    mine = flat.add("plant", corner.coords[0], size=(0.3, 0.3, 1), id="fern")
    again = rlss.furnish(mine, seed=1, keep=["couch", bed.id])
    assert [again.find(x.id)[0].center for x in (sofa, bed, *mine.find("fern"))] == [
        sofa.center,
        bed.center,
        corner.coords[0],
    ]
    assert again.find("fern")[0].fixed and len(again.find("double_bed", room="parents")) == 1
    assert again.find(room="child") != flat.find(room="child")
    assert rlss.furnish(flat, seed=1) == rlss.furnish(rlss.load(FLAT), seed=1)


def test_the_objects_of_a_rooms_file_stay_and_those_of_a_scene_go_with_a_warning(tmp_path):
    typed = rlss.load(written(tmp_path / "rooms.json", [SQUARE | {"objects": [PIANO]}]))
    assert rlss.furnish(rlss.furnish(typed), seed=1).find("piano-1")[0].center == (2.5, 3.7)
    scene = rlss.load(written(tmp_path / "scene.json", {"version": 2, "rooms": [SQUARE | {"objects": [PIANO]}]}))
    with pytest.warns(UserWarning, match="these were replaced: piano. Name them in `keep`"):
        assert rlss.furnish(scene).find("piano-1") == []
    assert rlss.furnish(scene, keep="all").find("piano-1")


def test_a_run_furnishes_the_rooms_of_its_type(flat):
    run = ROOT / "tests/stored/v2/run"
    kind = tomllib.loads((run / "config.toml").read_text())["room"]
    house = rlss.furnish(rlss.load(FLAT), agent=run, catalog="real")
    assert house.find(room=kind) != flat.find(room=kind) and all(room.pieces for room in house.rooms)


def test_load_reads_every_kind_of_file(flat, tmp_path):
    for name, format in (("a.JSON", None), ("thor.json", "thor"), ("a.jsonl.gz", None)):
        with warnings.catch_warnings(record=True, action="always") as said:
            rlss.save(flat, tmp_path / name, format=format)
        kept, notes = [x.id for x in rlss.load(tmp_path / name).pieces], " ".join(str(x.message) for x in said)
        named = [x for x in flat.pieces if format and x.id not in kept and x.category in notes.partition("Left out")[2]]
        assert kept == [x.id for x in flat.pieces if x not in named] and len(named) <= 1
    assert "walls" in json.loads((tmp_path / "thor.json").read_text()) and rlss.load(tmp_path / "a.JSON") == flat
    write_ifc(tmp_path / "a.ifc")
    with pytest.warns(UserWarning):
        assert len(rlss.load(tmp_path / "a.ifc").rooms) > 1
    assert rlss.load(FLAT, types={"child": "office"}).rooms[3].outline.room_type == "office"


def test_a_file_of_several_homes(tmp_path):
    path = written(
        tmp_path / "two.json", [SQUARE | {"home": "Up stairs", "id": "a"}, SQUARE | {"home": "down", "id": "b"}]
    )
    with pytest.warns(UserWarning, match="several homes.*Pass `home=` for 'down'"):
        assert rlss.load(path).rooms[0].outline.id == "a"
    assert [rlss.load(path, home=home).rooms[0].outline.id for home in ("Up stairs", "down", 1)] == ["a", "b", "b"]
    with pytest.raises(InputError, match=r"has no home 'attic'.*'down'"):
        rlss.load(path, home="attic")


def test_save_goes_by_the_ending(flat, tmp_path):
    starts = {"a.glb": b"glTF", "a.html": b"<!", "a.xml": b"<", "a.png": b"\x89PNG", "a.json": b'{\n  "version": 2'}
    for name, start in starts.items():
        rlss.save(flat, tmp_path / "new" / name)
        assert (tmp_path / "new" / name).read_bytes().startswith(start)
    assert (np.asarray(Image.open(tmp_path / "new/a.png")) == rlss.draw(flat)).all()
    assert (rlss_env.draw_plan(flat, size=900) == rlss.draw(flat)).all()
    with warnings.catch_warnings(record=True, action="always") as said:
        rlss.save(rlss.houses(2), tmp_path / "set.jsonl", format="thor")
    assert any("things inside are left out" in str(x.message) for x in said)
    assert not any("milk_carton" in str(x.message) for x in said)
    assert ["walls" in each for each in rlss_env.read_houses(tmp_path / "set.jsonl")] == [True, True]


def test_photograph(flat):
    photos = list(rlss.photograph(flat, {"views": 5, "size": "64x48"}, views=2, quality="draft"))
    assert [photo.rgb.shape for photo in photos] == [(48, 64, 3)] * 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda house: rlss.load("absent.json"), "absent.json: no such file"),
        (lambda house: rlss.save(house, "a.obj"), "Cannot tell the format of a.obj"),
        (lambda house: rlss.save(house, "a.glb", format="thor"), "does not suit a.glb"),
        (lambda house: rlss.save(house, "a.json", format="fbx"), "Choose from"),
        (lambda house: rlss.save([house], "a.json"), "holds one house"),
        (lambda house: rlss.save(house, "a.json", catalog="real"), "3D models"),
        (lambda house: rlss.save("a.json", house), "Give the house first"),
        (lambda house: rlss.draw(house, "a.jpg"), "ends in .png"),
        (lambda house: rlss.furnish("flat.json"), "Read it with `rlss.load` first"),
        (lambda house: rlss.furnish(house, keep=["soffa"]), "Did you mean 'sofa'"),
        (lambda house: rlss.furnish(house, seed=-1), "Give 0 or more"),
        (lambda house: rlss.houses(spec="palace"), "palace"),
    ],
)
def test_bad_arguments(flat, call, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        call(flat)
    assert list(tmp_path.iterdir()) == []


def test_furnishing_needs_no_torch():
    script = f"import rlss, sys; rlss.validate(rlss.furnish(rlss.load({str(FLAT)!r}))); print('torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "False\n"
