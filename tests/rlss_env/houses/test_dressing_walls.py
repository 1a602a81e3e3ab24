"""Windows, paintings and wall TVs, in rooms made for the purpose."""

from collections import Counter
from random import Random
from statistics import mean, stdev

import pytest
import shapely

from rlss_env._geometry.frames import footprint
from rlss_env._houses.dressing.walls.objects import hang_wall_objects
from rlss_env._houses.dressing.walls.windows import cut_windows
from rlss_env._scene.outline import Door, Opening, Outline, Window
from rlss_env._scene.room import Piece, Room
from rlss_env._validation.house import check_room
from substructures._catalogs.ai2thor import thor_assets

SQUARE = ((0, 0), (0, 4), (4, 4), (4, 0))
# Against the wall z = 0, facing the wall z = 4.
SOFA = Piece("sofa", (2, 0.5), thor_assets()["Sofa_201_3"].size, 0, asset_id="Sofa_201_3")


def room(*pieces, polygon=SQUARE, room_type="living_room", **openings):
    return Room(Outline("room", room_type, polygon, **openings), pieces)


def block(height):
    """Along the whole of the wall z = 4."""
    return Piece("block", (2, 3.75), (4, 0.5, height), 180)


def windows(*rooms, ceiling=2.8, draws=300):
    rng = Random(0)
    return [cut_windows(rooms, ceiling, rng, None)[0].outline.windows for _ in range(draws)]


def hung(one, category, ceiling=2.8, draws=300):
    rng = Random(0)
    rooms = [hang_wall_objects((one,), ceiling, rng, None)[0] for _ in range(draws)]
    return [[p for p in each.pieces[len(one.pieces) :] if p.category == category] for each in rooms]


def flat(lists):
    return [item for items in lists for item in items]


def shares(lists):
    counts = Counter(map(len, lists))
    return [counts[count] / len(lists) for count in range(max(counts) + 1)]


@pytest.mark.parametrize("room_type", ["bedroom", "kitchen", "living_room", "office"])
def test_window_counts_follow_equation_2(room_type):
    assert shares(windows(room(room_type=room_type), draws=1500)) == pytest.approx([0.125, 0.375, 0.5], abs=0.03)


def test_bathrooms_get_no_windows():
    assert not flat(windows(room(room_type="bathroom")))


@pytest.mark.parametrize(("ceiling", "middle"), [(2.5, 1.25), (5.0, 1.5)])
def test_a_window_is_as_wide_as_its_model_and_centred_on_the_wall(ceiling, middle):
    for window in flat(windows(room(), ceiling=ceiling)):
        width, _, height = thor_assets()[window.asset_id].size
        assert (window.width, window.sill + height / 2) == pytest.approx((width, middle))
        assert "Bay" not in window.asset_id


def test_no_window_is_in_a_shared_wall():
    neighbour = room(polygon=((4, 0), (4, 4), (8, 4), (8, 0)))
    xs = {w.start[0] for w in flat(windows(room(), neighbour)) if w.start[0] == w.end[0]}
    assert xs == {0}


def test_no_window_looks_into_a_narrow_recess():
    shape = (0, 0), (0, 6), (3, 6), (3, 2), (4, 2), (4, 6), (7, 6), (7, 0)
    xs = {w.start[0] for w in flat(windows(room(polygon=shape))) if w.start[0] == w.end[0]}
    assert xs == {0, 7}


def test_only_furniture_below_the_sill_stands_under_a_window():
    def sills(height):
        return [w.sill for w in flat(windows(room(block(height)))) if w.start[1] == w.end[1] == 4]

    assert min(sills(0.8)) >= 0.8
    assert not sills(1.5)


def test_painting_counts_follow_equation_3():
    hall = room(polygon=((0, 0), (0, 8), (8, 8), (8, 0)), room_type="hallway")
    assert shares(hung(hall, "painting", draws=1500)) == pytest.approx([0.05, 0.1, 0.5, 0.25, 0.1], abs=0.03)


def test_painting_heights_follow_the_beta_distribution():
    paintings = flat(hung(room(), "painting", ceiling=4.0))
    drawn = [p.elevation / (3.0 - p.size[2]) for p in paintings]
    assert (mean(drawn), stdev(drawn)) == pytest.approx((0.5, 0.1), abs=0.02)


def test_paintings_hang_above_low_furniture_and_never_behind_tall():
    def elevations(height):
        return [p.elevation for p in flat(hung(room(block(height)), "painting")) if p.center[1] > 3.9]

    assert min(elevations(1.1)) > 1.1
    assert not elevations(1.2)


def test_paintings_lie_5_mm_off_slanted_walls_and_inside_sharp_corners():
    wedge = room(polygon=((0, 0), (7, 1.5), (6, 0)))
    floor = shapely.Polygon(wedge.outline.polygon)
    for painting in flat(hung(wedge, "painting")):
        assert floor.covers(shapely.Polygon(footprint(painting)))
        assert shapely.distance(floor.exterior, shapely.points(footprint(painting)[:2])) == pytest.approx(0.005)


def test_nothing_hangs_on_an_opening_or_behind_a_door():
    openings = {
        "doors": (Door((0, 0.05), (0, 1.05)),),
        "windows": (Window((1, 4), (3, 4)),),
        "open_edges": (Opening((4, 4), (4, 0)),),
    }
    closed = shapely.union_all([shapely.box(0, 0, 1, 1.05), shapely.box(1, 3.9, 3, 4), shapely.box(3.9, 0, 4, 4)])
    paintings = flat(hung(room(**openings), "painting"))
    assert paintings
    assert not any(closed.intersects(shapely.Polygon(footprint(painting))) for painting in paintings)


@pytest.mark.parametrize(
    ("room_type", "odds"), [("living_room", 0.8), ("bedroom", 0.4), ("kitchen", 0.25), ("office", 0)]
)
def test_tvs_hang_with_the_papers_odds(room_type, odds):
    assert mean(map(len, hung(room(SOFA, room_type=room_type), "tv", draws=800))) == pytest.approx(odds, abs=0.04)


def test_a_tv_hangs_straight_before_its_viewer():
    for tv in flat(hung(room(SOFA), "tv", draws=30)):
        assert (tv.center[0], tv.center[1] + tv.size[1] / 2, tv.yaw) == pytest.approx((2, 3.995, 180))
        assert (tv.parent, tv.relation) == (0, "facing")
        assert check_room(room(SOFA, tv)) == []


@pytest.mark.parametrize(
    "hopeless",
    [
        room(),
        room(SOFA, Piece("block", (2, 2.5), (1, 0.4, 1.0), 0)),
        room(SOFA, windows=(Window((1, 4), (3, 4)),)),
        room(SOFA, polygon=((0, 0), (0, 9), (4, 9), (4, 0))),
        room(SOFA, Piece("tv", (0.2, 2), (1, 0.3, 0.8), 90, asset_id="Television_1")),
    ],
    ids=["no seat", "view blocked", "window opposite", "too far", "has a TV"],
)
def test_no_tv_hangs_where_none_would_be_watched(hopeless):
    assert not flat(hung(hopeless, "tv", draws=30))
