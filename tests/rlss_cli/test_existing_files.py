"""One rule for existing files. An input is never replaced, our own unchanged file is, and any other is backed up."""

import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

import agents
import rlss as front_door
import rlss_env
from agents._pipelines import windows
from rlss_cli._app import _COMMANDS
from substructures import BackupWarning, InputError
from support import ROOT


class Writer(NamedTuple):
    """`other` makes the command write something else. `reads` are flags, each with one more file for it to read."""

    command: str
    other: str
    writes: str
    reads: tuple[str, ...] = ()


AGENT = "--agent v1/ppo.safetensors", "--rules v1/calibrated-rules.toml", "--catalog meshes.toml"
WISHES = "--brief flat-wishes.toml", "--library library.jsonl.gz"
ONE_VIEW = "--quality draft --size 32x24 --views 1"
WRITE_NOTHING = {"validate", "evaluate", "watch"}
# The last file in `writes` is the one that is written last.
TABLE = [
    Writer(
        "houses --spec bathroom --png --out out",
        "--seed 1",
        "house-000000.png house-000000.json",
        ("--spec v1/spec.toml", "--catalog meshes.toml"),
    ),
    Writer("houses --spec bathroom --out out/x.jsonl.gz", "--seed 1", "x.jsonl.gz", ("--agent v1/grammar.json",)),
    Writer("houses --plans in --edition 1 --out out/y.jsonl", "--seed 1", "y.jsonl", ("--plans in",)),
    Writer(
        "furnish in --png --out out", "--seed 1", "a.png a.json b.png b.json", ("--library library.jsonl.gz", AGENT[2])
    ),
    Writer("furnish v1/rooms.json --room bedroom --out out", "--seed 1", "guest-room.json", AGENT[2:]),
    Writer("furnish in --out out/x.jsonl", "--seed 1", "x.jsonl", (WISHES[0], *AGENT[:2])),
    Writer(
        "generate --room bathroom --gif --out out",
        "--seed 1",
        "bathroom-0000.gif bathroom-0000.json",
        (AGENT[2], "--agent run"),
    ),
    Writer("generate --task blocks --out out", "--seed 1", "level-0000.xml", ("--agent v1/blocks.safetensors",)),
    Writer(
        "generate --task pointnav --houses in --png --out out",
        "--agent random",
        "pointnav-000.gif pointnav-000.png",
        ("--houses in",),
    ),
    Writer("render in --size 64 --out out/x.png", "--limit 1", "x.png"),
    Writer("render in --out out/x.svg", "--limit 1", "x.svg"),
    Writer("furnish in/a.json --count 2 --out out", "--seed 1", "a-1.json a-2.json alternatives.pdf"),
    Writer("vary in/a.json --count 2 --out out", "--seed 1", "a-000.json a-001.json"),
    Writer("convert in --format glb --out out", "--seed 1", "a.glb b.glb", AGENT[2:]),
    Writer("convert in/a.json --format html --out out", "--seed 1", "a.html", AGENT[2:]),
    Writer("convert in/a.json --format mjcf --out out", "--seed 1", "a.xml"),
    Writer("convert in/a.json --format usd --out out", "--seed 1", "a.usd"),
    Writer(
        f"photograph in {ONE_VIEW} --points 100 --out out",
        "--seed 1",
        "a/000.rgb.png a/points.ply b/000.json b/transforms.json sheet.jpg coco.json",
        ("--settings draft.toml", AGENT[2]),
    ),
    Writer(
        "train --room bathroom --steps 64 --envs 4 --rollout-steps 16 --batch-size 64 --width 8 --out out",
        "--seed 1",
        "latest.safetensors log.csv config.toml",
        ("--config seed.toml", AGENT[2]),
    ),
    Writer("play --room bedroom --out out/x.json", "--seed 1", "x.json", ("--rooms flat.json", *AGENT)),
    Writer("graph scene.json --room bedroom --png --out out/x.toml", "", "x.png x.toml"),
    Writer("calibrate scene.json --room bedroom --out out/x.toml", "--edition 0", "x.toml", AGENT[2:]),
    Writer("fit-critic in --out out/x.json", "--seed 1", "x.json"),
    Writer("fit-grammar in --out out/x.json", "--edition 0", "x.json", AGENT[1:]),
    Writer("fit-planit scene.json --steps 1 --out out/x.safetensors", "--seed 1", "x.safetensors"),
    Writer("fit-roominoes library.jsonl.gz --steps 1 --out out/x.safetensors", "--seed 1", "x.safetensors"),
]
every_writer = pytest.mark.parametrize("row", TABLE, ids=lambda row: f"{row.command.split()[0]} {row.writes}")


