"""A released edition never changes, whatever is added after it."""

import json
import os
import shutil
import subprocess
import sys

import gymnasium
import msgspec
import pytest

import agents
import rlss_env
from episode_digests import digests
from substructures import InputError, load_rule_book, newest_edition, read_rule_book, room_types
from substructures._catalogs import load_catalog
from support import ROOT

STORED = ROOT / "tests/stored/v1"
EPISODES = [case for path in sorted(STORED.parent.glob("*/episodes.json")) for case in json.loads(path.read_text())]
# The editions of one room type follow each other, as they share their sampled rooms.
EPISODES.sort(key=lambda case: case["id"])
NEXT = newest_edition() + 1
# The sea chest takes THOR's models and an alias from older categories. The double bed's sizes and clearance change.
SHARED = {
    "placement.toml": '[poses]\nsea_chest = [{ at = "anywhere" }]',
    "real.toml": """[categories]
sea_chest = { type = "Dresser", sizes = [[1.1, 0.55, 0.9]], surface = "top", use = ["front"], clearance = 0.5, thor = { type = "Dresser" }, aliases = ["bed"] }
double_bed = { type = "Bed", sizes = [[1.44, 2.0, 0.9]], surface = 0.55, use = ["left", "right"], clearance = 0.2, head = 0.65 }
""",  # noqa: E501
}
RECORDS = {
    "categories.toml": """
[categories.sea_chest]
names = { en = ["sea chest", "sailors trunk"] }
tags = ["storage"]
label = "box"
symbol = "dresser"
model = "chest"

[categories.prayer_stool]
tags = ["seat"]
label = "chair"
symbol = "stool"
model = "stool"
stand_in = "stool"
sizes = [[0.5, 0.5, 0.8]]
""",
    "room_types.toml": f'\n[box_room]\nlike = "storage"\nedition = {NEXT}\nnames = {{ en = "box room" }}\n',
}


@pytest.mark.parametrize("case", EPISODES, ids=lambda case: "-".join([case["id"], *case["options"].values()]))
def test_episodes_are_those_of_the_release(case):
    assert digests(case["id"], case["options"]) == case["digests"]


def test_every_id_is_recorded():
    ids = {id for id in gymnasium.registry if id.startswith("RLSS/")}
    assert ids == {case["id"] for case in EPISODES}


@pytest.mark.parametrize("edition", range(NEXT))
def test_an_edition_names_itself_and_drops_nothing(edition):
    assert {load_rule_book(room, edition=edition).edition for room in room_types(edition=edition)} == {edition}
    before = max(edition - 1, 0)
    assert set(room_types(edition=before)) <= set(room_types(edition=edition))
    assert load_catalog(edition=before).categories.keys() <= load_catalog(edition=edition).categories.keys()


@pytest.mark.parametrize("edition", [-1, NEXT, "0", 0.5])
@pytest.mark.parametrize(
    "call", [load_rule_book, rlss_env.RoomEnv, rlss_env.RoomVectorEnv, agents.RoomVecEnv, agents.load_agent]
)
def test_an_unknown_edition_is_refused(call, edition):
    with pytest.raises(InputError, match=f"Unknown edition {edition!r}. The newest is {NEXT - 1}"):
        call("bedroom", edition=edition)


def test_a_rule_book_for_a_later_release_is_refused(tmp_path):
    (path := tmp_path / "rules.toml").write_text(f"edition = {NEXT}\n" + (STORED / "rules.toml").read_text())
    with pytest.raises(InputError, match=rf"rules\.toml: `edition` is {NEXT}.*Upgrade"):
        read_rule_book(path)


def test_a_run_finds_the_rule_book_that_it_keeps():
    assert agents.load_agent("reading_room", STORED / "run").rules == read_rule_book(STORED / "run/trained-rules.toml")


@pytest.mark.long
def test_a_new_edition_works_and_changes_no_earlier_one(tmp_path):
    """Adds an edition to a copy of its package, as a maintainer would, and runs `with_a_new_edition.py` on it."""
    shutil.copytree(ROOT / "substructures", tmp_path / "substructures")
    rules, data = tmp_path / "substructures/rules", tmp_path / "substructures/data"
    folder = shutil.copytree(rules / f"v{NEXT - 1}", rules / f"v{NEXT}", ignore=shutil.ignore_patterns("shared"))
    (folder / "shared").mkdir()
    for name, text in SHARED.items():
        (folder / "shared" / name).write_text(f"version = 1\nextends = true\n{text}")
    for name, text in RECORDS.items():
        (data / name).write_text((data / name).read_text(encoding="utf-8") + text, encoding="utf-8")
    shutil.copy(folder / "storage.toml", folder / "box_room.toml")
    for path in folder.glob("*.toml"):
        book = msgspec.toml.decode(path.read_bytes()) | {"edition": NEXT, "room_type": path.stem}
        if path.stem in ("bedroom", "box_room"):
            for key, value in (("maximum", 1), ("substructures", {"anchor": "sea_chest"}), ("usual", [1.0])):
                book[key] = {"sea_chest": value} | book.get(key, {})
        path.write_bytes(msgspec.toml.encode(book))

    checks = ROOT / "tests/editions/with_a_new_edition.py"
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--basetemp", tmp_path / "inner", checks],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
