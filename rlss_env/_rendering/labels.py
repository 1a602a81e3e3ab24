"""The classes of NYU40 (Gupta et al., 2013), and the boxes and masks of the things in a view."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from rlss_env._meshes import RECIPES, Thing
from substructures._files import Json, canonical

NYU40 = (
    "void", "wall", "floor", "cabinet", "bed", "chair", "sofa", "table", "door", "window", "bookshelf", "picture",
    "counter", "blinds", "desk", "shelves", "curtain", "dresser", "pillow", "mirror", "floor mat", "clothes", "ceiling",
    "books", "refridgerator", "television", "paper", "towel", "shower curtain", "box", "whiteboard", "person",
    "night stand", "toilet", "sink", "lamp", "bathtub", "bag", "otherstructure", "otherfurniture", "otherprop",
)  # fmt: skip
# Our categories by class, where the names differ.
_MEMBERS = {
    "cabinet": "sideboard wardrobe built_in_wardrobe tall_cabinet wall_cabinet shoe_cabinet kitchen_cabinet",
    "bed": "double_bed single_bed bunk_bed",
    "chair": "armchair arm_chair office_chair",
    "sofa": "corner_sofa",
    "table": "dining_table coffee_table side_table console_table dressing_table",
    "bookshelf": "shelving low_shelving shelving_unit",
    "picture": "painting",
    "counter": "counter_top kitchen_run side_run island corner_counter worktop",
    "desk": "workplace",
    "shelves": "wall_shelf",
    "floor mat": "rug",
    "clothes": "cloth boots",
    "books": "book",
    "refridgerator": "fridge",
    "television": "tv",
    "paper": "newspaper",
    "towel": "hand_towel",
    "box": "tissue_box",
    "night stand": "nightstand",
    "sink": "vanity kitchen_sink",
    "lamp": "table_lamp desk_lamp floor_lamp ceiling_lamp",
    "bag": "garbage_bag",
    "otherstructure": "fireplace stairs shower hood towel_rail towel_holder toilet_paper_hanger",
    "otherfurniture": "baby_bed dog_bed tv_stand ottoman stool bar_stool footstool piano cart safe hanger bin "
    "garbage_can hamper laundry_hamper washer dryer washing_machine clothes_dryer",
}
_IDS = {canonical(name): index for index, name in enumerate(NYU40)}
_IDS |= {member: NYU40.index(name) for name, members in _MEMBERS.items() for member in members.split()}


def nyu40_of(thing: Thing) -> int:
    """An unknown category that stands on the floor is other furniture, and anything else is another prop."""
    name = canonical(thing.category)
    return _IDS.get(name) or (39 if name not in RECIPES and thing.position[2] < 0.05 else 40)


def _box(thing: Thing) -> Json:
    low, high = thing.model.bounds
    corners = thing.to_world(np.array(list(product(*zip(low, high, strict=True)))))
    center, size = (each.round(6).tolist() for each in (thing.to_world((low + high) / 2), high - low))
    return {"center": center, "size": size, "yaw": thing.yaw, "corners": corners.round(6).tolist()}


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
        left, top, bottom = (
            starts[0] // height,
            0 if wraps else (starts % height).min(),
            height - 1 if wraps else (ends % height).max(),
        )
        counts = np.diff(np.concatenate([[0], np.column_stack([starts, ends + 1]).ravel(), [len(flat)]]))
        yield {
            "instance": number,
            "id": thing.id,
            "category": thing.category,
            "nyu40": nyu40_of(thing),
            "kind": thing.kind,
            "room": thing.room,
            "pixels": int((ends + 1 - starts).sum()),
            "box_2d": [int(x) for x in (left, top, ends[-1] // height + 1 - left, bottom + 1 - top)],
            "box_3d": _box(thing),
            "mask": _packed(counts if counts[-1] else counts[:-1]),
        }
