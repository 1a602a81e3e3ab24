import json

import numpy as np
import pytest
import trimesh
from PIL import Image

import rlss_env
from in_3d import lopsided
from rlss_env._pipelines import output_for
from simulation import simulated


def bench(width, depth):
    """Y up and facing +z, in inches: a seat on two sides, and a back that is twice as high."""
    blocks = [((-width, 16, -depth), (width, 18, depth)), ((-width, 0, -depth), (width, 36, 2 - depth))]
    blocks += [((x, 0, -depth), (x + 2, 16, depth)) for x in (-width, width - 2)]
    return trimesh.util.concatenate([trimesh.creation.box(bounds=bounds) for bounds in blocks])


def catalog_of(tmp_path, text):
    (path := tmp_path / "catalog.toml").write_text(f"version = 1\n{text}")
    return path


def staged(catalog):
    stage = output_for("glb", 0, catalog).stage(rlss_env.to_json(lopsided(), format="scene"))
    return {thing.id: thing for thing in stage.things}


@pytest.mark.parametrize("suffix", ["glb", "OBJ"])
def test_the_model_of_the_nearest_proportions_is_turned_and_scaled(tmp_path, suffix):
    bench(10, 10).export(tmp_path / f"square.{suffix}")
    bench(25, 10).apply_transform(trimesh.transformations.rotation_matrix(np.pi / 2, (1, 0, 0))).export(
        tmp_path / f"long.{suffix}"
    )
    entries = f'["square.{suffix}", {{ file = "long.{suffix}", front = "-y", up = "+z" }}]'
    sofa = staged(catalog_of(tmp_path, f"[categories.Sofa]\nmeshes = {entries}"))["sofa"]
    points = sofa.to_world(np.concatenate([part.mesh.vertices for part in sofa.model.parts]))
    assert sofa.model.name == "long"
    assert [*points.min(0), *points.max(0)] == pytest.approx([0.05, 1.6, 0, 0.95, 3.6, 0.85])
    assert points[points[:, 2] > 0.6, 0].max() < 0.2


def test_a_mug_is_seated_on_the_real_surface_and_stays_there(tmp_path):
    bench(20, 12).export(tmp_path / "table.glb")
    catalog = catalog_of(tmp_path, '[categories.dining_table]\nmeshes = ["table.glb"]')
    assert staged(catalog)["mug"].position[2] == pytest.approx(0.375, abs=0.003)
    rlss_env.save_3d(lopsided(), tmp_path / "house.xml", catalog=catalog)
    trial = simulated(tmp_path / "house.xml", 1.0)
    assert trial.loose == 1 and not trial.moved and trial.depth < 0.002


def test_a_texture_is_kept_and_a_missing_one_is_named(tmp_path):
    (tmp_path / "a.obj").write_text(
        "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 1\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n", "utf-16"
    )
    (tmp_path / "a.mtl").write_text("newmtl m\nmap_Kd a.png\n")
    catalog = catalog_of(tmp_path, '[categories.sofa]\nmeshes = "a.obj"')
    with pytest.raises(ValueError, match=r"meshes\[0\]: a.obj: it needs 'a.png'"):
        staged(catalog)
    Image.new("RGB", (8, 8), "red").save(tmp_path / "a.png")
    assert staged(catalog)["sofa"].model.parts[0].look.texture.startswith(b"\x89PNG")


def test_a_data_set_uses_the_models_and_notices_when_they_change(rlss, tmp_path):
    catalog = catalog_of(tmp_path, '[categories.toilet]\nmeshes = ["throne.glb"]')
    command = "houses", "--scale", "real", "--catalog", catalog, "--format", "glb", "--out", tmp_path / "out"
    bench(10, 10).export(tmp_path / "throne.glb")
    assert rlss(*command)[0] == 0 and b'"name":"throne"' in (tmp_path / "out" / "house-000000.glb").read_bytes()
    bench(12, 10).export(tmp_path / "throne.glb")
    assert "other settings" in rlss(*command)[2]


@pytest.mark.parametrize(
    ("entry", "content", "message"),
    [
        ('sofa]\nmeshes = ["gone.glb"]', "", "it is missing"),
        ('sofa]\nmeshes = ["a.fbx"]', "", "ends in .glb"),
        ('sofa]\nmeshes = ["a.gltf"]', "[1", "damaged"),
        ('sofa]\nmeshes = ["a.gltf"]', json.dumps({"accessors": [{"count": 10**10}]}), "too detailed"),
        ('sofa]\nmeshes = ["a.gltf"]', json.dumps({"extensionsRequired": ["KHR_draco_mesh_compression"]}), "compress"),
        ('sofa]\nmeshes = [{ file = "a.gltf", up = "z" }]', "", "one axis"),
        ('sofas]\nmeshes = ["a.gltf"]', "", "Did you mean 'sofa'"),
    ],
)
def test_a_bad_model_is_refused_with_its_place(rlss, tmp_path, entry, content, message):
    (tmp_path / "a.gltf").write_text(content)
    rlss_env.save_json(lopsided(), tmp_path / "house.json", format="scene")
    flags = "--catalog", catalog_of(tmp_path, f"[categories.{entry}"), "--format", "glb", "--out", tmp_path / "out"
    code, _, said = rlss("convert", tmp_path / "house.json", *flags)
    assert code == 2 and message in said and "catalog.toml: categories.sofa" in said
    assert not (tmp_path / "out").exists()


CORNERS = "v 0 0 0\nv 1 0 0\nv 0 1 1\n"


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.obj", CORNERS + "".join(f"usemtl m{k}\nf 1 2 3\n" for k in range(1001)), "1,001 parts"),
        ("a.obj", CORNERS + "f 1 2 3\n" * 500_001, "500,001 triangles"),
        ("a.gltf", '{"meshes": [{"primitives": [' + "{}," * 1000 + "{}]}]}", "1,001 parts"),
    ],
    ids=["materials", "faces", "primitives"],
)
def test_a_model_past_a_limit_is_refused(name, text, said, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(ValueError, match=said):
        staged(catalog_of(tmp_path, f'[categories.sofa]\nmeshes = "{name}"'))


def test_a_model_in_text_may_be_larger_than_other_text_files(tmp_path):
    (tmp_path / "a.obj").write_text(f"#{' ' * (17 << 20)}\n{CORNERS}f 1 2 3\n")
    assert staged(catalog_of(tmp_path, '[categories.sofa]\nmeshes = "a.obj"'))["sofa"].model.name == "a"
