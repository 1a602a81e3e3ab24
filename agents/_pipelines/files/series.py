"""Naming the alternatives of a job, and the sheet that compares them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

from agents._pipelines.differences import notes_on_likeness
from agents._pipelines.furnishing import Furnished
from rewards import Goal
from rlss_env._formats import bare_name, is_stream, read_house
from rlss_env._home import House
from rlss_env._pipelines import JobReport, OnProgress, notify, print_comparisons
from substructures import InputError
from substructures._files import check_not_inputs

if TYPE_CHECKING:
    from agents._pipelines.refurnishing.houses import Refurnished

_MOST_COMPARED = 50


class Series:
    """With a `count` of 1, results pass through unchanged, and there is no sheet."""

    def __init__(self, out: Path, count: int, goal: str | Path | Goal | None) -> None:
        self._count, self._goal, self._is_cut, self._notes = count, goal, False, list[str]()
        self._sheet = (
            out.with_name(f"{bare_name(out)}-alternatives.pdf") if is_stream(out) else out / "alternatives.pdf"
        )
        self._houses = defaultdict[str, list[tuple[str, House]]](list)
        check_not_inputs([self._sheet] * (count > 1))

    def stems(self, stems: Iterable[str]) -> Iterator[str]:
        return (self._named(stem, number) for stem in stems for number in range(1, self._count + 1))

    def of_rooms(self, stems: Iterable[str], results: Iterable[Furnished]) -> Iterator[tuple[str, Furnished]]:
        for (stem, number), result in zip(product(stems, range(1, self._count + 1)), results, strict=True):
            if result.room and self._count > 1:
                earlier = [{0: house.rooms[0]} for _, house in self._houses.get(stem, ())]
                self._notes += [f"{stem}-{number}: {note}" for note in notes_on_likeness({0: result.room}, earlier)]
                self._keep(stem, number, House((result.room,)))
            yield self._named(stem, number), result

    def of_houses(self, results: "Iterable[Refurnished | InputError]") -> "Iterator[Refurnished | InputError]":
        for result in results:
            if not isinstance(result, InputError) and result.number:
                name, stem, data = result.house
                self._keep(stem, result.number, read_house(data, name, []))
                result = result._replace(house=result.house._replace(stem=self._named(stem, result.number)))
            yield result

    def compared(self, report: JobReport, on_progress: OnProgress) -> JobReport:
        """Write the sheet, and say so in the report."""
        if self._houses:
            print_comparisons(self._houses.items(), self._sheet, self._goal, self._notes)
            which = f"of the first {_MOST_COMPARED} " * self._is_cut
            notify(on_progress, report, *self._notes, f"The alternatives {which}are compared in {self._sheet}.")
        return report

    def _named(self, stem: str, number: int) -> str:
        return f"{stem}-{number}" if self._count > 1 else stem

    def _keep(self, stem: str, number: int, house: House) -> None:
        if stem in self._houses or len(self._houses) < _MOST_COMPARED:
            self._houses[stem].append((self._named(stem, number), house))
        else:
            self._is_cut = True
