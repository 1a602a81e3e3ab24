"""For each format that RLSS reads: how to spoil its stored sample, and the commands that use such a file."""

import gzip
import json
import re
import shutil
import tomllib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import safetensors.numpy
from properties.mutation import NUMBERS, as_json, as_toml, as_xml, damaged, from_xml, mutated

import rlss_env
from agents._policies import checkpoint as _checkpoint
from plan_files import home_xml, write_ifc, write_scan, write_sh3d
from rlss_cli import main
from support import ROOT

STORED = ROOT / "tests/stored/v1"
LATER = ROOT / "tests/stored/v2"
_CODECS = {".json": (json.loads, as_json), ".toml": (tomllib.loads, as_toml), ".xml": (from_xml, as_xml)}


def spoil_text(path, rng):
    parse, write = _CODECS.get(path.suffix, _CODECS[".json"])
    is_bytewise = rng.random() < 0.08
    path.write_bytes(damaged(path.read_bytes(), rng) if is_bytewise else write(mutated(parse(path.read_text()), rng)))


def spoil_scene(path, rng):
    """Either the example, which is written by hand, or a converted house, which has every finish."""
    if rng.random() < 0.5:
        shutil.copy(ROOT / "examples/scene.json", path)
    else:
        rlss_env.save_json(next(rlss_env.read_houses(STORED / "house.json")), path, format="scene")
    spoil_text(path, rng)


def spoil_stream(path, rng):
    houses = [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]
    houses[1] = mutated(houses[1], rng)
    content = gzip.compress(b"\n".join(map(as_json, houses)), mtime=0)
    path.write_bytes(damaged(content, rng) if rng.random() < 0.5 else content)


def spoil_checkpoint(path, rng):
    """Mostly with a checksum that is right, or nothing would get past it."""
    with safetensors.safe_open(path, "numpy") as file:
        [(key, text)] = file.metadata().items()
    header = json.loads(text)
    tensors, way = safetensors.numpy.load_file(path), rng.random()
    if way < 0.1:
        return path.write_bytes(damaged(path.read_bytes(), rng))
    if way < 0.55:
        header = mutated(header, rng)
    else:
        tensor = tensors.pop(name := rng.choice(sorted(tensors)))
        kind = rng.choice([np.float16, np.float64, np.int64, np.bool_, np.complex64])
        filled = np.full(tensor.shape, rng.choice([np.nan, np.inf, 3e38, -1, 0, 900, 1e300]))
        shapes = [tensor.T, tensor[None], tensor.ravel(), tensor.ravel()[:1], tensor.ravel()[:0]]
        spoilt = rng.choice([rng.choice(shapes), tensor.astype(kind), filled])
        tensors[name + rng.choice([""] * 8 + ["x", ".0"])] = spoilt.copy()
    if key == "rlss":
        fields = {name: header.get(name) for name in _checkpoint._Header.__struct_fields__}
        header["checksum"] = _checkpoint._checksum(_checkpoint._Header(**fields), tensors)
    return path.write_bytes(safetensors.numpy.save(tensors, {key: json.dumps(header)}))


def spoil_scan(path, rng):
    spoil_text(write_scan(path), rng)


def spoil_sh3d(path, rng):
    write_sh3d(path, as_xml(mutated(from_xml(home_xml()), rng)))
    if rng.random() < 0.1:
        path.write_bytes(damaged(path.read_bytes(), rng))


def spoil_tokens(path, rng):
    """For IFC and OBJ: a few numbers or references are changed, or a line is lost."""
    lines = (path if path.exists() else write_ifc(path)).read_text().splitlines()
    for _ in range(rng.choice([1, 2, 4])):
        line = lines[index := rng.randrange(len(lines))]
        if (tokens := list(re.finditer(r"#?-?\d+\.?\d*", line))) and rng.random() < 0.85:
            token = rng.choice(tokens)
            other = (
                f"#{rng.randrange(len(lines))}" if "#" in token[0] else f"{rng.choice(NUMBERS):.{rng.choice([0, 9])}f}"
            )
            lines[index] = line[: token.start()] + rng.choice([other] * 6 + ["$", "nan", "()"]) + line[token.end() :]
        else:
            lines[index] = ""
    path.write_text("\n".join(lines))


def spoil_log(path, rng):
    rows = mutated([[json.loads(cell) for cell in line.split(",")] for line in path.read_text().split()[1:]], rng)
    lines = (",".join(map(str, row)) if isinstance(row, list) else str(row) for row in rows)
    path.write_text("\n".join([path.read_text().split()[0], *lines]), encoding="utf-8")


class Format(NamedTuple):
    """The commands run in a copy of the samples. All that one of them writes to `valid/` must be valid."""

    file: str
    commands: tuple[str, ...]
    spoil: Callable = spoil_text


_OWN = "generate --rules rules.toml --catalog catalog.toml --agent masked-random --attempts 2 --count 2 --out valid"
_RESUME = "train --resume --steps 1100 --out run"


def _reading_houses(name):
    return (
        f"validate {name}",
        f"render {name} --size 128 --out x.png",
        f"furnish {name} --attempts 2 --out x",
        f"furnish {name} --attempts 2 --keep all --out kept.jsonl",
        f"graph {name} --out briefs",
    )


def _reading_plans(name):
    return f"convert {name} --format glb --out x", f"furnish {name} --attempts 2 --format scene --out y"


_SMALL = "--quality draft --size 32x24 --out data"
_WITH_MESHES = ("convert v2/scene.json --catalog v2/meshes.toml --format mjcf --out x",)

