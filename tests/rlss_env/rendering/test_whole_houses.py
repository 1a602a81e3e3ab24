"""Views from above, point clouds, videos, and reading a data set with torch."""

import json

import numpy as np
import pytest
import torch
import trimesh

import agents
import rlss_env
from in_3d import RISE, lopsided, real_houses, storeyed
from rlss_env._meshes import stage_of
from rlss_env._rendering import NYU40, Studio, read_settings
from substructures import InputError

SMALL = {"quality": "draft", "size": "64x48"}


def written(tmp_path, house, out="out", settings=None, **options):
    if not (path := tmp_path / "a.json").exists():
        rlss_env.save_json(house, path, format="scene")
    return rlss_env.photograph_files(path, out=tmp_path / out, settings=[SMALL, settings or {}], **options)


def test_each_storey_is_seen_whole_from_above():
    photos = list(rlss_env.photograph(storeyed(levels=(-1, 0, 1)), SMALL | {"above": True, "size": "160x120"}))
    assert [photo.details["level"] for photo in photos] == [-1, 0, 1]
    for level, photo in enumerate(photos, -1):
        found = {each["id"]: each for each in photo.instances}
        assert [name for name in found if name.startswith("table")] == [f"table{level}"]
        assert not {"ceiling", "roof"} & {each["category"] for each in photo.instances}
        assert not photo.instance[[0, -1]].any() and not photo.instance[:, [0, -1]].any()
        floor = photo.depth[photo.instance == found[f"hall{level}/floor"]["instance"]]
        assert np.linalg.inv(photo.world_to_camera)[2, 3] - np.median(floor) == pytest.approx(RISE * level, abs=1e-3)


def test_a_point_cloud_lies_on_its_things_and_can_be_added_later(tmp_path):
    written(tmp_path, lopsided())
    for count in (500, 20_000):
        assert written(tmp_path, lopsided(), settings={"points": count}).written == 0
    cloud = trimesh.load(tmp_path / "out/a/points.ply")
    rows, things = (
        cloud.metadata["_ply_raw"]["vertex"]["data"],
        json.loads((tmp_path / "out/a/points.json").read_bytes()),
    )
    assert len(cloud.vertices) == 20_000 and {NYU40[k] for k in rows["semantic"]} >= {"sofa", "table", "ceiling"}
    assert set(rows["instance"]) <= {each["instance"] for each in things["instances"]}
    for each in things["instances"]:
        mine, corners = rows["instance"] == each["instance"], np.array(each["box_3d"]["corners"])
        assert (np.abs(cloud.vertices[mine] - corners.mean(0)) <= np.ptp(corners, axis=0) / 2 + 1e-3).all()
        assert (rows["semantic"][mine] == each["nyu40"]).all()
    floor, ceiling = (rows[rows["semantic"] == NYU40.index(name)] for name in ("floor", "ceiling"))
    assert floor["nz"].min() > 0.99 and ceiling["nz"].max() < -0.99 and 0.7 < len(floor) / len(ceiling) < 1.1
    assert np.median(ceiling["blue"]) > 200 > np.median(floor["blue"])


@pytest.mark.parametrize("house", [lambda: real_houses()[0], lambda: storeyed("u_right")], ids=["flat", "stairs"])
def test_a_video_keeps_its_speed_its_turn_and_its_distance_from_things(house):
    studio = Studio(stage := stage_of(house()), read_settings(SMALL | {"walk": True, "fps": 24}), 0)
    cameras = [studio.camera(number) for number in range(studio.count)]
    eyes, aheads = np.array([x.eye for x in cameras]), np.array([x.turn[2] for x in cameras])
    speeds, turns = (
        np.diff(eyes, axis=0) * 24,
        np.degrees(np.arccos((aheads[1:] * aheads[:-1]).sum(1).clip(max=1))) * 24,
    )
    assert 0.7 < np.linalg.norm(speeds, axis=1).max() < 0.801 and turns.max() < 45.1 and not studio.notes
    assert np.linalg.norm(np.diff(speeds, axis=0), axis=1).max() * 24 < 3
    for way in np.vstack([np.eye(3), -np.eye(3)]):
        hits = studio.world.cast(eyes - studio.world.origin, np.tile(way, (len(eyes), 1)))
        assert hits.distance[hits.face >= 0].min() > 0.05
    for view in stage.viewpoints:
        assert np.linalg.norm(eyes - (*view.spot, view.storey.floor + 1.5), axis=1).min() < 0.7


def test_a_frame_rate_asks_for_a_walk_as_the_flag_does():
    assert read_settings({"fps": 24}) == read_settings({"walk": True, "fps": 24})
    with pytest.raises(InputError, match="frame rate of a walk"):
        read_settings({"walk": False, "fps": 24})


def test_shards_and_workers_make_the_same_video_and_cloud(tmp_path):
    settings = {"walk": True, "fps": 1, "points": 300, "size": "32x24"}
    total = written(tmp_path, lopsided(), "whole", settings).total
    first = written(tmp_path, lopsided(), "parts", settings, shard="1/2").written
    assert first + written(tmp_path, lopsided(), "parts", settings, workers=2).written == total > 3
    whole, parts = ({x.name: x.read_bytes() for x in tmp_path.glob(f"{out}/a/[!.]*")} for out in ("whole", "parts"))
    assert whole == parts and "points.ply" in whole


@pytest.mark.filterwarnings("ignore:This DataLoader will create", "ignore:.*use of fork")
def test_a_data_loader_gives_the_photographs(tmp_path):
    written(tmp_path, lopsided(), settings={"views": 3})
    (tmp_path / "out/a/002.depth.png").unlink()
    data = agents.PhotoDataset(tmp_path / "out", ["rgb", "depth", "normal", "instance"])
    [batch] = torch.utils.data.DataLoader(data, batch_size=4, num_workers=1)
    photo = list(rlss_env.photograph(lopsided(), SMALL | {"views": 3}))[1]
    assert batch["rgb"].shape == (2, 3, 48, 64) and batch["K"][1].numpy() == pytest.approx(photo.K)
    assert batch["instance"].dtype == torch.int64 and (batch["instance"][1].numpy() == photo.instance).all()
    assert np.abs(batch["depth"][1].numpy() - photo.depth).max() < 0.001
    for name, expected in (("rgb", photo.rgb / 255), ("normal", photo.normal)):
        assert np.abs(batch[name][1].permute(1, 2, 0).numpy() - expected).max() < 0.01
    assert agents.PhotoDataset(tmp_path / "out/a", transform=sorted)[0][:2] == ["K", "depth"]
    with pytest.raises(InputError, match="holds no photographs"):
        agents.PhotoDataset(tmp_path / "nowhere")
