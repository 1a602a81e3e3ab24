"""A wish is either met or reported."""

import gymnasium
import pytest
import shapely

import agents
import rlss_env
from rlss_env import BriefError, Piece, Room, check_brief, make_brief
from rlss_env._geometry.frames import footprint
from substructures import InputError, room_types
from substructures._catalogs.ai2thor import thor_assets
from support import SHARED, errors_in, needs_shared, rectangle

STUDY = rectangle(4.5, 5, windows=[[(1.5, 5), (3, 5)]])
CORNER = make_brief(relations=["a desk adjacent to a window", "a lamp on it", "the bed distant from the door"])
BED = Piece("bed", (2.25, 3.94), (1.6, 2.1, 0.85), 180.0)


def shape(piece):
    return shapely.Polygon(footprint(piece))


def of(room, *categories):
    return [piece for piece in room.pieces if piece.category in categories]


def furnished(room, brief=None, seed=0):
    [result] = agents.furnish([room], seed=seed, **({"brief": brief} if brief else {}))
    assert result.room, result.reason
    return result.room


def test_required_pieces_are_there_and_excluded_ones_are_not():
    rooms = agents.generate("bedroom", 20, brief=make_brief(require="desk,armchair:2", exclude="plant,nightstand"))
    for room in rooms:
        assert of(room, "desk") and of(room, "chair", "office_chair") and len(of(room, "armchair")) >= 2
        assert not of(room, "plant", "nightstand") and of(room, "double_bed", "single_bed", "bunk_bed")
        assert errors_in(room) == []


@pytest.mark.parametrize(
    ("room", "wanted"),
    [("bedroom", "tv"), ("living_room", "desk"), ("bedroom", "plant:4"), ("office", "mug:2")],
)
def test_what_needs_a_support_is_foreign_past_the_maximum_or_small(room, wanted):
    name, _, least = wanted.partition(":")
    [found] = agents.generate(room, brief=make_brief(require=wanted))
    assert len(of(found, name)) >= int(least or 1) and errors_in(found) == []


def test_a_partial_graph_is_met_in_many_ways():
    rooms = [furnished(STUDY, CORNER, seed) for seed in range(6)]
    for room in rooms:
        [desk], [bed] = of(room, "desk"), of(room, "double_bed", "single_bed", "bunk_bed")[:1]
        assert shape(desk).distance(shapely.LineString([(1.5, 5), (3, 5)])) <= 0.32
        assert any(room.pieces[lamp.parent] == desk for lamp in of(room, "table_lamp"))
        assert shape(bed).distance(shapely.LineString([(0.1, 0), (1.1, 0)])) > 1.5
        assert errors_in(room) == []
    assert len({room.pieces[0].center for room in rooms}) > 2


def test_a_wish_beyond_the_rule_books_poses():
    brief = make_brief(
        relations=[
            "armchair proximal in front of the bed",
            "armchair facing the bed",
            "armchair distant from a wall",
        ]
    )
    room = furnished(rectangle(7, 8), brief)
    assert shape(of(room, "armchair")[0]).distance(shapely.Polygon(room.outline.polygon).boundary) > 1.5
    assert errors_in(room) == []


def test_density():
    counts = [
        sum(len(room.pieces) for room in agents.generate("living_room", 12, brief=make_brief(density=density)))
        for density in ("sparse", "normal", "full")
    ]
    assert 1.2 * counts[0] < counts[1] < counts[2] / 1.2


@pytest.mark.parametrize(
    ("wishes", "named"),
    [
        (
            {"require": "desk,wardrobe", "exclude": "desk,plant"},
            "these wishes together: at least 1 desk; no desk",
        ),
        ({"require": "desk", "exclude": "bed"}, "this wish: no bed"),
        ({"require": "plant,sofa:9"}, "this wish: at least 9 sofa"),
        (
            {"require": "piano"},
            "at least 1 piano (THOR has no model of one. Use --catalog real)",
        ),
        (
            {"relations": ["desk adjacent to door", "lamp on desk", "desk distant from door"]},
            "these wishes together: desk adjacent to door; desk distant from door",
        ),
    ],
)
def test_an_impossible_brief_names_the_conflict(wishes, named):
    [result] = agents.furnish([STUDY], brief=make_brief(**wishes))
    assert result.room is None and result.reason.split(". No single")[0].split(". Most in")[0].endswith(named)


@pytest.mark.parametrize("room", room_types())
def test_a_rooms_own_graph_can_be_instantiated(room):
    for source in agents.generate(room, 3, seed=4):
        brief = rlss_env.brief_of(source)
        [reread] = rlss_env.from_json(rlss_env.to_json(again := furnished(source.outline, brief)))
        assert all(is_met for _, is_met in check_brief(reread, brief)) and errors_in(again) == []


