"""Where a data set goes. A run that is killed at any moment can go on, with no house lost or doubled."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, BinaryIO, Protocol

import filelock
import msgspec

from agents._pipelines.data_sets.job import Form
from agents._pipelines.houses.building import chunks, house_name
from substructures._files import InputError, blaming, convert, flush_name, read_json, write_atomically

_VERSION = 1
_Count = Annotated[int, msgspec.Meta(ge=0)]


class Sink(Protocol):
    form: Form

    def missing(self) -> Iterator[Sequence[int]]:
        """The houses still to make, in chunks. It may run ahead of `store`."""

    def store(self, numbers: Sequence[int], contents: list[bytes]) -> None: ...


class _Note(msgspec.Struct, frozen=True):
    """What a run has stored for good: `houses` of those from `first` to before `stop`, in `size` bytes."""

    version: int
    job: str
    first: int = 0
    stop: int = 0
    houses: _Count = 0
    size: _Count = 0

    @property
    def is_possible(self) -> bool:
        return self.first + self.houses <= self.stop and (self.houses == 0) == (self.size == 0)


def _read_note(path: Path) -> _Note | None:
    try:
        note = convert(read_json(path), _Note, path)
    except InputError:
        return None
    return note if note.is_possible else None


class _Stream:
    """Chunks are appended to a partial file, and the note is updated once they are on the disk."""

    def __init__(self, file: BinaryIO, note_path: Path, note: _Note, form: Form) -> None:
        self._file, self._note_path, self._note, self.form = file, note_path, note, form

    def missing(self) -> Iterator[Sequence[int]]:
        return chunks(range(self._note.first + self._note.houses, self._note.stop))

    def store(self, numbers: Sequence[int], contents: list[bytes]) -> None:
        with blaming(Path(self._file.name)):
            self._file.writelines(contents)
            self._file.flush()
            os.fsync(self._file.fileno())
        self._note = msgspec.structs.replace(
            self._note, houses=self._note.houses + len(numbers), size=self._file.tell()
        )
        write_atomically(self._note_path, msgspec.json.encode(self._note))


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    lock_path = path.with_name(f"{path.name}.lock")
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
def _stream(path: Path, job: str, numbers: range, form: Form, overwrite: bool) -> Iterator[Sink]:
    partial, note_path = path.with_name(f"{path.name}.part"), path.with_name(f"{path.name}.progress")
    path.parent.mkdir(parents=True, exist_ok=True)
    with _locked(path):
        fresh = _Note(_VERSION, job, numbers.start, numbers.stop)
        note = _read_note(note_path) if partial.exists() else None
        if note and (msgspec.structs.replace(note, houses=0, size=0) != fresh or partial.stat().st_size < note.size):
            if not overwrite:
                raise InputError(
                    f"{partial} is from a run with other settings, or was cut short. "
                    "Repeat that run's command to finish it, or pass --overwrite."
                )
            note = None
        if path.is_dir() or (path.exists() and not (overwrite or note)):
            raise InputError(f"{path} exists already. Pass --overwrite, or another --out.")
        note = note or fresh
        write_atomically(note_path, msgspec.json.encode(note))
        file = partial.open("ab")
        try:
            file.truncate(note.size)
            yield _Stream(file, note_path, note, form)
        finally:
            # All that counts has been flushed. What a full disk left over would fail again, and hide the first error.
            with suppress(OSError):
                file.close()
        partial.replace(path)
        flush_name(path)
        note_path.unlink()


class _Folder:
    """A house's JSON is written whole, and after its picture, so that it marks the house as done."""

    def __init__(self, folder: Path, job: str, numbers: range, form: Form, overwrite: bool) -> None:
        self._folder, self._numbers, self.form = folder, numbers, form
        self._suffixes = (".json",) if form == "json" else (".png", ".json")
        note, note_path = _Note(_VERSION, job), folder / ".rlss-job"
        if _read_note(note_path) != note:
            pattern = house_name(0).replace("0", "[0-9]") + "*"
            others = [
                path for path in folder.glob(pattern) if path.suffix in (".json", ".png") and path.stem[6:].isdigit()
            ]
            # Another shard of this job may have begun since the note was read.
            if others and _read_note(note_path) != note:
                if not overwrite:
                    raise InputError(f"{folder} holds houses of other settings. Pass --overwrite, or another --out.")
                for path in others:
                    path.unlink()
            write_atomically(note_path, msgspec.json.encode(note))

    def _paths(self, number: int) -> list[Path]:
        return [self._folder / f"{house_name(number)}{suffix}" for suffix in self._suffixes]

    def missing(self) -> Iterator[Sequence[int]]:
        left = (
            [number for number in chunk if not all(map(Path.exists, self._paths(number)))]
            for chunk in chunks(self._numbers)
        )
        return filter(None, left)

    def store(self, numbers: Sequence[int], contents: list[bytes]) -> None:
        for path, content in zip((path for number in numbers for path in self._paths(number)), contents, strict=True):
            write_atomically(path, content)


@contextmanager
def open_sink(out: Path, job: str, numbers: range, png: bool, overwrite: bool) -> Iterator[Sink]:
    """A stream if `out` ends in `.jsonl` or `.jsonl.gz`, and else a folder."""
    name = out.name.lower()
    if name.endswith((".jsonl", ".jsonl.gz")):
        if png:
            raise InputError(f"--png needs a folder for --out. Draw {out} afterwards with `rlss render`.")
        with _stream(out, job, numbers, "jsonl.gz" if name.endswith(".gz") else "jsonl", overwrite) as sink:
            yield sink
    elif name.endswith((".json", ".gz")) or out.is_file():
        raise InputError(f"--out is {out}. Name a folder, or a file that ends in .jsonl or .jsonl.gz.")
    else:
        yield _Folder(out, job, numbers, "json and png" if png else "json", overwrite)
