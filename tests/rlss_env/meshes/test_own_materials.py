"""What a user's glTF file says of its surfaces reaches every output, or is named."""

import base64
import io
import json

import numpy as np
import pytest
import trimesh
from PIL import Image

import rlss_env
from browser import CHROMIUM, chromium, opened
from in_3d import lopsided
from rlss_env._meshes import cut_out
from rlss_env._pipelines import output_for

# A square that slopes from the front of its box up to the back.
ARRAYS = [
    np.array([(0, 0, 1), (1, 0, 1), (1, 1, 0), (0, 1, 0)], "<f4"),
    np.array([(0, 0), (1, 0), (1, 1), (0, 1)], "<f4"),
    np.array([(255, 0, 0, 255), (255, 0, 0, 255), (0, 0, 255, 255), (255, 0, 0, 255)], "u1"),
]
TEXTURED = {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}}
LEAF = TEXTURED | {"alphaMode": "MASK", "doubleSided": True}


@pytest.fixture
def catalog(tmp_path):
    """A catalog whose sofa is the square, as a fan. Its texture is white, and transparent where u is over a half."""

    def write(material, image="leaf.png", colored=False, **more):
        (folder := tmp_path / "models").mkdir(exist_ok=True)
        pixels = np.full((8, 8, 4), 255, np.uint8)
        pixels[:, 4:, 3] = 0
        for path in (folder / "leaf.png", folder / "my leaf.png", tmp_path / "outside.png"):
            Image.fromarray(pixels).save(path)
        attributes = {"POSITION": 0, "TEXCOORD_0": 1} | ({"COLOR_0": 2} if colored else {})
        kinds = [{"componentType": 5126}] * 2 + [{"componentType": 5121, "normalized": True}]
        document = {
            "asset": {"version": "2.0"},
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": attributes, "mode": 6, "material": 0}]}],
            "buffers": [{"uri": f"data:;base64,{base64.b64encode(x.tobytes()).decode()}"} for x in ARRAYS],
            "bufferViews": [{"buffer": k, "byteLength": x.nbytes} for k, x in enumerate(ARRAYS)],
            "accessors": [
                {"bufferView": k, "count": 4, "type": f"VEC{x.shape[1]}"} | kinds[k] for k, x in enumerate(ARRAYS)
            ],
            "images": [{"uri": image}],
            "textures": [{"source": 0}],
            "materials": [material],
        }
        (folder / "a.gltf").write_text(json.dumps(document | more))
        (path := tmp_path / "catalog.toml").write_text('version = 1\n[categories.sofa]\nmeshes = "models/a.gltf"')
        return path

    return write


def parts_in(catalog):
    return output_for("glb", 0, catalog).own.meshes["sofa"][0].parts


def exported(catalog):
    """The sofa's primitives in a GLB, each with its material."""
    rlss_env.save_3d(lopsided(), path := catalog.with_name("house.glb"), catalog=catalog)
    content = path.read_bytes()
    document = json.loads(content[20 : 20 + int.from_bytes(content[12:16], "little")])
    [mesh] = (mesh for mesh in document["meshes"] if mesh["name"] == "a")
    return [(each, document["materials"][each["material"]]) for each in mesh["primitives"]]


@pytest.mark.parametrize("uri", ["my%20leaf.png", "my leaf.png", "./%6Ceaf.png"])
def test_a_uri_is_decoded(catalog, uri):
    assert parts_in(catalog(TEXTURED, uri))[0].look.texture


@pytest.mark.parametrize("uri", ["../outside.png", "%2E%2E%2Foutside.png", "..%5Coutside.png", "a%00.png"])
def test_a_uri_never_leaves_the_models_folder(catalog, uri):
    with pytest.raises(ValueError, match="Put that file in the model's folder"):
        parts_in(catalog(TEXTURED, uri))


def test_absent_factors_mean_one(catalog):
    [(_, material)] = exported(catalog({"pbrMetallicRoughness": {"roughnessFactor": 0.1}}))
    assert material["pbrMetallicRoughness"] == {"baseColorFactor": [1] * 4, "metallicFactor": 1, "roughnessFactor": 0.1}


def test_a_texture_transform_is_applied(catalog):
    change = {"KHR_texture_transform": {"scale": [8, 2], "rotation": np.pi / 2, "offset": [0.5, 0]}}
    [part] = parts_in(catalog({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "extensions": change}}}))
    assert {*map(tuple, part.texture_points.round(6))} == {(0.5, 1), (0.5, 9), (2.5, 9), (2.5, 1)}


