"""`rlss validate`"""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from rlss_cli._console import BAD_INPUT, DONE, SOME_FAILED, counted, report, say

if TYPE_CHECKING:
    from rlss_env._formats import StoredHouse

_UPGRADE = " `rlss furnish` upgrades it with new objects, and `rlss_env.upgrade(house)` with its own."


def _report_findings(house: "StoredHouse", format_only: bool) -> set[str]:
    """Returns the kinds of error that the house has."""
    import rlss_env
    from rlss_env._formats import is_old

    findings = [each for each in rlss_env.validate(house.data) if each.kind == "format" or not format_only]
    for each in findings:
        remedy = _UPGRADE if each.rule == "schema" and is_old(house.data) else ""
        report(f"{house.name}: {each.path}: {each.kind} {each.severity}: {each.message}{remedy}")
    return {each.kind for each in findings if each.severity == "error"}


def validate(houses: list[Path], /, *, format_only: bool = False) -> int:
    """Check house JSON: the format that AI2-THOR needs, and the hard constraints.

    Args:
        houses: House files, `.jsonl` or `.jsonl.gz` streams, or folders of them.
        format_only: Leave out the hard constraints, which other generators' houses were not made to meet.
    """
    from rlss_env._formats import stored_houses
    from substructures._files import InputError

    faulty: Counter[str] = Counter()
    total = valid = unreadable = 0
    for house in stored_houses(*houses):
        total += 1
        if isinstance(house, InputError):
            say(f"error: {house}")
            unreadable += 1
        elif kinds := _report_findings(house, format_only):
            faulty.update(kinds)
        else:
            valid += 1
    causes = [f"{count:,} with {kind} errors" for kind, count in sorted(faulty.items())]
    causes += [f"{unreadable:,} unreadable"] if unreadable else []
    report(", ".join([f"{valid:,} of {counted(total, 'house')} valid", *causes]) + ".")
    return BAD_INPUT if unreadable else SOME_FAILED if faulty else DONE
