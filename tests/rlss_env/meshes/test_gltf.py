import base64
import gzip
import io
import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
import shapely
import trimesh

import rlss_env
from in_3d import HOSTILE, ajar, lopsided, real_houses, storeyed, thor_house
from rlss_env._geometry import footprint
from rlss_env._meshes import stage_of
from support import ROOT, SHARED, needs_shared

VALIDATOR = ROOT / "node_modules" / "gltf-validator"
VALIDATE = """
const [validator, ...files] = process.argv.slice(1);
Promise.all(files.map(file => require(validator).validateBytes(new Uint8Array(require("fs").readFileSync(file)))))
  .then(reports => console.log(JSON.stringify(reports.map(x => x.issues.messages.filter(x => x.severity < 2)))));
"""


def glb(house, tmp_path, **options):
    rlss_env.save_3d(house, tmp_path / "house.glb", **options)
    return (tmp_path / "house.glb").read_bytes()


def document_of(content):
    return json.loads(content[20 : 20 + int.from_bytes(content[12:16], "little")])


def points_of(scene, name):
    """The vertices under a node, as a plan's x and z and a height."""
    nodes = [node for node in scene.graph.transforms.successors(name) if node in scene.graph.nodes_geometry]
    placed = (
        trimesh.transform_points(scene.geometry[key].vertices, matrix) for matrix, key in map(scene.graph.get, nodes)
    )
    return np.concatenate(list(placed))[:, [0, 2, 1]] * (1, -1, 1)


@pytest.mark.skipif(not (shutil.which("node") and VALIDATOR.is_dir()), reason="needs npm's gltf-validator: see .ci/run")
def test_the_validator_of_khronos_finds_nothing(tmp_path):
    paths = [tmp_path / f"{number}.glb" for number in range(7)]
    houses = [*real_houses(), thor_house(), lopsided(HOSTILE, HOSTILE), storeyed("u_right", (-1, 0, 1))]
    for house, path in zip(houses, paths, strict=True):
        rlss_env.save_3d(house, path)
    (spoilt := tmp_path / "spoilt.glb").write_bytes(paths[0].read_bytes().replace(b'"scene":0', b'"scene":7'))
    output = subprocess.run(["node", "-e", VALIDATE, VALIDATOR, *paths, spoilt], capture_output=True, check=True).stdout
    *findings, control = json.loads(output)
    assert findings == [[]] * 7 and control


def test_each_piece_is_a_node_and_equal_models_are_instanced(tmp_path):
    house = real_houses()[0].with_ids()
    document = document_of(glb(house, tmp_path))
    nodes = {node["name"]: node for node in document["nodes"]}
    pieces = [piece for room in house.rooms for piece in room.pieces]
    assert [nodes[piece.id]["extras"]["category"] for piece in pieces] == [piece.category for piece in pieces]
    assert len({nodes[piece.id]["mesh"] for piece in pieces}) < 0.9 * len(pieces)
    assert len(document["extensions"]["KHR_lights_punctual"]["lights"]) >= len(house.rooms)


def test_seen_from_above_it_is_the_plan(tmp_path):
    [room] = lopsided().rooms
    scene = trimesh.load_scene(io.BytesIO(glb(lopsided(), tmp_path)), "glb")
    floor = shapely.multipoints(points_of(scene, "den/floor")[:, :2])
    assert all(floor.distance(shapely.Point(corner)) < 1e-4 for corner in room.outline.polygon)
    for piece in room.pieces:
        hull = shapely.multipoints(points_of(scene, piece.id)[:, :2]).convex_hull
        assert shapely.Polygon(footprint(piece)).buffer(0.005).contains(hull)
    sofa = points_of(scene, "sofa")
    assert sofa[sofa[:, 2] > 0.75, 0].max() < 0.5  # Its back is at the wall.
    assert points_of(scene, "mug")[:, 2].min() == pytest.approx(points_of(scene, "table")[:, 2].max(), abs=1e-4)


def test_each_level_is_a_node_that_holds_its_things_at_their_height(tmp_path):
    content = glb(storeyed("l_right", (-1, 0, 1)), tmp_path)
    document, scene = document_of(content), trimesh.load_scene(io.BytesIO(content), "glb")
    roots = [document["nodes"][index] for index in document["scenes"][0]["nodes"]]
    assert [root["name"] for root in roots] == ["level_-1", "level_0", "level_1"]
    for level, root in enumerate(roots, -1):
        assert root["extras"] == {"level": level, "height": 2.75 * level}
        assert {f"table{level}", f"hall{level}/camera"} <= {document["nodes"][k]["name"] for k in root["children"]}
        assert points_of(scene, f"table{level}")[:, 2].min() == pytest.approx(2.75 * level, abs=1e-4)


