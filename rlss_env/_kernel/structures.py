"""Which members a substructure has so far, and the tier that its next member earns."""

from rlss_env._kernel.compiling.decorators import jit, leaf
from rlss_env._kernel.layout import NONE, Record
from substructures._rules import MAX_DEPTH

# The number of pieces at which a substructure counts as complex, and earns tier 3.
COMPLEX = 3


@leaf
def parent_of(room: Record, anchor: int, member: Record) -> int:
    """The index of the piece that would be this member's parent, or NONE if that piece is missing too."""
    index = anchor
    for step in range(member.depth):
        if index != NONE:
            index = room.pieces[index].children[member.path[step]]
    return index


@leaf
def root_of(room: Record, index: int) -> int:
    while room.pieces[index].parent != NONE:
        index = room.pieces[index].parent
    return index


@jit
def _completes(room: Record, substructure: Record, anchor: int, parent: int, slot: int, earlier: int) -> bool:
    """Whether a piece in this slot is what brings the substructure to three pieces with all required members."""
    size, belongs, is_required = 1, False, False
    for position in range(substructure.member_count):
        member = substructure.members[position]
        holder = parent_of(room, anchor, member)
        if holder == parent and member.slot == slot:
            belongs, is_required = True, position < substructure.required
        elif holder != NONE and NONE < room.pieces[holder].children[member.slot] < earlier:
            size += 1
        elif position < substructure.required:
            return False
    return belongs and (size + 1 == COMPLEX or (size >= COMPLEX and is_required))


@jit
def tier_of(room: Record, book: Record, parent: int, slot: int, earlier: int) -> int:
    """The tier of a piece in this slot, counting only the room's first `earlier` pieces."""
    if parent == NONE:
        return 1
    anchor = parent
    for _ in range(MAX_DEPTH):
        category = book.categories[room.pieces[anchor].category]
        for index in range(category.structure_count):
            if _completes(room, book.substructures[category.structures[index]], anchor, parent, slot, earlier):
                return 3
        anchor = room.pieces[anchor].parent
        if anchor == NONE:
            break
    return 2


@jit
def add_to_report(room: Record, book: Record, index: int, report: Record) -> None:
    """Add a piece's tier to the report, and count the piece if it is the first of a group of important objects."""
    piece = room.pieces[index]
    tier = tier_of(room, book, piece.parent, piece.slot, index)
    report.tiers[tier - 1] += 1
    report.new_tiers[tier - 1] += 1
    report.new_tier = max(report.new_tier, tier)
    groups = book.categories[piece.category].important
    if groups & ~room.important:
        room.important |= groups
        report.important += 1
        report.new_important += 1
    report.all_important = room.important == book.all_important