def test_a_given_bed_stays_and_gains_its_nightstands():
    radiator = Piece("radiator", (0.1, 2.0), (0.9, 0.15, 0.6), 90.0)
    for seed in range(4):
        room = furnished(Room(rectangle(4.5, 5), (radiator, BED)), seed=seed)
        [bed], [kept] = of(room, "double_bed", "single_bed"), of(room, "radiator")
        assert (bed.center, bed.yaw, kept.center, kept.size) == (BED.center, BED.yaw, radiator.center, radiator.size)
        assert [room.pieces[each.parent] for each in of(room, "nightstand")] == [bed, bed]
        assert not any(shape(BED).intersects(shape(each)) for each in room.pieces if each != bed and not each.elevation)
        assert errors_in(room) == []


def test_given_objects_that_break_a_constraint_do_not_stop_the_rest():
    in_the_doorway = Piece("dresser", (0.6, 0.3), (1.2, 0.5, 0.8), 180.0)
    room = furnished(Room(STUDY, (in_the_doorway,)))
    assert room.pieces[0].center == in_the_doorway.center and len(room.pieces) > 3


@pytest.mark.parametrize(("size", "has_model"), [((0.8, 0.7, 0.9), True), ((0.5, 0.35, 0.9), False)])
def test_a_given_sink_has_a_faucet_with_or_without_a_model(size, has_model):
    sink = Piece("sink", (2.0, 4 - size[1] / 2 - 0.01), size, 180.0)
    room = furnished(Room(rectangle(4, 4, room_type="bathroom"), (sink,)))
    assert [bool(each.asset_id) for each in of(room, "sink", "faucet")][:2] == [has_model] * 2
    assert of(room, "toilet") and errors_in(room) == []


def test_a_slightly_larger_model_stands_in_where_it_has_the_space():
    room = furnished(Room(rectangle(5, 6, room_type="living_room"), (Piece("sofa", (2.5, 4), (1.4, 0.7, 0.8), 180.0),)))
    assert room.pieces[0].asset_id and room.pieces[0].center == (2.5, 4) and errors_in(room) == []


def test_a_misspelt_object_gets_a_suggestion():
    with pytest.raises(InputError, match=r"'bedd'\. Did you mean 'bed'"):
        agents.furnish([Room(STUDY, (Piece("bedd", (2, 2), (1.6, 2.1, 0.8), 0),))])


def test_an_object_outside_the_room_is_refused():
    with pytest.raises(InputError, match=r"objects\[0\], a bed, is outside"):
        agents.furnish([Room(STUDY, (Piece("bed", (225, 394), (1.6, 2.1, 0.8), 0),))])


def test_reset_takes_an_outline_objects_and_a_brief():
    env = gymnasium.make("RLSS/Bedroom-v0", actions="object")
    info = env.reset(seed=0, options={"outline": rectangle(4.5, 5), "objects": [BED]})[1]
    assert (info["score"], info["outcome"], len(env.room.pieces)) == (pytest.approx(0.4), "start", 1)
    assert env.step(env.action_names.index("nightstand"))[4]["tier"] == 2

    plant = env.action_names.index("plant")
    env.reset(seed=0, options={"brief": make_brief(require="dresser", exclude="plant")})
    assert of(env.room, "dresser") and not env.action_masks()[plant]
    env.reset(seed=0)
    assert env.room.pieces == () and env.action_masks()[plant]
    with pytest.raises(BriefError, match="no bed"):
        env.reset(options={"outline": STUDY, "brief": make_brief(exclude="bed")})


def types_in(house):
    def walk(items):
        for item in items:
            yield thor_assets()[item["assetId"]].type
            yield from walk(item.get("children", []))

    return list(walk(house["objects"]))


def test_houses_hold_their_target_objects():
    brief = make_brief(require="toilet,apple:2,basket_ball,television,laptop", exclude="plant,painting,mug")
    for house in map(rlss_env.to_json, agents.generate_houses(12, scale="real", brief=brief)):
        types = types_in(house)
        assert types.count("Apple") >= 2 and {"Toilet", "BasketBall", "Television", "Laptop"} <= set(types)
        assert not {"HousePlant", "Painting", "Mug"} & set(types) and rlss_env.validate(house) == []


def test_a_house_without_the_room_for_a_wish_is_refused():
    with pytest.raises(agents.HouseError, match="at least 1 toilet"):
        list(agents.generate_houses(1, spec="kitchen", brief=make_brief(require="toilet")))


@needs_shared
def test_kept_objects_of_a_house_do_not_move():
    houses = list(rlss_env.read_houses(SHARED / "houses/procthor"))[:10]

    def beds(house):
        entries = (each for each in house["objects"] if thor_assets()[each["assetId"]].type == "Bed")
        return sorted((each["assetId"], *(round(each["position"][axis], 4) for axis in "xyz")) for each in entries)

    for before, after in zip(
        houses, agents.refurnish(houses, keep=["bed"], brief=make_brief(require="apple")), strict=True
    ):
        assert set(beds(before)) <= set(beds(after)) and "Apple" in types_in(after)
    assert any(map(beds, houses))


@needs_shared
def test_keeping_everything_keeps_a_valid_house_valid():
    [before] = rlss_env.read_houses(SHARED / "houses/procthor/procthor10k_train_0.json")
    [after] = agents.refurnish([before], keep=None)
    assert rlss_env.validate(before) == rlss_env.validate(after) == []