@pytest.fixture(autouse=True)
def samples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "tests/stored/v2", tmp_path, dirs_exist_ok=True))
    shutil.copytree(ROOT / "tests/stored/v1", "v1")
    bathrooms = rlss_env.read_houses("v1/houses.jsonl.gz")
    rlss_env.save_json(next(bathrooms), "in/a.json")
    rlss_env.save_json(next(bathrooms), "in/b.json")
    Path("draft.toml").write_text("quality = 'draft'")
    Path("seed.toml").write_text("seed = 0")
    monkeypatch.setattr(windows, "show_game", lambda game: game.save())


@pytest.fixture
def run(rlss):
    """The exit code and what the command said."""
    return lambda *parts: rlss(*" ".join(parts).split())[::2]


def contents(folder=".", pattern="*"):
    return {path.as_posix(): path.read_bytes() for path in Path(folder).rglob(pattern) if path.is_file()}


def test_every_command_is_in_the_table_or_writes_nothing(rlss, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    writers = {command for command in _COMMANDS if {"--out", "--overwrite"} <= set(rlss(command, "--help")[1].split())}
    assert {row.command.split()[0] for row in TABLE} == writers == set(_COMMANDS) - WRITE_NOTHING - {"studio"}
    assert not [command for command in WRITE_NOTHING if "--out" in rlss(command, "--help")[1].split()]


@every_writer
def test_a_users_file_is_backed_up_and_our_own_is_replaced(row, run):
    paths = [Path("out", name) for name in row.writes.split()]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"my {path}")
    Path(f"{paths[-1]}.1.bak").write_text("an earlier backup")
    kept = {f"{path.as_posix()}.{1 + (path == paths[-1])}.bak": path.read_bytes() for path in paths}
    code, said = run(row.command, "--overwrite")
    assert code == 0 and all(f"backup {Path(name)}." in said for name in kept)
    kept[f"{paths[-1].as_posix()}.1.bak"] = b"an earlier backup"
    assert contents("out", "*.bak") == kept

    first = contents("out")
    code, said = run(row.command, row.other, "--overwrite")
    assert code == 0 and "backup" not in said and contents("out", "*.bak") == kept
    assert all(map(Path.exists, paths)) and (contents("out") != first or not row.other)


@every_writer
def test_an_input_is_refused_under_any_name_before_anything_is_written(row, run):
    source, target = row.command.split()[1], Path("out", row.writes.split()[-1])
    target.parent.mkdir(parents=True)
    for number, flags in enumerate([*[source] * Path(source).exists(), *row.reads]):
        read = {"in": "in/b.json", "run": "run/best.safetensors"}.get(name := flags.split()[-1], name)
        (os.symlink, os.link)[number % 2](Path(read).absolute(), target)
        before = contents()
        command = row.command.replace("--spec bathroom", "") if "--spec" in flags else row.command
        command = command.replace(flags, "") if "--plans" in flags else command
        for more in ("", "--overwrite")["play" in command :]:
            code, said = run(command, flags * (flags != source), more)
            assert code == 2 and f"{target} is an input" in said and "--overwrite" not in said, flags
        assert contents() == before
        target.unlink()


@pytest.mark.parametrize(
    "command",
    [
        "houses --library ds --format scene --out ds",
        "houses --plans ds --format scene --out ds",
        "houses --library ds/house-000000.json --format scene --out ./in/../ds/",
        "furnish house-000000.json --library ds --format scene --out ds",
        "calibrate ds --room bedroom --out ds/house-000000.json",
        "convert in ds --out ds",
        "furnish flat.json --whole --out .",
        "convert scene.json --catalog meshes.toml --format html --out linked",
        "train --config run/config.toml --out run",
        "train --rules v1/run/trained-rules.toml --out v1/run",
    ],
)
def test_a_folder_that_is_read_and_written(command, run):
    for folder in ("ds", "linked"):
        Path(folder).mkdir()
    shutil.copy(shutil.copy("scene.json", "house-000000.json"), "ds")
    # Only the catalog names this mesh.
    Path("linked/scene.html").symlink_to("../wedge.obj")
    before = contents()
    for more in ("", "--overwrite"):
        code, said = run(command, more)
        assert code == 2 and "is an input" in said and "--overwrite" not in said and contents() == before


def test_a_folder_that_holds_the_source_can_take_other_files(run):
    for _ in range(2):
        assert run("convert in --format glb --out in") == run("convert v1/houses.jsonl.gz --out v1") == (0, "")
        # A folder that only has the name of a flag's value is not read.
        assert run("generate --room bedroom --format scene --out bedroom") == (0, "")


@pytest.mark.parametrize(
    "command",
    [
        "fit-grammar scene.json --out poses.json",
        "fit-planit scene.json --out fit.safetensors",
        "fit-roominoes library.jsonl.gz --out planit.safetensors",
        "convert scene.json --out library.jsonl.gz",
    ],
)
def test_a_stream_or_another_kind_of_file_needs_the_flag(command, run):
    before = contents()
    code, said = run(command)
    assert code == 2 and "--overwrite" in said and contents() == before


