import json
import math
from itertools import combinations

import numpy as np
import pytest
import shapely
from msgspec.structs import replace

from rlss_env._geometry.outlines.mending import make_outline, widened
from rlss_env._geometry.sampling.rooms import sample_outline
from rlss_env._scene.outline import Door, DrawnOpening, Opening, Window
from substructures._catalogs.ai2thor import THOR_OPENINGS
from substructures._catalogs.assets import Narrowest
from substructures._files import InputError
from support import SHARED, needs_shared

BOX = ((0, 0), (0, 3), (4, 3), (4, 0))


def for_thor(*drawn, **named):
    return widened(make_outline(*drawn, **named), THOR_OPENINGS)


def top(low, high):
    return (low, 3), (high, 3)


def spans(openings):
    return [(opening.start[0], opening.end[0]) for opening in openings]


def on_an_edge(opening, outline):
    """Only points in order on an edge make the way through them no longer than the edge."""
    return any(
        math.dist(start, opening.start) + opening.width + math.dist(opening.end, end) < math.dist(start, end) + 1e-9
        and shapely.LineString([start, end]).distance(shapely.points([opening.start, opening.end])).max() < 1e-8
        for start, end in outline.edges
    )


def assert_sound(outline):
    polygon = shapely.Polygon(outline.polygon)
    assert polygon.is_valid and not polygon.exterior.is_ccw
    assert len(set(outline.polygon)) == len(outline.polygon)
    openings = [*outline.doors, *outline.windows, *outline.open_edges]
    assert all(opening.width > 0 and on_an_edge(opening, outline) for opening in openings)
    for first, second in combinations([shapely.LineString([each.start, each.end]) for each in openings], 2):
        assert first.intersection(second.buffer(1e-7, cap_style="flat")).length < 1e-4


def bowed_room(steps, bulge):
    shares = np.linspace(0, 1, steps + 1)
    return [(0, 0), *zip(6 * shares, 3 + 4 * bulge * shares * (1 - shares), strict=True), (6, 0)]


@pytest.mark.parametrize("polygon", [BOX, (BOX[0], *BOX[:0:-1]), (*BOX, BOX[0]), np.repeat(BOX, 2, axis=0)])
def test_any_winding_and_repeats_give_one_polygon(polygon):
    assert for_thor(polygon).polygon == BOX


@pytest.mark.parametrize("door", [top(1, 2), top(2, 1), ((1, 3.3), (2, 3.3)), ((2, 2.8), (1, 2.9))])
def test_a_door_is_snapped_onto_its_wall_in_the_walls_direction(door):
    assert for_thor(BOX, [door]).doors == (Door((1, 3), (2, 3), "in", "start"),)


def test_an_opening_beside_a_corner_does_not_snap_to_the_side_wall():
    assert for_thor(BOX, windows=[((0.02, 2.72), (1.5, 2.72))]).windows == (Window((0.02, 3), (1.5, 3)),)


def test_a_given_hinge_stays_at_the_same_jamb():
    assert for_thor(BOX, [Door((2, 3), (1, 3), "none", "start")]).doors == (Door((1, 3), (2, 3), "none", "end"),)


def test_collinear_vertices_stay_unless_inside_a_door_or_window():
    polygon = [(0, 0), (0, 3), (0.6, 3), (1.4, 3), (2, 3), (3, 3), (4, 3), (4, 0), (2, 0)]
    outline = for_thor(polygon, [top(0.6, 1.4)], [top(2.5, 3.5)], [((1, 0), (3, 0))])
    assert outline.polygon == ((0, 0), (0, 3), (2, 3), (4, 3), (4, 0), (2, 0))
    assert spans(outline.doors) == [(0.5, 1.5)]
    assert outline.open_edges == (Opening((3, 0), (2, 0)), Opening((2, 0), (1, 0)))


