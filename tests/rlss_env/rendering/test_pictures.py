import os
import subprocess
import sys

import numpy as np
import pytest

import rlss_env
from in_3d import lopsided
from rlss_env._rendering.path_tracing.backend import _is_new_enough, _llvm_libraries, _renders

POSE = {"position": [4.2, 1.0, 1.5], "target": [0.5, 2.4, 0.6]}
BASE = {"size": "96x72", "poses": [POSE], "light.time": 13}
QUALITIES = pytest.mark.parametrize("quality", ["draft", "photo"])


def shot(*settings, seed=0):
    [photo] = rlss_env.photograph(lopsided(), [BASE, *settings], seed=seed)
    return photo


def mask_of(photo, id):
    return photo.instance == next(each["instance"] for each in photo.instances if each["id"] == id)


@pytest.mark.parametrize("lens", ["pinhole", "kinect", "fisheye", "panorama"])
def test_a_photo_is_aligned_with_its_labels(lens):
    """The denoiser could hide a fault, as its guides come from the labels' rays. So this looks at the raw light."""
    from rlss_env._pipelines import Output
    from rlss_env._rendering import Studio, read_settings

    changes = {"camera.lens": lens, "materials.sofa": {"color": "#00f", "roughness": 1}, "materials.wall.color": "#ff0"}
    stage = Output("glb").stage(rlss_env.to_json(lopsided(), format="scene"))
    studio = Studio(stage, read_settings([BASE, changes, {"size": "128x64", "samples": 8}]), 0)
    sofa, light = mask_of(studio.photo(0), "sofa"), studio.setup.tracer.light(studio.camera(0), 16, 0)
    is_blue = light[..., 2] > light[..., 0]
    overlaps = {(i, j): (np.roll(sofa, (i, j), (0, 1)) == is_blue).sum() for i in (-1, 0, 1) for j in (-1, 0, 1)}
    assert max(overlaps, key=overlaps.get) == (0, 0) and is_blue[sofa].mean() > 0.7


@QUALITIES
def test_exposure_is_automatic_and_is_held_through_a_sweep(quality):
    night = {"quality": quality, "light.time": 0}
    dim, bright = shot(night, {"light.strength": 0.05}), shot(night, {"light.strength": 20})
    assert abs(dim.rgb.mean() - bright.rgb.mean()) < 15 and 100 < dim.rgb.mean() < 190
    swept = shot(night, {"sweep": {"light.strength": [0.5, 1, 2]}})
    half, same, double = (rgb.mean() for rgb, _ in swept.sweep)
    assert half + 15 < same < double - 15 and same == pytest.approx(swept.rgb.mean(), abs=0.5)
    assert (swept.depth == dim.depth).all() and swept.instances == dim.instances


@QUALITIES
def test_lights_have_a_colour_a_place_and_a_number(quality):
    night = {"quality": quality, "light.time": 0}
    (red, _, blue), (warm, _, cold) = (shot(night, {"light.color": x}).rgb.mean((0, 1)) for x in ("blue", 2500))
    assert blue > red + 50 and warm > cold + 25
    places = shot(night, {"sweep": {"light.places": [[[1.2, 0.4, 1.2]], [[1.6, 3.6, 1.2]]]}}).sweep
    (a, b), (c, d) = ((rgb[:, :48].mean(), rgb[:, 48:].mean()) for rgb, _ in places)
    assert a - b > c - d + 10
    none, one, four = (rgb.mean() for rgb, _ in shot(night, {"sweep": {"light.count": [0, 1, 4]}}).sweep)
    assert none < 40 < one < four


def test_no_daylight_leaks_into_a_room_without_a_window():
    from msgspec.structs import replace

    [room] = lopsided().rooms
    closed = rlss_env.Room(replace(room.outline, windows=()), room.pieces)
    dark, lit = (
        next(rlss_env.photograph(x, [BASE, {"sweep": {"light.strength": [0]}}])).sweep[0][0] for x in (closed, room)
    )
    assert dark.mean() < 25 and lit.mean() > 90


def test_a_material_reaches_its_part_alone_and_ranges_are_drawn_by_seed():
    draft = {"quality": "draft", "size": "200x150"}
    plain, painted = shot(draft), shot(draft, {"materials.dining_table.top": {"color": "red", "texture": "none"}})
    changed, table = (plain.albedo != painted.albedo).any(-1), mask_of(plain, "table")
    assert (painted.albedo[changed] == (255, 0, 0)).all() and table[changed].all() and 0 < changed.sum() < table.sum()
    hours = [shot(draft, {"light.time": [8, 10]}, seed=seed).details["hour"] for seed in (1, 2, 1)]
    assert hours[0] == hours[2] != hours[1] and all(8 <= hour <= 10 for hour in hours)
    with pytest.warns(UserWarning, match="sofa.lid matches nothing here. The parts are: .*cushions"):
        shot(draft, {"materials.sofa.lid.color": "red"})


