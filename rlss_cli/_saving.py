"""Writing furnished rooms, and telling what became of each."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from rlss_cli._console import DONE, SOME_FAILED, counted, report, say

if TYPE_CHECKING:
    from agents import Furnished

PART = 128


class Saver:
    def __init__(self, out: Path, seed: int, png: bool, gif: bool) -> None:
        self._out, self._seed, self._png, self._gif = out, seed, png, gif
        self._written = self._failed = self._short = 0
        self._without_model: Counter[str] = Counter()

    @property
    def seen(self) -> int:
        return self._written + self._failed

    def save(self, result: "Furnished", stem: str) -> None:
        from rlss_env import save_json

        if result.room is None:
            self._failed += 1
            say(f"{result.outline.id}: not furnished: {result.reason}.")
            return
        save_json(result.room, self._out / f"{stem}.json", seed=self._seed)
        if self._png or self._gif:
            from rlss_env._drawing.images import save_gif, save_png
            from rlss_env._drawing.plan import draw_plan

            if self._png:
                save_png(draw_plan(result.room, title=result.outline.id), self._out / f"{stem}.png")
            if self._gif:
                save_gif(result.frames, self._out / f"{stem}.gif")
        self._written += 1
        self._short += not result.succeeded
        self._without_model.update(piece.category for piece in result.room.pieces if piece.asset_id is None)

    def finish(self) -> int:
        if self._without_model:
            names = ", ".join(sorted(self._without_model))
            say(
                f"warning: AI2-THOR has no model of: {names}. They are listed under `metadata`, not `objects`."
            )
        short = (
            f" {self._short} of them have their essentials but fell short of the threshold."
            if self._short
            else ""
        )
        failed = f" {counted(self._failed, 'room')} could not be furnished." if self._failed else ""
        report(f"Wrote {counted(self._written, 'room')} to {self._out}.{short}{failed}")
        return SOME_FAILED if self._failed else DONE
