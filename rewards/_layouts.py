"""The geometry of a batch of rooms, and a user's own score of it."""

import sys
import traceback
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from substructures._catalogs import TAGS, record, records, spelling
from substructures._files import InputError, read_text, suggest

_MOST_BYTES, _MODULE = 2**20, "_rlss_score"
# A score beyond this would drown every other reward, and overflow in training.
_LARGEST = 1e9


class Layouts(NamedTuple):
    """A batch of rooms as arrays, in each room's own plan coordinates. Lengths are metres, and angles degrees.

    In Design it has the pieces that were given or that the agent has placed. So a kitchen's row of units is still one
    `kitchen_run`, with its sink and stove set in. Curtains, mirrors, rugs and paintings come later.

    Attributes:
        categories: The names that `category` refers to.
        category: Ints of shape (rooms, pieces): indices into `categories`, and -1 where there is no piece.
        center: Floats of shape (rooms, pieces, 2): x and z. It is 0 where there is no piece, as are the next three.
        size: Floats of shape (rooms, pieces, 3): width, depth and height.
        yaw: Floats of shape (rooms, pieces). A piece's front points along (sin yaw, cos yaw).
        walls: The edges of each outline, of shape (rooms, count, 2, 2), padded with NaN.
        doors: Segments on those edges, in the same form.
        windows: Likewise.
        elevation: Floats of shape (rooms, pieces): the height of each piece's underside.
    """

    categories: tuple[str, ...]
    category: np.ndarray
    center: np.ndarray
    size: np.ndarray
    yaw: np.ndarray
    walls: np.ndarray
    doors: np.ndarray
    windows: np.ndarray
    elevation: np.ndarray

    def has(self, name: str) -> np.ndarray:
        """Return bools of shape (rooms, pieces), true for the pieces of a category or with a tag, such as `bed`."""
        word = spelling(name)
        chosen = [word in map(spelling, (each, *record(each).tags)) for each in self.categories]
        if not any(chosen) and name not in TAGS:
            raise InputError(f"{name[:60]!r} is no category or tag. {suggest(name, [*TAGS, *records()])}")
        return np.array([*chosen, False])[self.category]


Score = Callable[[Layouts], Any]


class _FileScore:
    """The function `score` of a Python file. A copy in another process reads the file again."""

    def __init__(self, path: Path, text: str) -> None:
        # Dataclasses look up their module. Its name is ours, so that a file named `json.py` hides nothing.
        module = sys.modules[_MODULE] = ModuleType(_MODULE)
        self.path, module.__file__ = path, str(path)
        try:
            exec(compile(text, str(path), "exec"), vars(module))
        except (Exception, SystemExit) as error:
            raise self._fault(error) from None
        self._function: Any = vars(module).get("score")
        if not callable(self._function):
            raise InputError(
                f"{path}: it has no function `score`. Define `def score(rooms):`, as docs/extending.md does."
            )

    def __reduce__(self) -> tuple[Callable, tuple[Path]]:
        return load_score, (self.path.resolve(),)

    def __str__(self) -> str:
        return f"{self.path}: `score`"

    def __call__(self, rooms: Layouts) -> Any:
        try:
            return self._function(rooms)
        except (Exception, SystemExit) as error:
            raise self._fault(error) from None

    def _fault(self, error: BaseException) -> InputError:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(self.path)
        ]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        place = f"{self.path}, line {line}" if line else self.path
        return InputError(f"{place}: {type(error).__name__}: {str(error)[:300].rstrip('.')}. Mend the file.")


_run_once = lru_cache(maxsize=8)(_FileScore)


def load_score(score: Score | str | Path | None) -> Score | None:
    """A function is returned as it is. A path is run as Python, so pass only one that the user has named."""
    if score is None or callable(score):
        return score
    if not isinstance(score, str | Path):
        raise InputError(f"`score` is a {type(score).__name__}. Give a function of `Layouts`, or a Python file.")
    return _run_once(Path(score), read_text(Path(score), _MOST_BYTES))


def scored(score: Score, rooms: Layouts) -> np.ndarray:
    """The score of each room, checked."""
    name, result = str(score) if isinstance(score, _FileScore) else "`score`", score(rooms)
    try:
        values = np.asarray(result).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError, RuntimeError):
        values = np.empty(())
    if values.shape != (len(rooms.category),):
        found = f"the shape {values.shape}" if values.shape else str(result)[:40]
        raise InputError(f"{name} returned {found}. Return one number for each of the {len(rooms.category)} rooms.")
    if not (np.abs(values) < _LARGEST).all():
        raise InputError(
            f"{name} returned NaN, infinity or a number over {_LARGEST:g}. It also gets rooms that are empty, or lack "
            "a door or a window, so give those a number too, as `np.nan_to_num(x, posinf=0, neginf=0)` does."
        )
    return values
