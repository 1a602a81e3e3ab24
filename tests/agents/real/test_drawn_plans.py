"""The floor plans that are drawn in the manner of real ones, and those of several storeys."""

import json
import sys
from collections import Counter
from itertools import combinations
from random import Random

import pytest
import shapely

import agents
import rlss
from agents._pipelines.houses.building import Builder
from agents._pipelines.houses.stages import HouseStages, empty_house
from rlss_env._geometry import staircases
from rlss_env._houses import Setup, built_in_specs, house_specs
from rlss_env._houses.plans.homes.floors import has_a_slit
from rlss_env._houses.plans.homes.manners import FITTED
from rlss_env._houses.plans.homes.parts import Patch
from rlss_env._scene import SLAB, Door, plan_of
from substructures import InputError
from support import ROOT, SHARED, needs_shared

REAL = Setup(2, "real", "real", "scene")
PRIVATE = 'rooms = ["kitchen", "living_room", "bathroom", ["bedroom", { type = "office", private = true }], "bedroom"]'


def drawn(count, choice=None, storeys=1, setup=REAL):
    specs = house_specs(choice, setup, storeys=storeys)
    chosen = Random(0).choices(specs, [spec.weight for spec in specs], k=count)
    return [empty_house(HouseStages(), x, setup, storeys, "train", Random(k), "h")[0] for k, x in enumerate(chosen)]


def floor_of(room):
    return shapely.Polygon(room.outline.polygon)


def types_in(rooms):
    return [room.outline.room_type for room in rooms]


def leads_to(rooms, index):
    """The types of the rooms behind a room's doors and open edges."""
    return [types_in(rooms)[x.behind] for x in plan_of(rooms).portals if x.room == index and x.behind is not None]


@pytest.fixture(scope="module")
def flats():
    return drawn(90)


def test_a_flat_has_one_front_door_and_all_its_rooms_can_be_reached(flats):
    for rooms in flats:
        portals = plan_of(rooms).portals
        [front] = [x for x in portals if x.behind is None and isinstance(x.opening, Door)]
        reached = {front.room}
        for _ in rooms:
            reached |= {x.behind for x in portals if x.room in reached and x.behind is not None}
        assert len(reached) == len(rooms)
        assert all(one.intersection(other).area == 0 for one, other in combinations(map(floor_of, rooms), 2))


def test_flats_have_balconies_closets_bent_halls_and_en_suites(flats):
    found = Counter()
    for rooms in flats:
        kinds = types_in(rooms)
        found["balcony"] += "balcony" in kinds
        found["closet"] += any(x == "storage" and leads_to(rooms, k) == ["bedroom"] for k, x in enumerate(kinds))
        found["en-suite"] += any(x == "bathroom" and leads_to(rooms, k) == ["bedroom"] for k, x in enumerate(kinds))
        halls = [floor_of(room) for room in rooms if room.outline.room_type == "hallway"]
        found["bent hall"] += any(hall.area < 0.8 * hall.envelope.area for hall in halls)
        whole = shapely.union_all(shapely.buffer(list(map(floor_of, rooms)), 0.2, join_style="mitre"))
        found["no box"] += whole.area < 0.9 * whole.envelope.area
    assert min(found.values()) >= 9, found


@pytest.mark.parametrize("setup", [REAL, Setup(2, "thor", "real", "thor")], ids=["real", "thor"])
def test_most_flats_with_two_bedrooms_have_a_hallway_unless_they_are_open(setup):
    specs = [x for x in house_specs(None, setup) if x.room_types.count("bedroom") > 1 and x.name != "open-flat"]
    assert sum(x.weight for x in specs if "hallway" in x.room_types) > 0.75 * sum(x.weight for x in specs)


def test_a_bedroom_has_daylight_and_is_no_corridor(flats):
    for rooms in flats:
        for index, room in ((k, x) for k, x in enumerate(rooms) if x.outline.room_type == "bedroom"):
            left, bottom, right, top = floor_of(room).bounds
            assert room.outline.windows or "balcony" in leads_to(rooms, index)
            assert max(right - left, top - bottom) ** 2 < 3.2 * room.outline.area


@pytest.mark.parametrize(
    ("gap", "length", "is_slit"), [(0, 3, False), (0.5, 3, True), (0.5, 0.6, False), (2, 3, False)]
)
def test_a_slit_is_a_long_narrow_gap_between_two_rooms(gap, length, is_slit):
    assert has_a_slit([Patch(0, (0, 0, 3, 3)), Patch(1, (3 + gap, 0, 6, length))]) == is_slit


def test_a_person_can_pass_between_the_doors_of_each_room(flats):
    """With these seeds, the first layout has a neck: in a hall, in a bedroom, and before the front door."""
    specs, rngs = house_specs(None, REAL), [Random(119), Random(282)]
    chosen = [rng.choices(specs, [spec.weight for spec in specs])[0] for rng in rngs]
    chosen += Random("0 train (79,)").choices(specs, [spec.weight for spec in specs])
    rngs.append(Random("0 train (79, 0)"))
    risky = [empty_house(HouseStages(), x, REAL, 1, "train", rng, "h")[0] for x, rng in zip(chosen, rngs, strict=True)]
    for room in (room for rooms in (*risky, *flats) for room in rooms):
        ways = [shapely.LineString([x.start, x.end]) for x in (*room.outline.doors, *room.outline.open_edges)]
        walkable = shapely.get_parts(floor_of(room).buffer(-0.34, join_style="mitre"))
        assert len(ways) < 2 or any(all(part.distance(way) < 0.36 for way in ways) for part in walkable)


