"""A furnished room in the terms that PlanIT places: the categories of its rule book, with kitchen units as runs."""

from functools import cache

from msgspec.structs import replace

from rlss_env._fitting_out import with_runs
from rlss_env._posing import in_real_terms
from rlss_env._scene import Room
from substructures import load_rule_book, newest_edition

# What to use where a rule book has only one of two like categories.
_LIKE = {
    "built_in_wardrobe": "wardrobe", "console_table": "side_table", "dressing_table": "desk",
    "nightstand": "side_table", "side_table": "nightstand", "office_chair": "chair", "chair": "office_chair",
    "bar_stool": "stool", "sideboard": "dresser", "dresser": "sideboard", "vanity": "sink", "workplace": "desk",
    "corner_sofa": "sofa", "shoe_cabinet": "dresser", "low_shelving": "shelving",
}  # fmt: skip


@cache
def _placed_in(room_type: str) -> frozenset[str]:
    rules = load_rule_book(room_type, edition=newest_edition())
    return frozenset(rules.categories) - set(rules.without)


def example_of(room: Room) -> Room:
    """The room must be of a built-in type. What its rule book does not place is left out."""
    known = _placed_in(room.outline.room_type)
    pieces = [replace(x, parent=None, relation=None) for x in in_real_terms(room).pieces]
    pieces = with_runs(pieces) if "kitchen_run" in known else pieces
    pieces = [x if x.category in known else replace(x, category=_LIKE.get(x.category, "")) for x in pieces]
    return Room(room.outline, tuple(x for x in pieces if x.category in known))
