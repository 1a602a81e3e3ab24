"""Build the sdist, and the wheel from it. Check what the wheel holds, and run it in a clean environment.

Then install RLSS there from a git URL, and each extra by the command that RLSS gives for it.

python scripts/check_wheel.py
"""

import importlib.metadata
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
import urllib.request
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COMMANDS = (
    "houses --count 3 --out houses.jsonl.gz",
    "validate houses.jsonl.gz",
    "generate --room bedroom --goal wheelchair --format scene --out designed",
    "generate --room bedroom --edition 1 --out earlier",
    "train --room bedroom --steps 8192 --out run",
    "generate --room bedroom --agent run --out rooms --png",
    "evaluate --task objectnav --houses houses.jsonl.gz --episodes 4",
)
IN_3D = (
    "houses --scale real --format scene --out home",
    "convert home --format glb --out 3d",
    "convert home --format html --out 3d",
    "convert home --format mjcf --out 3d",
    "photograph home --quality draft --views 1 --out drafts",
)
FRONT_DOOR = "import rlss; rlss.save(rlss.furnish(rlss.load('home'), seed=1), 'again.glb')"
# For each extra, a command that needs it.
EXTRAS = {
    "render": "photograph home --views 1 --size 64x48 --out photos",
    "dxf": "furnish room.dxf --format scene --out room",
    "ifc": "furnish flat.ifc --format scene --out flat",
    "usd": "convert home --format usd --out 3d",
    "stitch": "houses --library houses.jsonl.gz --stitch --spec studio --format scene --out stitched",
}


def run(folder: Path, *command: str | Path, status: int = 0) -> str:
    """Returns what it wrote to standard error."""
    print("$", *command, flush=True)
    # PYTHONPATH could lead back to the checkout.
    variables = os.environ | {
        "RLSS_CACHE_DIR": str(folder / "cache"),
        "PYTHONPATH": "",
        "PIP_CONSTRAINT": str(ROOT / "constraints.txt"),
        "PIP_QUIET": "1",
    }
    done = subprocess.run(command, cwd=folder, env=variables, stderr=subprocess.PIPE, text=True)
    if done.returncode != status:
        raise SystemExit(f"{done.stderr}The check of the wheel failed at that command.")
    return done.stderr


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


def check_git_url(folder: Path, environment: Path) -> None:
    """The repository is made from the sdist, so that it has the changes that are not committed yet."""
    shutil.unpack_archive(next(folder.glob("*.tar.gz")), folder / "git")
    [clone] = (folder / "git").iterdir()
    for command in ("init --quiet", "add --all", "-c user.name=RLSS -c user.email= commit --quiet --message Check"):
        run(clone, "git", *command.split())
    run(folder, environment / "bin/pip", "install", "--force-reinstall", "--no-deps", f"git+{clone.as_uri()}")
    for command in IN_3D:
        run(clone.parent, environment / "bin/rlss", *command.split())


def check_extras(folder: Path, environment: Path) -> None:
    writing = f"import pathlib, sys; sys.path[:0] = [{str(ROOT / 'tests')!r}]; import plan_files"
    run(folder, sys.executable, "-c", f"{writing}; plan_files.write_ifc(pathlib.Path('flat.ifc'))")
    room = "0 LWPOLYLINE 90 4 70 1 10 0 20 0 10 4 20 0 10 4 20 3 10 0 20 3 0 TEXT 10 1 20 1 40 0.1 1 Bedroom"
    (folder / "room.dxf").write_text("\n".join(f"0 SECTION 2 ENTITIES {room} 0 ENDSEC 0 EOF".split()))
    for extra, command in EXTRAS.items():
        remedy = run(folder, environment / "bin/rlss", *command.split(), status=2).partition("Run: ")[2]
        if f"[{extra}]" not in remedy:
            raise SystemExit(f"That command did not say how to install the extra {extra}.")
        run(folder, *shlex.split(remedy))
        run(folder, environment / "bin/rlss", *command.split())
    run(folder, environment / "bin/pip", "install", "rlss[sim]")
    run(folder, environment / "bin/python", ROOT / "examples/mujoco/drive.py", "3d/house-000000.xml")


def check_studio(folder: Path, environment: Path) -> None:
    command = [str(environment / "bin/rlss"), "studio", "home", "--no-browser"]
    run(folder, *shlex.split(run(folder, *command, status=2).partition("Run: ")[2]))
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as studio:
        try:
            address = next(studio.stdout or iter(())).strip()
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            for path, expected in {"": b"main.js", "main.js": b"import", "state": b'"plans"'}.items():
                if expected not in opener.open(address + path).read():
                    raise SystemExit(f"The studio's /{path} lacks {expected!r}.")
        finally:
            studio.terminate()


def check(folder: Path) -> None:
    run(folder, sys.executable, "-m", "build", "--quiet", "--outdir", folder, ROOT)
    [wheel] = folder.glob("*.whl")
    check_contents(wheel)
    environment = folder / "venv"
    run(folder, sys.executable, "-m", "venv", environment)
    lend_torch(environment)
    run(folder, environment / "bin/pip", "install", wheel)
    for command in COMMANDS + IN_3D:
        run(folder, environment / "bin/rlss", *command.split())
    run(folder, environment / "bin/python", "-c", FRONT_DOOR)
    check_git_url(folder, environment)
    check_extras(folder, environment)
    check_studio(folder, environment)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="rlss-wheel-") as scratch:
        check(Path(scratch))
