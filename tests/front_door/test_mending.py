"""Resizing, moving a group, and finding the nearest legal place."""

import math
from random import Random

import pytest

import rlss
import rlss_env
from support import ROOT


@pytest.fixture(scope="module")
def flat():
    return rlss.furnish(rlss.load(ROOT / "examples/flat.json"), seed=0)


def errors(house):
    return [each for each in rlss.validate(house) if each.severity == "error"]


def test_a_piece_that_is_pushed_anywhere_is_given_a_legal_place_no_further_than_its_old_one(flat):
    rng, mended = Random(0), 0
    for piece in [*flat.find("sofa"), *flat.find("wardrobe"), *flat.find("bed"), *flat.find("dining table")] * 2:
        assert rlss.nearest_place(flat, piece.id) == piece
        center = piece.center[0] + rng.uniform(-0.5, 0.5), piece.center[1] + rng.uniform(-0.5, 0.5)
        if (
            errors(pushed := flat.move(piece.id, center, together=True))
            and pushed.room_of(piece.id).outline == flat.room_of(piece.id).outline
        ):
            place = rlss.nearest_place(pushed, piece.id, together=True)
            assert not errors(pushed.move(piece.id, place.center, yaw=place.yaw, together=True))
            assert math.dist(place.center, center) <= math.dist(piece.center, center) + 0.25
            mended += 1
    assert mended >= 3


def test_a_piece_that_fits_nowhere_has_no_place(flat):
    house = flat.add("wardrobe", (7, 1), size=(3.5, 2.5, 2), id="huge")
    assert rlss.nearest_place(house, "huge") is None


def test_a_group_moves_together_only_on_request(flat):
    [bed] = flat.find("bed", room="parents")
    stands = [x for x in flat.group(bed.id, together=True) if x.category == "nightstand"]
    assert stands and not set(stands) & set(flat.group(bed.id))
    moved = flat.move(bed.id, (bed.center[0] + 0.1, bed.center[1]), together=True)
    assert [moved.find(x.id)[0].center[0] - x.center[0] for x in stands] == pytest.approx([0.1] * len(stands))


def test_resizing_keeps_the_back_and_lifts_what_is_on_top():
    outline = rlss_env.make_outline([(0, 0), (0, 3), (4, 3), (4, 0)], [[(3, 3), (3.8, 3)]], room_type="bedroom")
    house = rlss.House((rlss.Room(outline),)).add("dresser", (1, 0.22), size=(1, 0.4, 0.8), id="d")
    house = rlss.vary(house.add("table lamp", on="d", id="lamp"), only=["clutter"]).resize("d", (0.8, 0.5, 1))
    dresser, lamp = house.pieces
    assert dresser.center == pytest.approx((1, 0.27)) and lamp.elevation == pytest.approx(1) and not errors(house)


def test_a_brief_is_checked_over_a_whole_house(flat):
    rooms = {"id:bath": rlss_env.make_brief(require="sofa")}
    brief = rlss_env.make_brief(require="bed:2", exclude="sofa", relations="bed adjacent to wall", rooms=rooms)
    assert [met for _, met in rlss_env.check_brief(flat, brief)] == [True, False, True, False]
