from itertools import product
from random import Random

import mujoco
import numpy as np
import pytest

from rlss_env import Piece
from rlss_env._formats.mjcf.writing import mjcf_files
from rlss_env._meshes import Stage, Thing, cross
from rlss_env._meshes.kit import Order
from rlss_env._meshes.models.table import RECIPES, UNKNOWN
from rlss_env._meshes.surfaces.palette import draw_palette
from rlss_env._meshes.workshop import Workshop, build, recipe_of
from rlss_env._scene import Pose, bays_of
from substructures._catalogs import (
    category_of,
    load_catalog,
    newest_edition,
    real_assets,
    real_categories,
    records,
    thor,
)
from substructures._catalogs.real import _file

PALETTE = draw_palette(Random(0))
SOLD = [(name, asset) for name in real_categories() for asset in real_assets(name)]


def models_of(name, asset):
    recipe = recipe_of(Piece(name, (0, 0), asset.size, 0, asset_id=asset.id))
    orders = (Order(name, asset.size, style, surface=asset.surface) for style in range(recipe.styles))
    return [build(recipe, order, PALETTE) for order in orders]


def test_every_category_and_every_type_of_thor_has_a_model():
    pieces = [Piece(name, (0, 0), (1, 1, 1), 0) for name in (*real_categories(), *_file(newest_edition()).small)]
    pieces += [Piece(name, (0, 0), (1, 1, 1), 0) for name in load_catalog("full", None, 1).categories]
    assets = [asset for asset in thor().assets if asset.type not in ("Doorway", "Doorframe", "Window")]
    pieces += [Piece(category_of(asset.id), (0, 0), asset.size, 0, asset_id=asset.id) for asset in assets]
    assert {piece.category for piece in pieces if recipe_of(piece) is UNKNOWN} == set()
    assert recipe_of(Piece("harpsichord", (0, 0), (1, 1, 1), 0)) is UNKNOWN


@pytest.mark.parametrize("name", sorted({name for name, _ in SOLD}))
def test_a_model_fills_its_box_and_has_its_surface_where_the_catalog_says(name):
    for asset in real_assets(name):
        x, y, z = asset.size
        for model in models_of(name, asset):
            gaps = (model.bounds - [(-x / 2, -y / 2, 0), (x / 2, y / 2, z)]) * [[1], [-1]]
            assert gaps.min() > -0.004 and gaps.max() < 0.06, (asset.size, gaps)
            handles, spaces = {x.joint for x in model.colliders if x.is_handle}, {x.joint for x in model.spaces}
            for index, joint in enumerate(model.joints):
                assert index in handles or name == "laptop"
                assert index in spaces or not joint.name.startswith("drawer")
            if asset.surface:
                tops = model.blocks[:, 2] + model.blocks[:, 5]
                assert np.abs(tops - asset.surface.height).min() < 1e-4


def test_each_style_of_a_small_thing_has_its_own_parts_and_looks():
    def looks(name, style):
        model = build(RECIPES[name], Order(name, (1, 1, 1), style), PALETTE)
        return {part.name: part.look.name for part in model.parts}

    small = [name for name, recipe in RECIPES.items() if recipe.least is None]
    assert len(small) > 60 and all(looks(name, style) for name in small for style in range(3))
    assert [looks("bottle", style)["body"] for style in range(3)] == ["blue", "wine", "glaze"]
    assert ["pedal" in looks("waste_bin", style) for style in range(3)] == [True, False, True]


def test_any_size_gives_a_sound_model_inside_its_box():
    rng = Random(0)
    for name in sorted(records()):
        size = tuple(10 ** rng.uniform(-2.5, 1) for _ in range(3))
        piece = Piece(name, (0, 0), size, 0)
        model = Workshop(PALETTE, name).model(piece)
        assert (np.ptp(model.bounds, axis=0) <= 1.03 * np.array(size) + 0.004).all(), (name, size)
        assert all(np.isfinite(part.mesh.normals).all() and part.name for part in model.parts)


def test_faces_wind_the_way_that_their_normals_point():
    for name, asset in dict(SOLD).items():
        for part in models_of(name, asset)[0].parts:
            a, b, c = part.mesh.vertices[part.mesh.faces.T]
            facing = cross(b - a, c - a)
            agreement = (facing * part.mesh.normals[part.mesh.faces].mean(1)).sum()
            assert agreement > 0.6 * np.linalg.norm(facing, axis=1).sum(), (name, part.name)


