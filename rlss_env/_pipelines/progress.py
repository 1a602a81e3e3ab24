"""The file that says which job wrote a data set, and how far it got."""

import re
from pathlib import Path
from typing import Annotated

import msgspec

from substructures._files import InputError, blaming, convert, read_json, write_atomically

PROGRESS_VERSION = 1
JOB_FILE = ".rlss-job"
_Count = Annotated[int, msgspec.Meta(ge=0)]


class Progress(msgspec.Struct, frozen=True):
    """The progress file: of the houses in `range(first, stop)`, so many `houses` are on disk, in `size` bytes."""

    version: int
    job: str
    first: int = 0
    stop: int = 0
    houses: _Count = 0
    size: _Count = 0

    @property
    def is_consistent(self) -> bool:
        return self.first + self.houses <= self.stop and (self.houses == 0) == (self.size == 0)


def read_progress(path: Path) -> Progress | None:
    try:
        progress = convert(read_json(path), Progress, path)
    except InputError:
        return None
    return progress if progress.is_consistent else None


def claim_folder(folder: Path, job: str, ours: re.Pattern[str], others: str, overwrite: bool) -> list[Path]:
    """Mark a folder as this job's. Files of another job, whose names match `ours`, are refused or removed.

    `others` describes them in the error. Returns those that were removed.
    """
    progress, path = Progress(PROGRESS_VERSION, job), folder / JOB_FILE
    if read_progress(path) == progress:
        return []
    found = [each for each in folder.glob("*") if ours.fullmatch(each.name)]
    # Another shard of this job may have begun since the progress file was read.
    found = found if read_progress(path) != progress else []
    if found and not overwrite:
        raise InputError(f"{folder} holds {others}. Pass --overwrite, or another --out.")
    for each in found:
        with blaming(each):
            each.unlink(missing_ok=True)
    write_atomically(path, msgspec.json.encode(progress))
    return found
