"""Advice through the front door and the command, on rooms as other people and programs describe them."""

import json
import math
import re

import pytest
from msgspec.structs import replace

import rlss as front_door
import rlss_env
from rewards import load_goal
from rlss_env import House, Piece, Room
from rlss_env._validation.advice import review
from support import ROOT, SHARED, needs_shared, rectangle

BED = Piece("bed", (2.85, 2.95), (1.6, 2.1, 0.6), 180, id="bed-1")
BEDROOM = Room(rectangle(4, 4), (BED,))
CRAMPED = "bed-1: only 0.35 m is free at its left side, up to the wall, and at least 0.6 m is wanted."
HALL = rectangle(1.3, 4, room_type="hallway", doors=[[(0.2, 0), (1.1, 0)], [(0.2, 4), (1.1, 4)]])


def said(room, rule, **options):
    return [x.message for x in front_door.validate(room, advice=True, **options) if x.rule == rule]


def terms(room):
    return review(room, load_goal()).terms


def saved(room, tmp_path, format="scene"):
    rlss_env.save_json(room, path := tmp_path / "house.json", format=format)
    return path


def test_advice_names_the_piece_and_both_figures_and_only_when_asked():
    assert front_door.validate(BEDROOM) == []
    findings = front_door.validate(BEDROOM, advice=True)
    [finding] = (x for x in findings if x.rule == "bedside")
    assert (finding.message, finding.pieces, finding.path) == (CRAMPED, ("bed-1",), "$.rooms[0].objects[0]")
    assert {(x.severity, x.room) for x in findings} == {("advice", BEDROOM.outline.id)}


def test_advice_names_what_is_in_the_way():
    chest = Piece("dresser", (1.2, 2.5), (1, 0.5, 0.8), 270, id="17")
    room = replace(BEDROOM, pieces=(replace(BED, center=(2.55, 2.95)), chest))
    [finding] = (x for x in front_door.validate(room, advice=True) if x.rule == "bedside")
    assert finding.message.startswith("bed-1: only 0.30 m is free at its right side, up to 17 (dresser), and at least")
    assert finding.pieces == ("bed-1", "17")


def test_a_piece_of_no_known_category_is_an_obstacle_but_is_not_sent_to_a_corner():
    def room(category):
        return replace(BEDROOM, pieces=(BED, Piece(category, (1.5, 2.5), (0.5, 0.5, 1), 0, id="it")))

    assert any("stands alone" in x for x in said(room("plant"), "order"))
    assert not any("stands alone" in x for x in said(room("orrery"), "order"))
    assert any("up to it (orrery)" in x for x in said(room("orrery"), "bedside"))


def test_a_missing_piece_is_asked_for_once_and_in_few_words():
    kitchen = said(Room(rectangle(5, 4, room_type="kitchen")), "contents")
    assert [x for x in kitchen if "dining" in x] == ["This kitchen of 20.0 m² has no dining table, and one is wanted."]
    assert "This bedroom of 16.0 m² has no wardrobe, and one is wanted." in said(BEDROOM, "contents")


def test_a_trivial_fault_is_quiet_unless_its_term_is_required():
    room = replace(BEDROOM, pieces=(replace(BED, center=(2.62, 2.95)),))
    assert terms(room)["bedside"] < 1 and said(room, "bedside") == []
    strict = said(room, "bedside", goal=replace(load_goal(), required=("bedside",)))
    assert strict[0].startswith("bed-1: only 0.58 m is free") and "requires the guideline `bedside`" in strict[1]


def test_a_term_that_the_goal_does_not_weigh_is_quiet():
    assert said(BEDROOM, "bedside", goal=replace(load_goal(), weights={"routes": 1})) == []


def test_a_room_too_small_to_turn_in_is_told_so_only_if_that_is_required():
    assert said(Room(HALL), "turning") == []
    assert "even the empty room has only 1.3" in said(Room(HALL), "turning", goal="wheelchair")[0]


def test_a_bare_bed_is_single_or_double_by_its_size():
    single = replace(BED, center=(3.5, 2.95), size=(0.9, 2.0, 0.6))
    assert said(replace(BEDROOM, pieces=(single,)), "bedside") == [] != said(BEDROOM, "bedside")