MAIN = "double_bed sofa armchair chair dining_table coffee_table desk wardrobe dresser nightstand shelving counter"


@pytest.mark.parametrize("name", [*MAIN.split(), "toilet", "sink", "bathtub", "floor_lamp"])
def test_main_pieces_come_in_three_styles(name):
    models = models_of(name, real_assets(name)[-1])
    assert (
        len({b"".join(x.mesh.vertices.tobytes() + x.look.name.encode() for x in model.parts) for model in models}) >= 3
    )


def test_every_look_has_the_same_joints_and_the_spaces_that_contents_are_placed_in():
    with_bays = set()
    for name, asset in SOLD:
        models, bays = models_of(name, asset), bays_of(Piece(name, (0, 0), asset.size, 0, asset_id=asset.id))
        assert len({model.joints for model in models}) == 1, (name, asset.size)
        with_bays |= {name} if bays else set()
        for model, bay in product(models, bays):
            low, high = np.transpose(bay[1:4])
            spaces = np.array([(*x.center, *x.half) for x in model.spaces])
            assert np.abs(spaces - [*(low + high) / 2, *(high - low) / 2]).max(1).min() < 1e-6, (name, bay)
            starts, ends = model.blocks[:, :3] - model.blocks[:, 3:], model.blocks[:, :3] + model.blocks[:, 3:]
            assert not ((starts < high - 1e-4) & (ends > low + 1e-4)).all(1).any(), (name, asset.size, bay)
            is_under = (np.abs(ends[:, 2] - low[2]) < 1e-6) & (starts <= low + 1e-3)[:, :2].all(1)
            assert (is_under & (ends >= high - 1e-3)[:, :2].all(1)).any(), (name, asset.size, bay)
    assert {"fridge", "wardrobe", "dresser", "shelving", "wall_cabinet", "counter", "vanity"} <= with_bays


def test_openness_moves_every_joint():
    for name, asset in dict(SOLD).items():
        model = Workshop(PALETTE, "").model(Piece(name, (0, 0), asset.size, 0, asset_id=asset.id, openness=0.5))
        assert [joint.start for joint in model.joints] == pytest.approx([x.limit / 2 for x in model.joints], abs=1e-3)


def test_doors_and_drawers_open_without_hitting_their_own_body():
    models = [model for name, asset in SOLD for model in models_of(name, asset) if model.joints]
    assert {"fridge", "wardrobe", "dresser", "stove", "wall_cabinet", "desk"} <= {model.name for model in models}
    for model in models:
        bare = type(model)(model.name, model.parts[:1], model.colliders, model.joints)
        things = [Thing("piece", "wall", None, bare, (0, 0, 1), kind="shell")]
        *assets, (_, xml) = mjcf_files(Stage(things, 3, [], Pose((0, 0), 0)), "x").items()
        physics = mujoco.MjModel.from_xml_string(xml.decode(), dict(assets))
        data = mujoco.MjData(physics)
        assert physics.njnt == len(model.joints) and physics.jnt_limited.all()
        for joint in range(physics.njnt):
            for share in np.linspace(0, 1, 10):
                data.qpos = share * physics.jnt_range[:, 1] * (np.arange(physics.njnt) == joint)
                mujoco.mj_kinematics(physics, data)
                mujoco.mj_collision(physics, data)
                assert min(data.contact.dist, default=0) > -5e-4, (model.name, model.bounds, model.joints[joint], share)


def test_a_wall_cabinet_has_no_door_behind_the_one_round_the_corner():
    cabinet = Piece("wall_cabinet", (0.4, 0.175), (0.8, 0.35, 0.72), 0, 1.45)
    neighbour = Piece("wall_cabinet", (0.175, 0.65), (0.6, 0.35, 0.72), 90, 1.45)
    alone, cornered = (Workshop(PALETTE, "").model(cabinet, others=x) for x in ([], [cabinet, neighbour]))
    assert (len(alone.joints), len(cornered.joints)) == (2, 1)
    assert min(x.center[0] - x.half[0] for x in cornered.colliders if x.joint is not None) > -0.05 + 0.02
    assert cornered.bounds[:, 0] == pytest.approx(alone.bounds[:, 0])
