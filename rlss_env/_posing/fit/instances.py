"""The rooms and the furniture that instances of Fit are made from. `RLSS/Fit-v0` depends on every figure here."""

from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from rlss_env._geometry import sample_outline
from rlss_env._kernel import NONE, PackedBook, Sites, pack_book, pack_sites
from rlss_env._posing.compiled.records import MOST_WISHES, RECIPE
from rlss_env._scene import REAL_STANDARD, Outline
from substructures import RuleBook
from substructures._catalogs import REAL
from substructures._rules import MAX_PIECES, Substructure, Threshold, catalog_of

Grade = Literal["easy", "medium", "hard"]
GRADES = {
    name: np.array([recipe], RECIPE)
    for name, recipe in {"easy": (1, 6, 0.0), "medium": (4, 16, 0.0), "hard": (48, 16, 0.8)}.items()
}
TEST_INSTANCES, _TRAINING_ROOMS = 1000, 2048
# For each room type: the least, typical and largest area, what it must have, and what fills it up. `a/b` is a choice.
_ROOM_TYPES = {
    "bedroom": (
        (9, 15, 24),
        "double_bed/single_bed/double_bed/bunk_bed wardrobe",
        "desk dresser shelving wardrobe single_bed/baby_bed dresser shelving nightstand armchair dressing_table "
        "low_shelving nightstand tall_cabinet",
    ),
    "living_room": (
        (11, 17, 26),
        "sofa/sofa/corner_sofa tv_stand",
        "sofa armchair armchair sideboard shelving shelving desk piano/fireplace sideboard tall_cabinet "
        "side_table low_shelving console_table",
    ),
    "office": (
        (7, 12, 18),
        "desk/workplace shelving",
        "desk shelving sofa armchair tall_cabinet low_shelving dresser wardrobe sideboard shelving desk/workplace "
        "tall_cabinet",
    ),
    "bathroom": (
        (4.5, 7, 11),
        "bathtub/shower toilet sink",
        "shower/bathtub washer sink tall_cabinet shelving dryer hamper shoe_cabinet",
    ),
    "kitchen": (
        (7, 11, 17),
        "kitchen_run fridge",
        "counter tall_cabinet washer dishwasher counter sideboard shelving oven kitchen_cabinet fridge "
        "tall_cabinet kitchen_cabinet",
    ),
}
# Further pieces that stand at a wall, for a user's own instances.
_OTHERS = "built_in_wardrobe side_run kitchen_sink stove vanity whiteboard"


def plain_rules(names: list[str]) -> RuleBook:
    """A rule book with these categories, and no poses, links or limits."""
    return RuleBook(
        version=1, edition=1, room_type="any", areas=(4.5, 12, 26), threshold=Threshold(0, 1), important=(),
        maximum=dict.fromkeys(names, MAX_PIECES), substructures={name: Substructure(name) for name in names},
    )  # fmt: skip


@cache
def fit_book() -> PackedBook:
    words = " ".join([*(text for _, *texts in _ROOM_TYPES.values() for text in texts), _OTHERS])
    rules = plain_rules(sorted(set(words.replace("/", " ").split())))
    return pack_book(rules, catalog_of(rules, REAL), object_actions=True)


class Rooms(NamedTuple):
    """`wishes` has a row of categories for each outline, in the order in which they are tried."""

    outlines: list[Outline]
    sites: Sites
    wishes: np.ndarray


@cache
def sampled_rooms(is_test: bool) -> Rooms:
    rng, outlines, kinds = np.random.default_rng([2, is_test]), list[Outline](), list(_ROOM_TYPES)
    wishes = np.full((TEST_INSTANCES if is_test else _TRAINING_ROOMS, MOST_WISHES), NONE)
    for number, row in enumerate(wishes):
        areas, first, further = _ROOM_TYPES[kind := kinds[number % len(kinds)]]
        outlines.append(sample_outline(kind, areas, rng, f"fit-{'test' if is_test else 'training'}-{number:04}", 1))
        names = [rng.choice(word.split("/")) for word in (*first.split(), *rng.permutation(further.split()))]
        row[: len(names)] = [fit_book().categories.index(name) for name in names]
    return Rooms(outlines, pack_sites(outlines, REAL_STANDARD, spans_bends=True), wishes)
