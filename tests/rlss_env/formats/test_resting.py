"""Shut and breakable objects are exported at the height from which they come to rest on their support."""

import json
import statistics

import pytest
from msgspec.structs import replace

from house_examples import procthor_houses
from rlss_env import Piece, Room, from_json, to_json
from rlss_env._formats.thor.resting import shift_of
from substructures._catalogs import load_catalog, thor_assets
from support import ROOT, errors_in, needs_shared, rectangle

DESK = next(asset for asset in load_catalog().assets["desk"] if asset.surface and asset.surface.z1 > 0.3)


def on_a_desk(asset_id, openness):
    asset = thor_assets()[asset_id]
    desk = Piece("desk", (2.0, 3.0), DESK.size, 180.0, asset_id=DESK.id)
    item = Piece(asset.type.lower(), desk.center, asset.size, 180.0, DESK.surface.height, asset_id, 0, "on")
    return Room(rectangle(4, 4), (desk, replace(item, openness=openness)))


@pytest.mark.parametrize(
    ("asset_id", "openness", "above_the_desk"),
    [
        ("Laptop_11", 0.0, 0.05 + 0.03 / 2),
        ("Laptop_11", 1.0, 0.05 + 0.289 / 2),
        ("RoboTHOR_laptop_props_america_1_v", 0.0, 0.26 / 2),  # It neither shuts nor breaks.
        ("Box_24", 0.0, 0.219 / 2),
        ("Box_24", 1.0, 0.323 / 2),
        ("Egg_1", None, 0.05 + thor_assets()["Egg_1"].size[2] / 2),
    ],
)
def test_the_position_allows_for_the_state_and_the_drop(asset_id, openness, above_the_desk):
    room = on_a_desk(asset_id, openness)
    data = to_json(room)
    assert data["objects"][0]["children"][0]["position"]["y"] - DESK.surface.height == pytest.approx(
        above_the_desk, abs=0.004
    )
    assert from_json(data)[0].pieces[1].elevation == pytest.approx(DESK.surface.height) and errors_in(room) == []


def test_only_a_record_with_a_shift_has_version_2():
    versions = [to_json(on_a_desk("Box_24", openness))["metadata"]["rlss"]["version"] for openness in (1.0, 0.0)]
    assert versions == [1, 2]


def test_a_stored_record_of_version_2_is_read():
    [room] = from_json(json.loads((ROOT / "tests/stored/v2/shut-laptop.json").read_text()))
    assert room.pieces[1].elevation == pytest.approx(DESK.surface.height)


@needs_shared
def test_procthors_own_objects_come_to_rest_within_a_centimetre_of_their_surfaces():
    gaps = {"Laptop": [], "Box": [], "Vase": [], "Mug": [], "Book": []}
    for room in (room for data in procthor_houses() for room in from_json(data)):
        for piece in room.pieces:
            kind, support = thor_assets()[piece.asset_id].type, piece.relation == "on" and room.pieces[piece.parent]
            if kind in gaps and support and thor_assets()[support.asset_id].type == "DiningTable":
                gaps[kind].append((piece.elevation - support.elevation - support.size[2], bool(shift_of(piece))))
    for kind, seen in gaps.items():
        assert statistics.median(abs(gap) for gap, _ in seen) < 0.01, kind
        assert any(is_shifted for _, is_shifted in seen) == (kind != "Book")
