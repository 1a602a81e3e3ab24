"""What fuzzing and oversized files have found."""

import gzip
import json
import shutil
import tomllib
from pathlib import Path
from random import Random

import numpy as np
import pytest
from properties import random_inputs
from properties.formats import STORED
from properties.mutation import as_json, as_toml

import agents
import rlss_env
from agents._grammar.model import read_grammar
from agents._grammar.trees import TreeSampler
from agents._pipelines.data_sets.sinks import open_sink
from agents._policies.checkpoint import read_checkpoint, write_checkpoint
from rlss_env._planning.search.impossible import contradict_each_other, exceeds_room
from rlss_env._planning.search.items import RoomVocabulary
from substructures import BackupWarning, InputError, load_rule_book
from substructures._catalogs.catalog import load_catalog
from substructures._files import parse_json
from support import errors_in, rectangle

ROOM = {"room_type": "office", "polygon": [[0, 0], [0, 4], [4, 4], [4, 0]], "doors": [[[0.2, 0], [1.2, 0]]]}
CHAIR = {"category": "chair", "center": [2, 2], "size": [0.5, 0.5, 0.9]}
OWN = "generate --rules rules.toml --catalog catalog.toml --agent greedy --out out"
COMMANDS = {
    "rooms.json": "furnish rooms.json --out out",
    "rules.toml": OWN,
    "catalog.toml": OWN,
    "training.toml": "train --config training.toml --out out",
    "grammar.json": "generate --agent grammar.json --out out",
}


@pytest.fixture(autouse=True)
def samples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path, dirs_exist_ok=True))


def changed(name, *path, to):
    """A sample's data, with `to` applied to the value at `path`. It is written in the sample's place too."""
    parse, write = (json.loads, as_json) if name.endswith(".json") else (tomllib.loads, as_toml)
    data = holder = {name: parse((STORED / name).read_text())}
    *lead, last = name, *path
    for key in lead:
        holder = holder[key]
    holder[last] = to(holder[last])
    Path(name).write_bytes(write(data[name]))
    return data[name]


def plus(**keys):
    return lambda table: table | keys


def times(count):
    return lambda items: items * count


