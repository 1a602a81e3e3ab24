import numpy as np
import pytest
import shapely

from rlss_env._geometry.outlines.mending import make_outline
from rlss_env._geometry.sampling.rooms import sample_outline
from rlss_env._mdp.task import sample_numbered_outline
from substructures import InputError, load_rule_book

AREAS = {
    "bedroom": (7, 14, 50),
    "living_room": (12, 28, 70),
    "bathroom": (2, 4.5, 20),
    "sauna": (1, 3, 9),
}


def sample(room_type, count, seed=0):
    rng = np.random.default_rng(seed)
    return [sample_outline(room_type, AREAS[room_type], rng, f"room-{index}") for index in range(count)]


def ends(outline):
    return [(each.start, each.end) for each in (*outline.doors, *outline.windows, *outline.open_edges)]


@pytest.mark.parametrize("room_type", AREAS)
def test_a_sampled_room_needs_no_mending(room_type):
    for outline in sample(room_type, 150):
        mended = make_outline(outline.polygon, outline.doors, outline.windows, outline.open_edges)
        assert mended.polygon == outline.polygon
        assert np.allclose(ends(mended), ends(outline), atol=1e-6, rtol=0)
        assert outline.doors + outline.open_edges and len(outline.doors) <= 4 and len(outline.windows) <= 3
        assert all(door.width > 0.999 for door in outline.doors)
        assert np.min(outline.polygon) == 0
        assert np.array_equal(np.round(outline.polygon, 3), outline.polygon)


@pytest.mark.parametrize("room_type", AREAS)
def test_no_passage_is_narrower_than_80_centimetres(room_type):
    for outline in sample(room_type, 150):
        floor = shapely.Polygon(outline.polygon)
        core = floor.buffer(-0.4, join_style="mitre", mitre_limit=1.5)
        assert core.geom_type == "Polygon"
        assert floor.difference(core.buffer(0.4, join_style="mitre")).area < 0.05


def test_areas_gather_near_the_typical_one_and_reach_both_ends():
    areas = np.array([outline.area for outline in sample("bedroom", 600)])
    assert 6.98 < areas.min() < 7.5 and 45 < areas.max() < 50.05
    assert np.mean((areas > 10) & (areas < 21)) > 0.6


def test_rooms_vary_as_real_ones_do():
    rooms = sample("living_room", 400)
    rectangles = np.mean([len(room.polygon) == 4 for room in rooms])
    turned = np.mean([all(x0 != x1 and z0 != z1 for (x0, z0), (x1, z1) in room.edges) for room in rooms])
    assert 0.2 < rectangles < 0.6 and 0.05 < turned < 0.25
    assert {len(room.doors) for room in rooms} == {0, 1, 2, 3, 4}
    assert {len(room.windows) for room in rooms} == {0, 1, 2, 3}
    assert any(door.width > 2 for room in rooms for door in room.doors)
    assert np.mean([bool(room.open_edges) for room in rooms]) > 0.3


def test_the_generator_alone_decides():
    assert sample("bedroom", 20) == sample("bedroom", 20) != sample("bedroom", 20, seed=1)


def test_one_exact_area_can_be_asked_for():
    rng = np.random.default_rng(0)
    areas = [sample_outline("office", (12, 12, 12), rng, "").area for _ in range(50)]
    assert areas == pytest.approx([12] * 50, abs=0.02)


@pytest.mark.parametrize("areas", [(14, 7, 50), (0, 1, 2), (7, 14, float("nan"))])
def test_impossible_areas_are_refused(areas):
    with pytest.raises(InputError, match="the least, the typical and the most"):
        sample_outline("bedroom", areas, np.random.default_rng(0), "")


def test_a_bay_that_ends_at_a_corner_repeats_no_vertex():
    outline = sample_numbered_outline(load_rule_book("bathroom"), 100, 3101)
    assert len(outline.polygon) == len(set(outline.polygon)) == 8
