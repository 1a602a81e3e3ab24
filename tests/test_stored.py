"""Files of version 1, as the first release wrote or read them. Later releases must too: never edit or remake one."""

import gzip
import shutil

import pytest

import agents
import rlss_env
from agents._grammar.model import read_grammar
from agents._pipelines.data_sets.sinks import open_sink
from agents._policies.checkpoint import read_checkpoint
from agents._policies.config import read_settings
from rlss_env._formats.rooms.reading import read_rooms
from rlss_env._houses.plans.spec import Node, load_spec
from rlss_env._scene.outline import Door, Opening, Window
from substructures import read_rule_book
from substructures._rules.loading import catalog_of
from support import ROOT

V1 = ROOT / "tests/stored/v1"


@pytest.mark.parametrize(
    ("name", "subject", "steps", "mean_return", "layer", "actions", "weight"),
    [
        ("ppo", "bedroom", 512, -1.8636, "action_net", 35, 0.00248853),
        ("dqn", "office", 4400, -5.5136, "q_net.q_net.4", 24, -0.18088090),
        ("blocks", "blocks", 512, 0.4167, "action_net", 13, 0.00197509),
    ],
)
def test_a_checkpoint(name, subject, steps, mean_return, layer, actions, weight, rlss, tmp_path):
    checkpoint = read_checkpoint(path := V1 / f"{name}.safetensors")
    weights = checkpoint.tensors[f"{layer}.weight"]
    assert (checkpoint.config.subject, checkpoint.config.width, checkpoint.steps) == (subject, 4, steps)
    assert (len(checkpoint.tensors), weights.shape) == (6, (actions, 4))
    assert (checkpoint.mean_return, weights[0, 0]) == pytest.approx((mean_return, weight), abs=1e-7)
    code, said, errors = rlss("generate", "--agent", path, "--attempts", 1, "--out", tmp_path)
    assert code < 2 and said.startswith("Wrote"), errors


def test_a_run_resumes_with_its_own_rule_book(rlss, tmp_path):
    run = shutil.copytree(V1 / "run", tmp_path / "run")
    assert read_rule_book(run / "trained-rules.toml").catalog.keys() == {
        "lectern", "reading_desk", "reading_chair", "whiteboard",
    }  # fmt: skip
    assert read_checkpoint(run).steps == 1024
    assert rlss("train", "--resume", "--steps", 1536, "--out", run)[:2] == (
        0,
        f"Trained a reading_room agent in {run}.\n",
    )
    latest = read_checkpoint(run / "latest.safetensors")
    # Six updates were stored, and one rollout of three epochs has followed.
    assert (latest.steps, latest.tensors["optimizer.0.step"]) == (1536, 9)
    assert (run / "log.csv").read_text().split()[1] == "1024,4.4,230,0.8435,-0.5401,4.3217"


def test_a_training_config():
    settings = read_settings(V1 / "training.toml")
    assert settings == {
        "room": "office", "algo": "dqn", "actions": "object", "likeness": "prior", "catalog": "full", "seed": 3,
        "steps": 4400, "envs": 16, "width": 4, "batch_size": 32, "learning_rate": 0.001, "discount": 0.9,
        "buffer_size": 5000, "exploration": 0.5, "device": "cpu",
    }  # fmt: skip
    assert settings.items() <= read_checkpoint(V1 / "dqn.safetensors").config.settings().items()


def test_a_rooms_file():
    guest, office = read_rooms(V1 / "rooms.json")
    outline = guest.room.outline
    assert (outline.id, outline.room_type, outline.area) == ("guest-room", "bedroom", pytest.approx(17.68))
    assert outline.doors == (Door((1.2, 0), (0.2, 0), "out", "end"),)
    assert outline.windows == (Window((4.5, 2.9), (4.5, 1.5), 0.6),)
    assert guest.room.pieces[::2] == (
        rlss_env.Piece("bed", (2, 2.94), (1.6, 2.1, 0.8), 180),
        rlss_env.Piece("table_lamp", (0.9, 3.8), (0.2, 0.2, 0.4), 0, 0.55),
    )
    assert (office.room.outline.id, office.outline_ok, guest.outline_ok) == ("7", False, True)
    assert office.room.outline.open_edges == (Opening((13.5, 2), (13.5, 0.5)),)