def test_openings_keep_their_width_until_a_catalog_needs_more():
    outline = make_outline(BOX, [top(1, 1.7)], [top(3, 3.5)])
    assert (spans(outline.doors), spans(outline.windows)) == ([(1, 1.7)], [(3, 3.5)])
    assert widened(outline, Narrowest()).doors == outline.doors
    wide = widened(outline, THOR_OPENINGS)
    assert (spans(wide.doors), spans(wide.windows)) == ([(0.85, 1.85)], [(2.81, 3.69)])
    assert widened(wide, THOR_OPENINGS) == wide


def test_widening_undoes_no_edit():
    edited = replace(make_outline(BOX, [top(1, 1.7)]), doors=(Door((3, 3), (3.8, 3)),))
    assert widened(edited, THOR_OPENINGS).doors == edited.doors


def test_a_corner_window_is_split_and_keeps_its_sill():
    outline = for_thor(BOX, windows=[Window((3, 3), (4, 2), 1.2)])
    assert outline.polygon == BOX
    assert outline.windows == (Window((3, 3), (4, 3), 1.2), Window((4, 3), (4, 2), 1.2))


def test_a_curved_wall_gets_a_chord_for_each_door_and_window():
    polygon = bowed_room(24, 0.8)
    outline = for_thor(polygon, [(polygon[3], polygon[6])], [(polygon[12], polygon[20])])
    assert_sound(outline)
    assert outline.doors[0].width == pytest.approx(1.0)
    assert np.allclose([(each.start, each.end) for each in outline.windows], [(polygon[12], polygon[20])])
    assert outline.area == pytest.approx(shapely.Polygon(polygon).area, abs=0.2)


def test_a_window_does_not_cut_a_pillar_away():
    polygon = ((0, 0), (0, 3), (1.9, 3), (1.9, 2.8), (2.1, 2.8), (2.1, 3), (4, 3), (4, 0))
    outline = for_thor(polygon, windows=[top(0.5, 3.5)])
    assert outline.polygon == polygon
    assert spans(outline.windows) == [(0.5, 1.9), (2.1, 3.5)]


@pytest.mark.parametrize(
    ("doors", "open_edges", "widened"),
    [
        ([top(1, 1.8)], [], [(0.9, 1.9)]),
        ([top(0.05, 0.85)], [], [(0, 1)]),
        ([top(1, 1.8)], [top(1.8, 3)], [(0.8, 1.8)]),
        ([top(2.2, 3), top(3.2, 4)], [], [(2, 3), (3, 4)]),
        ([top(0.05, 0.85)], [top(0.9, 3)], [(0, 0.9)]),
        ([top(1, 2), top(2, 1)], [], [(1, 2)]),
    ],
)
def test_a_narrow_door_is_widened_as_its_neighbours_allow(doors, open_edges, widened):
    assert spans(for_thor(BOX, doors, open_edges=open_edges).doors) == widened


@pytest.mark.parametrize(
    ("window", "left"),
    [(top(0, 4), [(0, 1), (2, 4)]), (top(0.9, 3), [(2, 3)]), (top(2, 2.5), [(2, 2.88)]), (top(1.2, 1.8), [])],
)
def test_a_window_gives_way_to_a_door(window, left):
    assert spans(for_thor(BOX, [top(1, 2)], [window]).windows) == left


