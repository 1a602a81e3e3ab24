"""Data sets of houses on a user's own plans."""

import json
import shutil
from collections import Counter

import pytest

import agents
import rlss as front_door
import rlss_env
from agents._pipelines.own_plans.reading import read_plans
from rlss_env._houses import Setup
from substructures import InputError
from support import ROOT

# Edition 1 is the quicker.
QUICK = "--edition", 1, "--format", "scene"


def room(home, kind, box, **more):
    x0, z0, x1, z1 = box
    return {
        "id": f"{home}-{kind}",
        "home": home,
        "room_type": kind,
        "polygon": [[x0, z0], [x0, z1], [x1, z1], [x1, z0]],
    } | more


def flat(name, width=4.0, **more):
    doors = [[[1, 0], [1.9, 0]], [[0, 0.3], [0, 1.1]]]
    radiator = {"category": "radiator", "center": [2, 3.94], "size": [1, 0.1, 0.6], "yaw": 180, "elevation": 0.1}
    piano = {"category": "piano", "center": [2, 2], "size": [1.5, 0.6, 1.2]}
    toilet = {"category": "toilet", "center": [-1.2, 2.25], "size": [0.4, 0.7, 0.8], "yaw": 180}
    return [
        room(name, "bedroom", (0, 0, width, 4), doors=doors, objects=[radiator, piano], **more),
        room(name, "bathroom", (-2.1, 0, -0.1, 2.6), objects=[toilet], **more),
    ]


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(*homes):
        (path := tmp_path / "plans.json").write_text(json.dumps([each for home in homes for each in home]))
        return path

    return written


def specs(path):
    return [rlss_env.to_house(each).spec for each in rlss_env.read_houses(path)]


@pytest.mark.parametrize("flags", [(), ("--format", "scene")])
def test_default_flags_give_valid_houses_that_name_their_plans(rlss, write, flags):
    path = write(flat("a"), flat("b", 5))
    assert rlss("houses", "--plans", path, "--count", 4, "--out", "out", *flags)[0] == rlss("validate", "out")[0] == 0
    assert sorted(specs("out")[:2]) == sorted(specs("out")[2:]) == ["plan:a", "plan:b"]
    houses = list(map(rlss_env.to_house, rlss_env.read_houses("out")))
    assert len({house.rooms[0].outline.area for house in houses}) == 4
    for house in houses:
        assert house.find("bed") and len(house.find("toilet")) == 1 and not house.find("piano")
        assert [piece.size for piece in house.find("radiator")] == [(1, 0.1, 0.6)]
    if flags:
        assert houses[3] == next(front_door.houses(1, start=3, plans=path))


def test_the_bytes_do_not_depend_on_workers_shards_or_the_folder(rlss, write, tmp_path):
    job = "houses", "--count", 4, *QUICK, "--plans"
    assert rlss(*job, write(flat("a"), flat("b", 5), flat("c", 6)), "--out", "all.jsonl")[0] == 0
    (tmp_path / "moved").mkdir()
    assert rlss(*job, shutil.move("plans.json", "moved"), "--shard", "1/2", "--workers", 2, "--out", "1.jsonl")[0] == 0
    assert (tmp_path / "1.jsonl").read_text().splitlines() == (tmp_path / "all.jsonl").read_text().splitlines()[2:]


def test_a_data_set_continues_only_with_the_same_plans(rlss, write):
    job = "houses", *QUICK, "--out", "out", "--plans"
    assert rlss(*job, write(flat("a")))[0] == 0
    assert "1 was there" in rlss(*job, "plans.json", "--count", 2)[1]
    code, _, err = rlss(*job, write(flat("a", 4.1)), "--count", 3)
    assert code == 2 and "other settings" in err


def test_houses_in_any_format_are_plans_too(rlss, write):
    assert rlss("houses", "--spec", "studio", "--scale", "real", "--edition", 1, "--out", "in/thin.jsonl.gz")[0] == 0
    front_door.save(front_door.load(write(flat("a"))), "in/thick.json")
    assert rlss("houses", "--plans", "in", "--count", 2, *QUICK, "--out", "out")[0] == rlss("validate", "out")[0] == 0
    assert sorted(specs("out")) == ["plan:thick", "plan:thin-00000"]


