"""A released edition never changes, whatever is added after it."""

import json
import os
import shutil
import subprocess
import sys

import gymnasium
import pytest

import agents
import rlss_env
from episode_digests import digests
from substructures import InputError, load_rule_book, newest_edition, read_rule_book, room_types
from substructures._catalogs import load_catalog
from support import ROOT

STORED = ROOT / "tests/stored/v1"
EPISODES = [case for path in sorted(STORED.parent.glob("*/episodes.json")) for case in json.loads(path.read_text())]
NEXT = newest_edition() + 1


@pytest.mark.filterwarnings("ignore:.*is out of date")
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


def test_a_new_edition_works_and_changes_no_earlier_one(tmp_path):
    """Adds an edition to a copy of the packages, as a maintainer would, and runs `with_a_new_edition.py` on it."""
    for package in ("substructures", "agents"):
        shutil.copytree(ROOT / package, tmp_path / package)
    folder = shutil.copytree(tmp_path / "substructures/rules/v0", tmp_path / f"substructures/rules/v{NEXT}")

    def edit(name, old, new):
        text = (folder / name).read_text(encoding="utf-8")
        assert old in text
        (folder / name).write_text(text.replace(old, new, 1), encoding="utf-8")

    for room in room_types():
        edit(f"{room}.toml", "edition = 0", f"edition = {NEXT}")
    # The new category takes THOR models and an alias from old ones. The double bed's clearance changes too.
    chest = '[categories.sea_chest]\nthor = { type = "Dresser" }\naliases = ["bed"]\n'
    edit("shared/catalog.toml", "[categories.double_bed]", f"{chest}[categories.double_bed]")
    edit("shared/catalog.toml", "clearance = 0.45", "clearance = 0.2")
    edit("shared/placement.toml", "[poses]\n", '[poses]\nsea_chest = [{ at = "anywhere" }]\n')
    edit("bedroom.toml", "[maximum]\n", "[maximum]\nsea_chest = 1\n")
    edit("bedroom.toml", "[substructures]\n", '[substructures]\nsea_chest = { anchor = "sea_chest" }\n')
    shutil.copy(folder / "office.toml", folder / "box_room.toml")
    edit("box_room.toml", '"office"', '"box_room"')

    checks = ROOT / "tests/editions/with_a_new_edition.py"
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--basetemp", tmp_path / "inner", checks],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
