"""Files of the fourth release. Later releases must read them: never edit or remake them."""

import json
import shutil

import pytest

import agents
import rlss as front_door
from rlss_studio._work import Work
from support import ROOT

V4 = ROOT / "tests/stored/v4"


def test_a_room_by_the_tape_measure():
    outline = front_door.load(V4 / "tape.json").rooms[0].outline
    [door], [window] = outline.doors, outline.windows
    assert outline.area == pytest.approx(10.8) and {door.start, door.end} == {(0.3, 0), (1.15, 0)}
    assert {window.start, window.end} == {(1, 3), (2.2, 3)}


def test_a_house_with_contents_and_a_look(tmp_path):
    house = front_door.load(V4 / "lived-in.json")
    inside = sorted(piece.category for piece in house.pieces if piece.relation == "in")
    assert (house.look, len(house.pieces), inside) == (
        869470,
        26,
        ["book", "book", "socks", "spectacles", "tissue_box"],
    )
    front_door.save(house, tmp_path / "again.json")
    assert front_door.load(tmp_path / "again.json") == house


def test_work_from_the_studio(tmp_path):
    pytest.importorskip("starlette")
    for path in V4.glob("guest.studio.*"):
        shutil.copy(path, tmp_path)
    draft = Work(tmp_path / "guest.studio.json", None).draft
    notes = draft.notes
    assert (notes.units, notes.goal, notes.locked_rooms) == ("imperial", "spacious", ("guest",))
    assert (notes.wishes[0].text, notes.own[0].size, notes.picture.size) == ("a desk", (1.2, 0.4, 1.1), (12, 10))
    assert len(draft.home.pieces) == 18 and draft.image == (V4 / "guest.studio.picture.png").read_bytes()


def test_photographs_from_above_with_points_and_our_own_labels(rlss, tmp_path):
    assert rlss("photograph", V4 / "lived-in.json", "--settings", V4 / "photographs.toml", "--out", tmp_path)[0] == 0
    assert {x.name for x in V4.glob("photographs/*/*")} <= {x.name for x in tmp_path.glob("*/*")}
    old, new = (
        (folder / "lived-in/points.ply").read_bytes().partition(b"end_header")[0]
        for folder in (V4 / "photographs", tmp_path)
    )
    assert set(old.splitlines()) <= set(new.splitlines())
    assert "nightstand" in {x["name"] for x in json.loads((tmp_path / "coco.json").read_text())["categories"]}
    assert len(agents.PhotoDataset(V4 / "photographs")) == 1
