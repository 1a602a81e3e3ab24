"""`rlss calibrate`"""

from pathlib import Path

from rlss_cli._console import DONE, report
from rlss_cli._options import NO_OPTIONS, RoomOptions


def calibrate(rooms: Path, /, *, options: RoomOptions = NO_OPTIONS, out: Path | None = None) -> int:
    """Score rooms that people furnished, and fit R_thr to their scores and floor areas.

    Args:
        rooms: A rooms file whose rooms have `objects`.
        out: Write the rule book with the fitted values here, for use with `--rules`.
    """
    from rlss_env import _calibration
    from rlss_env._formats.rooms_file import read_rooms
    from substructures._loader import write_rule_book

    book = _calibration.calibrate(options.rule_book(), read_rooms(rooms), rooms)
    fitted = book.threshold
    report(f"{book.room_type}: R_thr = {fitted.score} * (floor area / {fitted.area} m²) ** {fitted.growth}")
    if out is not None:
        write_rule_book(book, out)
        report(f"Wrote {out}. Use it with --rules.")
    return DONE
