"""What a command says of a house that it writes, so that nothing invalid is written in silence."""

from collections.abc import Collection, Sequence

from rlss_env._formats.houses import validate
from rlss_env._home import House
from rlss_env._scene import Room
from rlss_env._validation import Finding
from substructures._files import Json

_MOST_NAMED = 10
# Reading and exporting say these in words of their own.
_SAID_ALREADY = ("key", "parent", "no-model", "own-asset", "unplaced")


def notes_on_source(source: Json, for_thor: bool) -> list[str]:
    """What `validate` finds in a house that is converted, with the errors first. Only THOR may swap a door's jambs."""
    unsaid = _SAID_ALREADY if for_thor else (*_SAID_ALREADY, "jamb")
    found = (each for each in validate(source) if each.rule not in unsaid)
    return _sentences(sorted(found, key=lambda each: each.severity != "error"))


def notes_on_errors(house: Json | Room, rooms: Collection[str] | None = None) -> list[str]:
    """The errors in what was furnished around given pieces, such as a piano in a doorway. `rooms` selects by id."""
    errors = (each for each in validate(house) if each.severity == "error")
    return _sentences([each for each in errors if rooms is None or each.room in rooms])


def notes_on_export(data: Json, source: Json | House | Room) -> list[str]:
    """The errors that are new in a house, in a format that changes it."""
    if "metadata" not in data or data == source:
        return []
    errors = [each for each in validate(data) if each.severity == "error"]
    known = set(map(_subject, validate(source))) if errors else set()
    return _sentences([each for each in errors if _subject(each) not in known])


def _subject(finding: Finding) -> object:
    """What a finding is about, which stays the same in another format."""
    return finding.rule, finding.room, finding.pieces


def _sentences(findings: Sequence[Finding]) -> list[str]:
    more = len(findings) - _MOST_NAMED
    return [*map(str, findings[:_MOST_NAMED]), *[f"`rlss validate` lists {more:,} more findings."] * (more > 0)]
