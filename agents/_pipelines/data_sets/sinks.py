"""The stream or folder that receives a data set. A killed run can resume without losing or repeating a house.

A sink's `missing` yields the chunks of house numbers that it lacks, and may run ahead of its `store`.
"""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import filelock
import msgspec

from agents._pipelines.data_sets.job import Form
from agents._pipelines.houses.building import house_name
from agents._pipelines.houses.generating import CHUNK, chunks
from rlss_env._formats import WRITERS, Format, storey_stem, writer_of
from rlss_env._pipelines import (
    JOB_FILE,
    PROGRESS_VERSION,
    Progress,
    check_claim,
    check_destination,
    claim_folder,
    read_progress,
    write_progress,
)
from substructures._files import (
    Files,
    InputError,
    blaming,
    check_not_inputs,
    discard,
    move_into_place,
    remove_parts,
    write_files,
)

_SMALL_CHUNK = 4
_SUFFIXES = "|".join(re.escape(writer.suffix) for writer in WRITERS.values())
_OURS = re.compile(rf"house-[0-9]{{6,}}(\.png|\.gif|{_SUFFIXES}|-(level|cellar)-[0-9]+\.json)")


class _Stream:
    """Appends chunks to a partial file, and updates the progress file once they are on disk."""

    def __init__(self, file: BinaryIO, progress_path: Path, progress: Progress, form: Form) -> None:
        self._file, self._progress_path, self._progress, self.form = file, progress_path, progress, form

    def missing(self) -> Iterator[Sequence[int]]:
        return chunks(range(self._progress.first + self._progress.houses, self._progress.stop))

    def store(self, numbers: Sequence[int], contents: list[Files]) -> None:
        with blaming(Path(self._file.name)):
            self._file.writelines(block for each in contents for block in each.values())
            self._file.flush()
            os.fsync(self._file.fileno())
        self._progress = msgspec.structs.replace(
            self._progress, houses=self._progress.houses + len(numbers), size=self._file.tell()
        )
        write_progress(self._progress_path, self._progress)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    lock_path = path.with_name(f"{path.name}.lock")
    # Locking empties the file. Ours is empty already, and may be in use.
    if lock_path.is_file() and lock_path.stat().st_size:
        discard(lock_path)
    try:
        with filelock.FileLock(lock_path, timeout=0):
            try:
                yield
            finally:
                if os.name == "posix":  # Elsewhere the library removes it.
                    lock_path.unlink(missing_ok=True)
    except filelock.Timeout:
        raise InputError(f"Another run is writing {path}. Give each shard an --out of its own.") from None


@contextmanager
def _stream(path: Path, job: str, numbers: range, form: Form, overwrite: bool) -> Iterator[_Stream]:
    partial, progress_path = path.with_name(f"{path.name}.part"), path.with_name(f"{path.name}.progress")
    check_not_inputs([partial, progress_path])
    path.parent.mkdir(parents=True, exist_ok=True)
    with _locked(path):
        fresh = Progress(PROGRESS_VERSION, job, numbers.start, numbers.stop)
        progress = read_progress(progress_path) if partial.exists() else None
        is_begun = progress is not None
        if progress and (
            msgspec.structs.replace(progress, houses=0, size=0) != fresh or partial.stat().st_size < progress.size
        ):
            if not overwrite:
                raise InputError(
                    f"{partial} is from a run with other settings, or was cut short. "
                    "Repeat that run's command to finish it, or pass --overwrite."
                )
            progress = None
        if path.is_dir() or (path.exists() and not (overwrite or progress)):
            raise InputError(f"{path} exists already. Pass --overwrite, or another --out.")
        progress = progress or fresh
        if not is_begun:
            discard(partial)
        write_progress(progress_path, progress)
        file = partial.open("ab")
        try:
            file.truncate(progress.size)
            yield _Stream(file, progress_path, progress, form)
        finally:
            # Every stored chunk is flushed already. On a full disk, closing would fail and hide the first error.
            with suppress(OSError):
                file.close()
        move_into_place(partial, path)
        progress_path.unlink()


class _Folder:
    """Writes the files of each house. The main one is written atomically and last, so it marks the house as done."""

    def __init__(
        self, folder: Path, job: str, numbers: range, png: bool, overwrite: bool, format: Format, is_slow: bool
    ) -> None:
        self._folder, self._numbers, writer = folder, numbers, writer_of(format)
        self.form: Form = "files and png" if png else "files"
        self._suffix, self._is_flat = writer.suffix, writer.is_flat
        # A few at a time where each house takes far longer.
        self._chunk = _SMALL_CHUNK if is_slow or writer.in_3d else CHUNK
        claim_folder(folder, job, old := check_claim(folder, job, _OURS, "houses of other settings", overwrite))
        endings = {each.suffix: each.parts for each in WRITERS.values() if each.parts}
        for path in (path for path in old if path.suffix in endings):
            remove_parts(path.with_name(path.stem + endings[path.suffix]), path)

    def _is_done(self, number: int) -> bool:
        name = house_name(number)
        is_there = self._has(name) or (self._is_flat and self._has_every_storey(name))
        return is_there and (self.form == "files" or (self._folder / f"{name}.png").exists())

    def _has(self, stem: str) -> bool:
        return (self._folder / f"{stem}{self._suffix}").exists()

    def _has_every_storey(self, name: str) -> bool:
        """The ground floor's file lists the levels. If somebody has edited that list away, the house stays as it is."""
        if not self._has(ground := storey_stem(name, 0)):
            return False
        try:
            data = msgspec.json.decode((self._folder / f"{ground}{self._suffix}").read_bytes())
            return all(self._has(storey_stem(name, level)) for level in data["metadata"]["storey"]["levels"])
        except (OSError, msgspec.DecodeError, LookupError, TypeError):
            return True

    def missing(self) -> Iterator[Sequence[int]]:
        left = (
            [number for number in chunk if not self._is_done(number)] for chunk in chunks(self._numbers, self._chunk)
        )
        return filter(None, left)

    def store(self, numbers: Sequence[int], contents: list[Files]) -> None:
        for number, files in zip(numbers, contents, strict=True):
            # A picture that was left may show the house as somebody had edited it.
            names = (house_name(number) + suffix for suffix in (".png", ".gif"))
            write_files(self._folder, files, stale=[self._folder / x for x in names if x not in files], is_repeat=True)


Sink = _Stream | _Folder


def begun_job(out: Path) -> str | None:
    """The fingerprint of the job that has written to this stream or folder and may continue, if there is one."""
    paths = (out / JOB_FILE, Path(f"{out}.progress"))
    return next((progress.job for path in paths if path.is_file() and (progress := read_progress(path))), None)


@contextmanager
def open_sink(
    out: Path, job: str, numbers: range, png: bool, overwrite: bool, format: Format = "thor", is_slow: bool = False
) -> Iterator[Sink]:
    """Open a stream if `out` ends in `.jsonl` or `.jsonl.gz`, and otherwise a folder. `job` is the fingerprint."""
    name = out.name.lower()
    check_destination(out, True, format)
    if name.endswith((".jsonl", ".jsonl.gz")):
        if png:
            raise InputError(f"--png needs a folder for --out. Draw {out} afterwards with `rlss render`.")
        with _stream(out, job, numbers, "jsonl.gz" if name.endswith(".gz") else "jsonl", overwrite) as sink:
            yield sink
    elif out.is_file():
        raise InputError(f"--out is {out}. Name a folder, or a file that ends in .jsonl or .jsonl.gz.")
    else:
        yield _Folder(out, job, numbers, png, overwrite, format, is_slow)
