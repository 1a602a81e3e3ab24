"""The manual's commands print what it says. They run as written, but with smaller counts and shorter training."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from manual import PAGES, examples, not_printed, saved_files
from support import ROOT

SMALLER = {"--count": "2", "--episodes": "2", "--steps": "256", "--houses": "2", "--views": "1"}
ADDED = {"train": "--steps 256 --envs 8", "evaluate": "--episodes 2", "watch": "--episodes 1 --fps 1000"}
# These need a person or a cluster, and are tested elsewhere. A word in capitals is a placeholder.
NOT_RUN = re.compile(r"^rlss (play|studio)|--scheduler|\b[A-Z]{4,}\b")


def commands(block):
    lines = (line.partition(" #")[0].strip() for line in block.splitlines())
    return [shlex.split(line)[1:] for line in lines if line.startswith("rlss ") and not NOT_RUN.search(line)]


def smaller(arguments):
    added = ADDED.get(arguments[0], "").split()
    added += ["--houses", "2"] * ("objectnav" in arguments) + ["--size", "96x72"] * (arguments[0] == "photograph")
    pairs = (pair for pair in zip(added[::2], added[1::2], strict=True) if pair[0] not in arguments)
    kept = (
        min(SMALLER[before], each, key=int) if before in SMALLER else each
        for before, each in zip(["", *arguments], arguments, strict=False)
    )
    return [*kept, *(each for pair in pairs for each in pair)]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(commands(x) for x, _ in examples(page, "sh"))], ids=lambda page: page.name
)
def test_commands_print_what_the_page_says(page, tmp_path, monkeypatch, rlss):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    shutil.copytree(ROOT / "examples", "examples")
    for name, text in saved_files(page).items():
        Path(name).write_text(text, "utf-8")
    for block, expected in examples(page, "sh"):
        printed = ""
        for arguments in commands(block):
            code, output, errors = rlss(*smaller(arguments))
            assert code == 0, f"rlss {' '.join(arguments)}: {errors}"
            printed += errors + output
            if "--out" in arguments:
                out = Path(arguments[arguments.index("--out") + 1])
                assert out.exists() and str(out) in errors + output, f"rlss {' '.join(arguments)}: {output}"
        assert not_printed(expected, printed, any_numbers=True) == [], printed