def test_nodes_and_sparse_arrays_give_the_shape(catalog):
    nodes = [{"children": [1], "rotation": [0, 0.5**0.5, 0, 0.5**0.5]}, {"mesh": 0, "scale": [2, 1, 3]}]
    document = json.loads((path := catalog({}, nodes=nodes).with_name("models") / "a.gltf").read_text())
    # The bytes 0 and 255 of the colours serve as the index 0, and the last point as its new value.
    where = {"bufferView": 2, "byteOffset": 1, "componentType": 5121}
    document["accessors"][0]["sparse"] = {"count": 1, "indices": where, "values": {"bufferView": 0, "byteOffset": 36}}
    path.write_text(json.dumps(document))
    [part] = parts_in(path.parents[1] / "catalog.toml")
    assert {*map(tuple, part.mesh.vertices.round(6))} == {(0, 0, 1), (-3, -2, 0), (0, -2, 1)}


def test_vertex_colours_are_kept_in_gltf_and_come_close_elsewhere(catalog):
    path = catalog({"pbrMetallicRoughness": {"baseColorFactor": [0.6, 1, 1, 1]}}, colored=True)
    [part] = parts_in(path)
    assert part.look.color == pytest.approx((0.4, 0, 1 / 3), abs=1e-3)
    assert {*map(tuple, part.mesh.colors.round(6))} == {(0.6, 0, 0), (0, 0, 1)}
    [(primitive, material)] = exported(path)
    assert "COLOR_0" in primitive["attributes"] and material["pbrMetallicRoughness"]["baseColorFactor"] == [1] * 4


def test_a_mask_is_kept_in_gltf_and_cut_out_for_mujoco(catalog, tmp_path):
    import mujoco

    [(_, material)] = exported(path := catalog(LEAF))
    assert (material["alphaMode"], material["alphaCutoff"], material["doubleSided"]) == ("MASK", 0.5, True)
    [part] = parts_in(path)
    cut = cut_out(part).mesh
    assert Image.open(io.BytesIO(part.look.texture)).mode == "RGBA" and cut.uv[:, 0].max() == pytest.approx(0.5)
    assert trimesh.Trimesh(cut.vertices, cut.faces).area == pytest.approx(2**0.5 / 2)
    rlss_env.save_3d(lopsided(), tmp_path / "house.xml", catalog=path)
    assert mujoco.MjModel.from_xml_path(str(tmp_path / "house.xml")).nmesh


def test_the_rays_of_a_photograph_pass_through_what_a_mask_hides(catalog):
    from rlss_env._rendering.tracing import World

    stage = output_for("glb", 0, catalog(LEAF)).stage(rlss_env.to_json(lopsided(), format="scene"))
    world = World(stage)
    hits = world.cast(np.array([(0.5, 2.1, 1.5), (0.5, 3.1, 1.5)]) - world.origin, np.array([(0, 0, -1)] * 2))
    assert sorted(stage.things[index].category for index in world.things(hits)) == ["floor", "sofa"]


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")
def test_the_viewer_shows_vertex_colours_and_sees_through_a_mask(catalog, tmp_path):
    rlss_env.save_3d(lopsided(), tmp_path / "a.html", catalog=catalog(LEAF, colored=True))
    with chromium(320, 240) as context:
        page = opened(context, tmp_path / "a.html")
        page.evaluate("Object.assign(viewer.orbit, { at: [0.5, 0, -2.6], yaw: 0, pitch: -1.5, distance: 4 })")
        page.evaluate("for (const each of [bar, tools, labels]) each.hidden = true; viewer.redraw()")
        red, green, blue = np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB")).astype(int).T
        assert page.problems == []
    # The shown half is mostly red. The hidden one would be blue, at its blue corner.
    assert (red > green + 120).sum() > 1200 and not (blue > red + 150).any()


def test_what_is_left_out_is_named(catalog, rlss, tmp_path):
    material = TEXTURED | {"normalTexture": {"index": 0}, "emissiveFactor": [1, 0, 0]}
    path = catalog(material, extensionsUsed=["KHR_materials_sheen"], animations=[{}])
    rlss_env.save_json(lopsided(), tmp_path / "house.json", format="scene")
    code, _, said = rlss(
        "convert", tmp_path / "house.json", "--catalog", path, "--format", "glb", "--out", tmp_path / "o"
    )
    assert (
        code == 0 and "a.gltf: Left out of this model: KHR_materials_sheen; animations; emitted light; normal" in said
    )
