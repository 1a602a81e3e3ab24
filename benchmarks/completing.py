"""How often a kitchen or a bathroom that is partly there ends up doubled, incomplete or invalid.

The rooms are real ones, with a random half of their fixtures removed, and the rest fixed as if read from a plan file.

    python benchmarks/completing.py ../shared/rooms [PICTURES_FOLDER]
"""

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random

from msgspec.structs import replace

import agents
import rlss
from rlss_env import Piece, Room
from rlss_env._fitting_out import with_built_ins_fixed
from rlss_env._formats import read_separate_rooms
from rlss_env._scene import has_tags, selected
from rlss_env._validation import check_room
from substructures._catalogs import Tag

KINDS: dict[str, tuple[Tag, ...]] = {
    "toilet": ("toilet",),
    "basin": ("basin",),
    "bath or shower": ("bathing",),
    "hob": ("cooking", "worktop"),
    "fridge": ("cold",),
    "worktop": ("worktop", "storage"),
}
NEEDED = {"bathroom": ("toilet", "basin"), "kitchen": ("basin", "hob", "fridge", "worktop")}


def partly(room: Room, rng: Random, keeps_worktops: bool) -> Room:
    fixed = [(k, x) for k, x in enumerate(with_built_ins_fixed(room).pieces) if x.fixed]
    always = [k for k, x in fixed if keeps_worktops and has_tags(x, "storage")]
    kept = sorted({*always, *(k for k, _ in fixed if rng.random() < 0.5)}) or [fixed[0][0]]
    return Room(room.outline, tuple(replace(x, fixed=True) for x in selected(room.pieces, kept)))


def suites(folder: Path) -> Iterator[tuple[str, str, list[Room]]]:
    rng = Random(0)
    flats = [x.room for x in read_separate_rooms(folder / "flats-swiss.json", None, None) if x.room.pieces]
    for kind, use in (("bathroom", "bathroom"), ("kitchen", "kitchen"), ("living_room", "kitchen")):
        yield f"Swiss {kind}", use, [partly(x, rng, use == "kitchen") for x in flats if x.outline.room_type == kind]
    designed = [each.room for each in read_separate_rooms(folder / "kitchens.json", None, None)]
    yield "designed, with all cabinets", "kitchen", [partly(room, rng, True) for room in designed[::2]]
    yield "designed, with half of them", "kitchen", [partly(room, rng, False) for room in designed[1::2]]
    retyped = (Room(replace(x.outline, room_type="living_room"), x.pieces) for x in designed if x.outline.area > 24)
    yield "designed, in a living room", "kitchen", [partly(room, rng, True) for room in retyped]


def counts(pieces: tuple[Piece, ...]) -> Counter[str]:
    return Counter(name for piece in pieces for name, tags in KINDS.items() if has_tags(piece, *tags))


def faults(given: Room, room: Room | None, use: str) -> Iterator[str]:
    if room is None:
        yield "not furnished"
        return
    before, after = counts(given.pieces), counts(room.pieces)
    yield from (f"more {name}" for name in before if after[name] > before[name])
    yield from (f"no {name}" for name in NEEDED[use] if not after[name])
    places = {(x.center, x.size, x.yaw) for x in room.pieces if x.fixed}
    yield from ["moved"] * any((x.center, x.size, x.yaw) not in places for x in given.pieces)
    room = rlss.House((room,)).with_ids().rooms[0]
    new = {piece.id for piece in room.pieces if not piece.fixed}
    yield from ["invalid new piece"] * any(not new.isdisjoint(finding.pieces[:1]) for finding in check_room(room))


def main(folder: Path, pictures: Path | None = None) -> None:
    for name, use, rooms in suites(folder):
        found: Counter[str] = Counter()
        for given, result in zip(rooms, agents.furnish(rooms, edition=1), strict=True):
            found.update(own := list(faults(given, result.room, use)))
            if pictures:
                stem = " ".join((given.outline.id.removeprefix("archilyse-"), *own))
                rlss.save(rlss.House((result.room or given,)), pictures / name / f"{stem}.json")
        listed = ", ".join(f"{count} {fault}" for fault, count in found.items())
        print(f"{name}: {len(rooms)} rooms; {listed or 'no fault'}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))