@pytest.mark.parametrize("by_hand", [True, False])
def test_an_edit_survives_a_repeat_with_pictures(by_hand, run):
    command, path = "houses --spec bathroom --format scene --count 2 --out out", Path("out/house-000000.json")
    assert run(command)[0] == 0
    if by_hand:
        path.write_text(json.dumps(json.loads(path.read_text())))
    else:
        house = front_door.load(path)
        front_door.save(house.remove(house.find("toilet")[0].id), path)
    edited = path.read_bytes()
    assert "backup" in run(command, "--png")[1] and contents("out", "*.bak") == {f"{path.as_posix()}.1.bak": edited}
    assert len(list(rlss_env.read_houses("out"))) == 2
    path.unlink()
    assert run(command) == (0, "") and list(contents("out", "*.png")) == ["out/house-000001.png"]


def test_the_side_files_of_a_stream_do_not_destroy_the_users(run):
    Path("out").mkdir()
    for ending in ("part", "progress", "lock"):
        Path(f"out/x.jsonl.{ending}").write_text(ending)
    assert run("houses --spec bathroom --out out/x.jsonl")[0] == 0
    assert contents("out", "*.bak") == {f"out/x.jsonl.{x}.1.bak": x.encode() for x in ("part", "progress", "lock")}


@pytest.mark.parametrize(
    ("command", "pictures", "stem"),
    [
        ("generate --room bathroom --out out", "--png --gif", "bathroom-0000"),
        ("generate --task blocks --out out", "--png", "level-0000"),
        ("furnish in/a.json --out out", "--png", "a"),
        ("furnish in/a.json --overwrite --out out/x.jsonl", "--png", "x/a"),
    ],
)
def test_no_stale_picture_stays(command, pictures, stem, run):
    assert run(command, pictures)[0] == run(command.replace(" out", " fresh"), "--png --seed 1")[0] == 0
    first = contents("out")
    assert run(command)[0] == 0 and contents("out") == first
    assert run(command, "--seed 1")[0] == 0
    assert list(contents("out").values()) != list(first.values()) and not contents("out", "*.gif")
    assert Path("out", f"{stem}.png").read_bytes() == Path("fresh", f"{stem}.png").read_bytes()


def test_a_played_room_gets_its_own_picture(run):
    assert run("play --room bedroom --out x.json")[0] == run("render x.json --out x.png")[0] == 0
    before = Path("x.png").read_bytes()
    assert run("play --room bedroom --seed 1 --overwrite --out x.json")[0] == 0 and Path("x.png").read_bytes() != before


def test_converting_redraws_only_the_picture_of_a_house_that_it_replaces(run):
    shutil.copy("in/b.json", "a.json")
    Path("in/a.png").write_text("a photo of my plan")
    assert run("convert in/a.json --format scene --out out")[0] == run("render out --out out/a.png")[0] == 0
    picture = Path("out/a.png").read_bytes()
    assert run("convert out --format glb --out out")[0] == 0 and Path("out/a.png").read_bytes() == picture
    assert run("convert a.json --format scene --out out")[0] == 0 and Path("out/a.png").read_bytes() != picture
    assert run("furnish in/a.json --format glb --out in")[0] == 0
    assert Path("in/a.png").read_text() == "a photo of my plan" and not contents(".", "*.bak")


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("x.json", front_door.save),
        ("x.jsonl.gz", front_door.save),
        ("x.png", lambda house, path: front_door.draw(house, path, size=64)),
        ("x.json", rlss_env.save_json),
        ("x.glb", rlss_env.save_3d),
    ],
)
def test_python_calls_follow_the_rule(name, save):
    first, second = (front_door.load(f"in/{stem}.json") for stem in "ab")
    Path(name).write_text("mine")
    with pytest.warns(BackupWarning, match=f"backup {name}.1.bak"):
        save(first, name)
    save(second, name)
    assert contents(".", "*.bak") == {f"{name}.1.bak": b"mine"}


def test_a_house_can_be_saved_where_it_was_loaded_but_not_over_its_catalogs_mesh():
    typed, house = Path("flat.json").read_bytes(), front_door.load("flat.json")
    with pytest.warns(BackupWarning):
        front_door.save(house, "flat.json")
    assert Path("flat.json.1.bak").read_bytes() == typed and front_door.load("flat.json") == house
    os.link("wedge.obj", "x.glb")
    for save in (front_door.save, rlss_env.save_3d):
        with pytest.raises(InputError, match="is an input"):
            save(front_door.load("in/a.json"), "x.glb", catalog="meshes.toml")


def test_a_callback_may_read_what_the_job_writes_next():
    agents.generate_files("out", 2, options=(options := agents.AgentOptions(room="bathroom")))
    seen = []
    agents.generate_files(
        "out", 2, options=options, seed=1, on_progress=lambda _: seen.extend(rlss_env.read_houses("out"))
    )
    assert len(seen) == 4 and seen[1] != seen[3]
