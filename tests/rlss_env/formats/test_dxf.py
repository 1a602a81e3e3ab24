"""DXF drawings in the styles that people draw them in, and damaged ones."""

import math
import warnings

import ezdxf
import pytest
import shapely

import rlss as front_door
from drawings import write_dxf
from rlss_env import make_outline
from rlss_env._drawing.upright import turned
from rlss_env._formats.plans.dxf.document import role_of
from rlss_env._scene import Door

BARE = "0 SECTION 2 ENTITIES 0 LWPOLYLINE 8 ROOMS 90 4 70 1 10 0 20 0 10 3600 20 0 10 3600 20 2900 10 0 20 2900"
BARE = (BARE + " 0 MTEXT 8 NAMES 10 1000 20 1000 40 200 1 Küche 0 ENDSEC 0 EOF ").replace(" ", "\n")


def flat(wall):
    """Two rooms with a wall of this thickness between them."""
    x = 4 + wall
    bedroom = [(0, 0), (0, 3.5), (4, 3.5), (4, 0)], [Door((4, 1.2), (4, 0.4), "in", "end")], [[(1, 3.5), (2.5, 3.5)]]
    doors = [Door((x, 0.4), (x, 1.2), "out", "start"), Door((7, 0), (6.1, 0), "in", "start")]
    living = [(x, 0), (x, 3.5), (9, 3.5), (9, 0)], doors, [[(9, 3), (9, 1)]]
    return [make_outline(*bedroom, room_type="bedroom"), make_outline(*living, room_type="living_room")]


def load(path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return front_door.load(path), " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize(
    "style",
    [
        {"walls": "rooms", "layers": "plain", "unit": "cm", "stated": False},
        {"walls": "both", "unit": "ft", "blocks": True},
        {"walls": "unjambed", "layers": "german", "unit": "m", "turn": 0.3},
        {"walls": "hatch", "layers": "french", "unit": "in", "stated": False},
        {"walls": "single", "layers": "plain"},
        {"layers": "none", "stated": False},
        {"layers": "none", "blocks": True},
    ],
    ids=str,
)
def test_rooms_doors_swings_and_windows_come_back(tmp_path, style):
    drawn = flat(0 if style.get("walls") == "single" else 0.12)
    house, said = load(write_dxf(tmp_path / "a.dxf", drawn, **style))
    read = sorted((turned(x, math.degrees(style.get("turn", 0))).outline for x in house.rooms), key=lambda x: x.area)
    assert ("states no units" in said) == (not style.get("stated", True))
    for ours, theirs in zip(read, drawn, strict=True):
        assert ours.room_type == theirs.room_type
        assert shapely.hausdorff_distance(*(shapely.Polygon(x.polygon) for x in (ours, theirs))) < 0.01
        for kind in ("doors", "windows"):
            for a, b in zip(*(sorted(getattr(x, kind), key=lambda y: y.width) for x in (ours, theirs)), strict=True):
                assert math.dist(a.start, b.start) + math.dist(a.end, b.end) < 0.03
                assert kind == "windows" or (a.swing, a.hinge) == (b.swing, b.hinge)


def test_bare_gaps_wrong_units_and_map_coordinates_are_noted(tmp_path):
    drawing = ezdxf.readfile(path := write_dxf(tmp_path / "a.dxf", flat(0.12), marks=False, shift=2e6))
    drawing.units = 6
    drawing.saveas(path, fmt="bin")
    house, said = load(path)
    assert sorted(round(x.outline.area, 1) for x in house.rooms) == [14, 17.1]
    assert all(x in said for x in ("2 windows, 2 doors", "taken for millimetres", "map coordinates")), said