FORMATS = {
    "rooms file": Format(
        "rooms.json",
        (
            "furnish rooms.json --attempts 2 --out x",
            "validate x",
            "render x --size 128 --out x.png",
            "graph rooms.json --out briefs",
            "calibrate rooms.json --room bedroom --out x.toml",
            "fit-grammar rooms.json --room bedroom --out x.json",
        ),
    ),
    "house": Format("house.json", _reading_houses("house.json")),
    "room with a catalog": Format("room.json", _reading_houses("room.json")),
    "scene file": Format(
        "scene.json",
        (
            *_reading_houses("scene.json"),
            "convert scene.json --format thor --out thor",
            "convert scene.json --format scene --out again",
        ),
        spoil_scene,
    ),
    "stream": Format("houses.jsonl.gz", _reading_houses("houses.jsonl.gz")[:3], spoil_stream),
    "stream's note": Format("stopped.jsonl.gz.progress", ("houses --count 3 --out stopped.jsonl.gz",)),
    "rule book": Format("rules.toml", (_OWN, f"{_OWN} --actions object", "render valid --size 128 --out x.png")),
    "calibrated rule book": Format(
        "calibrated-rules.toml", ("generate --rules calibrated-rules.toml --attempts 2 --out valid",)
    ),
    "catalog": Format("catalog.toml", (_OWN, "render valid --size 128 --out x.png")),
    "brief": Format("brief.toml", ("generate --room bedroom --brief brief.toml --attempts 2 --out valid",)),
    "spec": Format("spec.toml", ("houses --spec spec.toml --scale real --out valid",)),
    "grammar": Format("grammar.json", ("generate --agent grammar.json --attempts 1 --out valid",)),
    "level": Format("level.xml", ("render level.xml --size 128 --out x.png",)),
    "ppo": Format("ppo.safetensors", ("generate --agent ppo.safetensors --out valid",), spoil_checkpoint),
    "dqn": Format("dqn.safetensors", ("generate --agent dqn.safetensors --out valid",), spoil_checkpoint),
    "blocks": Format(
        "blocks.safetensors", ("generate --agent blocks.safetensors --attempts 2 --out x",), spoil_checkpoint
    ),
    "training config": Format("training.toml", ("train --config training.toml --steps 64 --out x",)),
    "run's checkpoint": Format("run/latest.safetensors", (_RESUME,), spoil_checkpoint),
    "run's log": Format("run/log.csv", (_RESUME,), spoil_log),
    "scene file in 3D": Format(
        "scene.json",
        ("convert scene.json --format mjcf --out x", f"photograph scene.json --views 1 {_SMALL}"),
        spoil_scene,
    ),
    "whole flat": Format("v2/flat.json", ("furnish v2/flat.json --whole --attempts 2 --format glb --out x",)),
    "brief for a flat": Format(
        "v2/flat-wishes.toml", ("furnish v2/flat.json --whole --brief v2/flat-wishes.toml --attempts 2 --out x",)
    ),
    "library": Format(
        "v2/scene.json", ("furnish v2/flat.json --whole --library v2/scene.json --format scene --out x",)
    ),
    "scan": Format("scan.json", _reading_plans("scan.json"), spoil_scan),
    "Sweet Home 3D": Format("home.sh3d", _reading_plans("home.sh3d"), spoil_sh3d),
    "IFC": Format("model.ifc", _reading_plans("model.ifc"), spoil_tokens),
    "catalog of meshes": Format("v2/meshes.toml", _WITH_MESHES),
    "glTF": Format("v2/wedge.gltf", _WITH_MESHES),
    "OBJ": Format("v2/wedge.obj", _WITH_MESHES, spoil_tokens),
    "goal": Format("v3/goal.toml", ("generate --room wc --goal v3/goal.toml --attempts 2 --format scene --out x",)),
    "critic": Format("v3/critic.json", ("generate --room wc --goal v3/goal.toml --attempts 2 --format scene --out x",)),
    "photograph settings": Format(
        "v2/photographs.toml", (f"photograph v2/scene.json --settings v2/photographs.toml --views 1 {_SMALL}",)
    ),
    "poses": Format("v2/poses.json", (f"photograph v2/scene.json --poses v2/poses.json {_SMALL}",)),
    "fit": Format(
        "v2/fit.safetensors", ("generate --agent v2/fit.safetensors --format scene --out x",), spoil_checkpoint
    ),
    "PlanIT": Format(
        "v2/planit.safetensors",
        ("generate --room bedroom --agent v2/planit.safetensors --attempts 2 --out valid",),
        spoil_checkpoint,
    ),
    "retriever": Format(
        "v2/roominoes.safetensors",
        ("houses --library v2/library.jsonl.gz --stitch --spec studio --retriever v2/roominoes.safetensors --out x",),
        spoil_checkpoint,
    ),
}


def use_spoilt(kind, rng, folder):
    """The exit codes of the commands, which run in `folder`. It must be the current one."""
    file, commands, spoil = FORMATS[kind]
    shutil.copytree(STORED, folder, dirs_exist_ok=True)
    shutil.copytree(LATER, folder / "v2")
    shutil.copytree(ROOT / "tests/stored/v3", folder / "v3", ignore=shutil.ignore_patterns("*run"))
    spoil(folder / file, rng)
    codes = [main(command.split()) for command in commands]
    for house in rlss_env.read_houses("valid") if any(folder.glob("valid/*.json")) else ():
        assert [each for each in rlss_env.validate(house) if each.severity == "error"] == []
    return codes
