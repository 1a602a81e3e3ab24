"""What the validator reports."""

from typing import Literal

from msgspec import Struct


class Finding(Struct, frozen=True):
    """One thing that `validate` found wrong with a house.

    Attributes:
        severity: `error` or `warning`. A house with only warnings is valid.
        kind: `format` if the file itself is at fault, and `geometry` if a hard constraint is broken.
        rule: The check's name, such as `overlap`. docs/house-json.md lists them.
        path: The JSON path of what is at fault, such as `$.doors[0].wall0`.
        message: What is wrong, as a sentence.
    """

    severity: Literal["error", "warning"]
    kind: Literal["format", "geometry"]
    rule: str
    path: str
    message: str


def format_error(rule: str, path: str, message: str) -> Finding:
    return Finding("error", "format", rule, path, message)


def format_warning(rule: str, path: str, message: str) -> Finding:
    return Finding("warning", "format", rule, path, message)


def geometry_warning(rule: str, path: str, message: str) -> Finding:
    return Finding("warning", "geometry", rule, path, message)


def geometry_error(rule: str, path: str, message: str) -> Finding:
    return Finding("error", "geometry", rule, path, message)