def test_looking_at_a_plan_before_furnishing_it_changes_no_house(monkeypatch):
    look, faults, options = Builder._blocked_when_empty, [], {"scale": "real", "edition": 2, "format": "thor"}
    monkeypatch.setattr(Builder, "_blocked_when_empty", lambda *both: faults.append(look(*both)) or faults[-1])
    houses = list(agents.generate_houses(12, **options))
    monkeypatch.setattr(Builder, "_blocked_when_empty", lambda *_: None)
    assert any(faults) and houses == list(agents.generate_houses(12, **options))


def test_a_flat_has_its_specs_rooms_at_real_sizes():
    for spec in built_in_specs("homes"):
        [rooms] = drawn(1, spec.name)
        assert tuple(types_in(rooms)) == spec.room_types
        assert all(11 <= room.outline.area <= 18 for room in rooms if room.outline.room_type == "bedroom")


@pytest.mark.parametrize("storeys", [1, 2, 3])
def test_a_private_room_opens_only_from_its_zone(storeys, tmp_path):
    (path := tmp_path / "spec.toml").write_text(f"version = 1\n{PRIVATE}")
    for rooms in drawn(2, path, storeys):
        assert types_in(rooms)[:6] == ["kitchen", "living_room", "bathroom", "bedroom", "office", "bedroom"]
        assert leads_to(rooms, 4) == ["bedroom"]


def test_every_storey_has_the_specs_width_and_depth(tmp_path):
    (path := tmp_path / "spec.toml").write_text(f"version = 1\nwidth = 9\ndepth = 7\n{PRIVATE}")
    [rooms] = drawn(1, path, 2)
    for level in 0, 1:
        left, bottom, right, top = shapely.total_bounds([floor_of(x) for x in rooms if x.outline.level == level])
        assert (right - left, top - bottom) == pytest.approx((9, 7), abs=0.11)


def test_people_live_below_and_sleep_above_by_stairs_of_every_shape():
    shapes = set()
    for storeys, rooms in [(count, rooms) for count in (2, 3) for rooms in drawn(10, storeys=count)]:
        for room in rooms:
            kind, level = room.outline.room_type, room.outline.level
            assert level == 0 or kind not in ("kitchen", "living_room", "living_kitchen", "dining_room")
        levels = [room.outline.level for room in rooms if room.outline.room_type == "bedroom"]
        assert levels.count(0) <= len(levels) // 3 and len(staircases(rooms)) == storeys - 1
        rise = max(piece.size[2] for room in rooms for piece in room.pieces if piece.leads_to)
        for stairs in staircases(rooms, rise - SLAB):
            shapes.add((stairs.piece.shape or "straight")[0])
            assert 0.16 < stairs.flight.riser < 0.2 and 0.23 < stairs.flight.going < 0.3 and stairs.rails
    assert shapes == {"s", "l", "u"}


@pytest.mark.parametrize(
    ("storeys", "edition", "scale", "format"),
    [(2, 2, "real", "scene"), (3, 2, "real", "thor"), (2, 2, "procthor", "thor"), (3, 1, "real", "scene")],
)
def test_a_house_of_several_storeys_is_valid(storeys, edition, scale, format):
    [house] = agents.generate_houses(1, storeys=storeys, edition=edition, scale=scale, format=format)
    assert {room.outline.level for room in house.rooms} == set(range(storeys)) and rlss.validate(house) == []


def test_storeys_give_the_same_bytes_with_any_number_of_workers(tmp_path):
    for workers in 1, 2:
        out = tmp_path / f"{workers}.jsonl"
        agents.write_houses(out, 2, storeys=2, scale="real", format="scene", workers=workers)
    assert (tmp_path / "1.jsonl").read_bytes() == (tmp_path / "2.jsonl").read_bytes()


@pytest.mark.parametrize("storeys", [1, 2])
def test_a_large_household_gets_its_bedrooms(storeys):
    [house] = rlss.houses(storeys=storeys, household="5 single adults")
    assert types_in(house.rooms).count("bedroom") >= 5


def test_a_spec_with_too_few_rooms_for_its_storeys_is_refused():
    with pytest.raises(InputError, match="too few rooms for 3 storeys"):
        rlss.houses(spec="1-bed-open", storeys=3)


@needs_shared
def test_the_spanish_manner_is_fitted_to_no_held_out_home(monkeypatch):
    monkeypatch.setattr(sys, "path", [str(ROOT / "scripts"), *sys.path])
    from build_manners import fitted, homes_in

    homes = homes_in(SHARED / "rooms/homes-furnished.json")
    assert sum(home.is_held_out for home in homes) == 7
    assert fitted([x for x in homes if not x.is_held_out]) == json.loads(FITTED.read_text())["corridor-flat"]
