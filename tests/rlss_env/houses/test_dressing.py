"""The stages after the floor furniture, on rooms that the agents furnished."""

import json
from collections import Counter
from random import Random
from statistics import mean

import pytest
from msgspec.structs import replace

import agents
from rlss_env._drawing.plan import draw_plan
from rlss_env._formats.houses import from_json
from rlss_env._houses.dressing.states import randomise_states
from rlss_env._houses.dressing.surfaces.objects import place_small_objects
from rlss_env._houses.dressing.walls.objects import hang_wall_objects
from rlss_env._houses.dressing.walls.windows import cut_windows
from rlss_env._scene.kinds import type_of
from rlss_env._scene.room import Piece, Room
from rlss_env._validation.house import check_room
from substructures._catalogs.ai2thor import thor_assets
from support import SHARED, needs_shared, rectangle

ROOM_TYPES = ("bathroom", "bedroom", "kitchen", "living_room", "office")
SPLITS = (None, "train", "val", "test")


def dress(rooms, seed, split=None):
    rng = Random(seed)
    height = rng.uniform(2.5, 3.5)
    rooms = hang_wall_objects(cut_windows(rooms, height, rng, split), height, rng, split)
    return randomise_states(place_small_objects(rooms, rng, split), rng)


@pytest.fixture(scope="module")
def furnished():
    return [room for kind in ROOM_TYPES for room in agents.generate(agents.load_agent(kind, "greedy"), 12)]


@pytest.fixture(scope="module")
def dressed(furnished):
    """Each room with each split: the split, the room before, and the room after."""
    cases = [(split, room) for room in furnished for split in SPLITS]
    return [(split, room, dress((room,), seed, split)[0]) for seed, (split, room) in enumerate(cases)]


def test_no_hard_constraint_is_broken(dressed):
    assert [finding for _, _, room in dressed for finding in check_room(room)] == []


def test_what_was_there_keeps_its_place_and_its_index(dressed):
    for _, before, after in dressed:
        kept = [replace(p, color=None, is_on=None, is_dirty=None, openness=None) for p in after.pieces]
        assert tuple(kept[: len(before.pieces)]) == before.pieces
        assert after.outline.windows[: len(before.outline.windows)] == before.outline.windows


def test_every_new_asset_is_in_the_split(dressed):
    for split, before, after in dressed:
        new = after.pieces[len(before.pieces) :] + after.outline.windows[len(before.outline.windows) :]
        assert all(thor_assets()[each.asset_id].is_in(split) for each in new)


def test_the_seed_alone_decides(furnished):
    room = (furnished[30],)
    assert dress(room, 1) == dress(room, 1) != dress(room, 2)


@pytest.mark.parametrize("room_type", ROOM_TYPES)
def test_rooms_hold_about_as_many_objects_as_procthors(dressed, room_type):
    fewest, most = (7, 14) if room_type == "bathroom" else (15, 25)
    assert fewest <= mean(len(r.pieces) for _, _, r in dressed if r.outline.room_type == room_type) <= most


def test_things_suit_their_rooms(dressed):
    for _, before, after in dressed:
        old, new = (Counter(map(type_of, room.pieces)) for room in (before, after))
        assert after.outline.room_type == "kitchen" or not new["Egg"] + new["Pan"] + new["Knife"]
        assert after.outline.room_type == "bathroom" or not new["ToiletPaper"]
        assert all(new[kind] <= max(old[kind], 1) for kind in ("Microwave", "Laptop", "Television"))
        assert new["DeskLamp"] == old["DeskLamp"] or new["DeskLamp"] + new["FloorLamp"] <= 2


def test_a_room_of_an_unknown_type_gets_paintings_only(furnished):
    halls = [Room(replace(room.outline, room_type="hall_of_mirrors"), room.pieces) for room in furnished]
    pairs = [(hall, dress((hall,), seed)[0]) for seed, hall in enumerate(halls)]
    assert all(after.outline == hall.outline for hall, after in pairs)
    assert {piece.category for hall, after in pairs for piece in after.pieces[len(hall.pieces) :]} == {"painting"}


@needs_shared
def test_the_outlines_of_other_peoples_houses_are_dressed_validly():
    for seed, path in enumerate(sorted((SHARED / "houses" / "procthor").glob("*.json"))):
        empty = tuple(Room(room.outline) for room in from_json(json.loads(path.read_bytes())))
        assert [finding for room in dress(empty, seed) for finding in check_room(room)] == []


def test_a_painting_shows_in_the_plan_of_a_large_room():
    outline = rectangle(12, 12)
    painting = Piece("painting", (6, 0.015), (0.8, 0.02, 0.6), 0, elevation=1.2)
    changed = (draw_plan(Room(outline, (painting,))) != draw_plan(Room(outline))).any(axis=2)
    assert changed.any(axis=1).sum() >= 3