@pytest.mark.parametrize(
    ("text", "message"),
    [
        pytest.param("{" + '"a":1,' * 500_001 + "}", "500,000 keys", id="keys"),
        pytest.param("[" + "1," * 2_000_001 + "1]", "2,000,000 values", id="values"),
        pytest.param('{"a": 1, "b": "\\u003a", "a": 2}', "'a' is given twice", id="an escaped colon hid a lost key"),
        pytest.param(f'["\\"", "{"9" * 400}", -{"8" * 400}]', "begins 8888", id="digits"),
    ],
)
def test_json_past_a_limit(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        parse_json(text, tmp_path)


def test_long_digits_that_are_no_large_number(tmp_path):
    assert parse_json(f'["{"9" * 400}", 0.{"5" * 400}, "\\u003A"]', tmp_path) == ["9" * 400, 5 / 9, ":"]


@pytest.mark.parametrize(
    ("name", "path", "change", "message"),
    [
        ("rooms.json", ("rooms", 0, "objects"), times(334), "1,002 objects, and the limit is 1,000"),
        ("rooms.json", ("rooms", 0), plus(**dict.fromkeys(map(str, range(1000)))), "keys, and the limit is 1,000"),
        ("rooms.json", ("rooms", 0, "id"), times(101), "id: expected text of length <= 1000"),
        ("rooms.json", ("rooms", 0, "polygon"), lambda ring: ring[:1] * 3000 + ring, "limit of 256 vertices"),
        ("rooms.json", ("rooms", 0, "objects", 0), plus(elevation=-3), "3 m below the floor"),
        ("rules.toml", ("room_type",), times(10), "`room_type` is longer than the limit of 100 bytes"),
        ("rules.toml", ("usual", "lectern"), times(121), "`usual.lectern` has 121 odds"),
        ("rules.toml", ("links", 0), plus(relation="run"), "cannot go under a reading_desk sideways"),
        ("rules.toml", ("links", 0), plus(sides=["left"], face="same"), "sideways"),
        ("rules.toml", ("links", 0), plus(jitter=60), "sideways"),
        ("catalog.toml", ("categories",), plus(**{f"c{k}": {} for k in range(253)}), "257, and the limit is 256"),
        ("catalog.toml", ("categories", "whiteboard"), plus(sizes=[[1, 0.002, 1]]), "under 0.01 m"),
        ("catalog.toml", ("categories", "lectern"), plus(use=["left"], head=0.5), "lectern.head: 0.5 m leaves no"),
        ("training.toml", (), plus(algo="ppo", envs=8192, rollout_steps=8192), "envs times rollout_steps is"),
        ("training.toml", (), plus(policy="cnn", buffer_size=10**7), "buffer_size is 10,000,000"),
        ("training.toml", (), plus(batch_size=2**20, width=4096), "batch_size times width is"),
        ("grammar.json", ("rooms", "bedroom"), plus(note="x" * 2**22), "limit of 4 MiB"),
    ],
)
def test_what_was_accepted_and_did_harm_is_refused(name, path, change, message, rlss):
    changed(name, *path, to=change)
    code, _, errors = rlss(*COMMANDS[name].split())
    assert code == 2 and message in errors


@pytest.mark.parametrize(
    ("path", "change", "message"),
    [
        (("rooms",), times(101), "303 rooms"),
        (("doors",), times(170), "doors and windows, and the limit is 500"),
        (("walls", 0, "polygon"), times(5000), "wall vertices"),
        (("objects", 0), plus(children=[{"children": [1] * 3000}]), "objects or more, and the limit is 3,000"),
        (("proceduralParameters", "lights"), times(1000), "lights, and the limit is 1,000"),
        (("metadata", "agentPoses"), plus(**dict.fromkeys(map(str, range(100)))), "104 poses"),
        (("metadata", "rlss", "rooms", 0, "doors"), times(500), "openings, and the limit is 1,000"),
        (("metadata", "rlss", "rooms", 0, "pieces"), times(400), "pieces, and the limit is 3,000"),
        (("rooms", 0, "floorPolygon", 0), plus(x=1e9), r"1e\+09 across, and the limit is 1,000 m"),
    ],
)
def test_a_house_past_a_limit_is_neither_read_nor_judged(path, change, message):
    house = changed("house.json", *path, to=change)
    with pytest.raises(InputError, match=message):
        rlss_env.from_json(house)
    assert [finding.rule for finding in rlss_env.validate(house)] == ["limit"]


def test_a_heap_of_objects_gets_a_bounded_report():
    house = changed("house.json", "objects", to=lambda objects: [objects[0] | {"id": str(k)} for k in range(100)])
    rules = [finding.rule for finding in rlss_env.validate(house)]
    assert rules.count("overlap") == 1000 and "use" not in rules


@pytest.mark.parametrize("filler", [gzip.compress(b"") * 100_000, bytes(300_000)], ids=["members", "padding"])
def test_a_gzip_that_goes_on_without_content_ends_after_its_houses(filler, rlss, tmp_path):
    (tmp_path / "x.jsonl.gz").write_bytes((STORED / "houses.jsonl.gz").read_bytes() + filler)
    code, said, errors = rlss("validate", "x.jsonl.gz")
    assert code == 2 and said.startswith("3 of 4") and "line 4: the gzip is damaged" in errors


def test_a_level_is_small(tmp_path):
    (tmp_path / "level.xml").write_text("<Level>" + "<Camera>" * 2**18)
    with pytest.raises(InputError, match="limit of 2 MiB"):
        rlss_env.read_level("level.xml")


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("action_net.weight", lambda tensor: tensor.astype(np.float64), "32-bit floats"),
        ("action_net.weight", lambda tensor: tensor + 3e38, "no training gives"),
        ("optimizer.0.exp_avg", lambda tensor: tensor * np.nan, "no training gives"),
        ("optimizer.0.exp_avg_sq", lambda tensor: tensor - 1e6, "no training gives"),
        ("optimizer.0.exp_avg", lambda tensor: tensor[:0], "do not fit its settings"),
        ("optimizer.0.step", lambda tensor: np.zeros(0, np.float32), "do not fit its settings"),
    ],
)
def test_a_run_with_an_absurd_tensor_is_not_resumed(name, change, message, rlss, tmp_path):
    good = read_checkpoint(path := tmp_path / "run/latest.safetensors")
    path.unlink()
    write_checkpoint(good._replace(tensors=good.tensors | {name: change(good.tensors[name])}), path)
    code, _, errors = rlss("train", "--resume", "--steps", 1100, "--out", "run")
    assert code == 2 and message in errors


def test_a_checkpoint_has_taken_no_negative_steps(tmp_path):
    write_checkpoint(read_checkpoint(STORED / "ppo.safetensors")._replace(steps=-1), tmp_path / "x")
    with pytest.raises(InputError, match=r"damaged.*steps"):
        read_checkpoint(tmp_path / "x")


def test_nan_in_a_log_does_not_get_into_the_next_checkpoint(rlss, tmp_path):
    log = tmp_path / "run/log.csv"
    log.write_text(log.read_text().replace("-0.5401", "nan"))
    code, _, errors = rlss("train", "--resume", "--steps", 1100, "--out", "run")
    assert code == 2 and "log.csv: not a log" in errors


@pytest.mark.parametrize("figures", [{"houses": -1}, {"houses": 4}, {"size": 0}, {"note": "[" * 5000}])
def test_an_impossible_note_starts_the_stream_again(figures, tmp_path):
    note = json.loads((path := tmp_path / "stopped.jsonl.gz.progress").read_text())
    path.write_text(json.dumps(note | figures).replace('"[', "["))
    with (
        pytest.warns(BackupWarning),
        open_sink(tmp_path / "stopped.jsonl.gz", note["job"], range(3), png=False, overwrite=False) as sink,
    ):
        assert list(sink.missing()) == [range(3)]


