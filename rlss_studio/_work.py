"""The draft in progress: its history, and the files that it is saved to after each change."""

import warnings
from collections import deque
from pathlib import Path

import filelock
import msgspec
from msgspec.structs import replace

import rlss
from rlss import InputError
from rlss_studio._draft import Alternative, Draft, Notes
from rlss_studio._uploads import from_file
from substructures import write_atomically

_MOST_UNDONE = 200
_ENDING = ".studio.json"


class Work:
    """`file` is the scene file. The notes and the picture are beside it. `revision` counts the changes.

    `alternatives` are the layouts on offer, until the rooms or the wishes change.
    """

    def __init__(self, source: Path | None, out: Path | None) -> None:
        if out and out.suffix.lower() != ".json":
            raise InputError(f"--out is {out}, and the work is saved as a scene file. Name one that ends in .json.")
        if source and not source.exists():
            raise InputError(f"{source} does not exist. Check the name, or leave it out to start with nothing.")
        is_resumed = source is not None and out is None and _notes_of(source).exists()
        if source and out and out.exists() and out.samefile(source):
            raise InputError(
                f"--out is the file that is opened, {source}. Name another, and save over it when you like."
            )
        self.source = None if is_resumed else source
        self.file = source if source and is_resumed else out or _file_for(source)
        self.revision, self.alternatives, self._notes = 0, list[Alternative](), list[str]()
        self._undone, self._done = list[Draft](), deque[Draft](maxlen=_MOST_UNDONE)
        self._lock = filelock.FileLock(self.file.with_name(f".{self.file.name}.lock"), blocking=False)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            self._saved = self._resumed()
            self.draft = self._saved or (from_file(Draft(), source) if source else Draft())
        self._notes += [
            str(x.message).removeprefix(f"{source}: ") for x in caught if issubclass(x.category, UserWarning)
        ]

    def __enter__(self) -> "Work":
        try:
            self._lock.acquire()
        except filelock.Timeout:
            raise InputError(f"Another studio is saving to {self.file}. Close it, or name another --out.") from None
        except OSError as error:
            raise InputError(f"Cannot save the work to {self.file}: {error.strerror}. Name another --out.") from None
        return self

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    @property
    def name(self) -> str:
        return self.file.name.removesuffix(_ENDING).removesuffix(".json")

    @property
    def can_undo(self) -> bool:
        return bool(self._done)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    @property
    def can_save_over(self) -> bool:
        return self.source is not None and self.source.is_file() and self.source.suffix.lower() == ".json"

    def _resumed(self) -> Draft | None:
        notes_file, picture = _notes_of(self.file), self.file.with_suffix(".picture.png")
        if not (notes_file.exists() or self.file.exists()):
            return None
        try:
            notes = msgspec.json.decode(notes_file.read_bytes(), type=Notes) if notes_file.exists() else Notes()
            image = picture.read_bytes() if notes.picture and picture.exists() else None
        except (msgspec.DecodeError, OSError) as error:
            raise InputError(f"{notes_file}: {error}. Move that file away, to go on without its wishes.") from None
        house = rlss.load(self.file) if notes.has_rooms and self.file.exists() else None
        since = self.source and self.file.exists() and self.source.stat().st_mtime > self.file.stat().st_mtime
        self._notes.append(f"This is your earlier work, from {self.file.name}.")
        self._notes += [f"{self.source} has changed since. To use it, choose Start again."] * bool(since)
        return Draft(house, replace(notes, picture=notes.picture if image else None), image)

    def take_notes(self) -> list[str]:
        notes, self._notes = self._notes, []
        return notes

    def change(self, draft: Draft) -> None:
        if draft != (old := self.draft):
            self._show(draft)
            self._done.append(old)
            self._undone.clear()

    def replace(self, draft: Draft) -> None:
        """A change that may put another home in the place of the user's."""
        old = self.draft.house
        self.change(draft)
        if old and old != draft.house:
            self._notes.append("This replaces the plan that you had. Undo brings that back, until you stop the studio.")

    def undo(self) -> None:
        if self._done:
            old = self.draft
            self._show(self._done[-1])
            self._done.pop()
            self._undone.append(old)

    def redo(self) -> None:
        if self._undone:
            old = self.draft
            self._show(self._undone[-1])
            self._undone.pop()
            self._done.append(old)

    def start_again(self) -> None:
        empty = Draft(notes=Notes(units=self.draft.notes.units))
        self.replace(from_file(empty, self.source) if self.source else empty)

    def save_over(self) -> None:
        if not (self.source and self.can_save_over):
            raise InputError("Only a JSON file can be saved over. Download a scene file instead.")
        rlss.save(self.draft.home, self.source)
        self._notes.append(f"Saved over {self.source.name}.")

    def _show(self, draft: Draft) -> None:
        """A draft that cannot be saved is not shown, so that the page never has what the disk lacks."""
        saved = self._saved or Draft(notes=replace(draft.notes, goal=None))
        if draft.house and draft.house != saved.house:
            rlss.save(draft.house, self.file)
        if draft.image and draft.image != saved.image:
            write_atomically(self.file.with_suffix(".picture.png"), draft.image)
        if (draft.notes, bool(draft.house)) != (saved.notes, bool(saved.house)):
            notes = replace(draft.notes, has_rooms=bool(draft.house))
            write_atomically(_notes_of(self.file), msgspec.json.format(msgspec.json.encode(notes)) + b"\n")
        self.alternatives = self.alternatives if _question(draft) == _question(self.draft) else []
        self.draft, self._saved, self.revision = draft, draft, self.revision + 1


def _question(draft: Draft) -> object:
    """What layouts are made for."""
    return draft.house and [room.outline for room in draft.house.rooms], draft.notes.wishes, draft.notes.own


def _notes_of(file: Path) -> Path:
    """Its ending keeps commands that read a folder of houses from taking it for one."""
    return file.with_suffix(".notes")


def _file_for(source: Path | None) -> Path:
    source = source.absolute() if source else Path("home")
    return source.with_name(source.name.removesuffix(".gz").rsplit(".", 1)[0] + _ENDING)