def test_a_rule_book_and_its_catalog():
    book = read_rule_book(V1 / "rules.toml", V1 / "catalog.toml")
    assert (book.room_type, book.areas, book.threshold.growth) == ("reading_room", (8, 14, 30), 0.6)
    assert (book.important, book.exclusive) == ((("armchair",),), (("lectern", "whiteboard"),))
    assert (sum(book.maximum.values()), book.maximum_alone, book.usual["armchair"]) == (14, {"side_table": 0}, (1, 0.5))
    assert list(book.substructures) == ["seat", "study", "books", "more_books", "lectern", "board"]
    assert (
        book.substructures["seat"].optional == ("side_table/table_lamp",) and book.substructures["more_books"].extends
    )
    pose, link = book.poses["lectern"][0], book.link("reading_desk", "reading_chair")
    assert (pose.at, pose.offset, pose.turn, pose.chance) == ("corner", 0.2, 30, 0.5)
    assert (link.sides, link.face, link.gaps, link.shift, link.jitter) == (("front",), "parent", (-0.12, 0.05), 0.1, 5)

    assets = catalog_of(book).assets
    [lectern], [chair], [board] = assets["lectern"], assets["reading_chair"], assets["whiteboard"]
    assert (lectern.id, lectern.size, lectern.surface) == (
        "My_Lectern",
        (0.6, 0.45, 1.1),
        (1.05, -0.25, -0.2, 0.25, 0.2),
    )
    assert (chair.id, board.id, board.size) == ("Chair_227_1", None, (1.4, 0.15, 2.0))
    assert {(desk.type, 1.2 <= desk.size[0] <= 1.6) for desk in assets["reading_desk"]} == {("Desk", True)}


def test_a_calibrated_rule_book():
    book = read_rule_book(V1 / "calibrated-rules.toml")
    assert (book.threshold.score, book.threshold.area, book.threshold.growth) == (0.8, 17.7, 0.65)
    assert book.people.usual == {"double_bed": (1,), "nightstand": (1,), "table_lamp": (1,)}
    assert (book.people.rooms, book.people.furniture) == (1, {"bed": 1, "side_table": 1})


def test_a_brief():
    brief = rlss_env.read_brief(V1 / "brief.toml")
    assert (brief.room_type, brief.density) == ("bedroom", "normal")
    assert list(map(str, brief.wishes)) == [
        "at least 1 bed",
        "at least 1 nightstand",
        "at least 1 table_lamp",
        "back of bed adjacent to wall",
        "nightstand adjacent right of bed",
        "back of nightstand adjacent to wall",
        "table_lamp on nightstand",
    ]


def test_a_house_spec():
    spec = load_spec(V1 / "spec.toml")
    assert (spec.name, spec.weight, spec.dimensions) == ("annex", 2, ((6, 7), (5, 5)))
    assert spec.room_types == ("living_room", "bedroom", "bathroom") and spec.rooms[0] == Node(4, "living_room")
    assert (spec.rooms[1].growth, [node.private for node in spec.rooms[1].rooms]) == (5, [False, True])


def summary(house):
    rooms = rlss_env.from_json(house)
    assert [finding for finding in rlss_env.validate(house) if finding.severity == "error"] == []
    return [(room.outline.id, room.outline.room_type, round(room.outline.area, 2), len(room.pieces)) for room in rooms]


