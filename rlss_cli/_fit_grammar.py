"""`rlss fit-grammar`"""

from pathlib import Path

from rlss_cli._console import DONE, counted, report, say
from rlss_cli._options import NO_OPTIONS, RoomOptions, Seed


def fit_grammar(rooms: Path, /, *, out: Path, options: RoomOptions = NO_OPTIONS, seed: Seed = 0) -> int:
    """Learn a scene grammar from your own examples, for use with `--agent`. By default, of every room type in them.

    Args:
        rooms: A rooms file whose rooms have `objects`, or house JSON: a file, a folder or a stream.
        out: The grammar file to write. It ends in `.json`.
    """
    from agents._grammar import check_destination, fit_source, write_grammar
    from substructures import room_types

    check_destination(out)
    books = [options.rule_book()] if options.is_given else [options.rule_book(name) for name in room_types()]
    grammar, left_out = fit_source(rooms, books, seed)
    write_grammar(grammar, out)
    for room_type, room in grammar.rooms.items():
        report(f"{room_type}: learnt from {counted(room.examples, 'room')}")
    if left_out:
        say(f"Left out, as they are in no catalog: {', '.join(left_out)}.")
    report(f"Wrote {out}. Use it with --agent.")
    return DONE
