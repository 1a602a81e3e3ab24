"""A random floor plan gives a valid house in every format, or says clearly what is wrong with it."""

import json
from random import Random

import mujoco
import numpy as np
import trimesh
from properties.random_plans import flat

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
    house = rlss_env.to_house(json.loads(path.read_text()))
    assert [room.outline.id for room in house.rooms] == [room["id"] for room in plan["rooms"]]
    for format in ("glb", "mjcf", "html"):
        assert main(["convert", str(path), "--format", format, "--out", str(out / "3d")]) == 0
    ids, stem = {piece.id for room in house.rooms for piece in room.pieces}, out / "3d" / path.stem
    scene, model = trimesh.load_scene(f"{stem}.glb"), mujoco.MjModel.from_xml_path(f"{stem}.xml")
    assert ids <= set(scene.graph.nodes) and np.isfinite(scene.bounds).all()
    assert ids <= {model.body(index).name for index in range(model.nbody)}
    assert "<img" not in (out / "3d" / f"{path.stem}.html").read_text(encoding="utf-8")
    assert {each.name for each in folder.iterdir()} == {"plan.json", "out"}
    return is_sound


def test_random_plans(tmp_path, capsys):
    sound = 0
    # The last four have thick walls that are hard to close in house JSON.
    for seed in (0, 1, 2, 3, 8, 14, 15, 31):
        (folder := tmp_path / str(seed)).mkdir()
        sound += in_every_format(seed, folder, lambda: capsys.readouterr().err)
    assert sound >= 4