def test_the_seed_decides_the_bytes_in_any_process(rlss, tmp_path):
    flags = ["houses", "--count", "3", "--scale", "real", "--spec", "studio", "--format", "glb", "--out"]
    assert rlss(*flags, tmp_path / "a")[0] == 0
    subprocess.run([sys.executable, "-m", "rlss_cli", *flags, tmp_path / "b", "--workers", "2"], check=True)
    first, second = ([path.read_bytes() for path in sorted((tmp_path / name).glob("*.glb"))] for name in "ab")
    assert first == second and len(set(first)) == 3
    assert glb(lopsided(), tmp_path, seed=1) != glb(lopsided(), tmp_path, seed=2)


@needs_shared
def test_a_house_of_procthor_converts(rlss, tmp_path):
    source = SHARED / "houses" / "procthor" / "procthor10k_train_0.json"
    assert rlss("convert", source, "--format", "glb", "--out", tmp_path)[0] == 0
    names = {node["name"] for node in document_of((tmp_path / f"{source.stem}.glb").read_bytes())["nodes"]}
    assert {each["id"] for each in json.loads(source.read_bytes())["objects"]} <= names


@pytest.mark.parametrize("format", ["glb", "mjcf", "usd", "html"])
def test_every_command_writes_every_format_and_refuses_a_stream(rlss, tmp_path, format):
    suffix, flat = {"mjcf": "xml"}.get(format, format), ROOT / "examples" / "scene.json"
    studio = ["houses", "--spec", "studio", "--scale", "real", "--clutter", "low"]
    for number, command in enumerate((["generate", "--room", "wc"], ["furnish", flat], ["convert", flat], studio)):
        assert rlss(*command, "--format", format, "--out", tmp_path / str(number))[0] == 0
        assert len(list((tmp_path / str(number)).glob(f"*.{suffix}"))) == 1
        for name in ("x.jsonl", f"x.{suffix}"):
            code, _, said = rlss(*command, "--format", format, "--out", tmp_path / name)
            assert code == 2 and "Name a folder" in said


def test_python_calls_name_the_right_function(tmp_path):
    with pytest.raises(ValueError, match="save_3d"):
        rlss_env.to_json(lopsided(), format="glb")
    with pytest.raises(ValueError, match=r"ends in \.glb, \.xml, \.html"):
        rlss_env.save_3d(lopsided(), tmp_path / "house.obj")


def test_what_is_ajar_stands_so_in_a_glb_and_in_the_viewers_data(tmp_path):
    rlss_env.save_3d(ajar(), tmp_path / "house.html")
    packed = max(re.findall("[A-Za-z0-9+/=]+", (tmp_path / "house.html").read_text()), key=len)
    things = [thing for thing in stage_of(ajar()).things if thing.id in ("dresser", "fridge", "stove")]
    for content in (glb(ajar(), tmp_path), inner := gzip.decompress(base64.b64decode(packed))):
        scene = trimesh.load_scene(io.BytesIO(content), "glb")
        extras = {node["name"]: node.get("extras") for node in document_of(content)["nodes"]}
        for thing, (index, joint) in ((x, pair) for x in things for pair in enumerate(x.model.joints)):
            name, posed = f"{thing.id}/{joint.name}", [x.mesh.vertices for x in thing.model.posed if x.joint == index]
            assert points_of(scene, name).mean(0) == pytest.approx(thing.to_world(np.vstack(posed)).mean(0), abs=1e-4)
            assert extras[name]["start"] == pytest.approx(extras[name]["limit"] / 2, abs=1e-3)
        book, drawer = (points_of(scene, name)[:, 1] for name in ("book", "dresser/drawer_0"))
        assert (book.min() + book.max()) / 2 == pytest.approx((drawer.min() + drawer.max()) / 2, abs=0.03)
    # A visitor bumps into the open drawers, which stand out from the dresser's front at 2.525.
    assert any(
        abs(x - 4) < 0.5 and 2.3 < -z < 2.45 for x, z, *_ in document_of(inner)["scenes"][0]["extras"]["obstacles"]
    )
