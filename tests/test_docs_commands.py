"""The commands on each page of the manual run as written, but with smaller counts and shorter training."""

import json
import re
import shlex
import shutil

import pytest

import agents
import rlss_env
from support import ROOT

SMALLER = {"--count": "2", "--episodes": "2", "--steps": "512"}
ADDED = {"train": "--steps 512 --envs 16", "evaluate": "--episodes 2", "watch": "--episodes 1 --fps 1000"}
# These need a person or a cluster, and are tested elsewhere. A word in capitals is a placeholder.
NOT_RUN = re.compile(r"^rlss (play|studio)|--scheduler|\b[A-Z]{4,}\b")


def commands(page):
    for block in re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL):
        for line in block.replace("\\\n", " ").splitlines():
            for command in line.partition(" #")[0].split(" && "):
                command = re.sub(r"^python (train|evaluate)\.py", r"rlss \1", command.strip())
                if command.startswith("rlss ") and not NOT_RUN.search(command):
                    yield shlex.split(command)[1:]


def smaller(arguments):
    added = ADDED.get(arguments[0], "").split()
    added += ["--houses", "2"] * any(each in ("pointnav", "objectnav") for each in arguments)
    pairs = (pair for pair in zip(added[::2], added[1::2], strict=True) if pair[0] not in arguments)
    kept = (SMALLER.get(before, each) for before, each in zip(["", *arguments], arguments, strict=False))
    return [*kept, *(each for pair in pairs for each in pair)]


@pytest.fixture(scope="module")
def users_files(tmp_path_factory):
    """The files that the pages assume the reader has."""
    folder = tmp_path_factory.mktemp("user")
    shutil.copytree(ROOT / "examples", folder / "examples")
    [bedroom], [kitchen] = agents.generate("bedroom"), agents.generate("kitchen")
    for name in ("house.json", "their-houses/house.json", "train.jsonl.gz"):
        rlss_env.save_json(bedroom, folder / name)
    rlss_env.save_json(kitchen, folder / "houses/house.json")
    objects = [
        {key: getattr(x, key) for key in ("category", "center", "size", "yaw", "elevation")} for x in bedroom.pieces
    ]
    room = {"room_type": "bedroom", "polygon": bedroom.outline.polygon, "objects": objects}
    (folder / "my-rooms.json").write_text(json.dumps([room]))
    (folder / "settings.toml").write_text("entropy = 0.05\n")
    for name, page in (("reading-room.toml", "rule-books.md"), ("my-furniture.toml", "own-room-types.md")):
        first = re.search(r"```toml\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)[1]
        (folder / name).write_text(first, "utf-8")
    return folder


PAGES = [page for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))) if any(commands(page))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_run(page, users_files, tmp_path, monkeypatch, rlss):
    monkeypatch.chdir(shutil.copytree(users_files, tmp_path / "user"))
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    for arguments in commands(page):
        code, _, errors = rlss(*smaller(arguments))
        assert code == 0, f"rlss {' '.join(arguments)}: {errors}"
