"""`plan_svg`: the contract that a page relies on."""

import re
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace

from rlss_env import House, Room, make_outline, plan_svg
from substructures import InputError


def flat(id="Anna's <room>"):
    below = make_outline([(0, 0), (0, 3), (4, 3), (4, 0)], [[(0.2, 0), (1, 0)]], id=id)
    house = House((Room(below), Room(replace(below, id="attic", level=1))))
    house = house.add("desk", (3, 2.5), yaw=90, id='desk "1"').add("rug", (2, 1.5), id="rug")
    return house.add("table_lamp", on='desk "1"', id="lamp").add("mug", on='desk "1"')


def test_the_groups_ids_and_units_are_those_of_the_contract():
    root = ElementTree.fromstring(text := plan_svg(flat()))
    floors, pieces, _, labels = root
    assert [group.get("class") for group in root] == ["floors", "pieces", "shell", "labels"]
    assert [(x.get("class"), x.get("data-id")) for x in floors] == [("room", "Anna's <room>")]
    assert [x.get("data-id") for x in pieces] == ["rug", 'desk "1"', "lamp"]
    assert pieces[1][0].get("transform") == "translate(3 -2.5) rotate(90)"
    corners = [float(x) for x in re.findall(r"[-\d.]+", floors[0][0].get("d"))]
    assert set(zip(corners[::2], corners[1::2], strict=True)) == {(0, 0), (0, -3), (4, -3), (4, 0)}
    assert " ".join(x.text for x in labels) == "ANNA'S <ROOM> 12.0 m²"
    left, top, width, height = map(float, root.get("viewBox").split())
    assert left < 0 and top < -3 and left + width > 4 and top + height > 0
    assert "style" not in text


def test_an_edit_changes_only_its_piece_and_a_level_only_shows_its_own():
    house = flat("a\0\ud800\n\u5bdd\u5ba4")
    before, after = (ElementTree.fromstring(plan_svg(x))[1] for x in (house, house.move("rug", (1.5, 1.5))))
    same = [ElementTree.tostring(a) == ElementTree.tostring(b) for a, b in zip(before, after, strict=True)]
    assert same == [False, True, True]
    floors, pieces, *_ = ElementTree.fromstring(plan_svg(house, level=1))
    assert [x.get("data-id") for x in floors] == ["attic"] and not len(pieces)
    labels = "".join(
        ElementTree.fromstring(plan_svg(house, level=1, units="imperial", names={"attic": "Den"})).itertext()
    )
    assert "DEN" in labels and "sq ft" in labels
    with pytest.raises(InputError, match=r"No room is on level 2. Give one of 0, 1"):
        plan_svg(house, level=2)
