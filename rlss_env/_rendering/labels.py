"""The classes and the numbers of a house's things, and the boxes and masks of those in a view."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from rlss_env._meshes import Thing
from rlss_env._rendering.tracing import World
from substructures._catalogs import Record, coco_ids, nyu40, record
from substructures._files import Json, canonical

NYU40 = nyu40()
_IDS = {canonical(name): index for index, name in enumerate(NYU40)}
_COCO_IDS = {canonical(name): number for name, number in coco_ids().items()}
# The parts of the cabinet that a sink, a hob or an oven is set into.
_JOINERY = frozenset(("carcass", "drawers", "fronts", "handles", "legs", "plinth", "shelves", "worktop"))
_PIPE = Record("pipe", label="otherstructure")


def nyu40_of(thing: Thing) -> int:
    """The class of its own label, of its name, or of its record. Anything else is other furniture if on the floor."""
    other = "otherfurniture" if thing.position[2] - thing.storey.floor < 0.05 else "otherprop"
    names = ((thing.record or thing).label or "", thing.category, record(thing.category).label or other)
    return next(_IDS[name] for name in map(canonical, names) if name in _IDS)


def classes_of(known: Record) -> Json:
    """Its class in the label sets other than NYU40."""
    return {"coco": _COCO_IDS.get(canonical(known.coco or "")), "rlss": known.name}


def _record_of(thing: Thing) -> Record:
    return thing.record or record(thing.category)


def _cabinet_of(thing: Thing) -> set[tuple[str, int | None]]:
    """The name and the joint of each part of its cabinet. The handle of an oven's door is the oven's.

    A basin that hangs on a wall has a waste pipe in place of a cabinet.
    """
    if not (_record_of(thing).has("basin") or _record_of(thing).has("cooking")):
        return set()
    if any(part.name == "trap" for part in thing.model.parts):
        return {("trap", None)}
    own = {part.joint for part in thing.model.parts if part.name not in _JOINERY}
    return {(x.name, x.joint) for x in thing.model.parts if own and x.name in _JOINERY and x.joint not in own - {None}}


class Instances:
    """What has a label: the things of a stage, and then the cabinets that their sinks, hobs and ovens are set into.

    A waste pipe counts as such a cabinet. An instance's number is its place in `things`, from 1.
    `classes` has the NYU40 class of each number.
    """

    def __init__(self, things: list[Thing]) -> None:
        self.things, self._cabinets = list(things), dict[tuple[int, str, int | None], int]()
        for index, thing in enumerate(things):
            if keys := _cabinet_of(thing):
                own, rest = (
                    replace(
                        thing.model, parts=tuple(x for x in thing.model.parts if ((x.name, x.joint) in keys) == side)
                    )
                    for side in (False, True)
                )
                known = _PIPE if ("trap", None) in keys else None
                role = known.name if known else "cabinet"
                name = "counter" if not known and _record_of(thing).has("worktop") else role
                self._cabinets |= {(index, *key): len(self.things) for key in keys}
                self.things[index] = replace(thing, model=own)
                self.things.append(
                    replace(thing, id=f"{thing.id}/{role}", category=name, model=rest, kind="fixture", record=known)
                )
        self.classes = np.array([0, *map(nyu40_of, self.things)], np.uint8)

    def numbers(self, world: World) -> np.ndarray:
        """The number of each part's instance, and then 0 for a ray that meets nothing."""
        pairs = zip(world.owners.tolist(), world.parts, strict=False)
        return np.array([*(self._cabinets.get((k, x.name, x.joint), k) + 1 for k, x in pairs), 0], np.uint16)


def _box(thing: Thing) -> Json:
    low, high = thing.model.bounds
    corners = thing.to_world(np.array(list(product(*zip(low, high, strict=True)))))
    center, size = (each.round(6).tolist() for each in (thing.to_world((low + high) / 2), high - low))
    return {"center": center, "size": size, "yaw": thing.yaw, "corners": corners.round(6).tolist()}


def described(thing: Thing, number: int) -> Json:
    names = {"instance": number, "id": thing.id, "category": thing.category, "nyu40": nyu40_of(thing)}
    place = {"kind": thing.kind, "room": thing.room, "box_3d": _box(thing)}
    return names | classes_of(_record_of(thing)) | place | ({"credit": thing.credit} if thing.credit else {})


def _packed(counts: np.ndarray) -> str:
    """Run lengths as COCO's text: each less the one two before, in signed groups of five bits."""
    numbers = counts.copy()
    numbers[3:] -= counts[1:-2]
    rests = numbers[:, None] >> np.arange(0, 35, 5)
    goes_on = (rests >> 4 != 0) & (rests >> 4 != -1)
    is_used = np.column_stack([np.ones(len(rests), bool), goes_on[:, :-1]])
    return (48 + (rests & 31) + 32 * goes_on)[is_used].astype(np.uint8).tobytes().decode()


def instances_in(picture: np.ndarray, things: list[Thing]) -> Iterator[Json]:
    """A thing's number is its place in `things`, from 1. The runs go down the columns, as COCO's do."""
    height, flat = len(picture), picture.T.ravel()
    edges = np.concatenate([[0], np.flatnonzero(flat[1:] != flat[:-1]) + 1, [len(flat)]])
    numbers = flat[edges[:-1]]
    for number in np.unique(numbers[numbers > 0]).tolist():
        runs, thing = np.flatnonzero(numbers == number), things[number - 1]
        starts, ends = edges[runs], edges[runs + 1] - 1
        wraps = (starts // height != ends // height).any()
        left = starts[0] // height
        top = 0 if wraps else (starts % height).min()
        bottom = height - 1 if wraps else (ends % height).max()
        counts = np.diff(np.concatenate([[0], np.column_stack([starts, ends + 1]).ravel(), [len(flat)]]))
        yield described(thing, number) | {
            "pixels": int((ends + 1 - starts).sum()),
            "box_2d": [int(x) for x in (left, top, ends[-1] // height + 1 - left, bottom + 1 - top)],
            "mask": _packed(counts if counts[-1] else counts[:-1]),
        }
