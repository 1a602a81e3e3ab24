"""Writing furnished rooms and houses, and telling what became of each."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rlss_cli._console import BAD_INPUT, DONE, SOME_FAILED, counted, report, say

if TYPE_CHECKING:
    from agents import Furnished
    from agents._pipelines import Refurnished
    from rlss_env import Room
    from substructures import InputError

PART = 128


class Saver:
    def __init__(self, out: Path, seed: int, png: bool, gif: bool, wishes: Sequence[object] = ()) -> None:
        from rlss_env._formats import is_stream
        from substructures import InputError

        if is_stream(out) or (out.suffix.lower() in (".json", ".png") and not out.is_dir()):
            raise InputError(f"--out is {out}, but single rooms are written to a file each. Name a folder.")
        self.out, self.seed, self._png, self.gif = out, seed, png, gif
        self._wishes = wishes
        self._written = self._failed = self._short = self._replaced = 0
        self._without_model: set[str] = set()

    @property
    def seen(self) -> int:
        return self._written + self._failed

    def save(self, result: "Furnished", stem: str) -> None:
        from rlss_env import save_json

        if result.room is None:
            self._failed += 1
            say(f"{result.outline.id}: not furnished: {result.reason}.")
            return
        is_replacing = (self.out / f"{stem}.json").exists()
        save_json(result.room, self.out / f"{stem}.json", seed=self.seed)
        # A plan that an earlier command drew would go on showing the room that this one replaces.
        png = self._png or (is_replacing and (self.out / f"{stem}.png").exists())
        if png or self.gif:
            from rlss_env._drawing import draw_plan, save_gif, save_png

            if png:
                save_png(draw_plan(result.room, title=result.outline.id), self.out / f"{stem}.png")
            if self.gif:
                save_gif(result.frames, self.out / f"{stem}.gif")
        self._written += 1
        self._replaced += is_replacing
        self._short += not result.succeeded
        self._without_model.update(_without_model(result.room))

    def finish(self) -> int:
        _warn_of(self._without_model)
        short = f" {counted(self._short, 'room')} came out sparser than the rule book aims at." if self._short else ""
        failed = f" {counted(self._failed, 'room')} could not be furnished." if self._failed else ""
        replaced = f" That replaced {counted(self._replaced, 'room')} of the same name." if self._replaced else ""
        report(f"Wrote {counted(self._written, 'room')} to {self.out}.{replaced}{short}{failed}")
        for wish in self._wishes if self._written else ():
            report(f"  met in each: {wish}")
        return SOME_FAILED if self._failed else DONE


class HouseSaver:
    def __init__(self, out: Path, png: bool, overwrite: bool) -> None:
        from rlss_env._formats import bare_name, is_stream
        from substructures import InputError

        if out.suffix.lower() in (".json", ".gz") and not (is_stream(out) or out.is_dir()):
            raise InputError(f"--out is {out}. Name a folder, or a file that ends in .jsonl or .jsonl.gz.")
        if out.is_file() and not overwrite:
            raise InputError(f"{out} exists already. Pass --overwrite, or another --out.")
        self.out, self._png = out, png
        self._pictures = out.parent / bare_name(out) if is_stream(out) else out
        self._written = self._rooms = self._unknown = self._failed = self._unmet = self._unreadable = 0
        self._without_model: set[str] = set()

    def save(self, result: "Refurnished | InputError", write: Callable[[str, dict[str, Any]], None]) -> None:
        if isinstance(result, Exception):
            self._unreadable += 1
            say(f"error: {result}")
            return
        name, stem, data = result.house
        write(stem, data)
        if self._png:
            from rlss_env import draw_plan, from_json
            from rlss_env._drawing import save_png

            save_png(draw_plan(from_json(data), size=900, title=stem), self._pictures / f"{stem}.png")
        for outline in result.unknown:
            say(f"{name}: {outline.id}: left as it is, for its type {outline.room_type!r} is unknown.")
        for outline, reason in result.failed:
            say(f"{name}: {outline.id}: not furnished, and keeps its objects: {reason}.")
        for wish in result.unmet:
            say(f"{name}: not met: {wish}.")
        self._unmet += bool(result.unmet)
        self._written += 1
        self._rooms += len(result.rooms)
        self._unknown += len(result.unknown)
        self._failed += len(result.failed)
        self._without_model.update(*map(_without_model, result.rooms))

    def finish(self) -> int:
        _warn_of(self._without_model)
        notes = {
            f"Left {counted(self._unknown, 'room')} of unknown type alone.": self._unknown,
            f"{counted(self._failed, 'room')} could not be furnished.": self._failed,
            f"{counted(self._unmet, 'house')} missed a wish.": self._unmet,
            f"Skipped {counted(self._unreadable, 'unreadable house')}.": self._unreadable,
        }
        houses, rooms = counted(self._written, "house"), counted(self._rooms, "room")
        wrote = f"Wrote {houses} to {self.out}, with {rooms} refurnished."
        report(" ".join([wrote, *(note for note, count in notes.items() if count)]))
        if not self._rooms + self._failed + self._unreadable:
            say("No room was of a type to furnish, so the houses are as they were. Check --room.")
            return SOME_FAILED
        return BAD_INPUT if self._unreadable else SOME_FAILED if self._failed or self._unmet else DONE


def _without_model(room: "Room") -> set[str]:
    return {piece.category for piece in room.pieces if piece.asset_id is None}


def _warn_of(without_model: set[str]) -> None:
    if without_model:
        names = ", ".join(sorted(without_model))
        say(
            f"warning: AI2-THOR has no model of: {names}; or none that fits a given object's place. "
            "They are listed under `metadata`, not `objects`."
        )