def test_depth_of_field_blurs_the_picture_and_not_the_labels():
    def edges(photo):
        return np.square(np.diff(photo.rgb.astype(float), axis=1)).mean()

    sharp, blurred = shot({"camera.fov": 30}), shot({"camera": {"fov": 30, "f_stop": 1.0, "focus": 0.6}})
    assert edges(blurred) < 0.6 * edges(sharp) and (sharp.instance == blurred.instance).all()


def test_a_variant_of_mitsuba_is_tried_on_a_trivial_scene():
    assert _renders("scalar_rgb") and not _renders("no_such_variant")


def test_cuda_that_loads_but_cannot_render_is_passed_over():
    code = (
        "from rlss_env._rendering.path_tracing import backend; asked = [];"
        "backend._has_cuda, backend._renders = lambda: True, asked.append;"
        "print(backend.mitsuba().variant(), *asked)"
    )
    variables = os.environ | {"RLSS_RENDERER": "cuda"}
    said = subprocess.run([sys.executable, "-c", code], env=variables, capture_output=True, text=True, check=True)
    assert said.stdout.split() in (["llvm_ad_rgb", "cuda_ad_rgb"], ["scalar_rgb", "cuda_ad_rgb"])


@pytest.mark.parametrize("llvm", ["found", "unusable"])
def test_mitsuba_uses_a_good_llvm_and_else_falls_back_to_scalar(tmp_path, llvm):
    if llvm == "found" and not any(map(_is_new_enough, _llvm_libraries())):
        pytest.skip("needs LLVM 19")
    variables = {"RLSS_RENDERER": "llvm"} | (
        {"DRJIT_LIBLLVM_PATH": str(tmp_path / "libLLVM.so")} if llvm == "unusable" else {}
    )
    rlss_env.save_json(lopsided(), tmp_path / "a.json", format="scene")
    code = (
        "import sys, rlss_env; [house] = rlss_env.read_houses(sys.argv[1]);"
        "[photo] = rlss_env.photograph(house, {'views': 1, 'size': '48x32', 'camera.lens': 'fisheye'});"
        "print(sys.modules['mitsuba'].variant(), photo.rgb[8:24, 12:36].mean())"
    )
    said = subprocess.run(
        [sys.executable, "-c", code, tmp_path / "a.json"],
        env=os.environ | variables,
        capture_output=True,
        text=True,
        check=True,
    )
    variant, brightness = said.stdout.split()
    assert variant == ("llvm_ad_rgb" if llvm == "found" else "scalar_rgb") and 90 < float(brightness) < 200


def test_cameras_vary_in_pitch_and_roll_unless_those_are_set():
    def angles(settings):
        photos = rlss_env.photograph(lopsided(), [{"size": "16x16", "quality": "draft", "views": 6}, settings])
        right, down, ahead = np.array([photo.world_to_camera[:3, 2] for photo in photos]).T
        return np.degrees([np.arcsin(ahead), np.arctan2(-right, -down)])

    pitch, roll = angles({})
    assert np.ptp(pitch) > 5 and np.ptp(roll) > 2 and np.abs(roll).max() < 6
    assert pytest.approx(np.tile((-30, 10), (6, 1))) == angles({"camera": {"pitch": -30, "roll": 10}}).T
    with pytest.raises(ValueError, match=r"camera\.roll"):
        shot({"camera.roll": 3})


def test_each_house_has_a_view_of_its_own_with_sharp_edges():
    from rlss_env._rendering.outdoors import panorama

    views = [panorama(str(seed))[300:450].astype(int) for seed in (1, 2, 3)]
    assert all(np.abs(views[0] - x).mean() > 15 for x in views[1:3])
    assert all((np.abs(np.diff(x, axis=1)) > 30).mean() > 0.02 for x in views)


def test_normal_maps_shade_a_picture_and_leave_its_labels():
    def spread(texture):
        photo = shot({"quality": "draft", "size": "200x150", "materials.floor": {"texture": texture, "color": "grey"}})
        floor = photo.semantic == 2
        assert np.ptp(photo.normal[floor], axis=0).max() < 1e-3
        return np.abs(np.diff(photo.rgb[..., 1] / photo.albedo[..., 1].clip(1), axis=0))[floor[1:] & floor[:-1]].mean()

    assert spread("wicker") > 2 * spread("stone")
