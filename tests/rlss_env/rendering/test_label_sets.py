"""The categories of `coco.json`, and the things that have two labels."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import rlss_env
from rlss_env._rendering import NYU40
from substructures._catalogs import coco_ids, real_assets, record, records

SMALL = {"quality": "draft", "size": "160x120", "poses": [{"position": [2.5, 3.6, 1.6], "target": [2.5, 0, 0.7]}]}


def scene(*objects, **more):
    room = {"id": "a", "room_type": "kitchen", "polygon": [[0, 0], [5, 0], [5, 4], [0, 4]], "objects": objects}
    return json.loads(json.dumps({"version": 2, "rooms": [room | more]}))


def piece(category, x, size, **more):
    return {"id": category, "category": category, "center": [x, 0.4], "size": size, "yaw": 0, **more}


def named(out):
    coco = json.loads((out / "coco.json").read_bytes())
    names = {each["id"]: each["name"] for each in coco["categories"]}
    return {x["piece"]: (x["category_id"], names[x["category_id"]]) for x in coco["annotations"]}, names


def test_a_finished_data_set_changes_its_labels_without_new_views(rlss, tmp_path):
    own = {"pew": {"sizes": [[1, 0.5, 0.8]], "coco": "Bench"}, "divan": {"sizes": [[1, 0.8, 0.8]], "model": "sofa"}}
    pieces = piece("pew", 1, [1, 0.5, 0.8]), piece("divan", 2.5, [1, 0.8, 0.8]), piece("dresser", 4, [1, 0.5, 0.8])
    (path := tmp_path / "a.json").write_text(json.dumps(scene(*pieces, catalog=own)))
    (poses := tmp_path / "poses.json").write_text(json.dumps(SMALL))
    command = "photograph", path, "--settings", poses, "--out", (out := tmp_path / "out")
    assert rlss(*command)[0] == 0 and named(out)[0]["dresser"] == (17, "dresser")
    before = {each: each.stat().st_mtime_ns for each in out.glob("a/0*")}
    assert rlss(*command, "--labels", "coco")[0] == 0
    found, names = named(out)
    assert found == {"pew": (15, "bench"), "divan": (63, "couch")} and len(names) == 80 and names[90] == "toothbrush"
    assert rlss(*command, "--set", "labels=rlss")[0] == 0
    found, names = named(out)
    assert [found[x][1] for x in ("pew", "divan", "dresser")] == ["pew", "divan", "dresser"]
    assert list(names.values())[-2:] == ["divan", "pew"] and len(set(names.values())) == len(names)
    assert before == {each: each.stat().st_mtime_ns for each in out.glob("a/0*")}


@pytest.mark.parametrize("labels", ["coco", "rlss"])
def test_views_of_the_first_release_get_any_labels(tmp_path, labels):
    from rlss_env._pipelines.photographs.folders import write_coco

    out = shutil.copytree(Path(__file__).parents[2] / "stored/v2/photographs", tmp_path / "out")
    (out / "coco.json").unlink()
    write_coco(out, [out / "scene/000.json"], labels)
    coco = json.loads((out / "coco.json").read_bytes())
    known = [record(each["piece_category"]) for each in coco["annotations"]]
    assert known and [x.coco if labels == "coco" else x.name for x in known] == [x[1] for x in named(out)[0].values()]


NOT_IN_COCO = """
aluminum_foil basket bathtub bin blinds boots box bread built_in_wardrobe candle cart cd ceiling_lamp changing_table
chopping_board cloth coffee_machine coffee_table column console_table corner_counter counter credit_card curtain desk
dish_sponge dishwasher dresser dressing_table dryer dumbbell egg faucet fireplace floor_lamp folded_clothes
folded_towel food_box garbage_bag hamper hand_towel hand_towel_holder hanger hanging_clothes hood island kettle
key_chain kitchen_cabinet kitchen_run lettuce light_switch loudspeaker low_shelving milk_carton mirror newspaper
nightstand packet painting pan paper_towel_roll papers pedestal_fan pen pencil pepper_shaker photo_frame piano pillow
plate plunger pot potato radiator rug safe salt_shaker scrub_brush shelving shoe_cabinet shoes shower shower_curtain
shower_head side_run side_table sideboard soap_bar socks spatula spectacles stairs statue table_lamp table_top_decor
tall_cabinet tin tissue_box toilet_paper toilet_paper_hanger tomato toothpaste towel towel_rail toy_car tv_stand
vacuum_cleaner wall_cabinet wall_shelf wardrobe washer watch watering_can whiteboard workplace worktop
"""


def test_no_category_is_forgotten():
    """A new category needs a `coco` in its record, which may be `none`, or a place above."""
    assert {name for name, each in records().items() if not each.coco} <= set(NOT_IN_COCO.split())
    assert all(each.label for each in records().values())


@pytest.mark.parametrize("seed", range(3))
def test_a_sink_and_an_oven_leave_out_their_cabinets(seed):
    sizes = {
        "kitchen_sink": [0.8, 0.6, 0.9],
        "vanity": [0.9, 0.5, 0.85],
        "stove": [0.6, 0.6, 0.9],
        "oven": [0.6, 0.6, 2],
    }
    house = scene(*(piece(name, 1 + k, size) for k, (name, size) in enumerate(sizes.items())))
    [photo] = rlss_env.photograph(house, SMALL, seed=seed)
    found = {each["id"]: each for each in photo.instances}
    for name, label in zip(sizes, ("counter", "cabinet", "counter", "cabinet"), strict=True):
        own, cabinet = found[name], found[f"{name}/cabinet"]
        assert {NYU40[k] for k in np.unique(photo.semantic[photo.instance == cabinet["instance"]])} == {label}
        assert cabinet["coco"] is None and own["coco"] == coco_ids()[record(name).coco]
        assert own["box_3d"]["size"][2] < (0.25 if own["nyu40"] == NYU40.index("sink") else 0.7)
        assert own["box_2d"][1] + own["box_2d"][3] < cabinet["box_2d"][1] + cabinet["box_2d"][3]


def test_a_basin_on_a_wall_leaves_out_its_waste_pipe():
    asset = next(x for x in real_assets("sink") if x.style == "wall_hung")
    [photo] = rlss_env.photograph(scene(piece("sink", 2.5, asset.size, asset_id=asset.id)), SMALL | {"size": "320x240"})
    found = {each["id"]: each for each in photo.instances}
    assert found["sink"]["box_3d"]["size"][2] < 0.15 and found["sink/pipe"]["box_3d"]["size"][2] > 0.6
    assert found["sink/pipe"]["coco"] is None and NYU40[found["sink/pipe"]["nyu40"]] == "otherstructure"
