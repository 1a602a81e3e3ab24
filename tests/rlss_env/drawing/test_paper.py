"""Plans to scale, as they come out of a printer."""

import json
import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pypdfium2
import pytest
import shapely
from msgspec.structs import replace

import rlss as front_door
from rlss_env import House, Room, make_outline
from rlss_env._drawing import Canvas, Vectors, View
from rlss_env._drawing.labels import labels_of
from rlss_env._drawing.paper.page import MEASURES
from rlss_env._drawing.paper.schedule import rows_of
from rlss_env._drawing.paper.storeys import storeys_of
from rlss_env._drawing.plan import paint_rooms
from rlss_env._drawing.upright import turned
from rlss_env._geometry import plan_shapes
from rlss_studio._wording import room_names

BY = "\N{MULTIPLICATION SIGN}"


def room(width=4.1, depth=3.2, id="bedroom"):
    house = House((Room(make_outline([(0, 0), (0, depth), (width, depth), (width, 0)], id=id)),))
    return house.add("desk", (1, 2.8), size=(1.27, 0.61, 0.74), id="desk").add("mug", on="desk")


def pages_of(path):
    """The size of each page in millimetres, its text, and its picture with 4 pixels to the millimetre."""
    with pypdfium2.PdfDocument(path) as pdf:
        return [
            (
                sorted(round(side * 25.4 / 72) for side in page.get_size()),
                page.get_textpage().get_text_range(),
                np.array(page.render(4 * 25.4 / 72).to_pil().convert("L")),
            )
            for page in pdf
        ]


def runs_of(is_dark, least):
    ends = np.flatnonzero(np.diff(is_dark, prepend=False, append=False)).reshape(-1, 2) / 4
    return ends[np.ptp(ends, axis=1) > least]


@pytest.mark.parametrize(
    ("width", "units", "turn", "paper", "ratio", "words"),
    [
        (4.1, "metric", 0, [210, 297], 50, [f"4.10 {BY} 3.20", "13.1 m²", f"Desk 127 {BY} 61 {BY} 74"]),
        (15, "metric", 17, [297, 420], 50, ["15.00", "Turned 17°"]),
        (22, "metric", 0, [210, 297], 100, ["22.00"]),
        (4.1, "imperial", 0, [216, 279], 48, ["13'-5\"", "141 sq ft", f"50 {BY} 24 {BY} 29", '1/4" = 1\'-0"']),
    ],
)
def test_a_ruler_agrees_with_the_stated_scale_and_with_the_bar(tmp_path, width, units, turn, paper, ratio, words):
    front_door.save(House((turned(room(width).rooms[0], turn),)), tmp_path / "a.pdf", units=units)
    [(size, text, picture)] = pages_of(tmp_path / "a.pdf")
    assert size == paper and f"1:{ratio}" in text and "Mug" not in text and all(x in text for x in words), text
    rows = [runs for row in picture[: -28 * 4] < 110 if len(runs := runs_of(row, 120 / ratio)) == 2]
    inside = np.median([runs[1, 0] - runs[0, 1] for runs in rows])
    assert inside == pytest.approx(width * 1000 / ratio, abs=0.3)
    [last], name = re.findall(r"(\d+) (?:m|ft)\b(?!²)", text)[-1:], {"metric": 1000, "imperial": 304.8}[units]
    bar = max(np.ptp(runs) for row in picture[-20 * 4 : -13 * 4] < 200 if len(runs := runs_of(row, 8)))
    assert bar == pytest.approx(int(last) * name / ratio, abs=0.7)


def test_rooms_of_one_name_are_numbered_as_in_the_studio(tmp_path):
    squares = [[(x, 0), (x, 3), (x + 3, 3), (x + 3, 0)] for x in (0, 3.1, 6.2)]
    kinds = "bedroom", "office", "bedroom"
    house = House(tuple(Room(make_outline(squares[k], id=f"room-{k}", room_type=x)) for k, x in enumerate(kinds)))
    front_door.save(house, tmp_path / "a.pdf")
    [(_, text, _)] = pages_of(tmp_path / "a.pdf")
    assert [text.count(name.upper()) for name in room_names(house).values()] == [2, 2, 2], text


