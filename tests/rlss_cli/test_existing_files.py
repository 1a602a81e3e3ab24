"""One rule for existing files: `--overwrite` replaces anything but an input."""

import shutil

import pytest

from rlss_cli._app import _COMMANDS
from support import ROOT


@pytest.fixture(autouse=True)
def samples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "tests/stored/v2", tmp_path, dirs_exist_ok=True))


@pytest.mark.parametrize("command", _COMMANDS)
def test_every_command_that_writes_takes_the_flag(command, rlss, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    flags = rlss(command, "--help")[1].split()
    assert ("--overwrite" in flags) == (command not in ("validate", "evaluate", "watch"))


@pytest.mark.parametrize(
    "command",
    [
        "fit-grammar scene.json --out poses.json",
        "fit-planit scene.json --steps 1 --out fit.safetensors",
        "fit-roominoes library.jsonl.gz --steps 1 --out planit.safetensors",
        "convert scene.json --out library.jsonl.gz",
    ],
)
def test_a_stream_or_another_kind_of_file_needs_the_flag(command, rlss, tmp_path):
    before = (out := tmp_path / command.split()[-1]).read_bytes()
    code, _, said = rlss(*command.split())
    assert code == 2 and "--overwrite" in said and out.read_bytes() == before
    assert rlss(*command.split(), "--overwrite")[0] == 0 and out.read_bytes() != before


@pytest.mark.parametrize(
    "command",
    [
        "fit-grammar scene.json --out scene.json",
        "fit-planit library.jsonl.gz --out library.jsonl.gz",
        "fit-roominoes library.jsonl.gz --out library.jsonl.gz",
        "calibrate scene.json --room bedroom --out scene.json",
        "calibrate scene.json --room bedroom --catalog meshes.toml --out meshes.toml",
        "convert scene.json --out .",
        "furnish flat.json --whole --out .",
        "play --rooms flat.json --out flat.json",
    ],
)
def test_an_input_is_never_replaced(command, rlss, tmp_path):
    before = {path: path.read_bytes() for path in tmp_path.glob("*.*")}
    code, _, said = rlss(*command.split(), "--overwrite")
    assert code == 2 and "is an input" in said and all(path.read_bytes() == each for path, each in before.items())