def test_a_grammar_that_multiplies_out_is_not_followed_to_the_end(tmp_path):
    class Counting(Random):
        draws = 0

        def random(self):
            self.draws += 1
            return super().random()

    def node(depth):
        members = [{"nightstand": {"share": 0, "counts": [1]}}] * 125
        members += [{name: node(depth - 1)} for name in ("sofa", "stool", "toilet") if depth]
        return {"share": 1, "counts": [0] * 15 + [1], "members": members}

    changed("grammar.json", "rooms", "bedroom", to=plus(groups=[{"sofa": node(2)}]))
    grammar, rng = read_grammar(tmp_path / "grammar.json").rooms["bedroom"], Counting(0)
    tree = TreeSampler(grammar, load_rule_book("bedroom"), load_catalog()).sample(rectangle(5, 5), rng)
    # To the end, each of the 48 pieces of each of 24 trees would draw for 125 Or-nodes and more.
    assert 0 < len(tree) <= 60 and rng.draws < 24 * 48 * 125 / 2


@pytest.mark.parametrize("size", [(3, 3, 0.02), (3, 3, 0)])
def test_a_given_rug_is_in_nobodys_way(size):
    room = rlss_env.Room(rectangle(4, 4), (rlss_env.Piece("rug", (2, 2), size, 0),))
    [result] = agents.furnish([room])
    assert len(result.room.pieces) > 3 and errors_in(result.room) == []


def test_a_brief_cannot_widen_a_rule_book_past_its_limits(tmp_path):
    rules = random_inputs.rule_book(Random(2), tmp_path, 64)
    missing = next(name for name in ("toilet", "sofa", "fridge", "plant", "desk") if name not in rules.maximum)
    with pytest.raises(InputError, match=f"The brief adds {missing}.*categories, and the limit is 64"):
        agents.furnish(
            [rectangle(4, 4)], agents.load_agent(rules, "greedy"), brief=rlss_env.make_brief(require=missing)
        )


@pytest.mark.parametrize(
    ("relations", "is_hopeless"),
    [
        ("desk near bed, bed far from desk", True),
        ("desk left of bed, desk behind bed", True),
        ("desk near the door, desk far from the door", True),
        ("lamp on desk, desk on bed, bed on lamp", True),
        ("desk left of bed, bed behind desk, desk near bed, bed near desk, desk facing bed", False),
        ("back of desk adjacent to wall, front of desk near wall, desk 2 far from wall", False),
    ],
)
def test_relations_that_contradict_each_other_need_no_search(relations, is_hopeless):
    assert contradict_each_other(rlss_env.make_brief(relations=relations).edges) == is_hopeless


def test_a_small_object_in_a_relation_gets_its_remedy():
    [result] = agents.furnish([rectangle(4, 4)], brief=rlss_env.make_brief(relations="mug on desk"))
    assert result.reason.endswith("mug on desk (a small object cannot be in a relation. Require the mug instead)")


def test_the_contradiction_alone_is_named():
    brief = rlss_env.make_brief(require="plant", relations="desk near bed, lamp on desk, bed far from desk")
    [result] = agents.furnish([rectangle(4, 4)], brief=brief)
    assert result.reason == "no room can meet these wishes together: desk proximal to bed; bed distant from desk"


@pytest.mark.parametrize(
    ("wishes", "is_hopeless"),
    [
        ({"require": "double_bed:12"}, True),
        ({"relations": "desk under a window"}, True),
        ({"require": "double_bed:2, pillow:90", "relations": "desk near the door"}, False),
    ],
)
def test_nor_does_what_a_room_plainly_lacks(wishes, is_hopeless):
    room, vocabulary = rlss_env.Room(rectangle(4, 4)), RoomVocabulary(load_rule_book("bedroom"), load_catalog())
    assert exceeds_room(room, rlss_env.make_brief(**wishes), vocabulary, load_catalog()) == is_hopeless


def test_ids_stay_text_and_no_room_takes_anothers_file(rlss, tmp_path):
    ids = ["../x", "[red]", "[/red]", "[RED]", "[red]", "$a^{$", "a\0\x1b[2J"]
    (tmp_path / "odd.json").write_text(json.dumps([ROOM | {"id": id, "objects": [CHAIR]} for id in ids]))
    before = set(tmp_path.iterdir())
    results = [
        rlss(*command.split())
        for command in (
            "furnish odd.json --png --out a/rooms",
            "furnish a/rooms --out a/again",
            "graph a/rooms --png --out a/briefs",
            "render a/rooms --size 128 --out a/sheet.png",
            "validate a/rooms",
            "evaluate --room office --houses a/rooms",
        )
    ]
    assert [code for code, _, _ in results] == [0] * 6 and not any("\x1b" in out + err for _, out, err in results)
    assert "[red].toml" in results[2][1]
    assert set(tmp_path.iterdir()) - before == {tmp_path / "a"}
    counts = {path.name: len(list(path.glob("*"))) for path in (tmp_path / "a").iterdir()}
    assert counts == {"rooms": 14, "again": 7, "briefs": 14, "sheet.png": 0}
    written = [rlss_env.from_json(house)[0].outline.id for house in rlss_env.read_houses("a/rooms")]
    assert sorted(written) == sorted(ids)
