"""What users type, and what they are told."""

import json
import shutil
import subprocess

import pytest

import rlss as front_door
import rlss_env
from rlss_studio._wishes import key_of
from rlss_studio._wording import plain
from substructures import InputError
from support import ROOT


def test_wishes_may_be_polite_and_a_refusal_says_how_to_go_on():
    meant = {
        "I'd like a piano.": ("require", "a piano"),
        "no rugs please": ("exclude", "rugs"),
        "we don't want a TV": ("exclude", "TV"),
        "Please put the desk by the window!": ("relations", "the desk by the window"),
    }
    assert {text: key_of(text) for text in meant} == meant
    remedies = {
        "wardobe near door": "Did you mean 'wardrobe'",
        "bed not under window": "Say where it should be",
        "a desk and a chair": "one wish at a time",
        "a reading nook": "A wish names a piece",
    }
    for text, remedy in remedies.items():
        with pytest.raises(InputError, match=remedy):
            key_of(text)


def test_messages_name_no_flag_and_no_agent():
    scan = {"id": "room-1", "room_type": "bedroom", "polygon": [[0, 0], [0, 3], [3, 3], [3, 0]]}
    house = rlss_env.to_house(
        {"version": 2, "rooms": [scan | {"doors": [[[1, 0], [2, 0]]]}, scan | {"id": "room-2", "level": 1}]}
    )
    [fault] = [x.message for x in front_door.validate(house) if x.severity == "error"]
    assert plain(f"geometry error: {fault} (room 'room-2')", house).startswith("Bedroom 2: Nobody can get into")
    assert plain("stairs-1 is here.", house.add("stairs", (1, 1), size=(1, 2, 2))) == "The staircase is here."
    with pytest.raises(InputError) as error:
        house.add("harp", (1, 1))
    assert "under Wishes" in plain(str(error.value), house)
    assert plain("a.dxf: It is taken for a hall. --type corrects that.", None).endswith(
        "Select the room to change that."
    )


def test_messages_lose_their_ids_and_coordinates():
    house = front_door.load(ROOT / "examples/flat.json").add("coffee table", (2, 7))
    said = "$.rooms[0]: coffee_table-1 (coffee_table) overlaps the double_bed at (1.00, -2.50) in my_file.json."
    assert plain(said, house) == "The coffee table overlaps the double bed in my_file.json."


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
def test_lengths_are_read_as_people_type_them():
    metric = {
        "3.2": 3.2,
        "3,2 m": 3.2,
        "320": 3.2,
        "320CM": 3.2,
        "3200 mm": 3.2,
        "3m20": 3.2,
        "10'6\"": 3.2004,
        "4100": 4.1,
    }
    metric |= {
        "10 ft 6 1/2 in": 3.2131,
        "10'-6\"": 3.2004,
        "10\N{RIGHT SINGLE QUOTATION MARK} 6": 3.2004,
        "3,200 mm": 3.2,
    }
    metric |= dict.fromkeys(["", "-3", "3 cats", "1/0", "3 4", "abc"])
    source = (ROOT / "rlss_studio/page/lengths.js").read_text()
    script = f"{source}\nconst texts = {json.dumps(list(metric))};"
    script += 'console.log(JSON.stringify([texts.map((x) => parseLength(x, "metric")),'
    script += 'parseLength("10.5", "imperial"), formatLength(3.6576, "imperial"),'
    script += 'parseLength("11-6", "imperial"), inUnits("9.3 m², 0.3048 m", "imperial")]))'
    read = json.loads(
        subprocess.run(["node", "--input-type=module", "-e", script], capture_output=True, check=True).stdout
    )
    assert read == [list(metric.values()), 3.2004, "12' 0\"", 3.5052, "100 sq ft, 1' 0\""]
