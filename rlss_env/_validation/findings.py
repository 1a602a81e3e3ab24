"""What the validator reports."""

from typing import Literal

from msgspec import Struct

Severity = Literal["error", "warning", "advice"]


class Finding(Struct, frozen=True):
    """One thing that `validate` found wrong with a house.

    Attributes:
        severity: `error`, `warning` or `advice`. A house with no error is valid.
        kind: `format` if the file itself is at fault, `geometry` if a hard constraint is broken, and `goal` if
            a guideline is not met.
        rule: The check's name, such as `overlap`. docs/validator.md lists them. For a `goal`, it is the
            name of the term in docs/guidelines.md.
        path: The JSON path of what is at fault, such as `$.doors[0].wall0`.
        message: What is wrong, as a sentence.
        pieces: The ids of the pieces that it is about. The one at fault comes first.
        room: The id of the room that it is about, if any.
    """

    severity: Severity
    kind: Literal["format", "geometry", "goal"]
    rule: str
    path: str
    message: str
    pieces: tuple[str, ...] = ()
    room: str | None = None

    def __str__(self) -> str:
        if self.severity == "advice":
            return f"advice on {self.rule}: {self.message} (room {self.room!r})"
        pieces = f": {', '.join(map(repr, self.pieces))}" if self.pieces else ""
        ids = "" if self.room is None else f" (room {self.room!r}{pieces})"
        return f"{self.kind} {self.severity}: {self.message}{ids}"


def format_error(rule: str, path: str, message: str) -> Finding:
    return Finding("error", "format", rule, path, message)


def format_warning(rule: str, path: str, message: str) -> Finding:
    return Finding("warning", "format", rule, path, message)
