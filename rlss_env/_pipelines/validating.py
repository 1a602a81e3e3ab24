"""Validating stored houses."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from rlss_env._formats import is_old, stored_houses, validate
from rlss_env._validation import Finding
from substructures import InputError

_UPGRADE = " `rlss furnish` upgrades it with new objects, and `rlss_env.upgrade(house)` with its own."


def validate_files(*paths: str | Path, format_only: bool = False) -> Iterator[tuple[str, list[Finding]] | InputError]:
    """Validate stored houses one at a time, as `rlss validate` does.

    Args:
        paths: House files, `.jsonl` or `.jsonl.gz` streams, or folders of them.
        format_only: Report only faults of the file format, and skip the hard constraints.

    Yields:
        For each house, its name (the file, and the line in a stream) and its findings. A house that cannot be read
        yields an `InputError` instead, so that the others are still checked.

    Raises:
        InputError: A path does not exist, or is a folder without houses.
    """
    for house in stored_houses(*map(Path, paths)):
        yield house if isinstance(house, InputError) else (house.name, _findings(house.data, format_only))


def _findings(data: dict[str, Any], format_only: bool) -> list[Finding]:
    return [
        replace(each, message=each.message + _UPGRADE) if each.rule == "schema" and is_old(data) else each
        for each in validate(data)
        if each.kind == "format" or not format_only
    ]
