"""Small objects and states, on single pieces of furniture."""

from random import Random
from statistics import mean, stdev

import pytest

from rlss_env._geometry.frames import footprint, to_local
from rlss_env._houses.dressing.states import randomise_states
from rlss_env._houses.dressing.surfaces.objects import place_small_objects, sample_house_bias
from rlss_env._scene.outline import Outline, Window
from rlss_env._scene.room import Piece, Room
from rlss_env._validation.house import check_room
from substructures._catalogs.ai2thor import thor, thor_assets
from substructures._catalogs.catalog import load_catalog

SQUARE = ((0, 0), (0, 6), (6, 6), (6, 0))
MEAN_HOUSE_BIAS = -0.3 + 0.4 * 3.5 / 5.4


def piece(asset_id, center=(3, 3), yaw=0, **fields):
    return Piece("furniture", center, thor_assets()[asset_id].size, yaw, asset_id=asset_id, **fields)


def widest(category):
    return max((a for a in load_catalog().assets[category] if a.surface), key=lambda asset: asset.size[0])


def placed(room_type, *pieces, draws=100, **openings):
    """What each draw adds."""
    room, rng = Room(Outline("room", room_type, SQUARE, **openings), pieces), Random(0)
    return [place_small_objects((room,), rng, None)[0].pieces[len(pieces) :] for _ in range(draws)]


def test_the_house_bias_follows_equation_4():
    rng = Random(0)
    biases = [sample_house_bias(rng) for _ in range(4000)]
    assert -0.3 < min(biases) < max(biases) < 0.1
    assert (mean(biases), stdev(biases)) == pytest.approx((MEAN_HOUSE_BIAS, 0.0755), abs=0.004)


@pytest.mark.parametrize(("category", "counted"), [("book", 0.18), ("cell_phone", 0.06)])
def test_a_type_comes_with_its_counted_odds_plus_the_biases(category, counted):
    draws = placed("bedroom", piece("Bed_11"), draws=2000)
    share = mean(any(each.category == category for each in added) for added in draws)
    assert share == pytest.approx(counted + 0.2 + MEAN_HOUSE_BIAS, abs=0.03)


def test_every_known_surface_holds_its_objects_at_any_angle():
    rng = Random(0)
    for asset in thor().assets:
        if asset.surface:
            outline = Outline("room", rng.choice(["bathroom", "bedroom", "kitchen", "living_room"]), SQUARE)
            (room,) = place_small_objects((Room(outline, (piece(asset.id, yaw=rng.uniform(0, 360)),)),), rng, None)
            assert check_room(room) == []


def test_nothing_is_put_where_the_surface_is_unknown():
    assert not any(placed("living_room", piece("RoboTHOR_sofa_ektorp_v")))


def test_a_double_bed_gets_a_matching_pair_of_pillows_at_its_head():
    bed = piece("Bed_15", yaw=90)
    for added in placed("bedroom", bed, draws=20):
        left, right = (each for each in added if each.category == "pillow")
        (x0, z0), (x1, z1) = to_local(bed, left.center), to_local(bed, right.center)
        assert (left.asset_id, left.yaw) == (right.asset_id, 90)
        assert (x0, z0) == pytest.approx((-x1, z1))
        assert z0 < -0.7


def test_things_before_a_window_stay_below_its_sill():
    counter = widest("counter")
    sill = counter.size[2] + 0.1
    draws = placed("kitchen", piece(counter.id, (3, counter.size[1] / 2)), windows=(Window((3, 0), (1, 0), sill),))
    things = [each for added in draws for each in added]
    tall = [each for each in things if each.elevation + each.size[2] > sill]
    assert any(each.center[0] < 3 and each.center[1] < 0.5 for each in things)
    assert tall
    assert all(x >= 3 or z >= 0.5 for each in tall for x, z in footprint(each))


def test_only_flat_things_lie_before_a_screen():
    desk = widest("desk")
    tv = piece("Television_25", (3, 2.85), elevation=desk.surface.height, parent=0, relation="on")
    things = [each for added in placed("office", piece(desk.id), tv) for each in added]
    heights = [each.size[2] for each in things if abs(each.center[0] - 3) < 0.54 and each.center[1] > 2.85]
    assert 0 < max(heights) <= 0.05


def test_nothing_floats_over_a_basin():
    things = [each for added in placed("bathroom", piece("Sink_26")) for each in added]
    assert max(each.center[1] for each in things) < 2.85


def states(thor_type):
    asset = next(asset for asset in thor().assets if asset.type == thor_type)
    room = Room(Outline("room", "bedroom", SQUARE), (piece(asset.id),) * 2000)
    return randomise_states((room,), Random(0))[0].pieces


@pytest.mark.parametrize(
    ("thor_type", "field", "odds"),
    [
        *((kind, "color", 0.8) for kind in ("Vase", "Statue", "Bottle")),
        *((kind, "is_on", 0.5) for kind in ("DeskLamp", "FloorLamp")),
        ("Bed", "is_dirty", 0.5),
        ("Box", "openness", 0.5),
        ("Laptop", "openness", 0.6),
        ("Sofa", "color", 0.0),
    ],
)
def test_each_type_gets_its_own_state_and_no_other(thor_type, field, odds):
    pieces = states(thor_type)
    assert mean(bool(getattr(each, field)) for each in pieces) == pytest.approx(odds, abs=0.03)
    others = {"color", "is_on", "is_dirty", "openness"} - {field}
    assert all(getattr(each, other) is None for each in pieces for other in others)
