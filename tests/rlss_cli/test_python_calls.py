"""The functions behind the commands, as a Python user calls them."""

import json
import math

import pytest

import agents
import rlss_env
from rlss_env._formats import file_content
from substructures import InputError

OFFICE = agents.AgentOptions(room="office", edition=0)


def square(id, room_type, side):
    return {"id": id, "room_type": room_type, "polygon": [[0, 0], [side, 0], [side, side], [0, side]]}


def test_generate_files_writes_the_rooms_of_generate(tmp_path):
    done = []
    report = agents.generate_files(
        str(tmp_path), 2, options=OFFICE, seed=3, on_progress=lambda report: done.append(report.done)
    )
    assert (report.kind, report.total, report.written, report.messages, done) == ("room", 2, 2, [], [1, 2])
    expected = [rlss_env.to_json(room, seed=3) for room in agents.generate("office", 2, seed=3)]
    assert list(rlss_env.read_houses(tmp_path)) == expected


def test_furnish_files_writes_the_rooms_of_furnish_and_reports_a_failure(tmp_path):
    rooms = [square("a", "office", 4), square("b", "bedroom", 1.3), square("c", "office", 3.5)]
    (source := tmp_path / "rooms.json").write_text(json.dumps({"rooms": rooms}))
    report = agents.furnish_files(source, tmp_path / "out", options=agents.AgentOptions(edition=0), attempts=2)
    first, failed, last = agents.furnish(rlss_env.read_outlines(source), attempts=2)
    assert (report.written, report.failed, report.messages) == (2, 1, [f"b: not furnished: {failed.reason}."])
    assert list(rlss_env.read_houses(tmp_path / "out")) == [rlss_env.to_json(first.room), rlss_env.to_json(last.room)]


def test_write_houses_writes_the_houses_of_generate_houses_and_only_the_missing_ones(tmp_path):
    assert agents.write_houses(tmp_path, 1, seed=5, edition=0).written == 1
    report = agents.write_houses(tmp_path, 2, seed=5, edition=0)
    assert (report.total, report.written) == (2, 1)
    assert list(rlss_env.read_houses(tmp_path)) == list(map(rlss_env.to_json, agents.generate_houses(2, seed=5)))


@pytest.mark.parametrize("fast", [False, True])
def test_no_writer_turns_nan_into_null(fast, tmp_path):
    house = rlss_env.to_json(*agents.generate_houses(1))
    assert b"null" not in file_content(house, tmp_path / "a.jsonl", fast=fast)
    house["objects"][0]["position"]["x"] = math.nan
    with pytest.raises(InputError, match="not JSON"):
        file_content(house, tmp_path / "a.jsonl", fast=fast)


def test_an_unreadable_house_does_not_stop_validating_or_drawing(tmp_path):
    (tmp_path / "a.json").write_text("{")
    agents.generate_files(tmp_path, options=OFFICE)
    error, (name, findings) = rlss_env.validate_files(str(tmp_path))
    assert isinstance(error, InputError) and name.endswith("office-0000.json")
    assert [each for each in findings if each.severity == "error"] == []
    report = rlss_env.render_files(tmp_path, out=tmp_path / "plan.png", size=200)
    assert (report.written, report.unreadable, report.messages) == (1, 1, [f"error: {error}"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda out: agents.generate_files(out, options=OFFICE, task="block"), "task"),
        (lambda out: agents.generate_files(out, options=OFFICE, density="dense"), "density"),
        (lambda out: agents.write_houses(out, brief=rlss_env.make_brief(density="full")), "counts and exclusions"),
        (lambda out: rlss_env.render_files(out, out=out / "a.png", limit=0), "limit is 0"),
        (lambda out: rlss_env.calibrate(out), "Say which room"),
    ],
)
def test_values_that_the_flags_rule_out_are_refused(call, message, tmp_path):
    with pytest.raises(InputError, match=message):
        call(tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_calibrate_needs_a_room_type(rlss, tmp_path):
    code, _, err = rlss("calibrate", tmp_path)
    assert code == 2 and "Say which room" in err