@pytest.mark.parametrize(
    ("polygon", "doors", "chosen"),
    [
        (BOX, [top(2.9, 3.9)], [("in", "end")]),
        (BOX, [top(0.5, 2.5)], [("out", "start")]),
        (((0, 1), (0, 3), (2, 3), (2, 1)), [top(0, 1)], [("out", "start")]),
        (((0, 2.1), (0, 3), (9, 3), (9, 2.1)), [top(0, 1)], [("out", "start")]),
        (BOX, [((0, 1.9), (0, 2.9)), top(0.1, 1.1)], [("in", "end"), ("out", "start")]),
        (BOX, [((0, 1.9), (0, 2.9)), DrawnOpening(*top(0.1, 1.1), "in")], [("out", "end"), ("in", "start")]),
    ],
    ids=["plain", "wide", "tiny room", "hits a wall", "hits a leaf", "hits a given leaf"],
)
def test_a_missing_swing_is_chosen(polygon, doors, chosen):
    assert [(door.swing, door.hinge) for door in for_thor(polygon, doors).doors] == chosen


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([[(0, 0), (4, 4), (4, 0), (0, 4)]], r"itself at \(2, 2\)"),
        ([[(0, 0), (1, 1), (0, 0)]], "2 distinct vertices"),
        ([[(0, 0), (math.nan, 1), (1, 0)]], r"polygon\[1\].*finite"),
        ([[(0, 0), (0, 1, 2), (1, 0)]], r"polygon\[1\] is not a point"),
        ([[(0, 0), "12", (1, 0)]], r"polygon\[1\] is not a point"),
        ([np.array(BOX) * 100], "centimetres"),
        ([np.array(BOX) * 1000], "millimetres"),
        ([np.array(BOX) / 100], "in metres"),
        ([np.array(BOX) + 2e4], "from the origin"),
        ([bowed_room(300, 1)], "limit of 256"),
        ([BOX, [top(1, 2)] * 33], "limit is 32"),
        ([bowed_room(100, 1), [], [], [((0, 3), (6, 3))]], "limit is 64"),
        ([BOX, [top(1, 2), ((1, 2), (2, 2))]], r"doors\[1\].*1 m from the nearest wall"),
        ([BOX, [((0, 1.5), (4, 1.5))]], "across the room"),
        ([BOX, [top(1, 1)]], "covers only 0 m"),
        ([BOX, [(1, 3)]], r"doors\[0\]\[0\] is not a point"),
        ([BOX, [Door(*top(1, 2), "sideways")]], "A swing is"),
        ([BOX, [], [Window(*top(1, 2), 90)]], "sill at 90"),
    ],
)
def test_bad_input_is_refused_with_its_place(arguments, message):
    with pytest.raises(InputError, match=message):
        for_thor(*arguments)


def random_drawing(rng):
    """A star, a curve or a likely room, with openings strewn near its boundary."""
    shape = rng.integers(3)
    if shape == 0:
        angles = np.sort(rng.uniform(0, 2 * np.pi, rng.integers(3, 14)))
        polygon = np.c_[np.cos(angles), np.sin(angles)] * rng.uniform(1, 5, (len(angles), 1))
    elif shape == 1:
        polygon = np.array(bowed_room(rng.integers(2, 40), rng.uniform(-1.5, 2)))
    else:
        polygon = np.array(sample_outline("bedroom", (2, 14, 50), rng, "").polygon)
    ring = shapely.LinearRing(polygon)
    if rng.random() < 0.3:
        polygon = shapely.get_coordinates(ring.segmentize(0.9))
    starts = rng.uniform(0, ring.length, 7)
    offsets = np.c_[starts, starts + rng.uniform(0.4, 2, 7)] % ring.length
    ends = shapely.get_coordinates(ring.interpolate(offsets.ravel())).reshape(7, 2, 2)
    ends += rng.normal(0, rng.choice([0, 0.05]), ends.shape)
    return polygon.round(3)[:: rng.choice([1, -1])], ends[:2], ends[2:5], ends[5:]


def test_random_drawings_become_sound_outlines_or_are_refused():
    rng = np.random.default_rng(0)
    made = 0
    for _ in range(250):
        polygon, *openings = random_drawing(rng)
        try:
            outline = for_thor(polygon, *openings)
        except InputError:
            continue
        made += 1
        assert_sound(outline)
        assert outline.doors
        assert outline.area == pytest.approx(shapely.Polygon(polygon).area, abs=1.0)
    assert made > 200


@needs_shared
def test_real_rooms_keep_their_corners_and_their_doors():
    for room in json.loads((SHARED / "rooms" / "outlines.json").read_text()):
        outline = for_thor(room["polygon"], room["doors"], room["windows"], room["open_edges"])
        assert_sound(outline)
        assert set(outline.polygon) <= set(map(tuple, room["polygon"]))
        assert outline.area == pytest.approx(shapely.Polygon(room["polygon"]).area, abs=0.01)
        doorways = shapely.MultiLineString([(door.start, door.end) for door in outline.doors]).buffer(0.02)
        assert all(doorways.covers(shapely.LineString(door)) for door in room["doors"])