def test_faults_are_mended_and_a_hopeless_plan_is_named_once_and_left_out(rlss, write):
    sealed, untyped = [*flat("sealed"), room("sealed", "kitchen", (0, 4.1, 3, 7))], [room("untyped", "x", (0, 0, 4, 4))]
    faulty = [*flat("faulty"), room("faulty", "hallway", (4.1, 0, 4.4, 1), doors=[[[4.1, 0.1], [4.1, 0.9]]])]
    faulty[1]["objects"].append({"category": "shower", "center": [-0.55, 0.7], "size": [0.9, 1.2, 2]})
    heap = [*flat("heap"), room("heap", "office", (0, 0, 4, 4))]
    code, _, err = rlss("houses", "--plans", write(sealed, faulty, untyped, heap), "--count", 8, *QUICK, "--out", "out")
    assert code == rlss("validate", "out")[0] == 0 and specs("out") == ["plan:faulty"] * 8
    for said in (
        "'sealed' is left out",
        "no known type",
        "rooms overlap",
        "walk in: 'faulty-hallway'",
        "drawn: shower.",
    ):
        assert err.count(said) == 1, err
    bedroom, bathroom = front_door.load("out/house-000000.json").rooms
    assert len(bedroom.outline.doors) == 2 and [x.category for x in bathroom.pieces if x.fixed] == ["toilet"]
    code, _, err = rlss("houses", "--plans", write(sealed), "--out", "none")
    assert code == 2 and "no plan of the split train can be used" in err and "sealed-kitchen" in err


def test_wishes_are_met_or_the_command_stops(write):
    path = write(flat("a", 5))
    assert all(house.find("armchair") for house in front_door.houses(2, plans=path, require=["armchair"]))
    with pytest.raises(agents.HouseError, match=r"30 variants of the plans failed.*not met"):
        agents.write_houses("out", plans=write([room("a", "storage", (0, 0, 1, 1))]), require=["sofa"], edition=1)
    with pytest.raises(InputError, match="no house has such a room"):
        front_door.houses(plans=path, brief=rlss_env.Brief(rooms=(("office", rlss_env.make_brief(require=["desk"])),)))


def test_a_household_gets_the_plans_that_have_its_bedrooms_and_else_one_is_drawn(write):
    small = [room("small", "bedroom", (0, 0, 4, 4))]
    path = write(
        small, [each | {"units": "cm"} for each in json.loads((ROOT / "examples/flat.json").read_text())["rooms"]]
    )
    with pytest.warns(UserWarning, match="'small' is left out: it has 1 bedroom, and the household needs 2"):
        houses = list(front_door.houses(2, plans=path, household="1 couple, 1 child"))
    assert [house.household for house in houses] == ["1 couple, 1 child"] * 2
    assert next(front_door.houses(plans=ROOT / "examples/flat.json")).household


def test_splits_share_no_plan_nor_copy_nor_group_if_there_are_enough(write):
    def names(path, split, notes):
        return [plan.name for plan in read_plans(path, Setup(1), split, None, notes).plans]

    homes = [flat(f"{k}{x}", 4 + k + (x == "b") / 2, split_group=k) for k in range(10) for x in "ab"]
    path = write(*homes, *(flat(f"{k}copy", 4 + k) for k in range(10)))
    found = [Counter(name[0] for name in names(path, split, [])) for split in ("train", "val", "test")]
    assert list(map(len, found)) == [8, 1, 1] and {n for each in found for n in each.values()} == {3}
    assert len(sum(found, Counter())) == 10
    assert len(names(write(*homes[:9]), "test", notes := [])) == 9 and "same plans as train" in notes[0]


def test_house_json_of_two_storeys_resumes_and_is_replaced_like_any(rlss, tmp_path):
    """The plan is a flat on levels 3 and 4, which a data set moves to the ground."""
    data = json.loads((ROOT / "examples/two-storeys.json").read_text())
    data["rooms"] = [each | {"level": 3 + each.get("level", 0)} for each in data["rooms"]]
    (plans := tmp_path / "plans.json").write_text(json.dumps(data))
    command, out = ("houses", "--plans", plans, "--count", 2, "--edition", 1, "--out"), tmp_path / "out"
    code, _, said = rlss(*command, out)
    files = {path.name: path.read_bytes() for path in sorted(out.glob("house-*"))}
    assert code == 0 and said.count("House JSON holds one storey") == 1 and rlss("validate", out)[0] == 0
    assert list(files) == [f"house-00000{number}-level-{level}.json" for number in (0, 1) for level in (0, 1)]
    for level in (0, 1):
        (out / f"house-000001-level-{level}.json").unlink()
        assert "Wrote 1 house" in rlss(*command, out)[1]
        assert {path.name: path.read_bytes() for path in out.glob("house-*")} == files
    assert rlss(*command, tmp_path / "a.jsonl")[0] == 0
    assert list(rlss_env.read_houses(tmp_path / "a.jsonl")) == list(map(json.loads, files.values()))
    assert "--overwrite" in rlss(*command, out, "--format", "scene")[2]
    assert rlss(*command, out, "--format", "scene", "--overwrite")[0] == 0
    assert [path.name for path in sorted(out.glob("house-*"))] == ["house-000000.json", "house-000001.json"]
    house = front_door.load(out / "house-000000.json")
    assert house.levels == {0: 0, 1: 2.75} and house.ceiling_height == 2.5