def test_an_svg_has_its_true_size_and_any_text_is_kept_as_text(tmp_path):
    house = room(id="<b>$x^$ \u5bdd\u5ba4 \u0633\u0631\u064a\u0631 \u0378\U00013000\ud800\0")
    front_door.save(house, tmp_path / "a.SVG")
    root = ElementTree.parse(tmp_path / "a.SVG").getroot()
    assert (root.get("width"), root.get("height")) == ("297mm", "210mm") and "<B>$X^$ \u5bdd\u5ba4" in "".join(
        root.itertext()
    )
    with pytest.warns(UserWarning, match="No font here has the characters .*\U00013000"):
        front_door.save(house, tmp_path / "a.pdf")
    assert "<B>$X^$" in pages_of(tmp_path / "a.pdf")[0][1]


def test_another_process_writes_the_same_bytes(tmp_path):
    front_door.save(room(), tmp_path / "a.json")
    front_door.save(front_door.load(tmp_path / "a.json"), tmp_path / "a.pdf")
    command = [sys.executable, "-m", "rlss_cli", "render", tmp_path / "a.json", "--out", tmp_path / "b/a.pdf"]
    subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": "7", "SOURCE_DATE_EPOCH": "99"})
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b/a.pdf").read_bytes()


def test_each_storey_has_a_page_and_a_long_list_gets_its_own(tmp_path):
    [below] = room().rooms
    many = tuple(front_door.Piece("box", (1, 1), (0.5, 0.3, 1 + k / 100), 0) for k in range(200))
    above = Room(replace(below.outline, id="attic", level=1), many)
    front_door.save(House((below, above)), tmp_path / "a.pdf")
    first, second, third = (text for _, text, _ in pages_of(tmp_path / "a.pdf"))
    assert "ground floor" in first and "ATTIC" in second and "200 Box" in third and "3 of 3" in third


def test_a_rooms_file_is_printed_as_a_home_unless_its_rooms_overlap(tmp_path, rlss):
    for shift, count in ((3.1, 1), (0, 2)):
        rooms = [{"room_type": "office", "polygon": [[x, 0], [x, 3], [x + 3, 3], [x + 3, 0]]} for x in (0, shift)]
        (tmp_path / "rooms.json").write_text(json.dumps(rooms))
        assert rlss("render", tmp_path / "rooms.json", "--out", tmp_path / "a.pdf")[0] == 0
        assert len(pages_of(tmp_path / "a.pdf")) == count


def test_labels_never_hide_furniture_or_each_other():
    for house in front_door.houses(3, seed=3, clutter="low", effort=1):
        [storey] = storeys_of(house.rooms, 0)
        blank = [""] * len(house.rooms)
        keys = rows_of(storey, blank, MEASURES["metric"])[1]
        printed = storey.annotate(View(Vectors(2000), (500, 0), 56.7, 0.5), [["4.10", "13 m²"]] * len(blank), keys)
        assert len(printed) == len(keys) + len(house.rooms)
        shell, view = paint_rooms(Canvas(400, 400), house.rooms, (0, 0, 400, 400))
        drawn = labels_of(view, house.rooms, shell, 9, False)
        for labels, pieces in ((printed, [x for each in storey.pieces for x in each]), (drawn, house.pieces)):
            furniture = shapely.union_all(plan_shapes([x for x in pieces if x.category != "rug"]))
            boxes = shapely.union_all([label.box for label in labels])
            assert labels and boxes.intersection(furniture).area < 1e-9
            assert boxes.area == pytest.approx(sum(label.box.area for label in labels))


@pytest.mark.parametrize("whole", [[], ["--whole"]])
def test_furnish_writes_alternatives_and_a_sheet_that_compares_them(tmp_path, rlss, whole):
    given = {
        "id": "a",
        "room_type": "bedroom",
        "polygon": [[0, 0], [0, 4], [4, 4], [4, 0]],
        "doors": [[[0.2, 0], [1, 0]]],
    }
    (tmp_path / "a.json").write_text(json.dumps([given]))
    command = ["furnish", tmp_path / "a.json", *whole, "--format", "scene", "--out"]
    assert rlss(*command, tmp_path / "one")[0] == rlss(*command, tmp_path / "out", "--count", 3)[0] == 0
    files = [(tmp_path / f"out/a-{k}.json").read_bytes() for k in (1, 2, 3)]
    assert files[0] == (tmp_path / "one/a.json").read_bytes() and len(set(files)) == 3
    [(_, text, _)] = pages_of(tmp_path / "out/alternatives.pdf")
    assert all(f"a-{k}" in text for k in (1, 2, 3)) and re.search("(?i)wide routes|meets every", text)
