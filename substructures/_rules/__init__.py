"""Rule books: what each room type may hold, and where it stands."""

from .loading import (
    catalog_of,
    check_edition,
    definitions_of,
    load_rule_book,
    read_rule_book,
    room_types,
    size_faults,
    write_rule_book,
)
from .placeable import check_models
from .rule_book import (
    MAX_CATEGORIES,
    MAX_DEPTH,
    MAX_GAPS,
    MAX_LINKS,
    MAX_MEMBERS,
    MAX_PIECES,
    MAX_POSES,
    MAX_REQUIRED,
    MAX_SLOTS,
    MAX_SPARED,
    MAX_SUBSTRUCTURES,
    Align,
    At,
    Link,
    LinkRelation,
    People,
    Pose,
    RuleBook,
    Slot,
    Substructure,
    essentials_in_words,
    in_force,
    members,
    slots,
)
