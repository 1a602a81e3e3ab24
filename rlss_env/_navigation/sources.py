"""Where the robot's houses come from: the generator, files, or `House` values."""

import hashlib
import warnings
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple

import msgspec
import numpy as np

from rlss_env._formats import PlanOptions, exported, read_house, readable_ones, stored_houses, warning_of_notes
from rlss_env._home import House
from substructures import InputError
from substructures._catalogs import Split

Houses = int | str | Path | House | Sequence[str | Path | House]
MOST_HOUSES = 100_000


class Generated(NamedTuple):
    """Houses as `rlss.houses` makes them, with low clutter."""

    numbers: range
    split: Split

    def name(self, number: int) -> str:
        return f"house {number}"

    def part(self, numbers: range) -> "Generated":
        return Generated(numbers, self.split)

    def houses(self) -> Iterator[House | InputError]:
        # The generator runs the agents, which are built on this package. So it is looked up only when it is needed.
        generate = resolve_name("rlss:houses")
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return iter([*generate(len(self.numbers), start=self.numbers.start, split=self.split, clutter="low")])

    def key(self) -> str:
        return f"{self.split} {self.numbers}"


class Given(NamedTuple):
    """Each house's name, and its file as compressed JSON. That takes far less memory than a `House`."""

    numbers: range
    files: tuple[tuple[str, bytes], ...]

    def name(self, number: int) -> str:
        return self.files[number - self.numbers.start][0]

    def part(self, numbers: range) -> "Given":
        return Given(numbers, tuple(self.files[number - self.numbers.start] for number in numbers))

    def houses(self) -> Iterator[House | InputError]:
        for name, content in self.files:
            try:
                yield read_house(msgspec.json.decode(zlib.decompress(content)), name, [])
            except InputError as error:
                yield error

    def key(self) -> str:
        digest = hashlib.sha256(b"".join(ascii(name).encode() + content for name, content in self.files))
        return f"{digest.hexdigest()} {self.numbers}"


Source = Generated | Given


def _files(item: object, number: int) -> Iterator[tuple[str, object]]:
    if isinstance(item, House):
        yield f"houses[{number}]", exported(item, "scene", 0, [])
    elif isinstance(item, str | Path):
        with warning_of_notes() as notes:
            plans = PlanOptions(whole=True, join_storeys=True)
            yield from ((each.name, each.data) for each in readable_ones(stored_houses(Path(item), plans=plans)))
            notes += plans.notes
    else:
        raise InputError(f"houses has {item!r:.60}. Give a count, a path, a `House`, or a list of paths and houses.")


def source_of(houses: Houses, split: Split) -> Source:
    """A house that cannot be read is left out, with a warning."""
    if isinstance(houses, int | np.integer) and not isinstance(houses, bool):
        if not 1 <= houses <= MOST_HOUSES:
            raise InputError(f"houses is {houses}. Give a count from 1 to {MOST_HOUSES:,}, or a path.")
        return Generated(range(houses), split)
    items = houses if isinstance(houses, Sequence) and not isinstance(houses, str) else [houses]
    found = (file for number, item in enumerate(items) for file in _files(item, number))
    files = tuple((name, zlib.compress(msgspec.json.encode(data), 1)) for name, data in found)
    if not files:
        raise InputError("houses is empty. Give a count, a path, or at least one `House`.")
    return Given(range(len(files)), files)