@pytest.mark.parametrize("gap", [0.015, 0.0, -0.02])
def test_a_piece_that_touches_its_wall_is_at_it(gap):
    wardrobe = Piece("wardrobe", (1.5, 2.7 - gap), (1, 0.6, 2), 180)
    assert terms(Room(rectangle(3, 3), (wardrobe,)))["order"] == 1


def test_a_turned_room_has_the_same_terms():
    sin, cos = math.sin(math.radians(37)), math.cos(math.radians(37))

    def turned(x, z):
        return 50 + x * cos + z * sin, z * cos - x * sin - 20

    polygon, door = [turned(*x) for x in BEDROOM.outline.polygon], [turned(0.1, 0), turned(1.1, 0)]
    outline = rlss_env.make_outline(polygon, [door], room_type="bedroom")
    room = Room(outline, (replace(BED, center=turned(*BED.center), yaw=217),))
    assert terms(room) == pytest.approx(terms(BEDROOM), abs=0.005) and min(terms(room).values()) < 0.7


def test_a_pillar_narrows_a_route_between_open_edges_only_together_with_furniture():
    ends, pillar = [[(0, 0), (2, 0)], [(0, 4), (2, 4)]], [(0.5, 1.9), (0.8, 1.9), (0.8, 2.2), (0.5, 2.2)]
    outline = rectangle(2, 4, room_type="hallway", doors=[], open_edges=ends, holes=[pillar])
    chest = Piece("dresser", (1.75, 2.0), (1, 0.5, 0.8), 270, id="chest")
    assert said(Room(outline), "routes") == []
    [message] = said(Room(outline, (chest,)), "routes")
    assert message.startswith("chest (dresser): a route through the room narrows to 0.70 m between it and a pillar")


def test_a_kitchen_scores_the_same_however_it_is_divided():
    def kitchen(*widths):
        counters = [Piece("counter", (sum(widths[:k]) + x / 2, 1.1), (x, 0.6, 0.9), 180) for k, x in enumerate(widths)]
        sink = Piece("sink", (1.0, 1.1), (0.5, 0.5, 0.2), 180, 0.72)
        return terms(Room(rectangle(3, 1.4, room_type="kitchen"), (*counters, sink)))

    whole = kitchen(2.8)
    assert kitchen(0.4, 1.2, 0.6, 0.6) == pytest.approx(whole)
    assert whole["kitchen"] == 1 and max(whole["clearance"], whole["slivers"]) < 0.8


def test_what_cannot_be_measured_is_not_passed_in_silence():
    room = Room(replace(BEDROOM.outline, room_type="observatory"), (BED,))
    assert "contents" not in terms(room) and said(room, "bedside") == [CRAMPED]
    for name in ("contents", "likeness"):
        assert "cannot measure" in said(room, name, goal=replace(load_goal(), required=(name,)))[0]
    heap = Room(BEDROOM.outline, tuple(replace(BED, id=None) for _ in range(301)))
    assert said(heap, "limit") == ["This room has 301 pieces of furniture, and the limit for advice is 300."]


def test_a_house_that_is_malformed_gets_its_errors_and_no_advice(rlss, tmp_path):
    house = House((replace(BEDROOM, pieces=(replace(BED, center=(math.nan, 1)),)),))
    assert front_door.validate(house, advice=True) == front_door.validate(house) != []
    (path := tmp_path / "house.json").write_text(json.dumps({"version": 2, "rooms": [{"polygon": 1}]}))
    code, out, _ = rlss("validate", path, "--advice")
    assert code == 1 and out.endswith("1 with format errors. 0 points of advice.\n")


@pytest.mark.parametrize("format", ["scene", "thor"])
def test_the_command_advises_without_changing_its_status(rlss, tmp_path, format):
    path = saved(BEDROOM, tmp_path, format)
    code, plain, _ = rlss("validate", path)
    assert code == 0 and "advice" not in plain
    code, out, _ = rlss("validate", path, "--advice")
    assert code == 0 and "1 of 1 house valid." in out
    # THOR's model of the bed is a little narrower.
    assert re.search(r"advice on bedside: bed-1: only 0\.[34]\d m is free at its left side", out)


