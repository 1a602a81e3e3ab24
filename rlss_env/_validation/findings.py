"""What the validator reports."""

from typing import Literal

from msgspec import Struct


class Finding(Struct, frozen=True):
    """`path` is the JSON path at fault, such as `$.doors[0].wall0`. docs/house-json.md lists the rules."""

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