def test_a_house():
    [house] = rlss_env.read_houses(V1 / "house.json")
    assert summary(house) == [
        ("house-000000/2", "living_room", 11.34, 8),
        ("house-000000/3", "bedroom", 7.56, 10),
        ("house-000000/4", "bathroom", 3.78, 7),
    ]
    room = rlss_env.from_json(house)[0]
    sofa, door = room.pieces[0], room.outline.doors[0]
    assert (sofa.asset_id, sofa.center, sofa.yaw) == ("Sofa_221_1", (4.5375, 4.6453), 180)
    assert (sofa.substructure, door.swing, door.hinge, door.asset_id) == (
        "sofa_and_coffee_table",
        "in",
        "start",
        "Doorway_5",
    )


def test_a_room_that_records_its_own_categories():
    [house] = rlss_env.read_houses(V1 / "room.json")
    assert summary(house) == [("reading_room-0007", "reading_room", 29.86, 10)]
    _, chair, board = rlss_env.from_json(house)[0].pieces[5:8]
    assert (chair.category, chair.parent, chair.relation, chair.definition.role) == (
        "reading_chair",
        5,
        "tucked",
        "seat",
    )
    assert (board.category, board.asset_id, board.size) == ("whiteboard", None, (1.4, 0.15, 2.0))


def test_a_stream():
    assert [summary(house) for house in rlss_env.read_houses(V1 / "houses.jsonl.gz")] == [
        [("house-000000/2", "bathroom", 6.4, 8)],
        [("house-000001/2", "bathroom", 4.44, 7)],
        [("house-000002/2", "bathroom", 4.79, 5)],
    ]


def test_a_stopped_stream_goes_on_for_its_own_job_alone(rlss, tmp_path):
    """A job's fingerprint holds the release, so the command of a later one must refuse it and leave it as it is."""
    for path in V1.glob("stopped.*"):
        shutil.copy(path, tmp_path)
    out = tmp_path / "stopped.jsonl.gz"
    assert "other settings" in rlss("houses", "--count", 3, "--out", out)[2]
    lines = gzip.decompress((V1 / "houses.jsonl.gz").read_bytes()).splitlines(keepends=True)
    with open_sink(out, "502e589014486d90", range(3), png=False, overwrite=False) as sink:
        assert list(sink.missing()) == [range(2, 3)]
        sink.store([2], [{"": gzip.compress(lines[2])}])
    assert list(rlss_env.read_houses(out)) == list(rlss_env.read_houses(V1 / "houses.jsonl.gz"))


def test_a_grammar():
    [(kind, room)] = read_grammar(V1 / "grammar.json").rooms.items()
    bed = room.groups[0]["double_bed"]
    assert (kind, room.examples, room.floor.footprint, room.weights.wall_turn) == ("bedroom", 1, 3.58, 2.115)
    assert (bed.share, bed.counts, bed.wall.back, bed.wall.side) == (1, (1,), (0.01, 0.05), None)
    assert bed.members[0]["nightstand"].places["beside"].second == (-0.79, 0.075)
    assert room.supported["table_lamp"].addresses["double_bed/nightstand"].turn == (180, 4)
    assert room.sizes["double_bed"].sizes == ((1.6, 2.1, 0.8),)
    assert agents.load_agent("bedroom", V1 / "grammar.json").rules.room_type == "bedroom"


def test_a_level():
    level = rlss_env.read_level(V1 / "level.xml")
    assert (len(level.bodies), level.birds) == (35, ("BirdRed",) * 4)
    assert level.bodies[0] == rlss_env.Body("Block", "RectFat", "stone", 4.2, -3.075, 90)
    assert level.bodies[6] == rlss_env.Body("Pig", "BasicSmall", "", 5.3, -3.275)


def test_a_scene_file_holds_the_whole_of_a_stored_house():
    [scene], [house] = (rlss_env.read_houses(path) for path in (V1.parent / "v2/scene.json", V1 / "house.json"))
    for room, finish in zip(scene["rooms"], rlss_env.to_house(house).finishes, strict=True):
        room["centred"] = finish.centred
    assert rlss_env.to_house(scene) == rlss_env.to_house(house)
    assert rlss_env.to_json(scene) == rlss_env.to_json(rlss_env.to_json(house, format="scene")) == house