def test_the_command_fails_if_the_goal_requires_what_a_room_lacks(rlss, tmp_path):
    assert rlss("validate", saved(BEDROOM, tmp_path), "--goal", "wheelchair")[0] == 0
    path = saved(Room(HALL, (Piece("dresser", (0.25, 2), (1, 0.5, 0.8), 90),)), tmp_path)
    assert rlss("validate", path, "--goal", "spacious")[0] == 0
    code, out, _ = rlss("validate", path, "--goal", "wheelchair")
    assert code == 1 and "The goal 'wheelchair' requires routes of 0.9 m" in out and "1 with goal errors" in out
    code, out, err = rlss("validate", path, "--goal", "wheelchar")
    assert (code, out) == (2, "") and "Did you mean 'wheelchair'?" in err


def test_json_has_a_line_for_each_house_and_nothing_else(rlss, tmp_path):
    path = saved(BEDROOM, tmp_path)
    (broken := tmp_path / "broken.json").write_text("{")
    code, out, err = rlss("validate", path, broken, "--advice", "--json")
    house = json.loads(out)
    assert code == 2 and "broken.json" in err and "1 of 2 houses valid" in err
    assert (house["house"], house["valid"]) == (str(path), True)
    assert {
        "severity": "advice", "kind": "goal", "rule": "bedside", "path": "$.rooms[0].objects[0]", "message": CRAMPED,
        "pieces": ["bed-1"], "room": BEDROOM.outline.id,
    } in house["findings"]  # fmt: skip
    assert json.loads(rlss("validate", path, "--json")[1])["findings"] == []
    code, out, _ = rlss("validate", saved(Room(HALL), tmp_path), "--goal", "wheelchair", "--json")
    assert (code, json.loads(out)["valid"]) == (1, False)


@pytest.mark.filterwarnings("always::UserWarning")
def test_a_rooms_file_gets_advice_room_by_room_or_as_a_whole_home(rlss, tmp_path):
    bed = {"category": "double_bed", "center": [2.5, 1.05], "size": [1.6, 2.1, 0.6], "yaw": 0}
    rooms = [
        {"id": "a", "room_type": "bedroom", "polygon": [[0, 0], [4, 0], [4, 4], [0, 4]], "objects": [bed], "hue": 1},
        {"id": "b", "room_type": "hallway", "polygon": [[4, 0], [6, 0], [6, 4], [4, 4]],
         "doors": [[[4, 0.2], [4, 1.1]], [[6, 2], [6, 2.9]]]},
    ]  # fmt: skip
    (path := tmp_path / "rooms.json").write_text(json.dumps(rooms))
    _, out, err = rlss("validate", path, "--advice")
    assert "it has no nightstand" in out and "of 2 houses" in out and "'hue'" in err and "doorway" not in out
    # Only the hall lists the bedroom's door.
    _, out, _ = rlss("validate", path, "--advice", "--whole", "--type", "b=bathroom")
    assert "its pillow is 1.50 m from a doorway" in out and "This bathroom of 8.0 m² has no toilet" in out


@needs_shared
@pytest.mark.filterwarnings("always::UserWarning")
def test_a_scan_gets_advice_with_a_warning_for_each_guess(rlss):
    _, out, err = rlss("validate", SHARED / "plans/roomplan-flat.json", "--advice")
    assert "advice on bedside: double_bed-1: only 0.14 m is free" in out and "'room-3' is taken for a hallway" in err


def test_the_manuals_goal_file_is_one(rlss, tmp_path):
    text = re.search(r"```toml\n(.*?)```", (ROOT / "docs/extending.md").read_text("utf-8"), re.DOTALL)[1]
    (goal := tmp_path / "goal.toml").write_text(text, "utf-8")
    code, out, _ = rlss("validate", saved(BEDROOM, tmp_path), "--goal", goal)
    assert code == 1 and "requires the guideline `bedside`" in out


@needs_shared
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_another_programs_house_gets_advice_on_its_own_ids():
    name = "houses/procthor/procthor10k_train_0.json"
    [(_, findings)] = rlss_env.validate_files(SHARED / name, format_only=True, advice=True)
    house = rlss_env.to_house(next(rlss_env.read_houses(SHARED / name)))
    named = {each for finding in findings if finding.severity == "advice" for each in finding.pieces}
    assert named and named <= {piece.id for room in house.rooms for piece in room.pieces}
