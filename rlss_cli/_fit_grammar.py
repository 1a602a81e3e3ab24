"""`rlss fit-grammar`"""

from pathlib import Path

from rlss_cli._console import DONE, counted, report, say
from rlss_cli._options import NO_ROOM_FLAGS, RoomFlags, Seed


def fit_grammar(rooms: Path, /, *, out: Path, options: RoomFlags = NO_ROOM_FLAGS, seed: Seed = 0) -> int:
    """Learn a scene grammar from your own examples, for use with `--agent`. By default it covers all their types.

    Args:
        rooms: A rooms file whose rooms have `objects`, or house JSON: a file, a folder or a stream.
        out: The grammar file to write. It ends in `.json`.
    """
    import agents

    examples, left_out = agents.fit_grammar(rooms, out, options=options.for_library(), seed=seed)
    for room_type, count in examples.items():
        report(f"{room_type}: learnt from {counted(count, 'room')}")
    if left_out:
        say(f"Left out, as they are in no catalog: {', '.join(left_out)}.")
    report(f"Wrote {out}. Use it with --agent.")
    return DONE