def test_named_blocks_are_furniture_and_all_else_is_owned_up_to(tmp_path, rlss):
    drawing = ezdxf.readfile(path := write_dxf(tmp_path / "a.DXF", flat(0.12), unit="m"))
    space = drawing.modelspace()
    for name, at in (("Double_Bed", (0.1, 1.2)), ("Thing", (6, 1))):
        drawing.blocks.new(name).add_lwpolyline([(0, 0), (1.6, 0), (1.6, 2), (0, 2)], close=True)
        space.add_blockref(name, at)
    drawing.layers.add("Old walls").off()
    space.add_line((2, 0), (2, 3.5), dxfattribs={"layer": "Old walls"})
    space.add_3dface([(0, 0), (1, 0), (1, 1)])
    space.add_text("Kitchen", dxfattribs={"insert": (30, 30)})
    drawing.save()
    house, said = load(path)
    [bed] = house.pieces
    assert "bed" in bed.category and bed.center == pytest.approx((0.9, 2.2)) and len(house.rooms) == 2
    assert all(x in said for x in ("Thing", "Old walls", "1 3DFACE", "no room: Kitchen")), said
    assert rlss("furnish", path, "--format", "scene", "--out", tmp_path / "out")[0] == 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_barest_file_is_read_however_it_is_saved(tmp_path, encoding):
    (tmp_path / "a.dxf").write_text(BARE, encoding, newline="\r\n")
    [room] = load(tmp_path / "a.dxf")[0].rooms
    assert (room.outline.id, room.outline.room_type, round(room.outline.area, 2)) == ("Küche", "kitchen", 10.44)


@pytest.mark.parametrize(
    ("name", "role"),
    [("A-WALL-PATT", "note"), ("Door frames", "door"), ("Doors & Windows", "opening"), ("Außenwände", "wall")],
)
def test_layers_are_known_by_their_names(name, role):
    assert role_of(name) == role


def test_blocks_that_hold_themselves_or_multiply_are_refused(tmp_path):
    for name, more, message in (("a", {}, "nested over 16"), ("b", {"row_count": 999, "column_count": 999}, "limit")):
        drawing = ezdxf.new()
        drawing.blocks.new("b").add_line((0, 0), (1, 1))
        drawing.blocks.new("a").add_blockref(name, (0, 0), more | {"row_spacing": 1, "column_spacing": 1})
        drawing.modelspace().add_blockref("a", (0, 0))
        drawing.saveas(tmp_path / "a.dxf")
        with pytest.raises(front_door.InputError, match=rf"a\.dxf: .*{message}"):
            load(tmp_path / "a.dxf")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no DXF"),
        (BARE[:90], "damaged"),
        (BARE.replace("\n70\n", "\nseventy\n"), "near line 11"),
        (BARE.replace("3600", "nan"), "no lines for walls"),
        (BARE.replace("70\n1", "70\n0"), "enclose none"),
    ],
    ids=range(5),
)
def test_a_damaged_file_gets_a_plain_error(tmp_path, text, message):
    (tmp_path / "a.dxf").write_text(text, "utf-8")
    with pytest.raises(front_door.InputError, match=rf"a\.dxf: .*{message}"):
        load(tmp_path / "a.dxf")


def test_wide_polylines_multilines_and_stairs_are_read_and_a_curve_at_no_number_is_left_out(tmp_path):
    space, corners = ezdxf.new("R2010", setup=True, units=6).modelspace(), [(0, 0), (5, 0), (5, 4), (0, 4)]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "Walls", "const_width": 0.2})
    style = {"layer": "Walls", "scale_factor": 0.2, "justification": 1}
    space.add_mline([(2, 0), (2, 4)], dxfattribs=style)
    for name, x in (("Office", 0.5), ("Hall", 2.5)):
        space.add_text(name, height=0.1, dxfattribs={"insert": (x, 2)})
    for step in range(11):
        space.add_line((4, 1 + step / 4), (4.9, 1 + step / 4), dxfattribs={"layer": "A-FLOR-STRS"})
    space.add_arc((1, 1234.5), 0.8, 0, 90)
    space.doc.saveas(path := tmp_path / "a.dxf")
    path.write_text(path.read_text().replace("1234.5", "nan"))
    house, said = load(path)
    assert sorted(x.outline.area for x in house.rooms) == pytest.approx([1.8 * 3.8, 2.8 * 3.8], abs=0.01)
    assert [(x.category, *sorted(x.size[:2])) for x in house.pieces] == [("stairs", 0.9, 2.5)] and "1 ARC" in said


def test_a_tangle_of_lines_is_refused(tmp_path):
    space = ezdxf.new(units=6).modelspace()
    for k in range(50):
        space.add_line((k / 5, 0), (k / 5, 10))
        space.add_line((0, k / 5), (10, k / 5))
    space.doc.saveas(tmp_path / "a.dxf")
    with pytest.raises(front_door.InputError, match="stretches of wall between crossings, and the limit is 4,000"):
        load(tmp_path / "a.dxf")
