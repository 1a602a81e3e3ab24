"""A random floor plan gives a valid house in every format, or says clearly what is wrong with it."""

import json
import os
import warnings
from random import Random

import mujoco
import numpy as np
import pytest
import trimesh
from properties.random_plans import flat, house

import rlss
import rlss_env
from rlss_cli import main


def in_every_format(seed, folder, said):
    """Returns whether the plan gave a house with no fault. `said` returns what was printed as warnings and errors."""
    (source := folder / "plan.json").write_text(json.dumps(plan := flat(Random(f"plan {seed}"))))
    is_sound, out = True, folder / "out"
    for format in ("thor", "scene"):
        code = main(["furnish", str(source), "--whole", "--format", format, "--out", str(out / format)])
        message = said()
        if code == 2:
            assert "error: " in message and "plan.json" in message and not (out / format).exists()
            return False
        [path] = (out / format).iterdir()
        errors = [each for each in rlss_env.validate(json.loads(path.read_text())) if each.severity == "error"]
        assert all(each.rule == "unreachable" and "No door leads from" in message for each in errors), errors
        is_sound &= not errors
    home = rlss_env.to_house(json.loads(path.read_text()))
    assert [room.outline.id for room in home.rooms] == [room["id"] for room in plan["rooms"]]
    for format in ("glb", "mjcf", "html"):
        assert main(["convert", str(path), "--format", format, "--out", str(out / "3d")]) == 0
    ids, stem = {piece.id for room in home.rooms for piece in room.pieces}, out / "3d" / path.stem
    scene, model = trimesh.load_scene(f"{stem}.glb"), mujoco.MjModel.from_xml_path(f"{stem}.xml")
    assert ids <= set(scene.graph.nodes) and np.isfinite(scene.bounds).all()
    assert ids <= {model.body(index).name for index in range(model.nbody)}
    assert "<img" not in (out / "3d" / f"{path.stem}.html").read_text(encoding="utf-8")
    assert {each.name for each in folder.iterdir()} == {"plan.json", "out"}
    return is_sound


@pytest.mark.long
def test_random_plans(tmp_path, capsys):
    sound = 0
    # The last four have thick walls that are hard to close in house JSON.
    for seed in (0, 1, 2, 3, 8, 14, 15, 31):
        (folder := tmp_path / str(seed)).mkdir()
        sound += in_every_format(seed, folder, lambda: capsys.readouterr().err)
    assert sound >= 4


def with_storeys(seed, folder, said):
    """Returns whether the house is valid. Any error in it must have been said, and may not be in a piece of ours."""
    (source := folder / "plan.json").write_text(json.dumps(plan := house(Random(f"house {seed}"))))
    code = main(["furnish", str(source), "--whole", "--format", "scene", "--out", str(folder / "out")])
    message = said()
    if code == 2:
        assert "error: " in message and "plan.json" in message
        return False
    homes = [rlss.load(path) for path in sorted((folder / "out").iterdir())]
    fixed = [piece for home in homes for piece in home.pieces if piece.fixed]
    given = [each for room in plan["rooms"] for each in room["objects"]]
    assert np.allclose(sorted(x.center for x in fixed), sorted(x["center"] for x in given), atol=1e-3)
    errors = [each for home in homes for each in rlss.validate(home) if each.severity == "error"]
    assert all(each.pieces[0] in {x.id for x in fixed} for each in errors if each.pieces), errors
    assert message or not errors
    for name in ("a.glb", "a.xml", "a.usd", "a.pdf", "a.png", "thor.json"):
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            rlss.save(homes[0], folder / "all" / name, format="thor" if name == "thor.json" else None)
    assert mujoco.MjModel.from_xml_path(str(folder / "all/a.xml")).nbody > len(homes[0].pieces)
    for path in (folder / "all").glob("thor*.json"):
        assert not [
            x for x in rlss_env.validate(json.loads(path.read_text())) if (x.kind, x.severity) == ("format", "error")
        ]
    return len(homes) == 1 and not errors


@pytest.mark.long
def test_random_plans_with_storeys_and_fixed_pieces(tmp_path, capsys):
    sound = 0
    for seed in range(int(os.environ.get("RLSS_ROUNDS", 2))):
        (folder := tmp_path / str(seed)).mkdir()
        sound += with_storeys(seed, folder, lambda: capsys.readouterr().err)
    assert sound >= 1
