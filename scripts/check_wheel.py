"""Build the sdist, and the wheel from it. Check what the wheel holds, and run it in a clean environment.

python scripts/check_wheel.py
"""

import importlib.metadata
import os
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COMMANDS = (
    "houses --count 3 --out houses.jsonl.gz",
    "validate houses.jsonl.gz",
    "train --room bedroom --steps 8192 --out run",
    "generate --room bedroom --agent run --out rooms --png",
)


def run(folder: Path, *command: str | Path) -> None:
    print("$", *command, flush=True)
    # PYTHONPATH could lead back to the checkout.
    if subprocess.run(command, cwd=folder, env=os.environ | {"PYTHONPATH": ""}).returncode:
        raise SystemExit("The check of the wheel failed at that command.")


def check_contents(wheel: Path) -> None:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    metadata = "{name}-{version}.dist-info".format_map(settings["project"])
    wanted = {
        path.relative_to(ROOT).as_posix()
        for package in settings["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
        for path in (ROOT / package).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    wanted |= {f"{metadata}/{name}" for name in ("METADATA", "RECORD", "WHEEL", "entry_points.txt")}
    wanted |= {f"{metadata}/licenses/{name}" for name in ("LICENSE", "NOTICE")}
    with zipfile.ZipFile(wheel) as archive:
        held = set(archive.namelist())
    if held != wanted:
        raise SystemExit(f"The wheel lacks {sorted(wanted - held)}, and should not hold {sorted(held - wanted)}.")


def lend_torch(environment: Path) -> None:
    """Link the installed torch, which is most of the download. pip sees it as installed, and resolves the rest."""
    torch = importlib.metadata.distribution("torch")
    packages = Path(sysconfig.get_path("purelib", "venv", vars={"base": str(environment)}))
    for name in {file.parts[0] for file in torch.files or ()} - {".."}:
        (packages / name).symlink_to(str(torch.locate_file(name)))


def check(folder: Path) -> None:
    run(folder, sys.executable, "-m", "build", "--quiet", "--outdir", folder, ROOT)
    [wheel] = folder.glob("*.whl")
    check_contents(wheel)
    environment = folder / "venv"
    run(folder, sys.executable, "-m", "venv", environment)
    lend_torch(environment)
    run(folder, environment / "bin/pip", "install", "--quiet", "--constraint", ROOT / "constraints.txt", wheel)
    for command in COMMANDS:
        run(folder, environment / "bin/rlss", *command.split())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="rlss-wheel-") as scratch:
        check(Path(scratch))
