"""Which function builds each category, in what range of sizes, and whether the piece is loose."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from rlss_env._meshes.kit import Kit
from rlss_env._meshes.models import beds, belongings, decor, kitchen, plumbing, seats, storage, tables, tableware
from rlss_env._meshes.solids import Vector
from rlss_env._meshes.surfaces.textures import PAINTINGS

STYLES = 3


class Recipe(NamedTuple):
    """A piece that is smaller than `least` is built at that size and shrunk.

    With no `least`, the function draws at a size of its own, and the result is stretched to fill the box. If it adds
    no collider, it gets one of the shape `hull`. Pieces of one `family` share a style within a house, and those of
    none each draw their own. A piece with a `mass`, in kilograms, is loose.
    """

    build: Callable[[Kit], None]
    least: Vector | None = None
    family: str | None = None
    mass: float | None = None
    hull: Literal["box", "cylinder", "sphere"] = "box"
    styles: int = STYLES


def _small(build: Callable[[Kit], None], mass: float | None) -> Recipe:
    return Recipe(build, mass=mass)


def _round(build: Callable[[Kit], None], mass: float) -> Recipe:
    return Recipe(build, mass=mass, hull="cylinder")


_CABINET, _UNIT, _TABLE, _SEAT = (0.25, 0.16, 0.3), (0.15, 0.3, 0.6), (0.25, 0.2, 0.25), (0.25, 0.25, 0.25)
_FLAT = (0.15, 0.01, 0.15)
# Categories that are separated by spaces share a recipe.
_RECIPES = {
    "double_bed single_bed bed": Recipe(beds.bed, (0.6, 1.2, 0.3), "bed"),
    "bunk_bed": Recipe(beds.bunk_bed, (0.6, 1.4, 1.2), "bed"),
    "baby_bed": Recipe(beds.cot, (0.4, 0.7, 0.5), "bed"),
    "dog_bed": Recipe(beds.dog_bed, (0.5, 0.4, 0.12)),
    "nightstand": Recipe(storage.nightstand, (0.25, 0.2, 0.35), "cabinet"),
    "dresser shoe_cabinet": Recipe(storage.chest, _CABINET, "cabinet"),
    "sideboard": Recipe(storage.sideboard, (0.7, 0.2, 0.5), "cabinet"),
    "wardrobe built_in_wardrobe": Recipe(storage.wardrobe, (0.5, 0.3, 1.5), "cabinet"),
    "tall_cabinet cabinet": Recipe(storage.cabinet, _CABINET, "cabinet"),
    "tv_stand": Recipe(storage.tv_stand, (0.7, 0.2, 0.3), "cabinet"),
    "shelving low_shelving shelving_unit": Recipe(storage.shelving, (0.2, 0.1, 0.25), "shelving"),
    "wall_shelf": Recipe(storage.wall_shelf, (0.1, 0.05, 0.01), "shelving"),
    "safe": Recipe(storage.safe, (0.25, 0.2, 0.2)),
    "cart": Recipe(storage.cart, (0.3, 0.3, 0.5)),
    "dining_table table": Recipe(tables.table, _TABLE, "table", styles=tables.TABLE_STYLES),
    "coffee_table side_table console_table": Recipe(tables.low_table, _TABLE, "table"),
    "desk workplace": Recipe(tables.desk, (0.4, 0.3, 0.5), "desk", styles=tables.TABLE_STYLES),
    "dressing_table": Recipe(tables.dressing_table, (0.4, 0.25, 0.5), "desk", styles=tables.TABLE_STYLES),
    "piano": Recipe(tables.piano, (0.8, 0.3, 0.8), "desk"),
    "sofa": Recipe(seats.sofa, (0.9, 0.6, 0.55), "sofa"),
    "corner_sofa": Recipe(seats.corner_sofa, (1.4, 1.0, 0.55), "sofa"),
    "armchair arm_chair": Recipe(seats.armchair, (0.55, 0.55, 0.55), "sofa"),
    "ottoman": Recipe(seats.ottoman, _SEAT, "sofa", 6),
    "chair": Recipe(seats.chair, (0.3, 0.3, 0.5), "chair", 4.5),
    "office_chair": Recipe(seats.office_chair, (0.45, 0.45, 0.75), "chair", 11),
    "stool bar_stool footstool": Recipe(seats.stool, (0.2, 0.2, 0.15), "chair", 3),
    "counter counter_top kitchen_cabinet kitchen_run side_run island": Recipe(kitchen.counter, _UNIT, "kitchen"),
    "corner_counter": Recipe(kitchen.blind_corner, (0.01, 0.1, 0.2), "kitchen"),
    "worktop": Recipe(kitchen.worktop, (0.01, 0.01, 0.005), "kitchen"),
    "kitchen_sink": Recipe(kitchen.kitchen_sink, (0.35, 0.45, 0.6), "kitchen"),
    "stove": Recipe(kitchen.stove, (0.29, 0.5, 0.75), "kitchen"),
    "oven": Recipe(kitchen.oven, (0.29, 0.5, 0.75), "kitchen"),
    "larder": Recipe(kitchen.larder, (0.15, 0.25, 1.4), "kitchen"),
    "wall_cabinet": Recipe(kitchen.wall_cabinet, (0.15, 0.12, 0.2), "kitchen"),
    "hood": Recipe(kitchen.hood, (0.2, 0.2, 0.2), "kitchen"),
    "dishwasher": Recipe(kitchen.dishwasher, _UNIT, "kitchen"),
    "fridge": Recipe(kitchen.fridge, (0.4, 0.4, 1.2), "kitchen"),
    "washer dryer washing_machine clothes_dryer": Recipe(kitchen.washer, (0.4, 0.3, 0.6), "kitchen"),
    "microwave": Recipe(kitchen.microwave, (0.35, 0.2, 0.2), "kitchen"),
    "toilet": Recipe(plumbing.toilet, (0.3, 0.42, 0.35), "plumbing"),
    "sink vanity": Recipe(plumbing.sink, (0.25, 0.2, 0.08), "plumbing"),
    "bathtub": Recipe(plumbing.bathtub, (0.6, 0.5, 0.3), "plumbing"),
    "shower": Recipe(plumbing.shower, (0.5, 0.5, 1.5), "plumbing"),
    "shower_head": Recipe(plumbing.shower_head, (0.1, 0.2, 0.3), "plumbing"),
    "faucet": Recipe(plumbing.tap, (0.05, 0.1, 0.1), "plumbing"),
    "towel_rail towel_holder toilet_paper_hanger": Recipe(plumbing.towel_rail, (0.1, 0.06, 0.03), "plumbing"),
    "table_lamp desk_lamp": Recipe(decor.table_lamp, (0.08, 0.08, 0.1), "lamp", 1.2),
    "floor_lamp": Recipe(decor.floor_lamp, (0.15, 0.15, 0.6), "lamp"),
    "ceiling_lamp": Recipe(decor.ceiling_lamp, (0.1, 0.1, 0.03), "lamp"),
    "plant house_plant room_decor": Recipe(decor.plant),
    "pot_plant": Recipe(decor.plant, mass=0.9),
    "tv television": Recipe(decor.television, (0.3, 0.03, 0.2), "tv"),
    "painting": Recipe(decor.painting, _FLAT, styles=PAINTINGS),
    "mirror": Recipe(decor.mirror, _FLAT, "cabinet"),
    "rug": Recipe(decor.rug, (0.3, 0.3, 0.005), "rug"),
    "curtain shower_curtain": Recipe(decor.curtain, (0.3, 0.02, 0.3), "rug"),
    "blinds": Recipe(decor.blinds, _FLAT),
    "fireplace": Recipe(decor.fireplace, (0.7, 0.3, 0.8), "fireplace"),
    "hanger": Recipe(decor.coat_stand, (0.25, 0.25, 1.4)),
    "loudspeaker": Recipe(decor.loudspeaker, (0.08, 0.08, 0.15)),
    "pedestal_fan": Recipe(decor.fan, (0.3, 0.28, 0.6)),
    "whiteboard": Recipe(decor.whiteboard, (0.4, 0.03, 0.4)),
    "stairs": Recipe(decor.stairs, (0.3, 0.3, 0.2)),
    "laptop": Recipe(belongings.laptop, (0.2, 0.15, 0.1), "tv", 1.4),
    "mug": _small(tableware.mug, 0.3),
    "cup": _small(tableware.cup, 0.2),
    "bowl": _small(tableware.bowl, 0.35),
    "plate": _round(tableware.plate, 0.5),
    "pot": _small(tableware.pot, 1.2),
    "pan": _small(tableware.pan, 0.9),
    "fork": _small(tableware.fork, 0.04),
    "spoon": _small(tableware.spoon, 0.04),
    "ladle": _small(tableware.ladle, 0.12),
    "spatula": _small(tableware.spatula, 0.07),
    "knife butter_knife": _small(tableware.knife, 0.1),
    "apple": _round(tableware.apple, 0.18),
    "tomato": _round(tableware.tomato, 0.12),
    "potato": _small(tableware.potato, 0.17),
    "egg": _round(tableware.egg, 0.06),
    "lettuce": _round(tableware.lettuce, 0.45),
    "bread": _small(tableware.bread, 0.6),
    "bottle wine_bottle": _round(tableware.bottle, 0.9),
    "salt_shaker pepper_shaker": _round(tableware.shaker, 0.12),
    "kettle": _small(tableware.kettle, 1.0),
    "toaster": _small(tableware.toaster, 1.6),
    "coffee_machine": _small(tableware.coffee_machine, 3.0),
    "book": _small(belongings.book, 0.5),
    "newspaper": _small(belongings.newspaper, 0.15),
    "cell_phone": _small(belongings.cell_phone, 0.18),
    "remote_control": _small(belongings.remote_control, 0.13),
    "credit_card": _small(belongings.credit_card, 0.005),
    "cd": _small(belongings.disc, 0.016),
    "pen pencil": _small(belongings.pen, 0.01),
    "key_chain": _small(belongings.key_chain, 0.06),
    "watch": _small(belongings.watch, 0.07),
    "alarm_clock": _small(belongings.alarm_clock, 0.25),
    "desktop": _small(belongings.desktop, None),
    "candle": _round(belongings.candle, 0.2),
    "vase": _round(belongings.vase, 0.8),
    "statue": _small(belongings.statue, 1.0),
    "table_top_decor": _small(belongings.centrepiece, 0.8),
    "teddy_bear": _small(belongings.teddy_bear, 0.35),
    "pillow": _small(belongings.pillow, 0.5),
    "cloth": _small(belongings.cloth, 0.05),
    "towel hand_towel": _small(belongings.towel, None),
    "hand_towel_holder": _small(belongings.holder, None),
    "light_switch": _small(belongings.light_switch, None),
    "box": _small(belongings.carton, 0.6),
    "tissue_box": _small(belongings.tissue_box, 0.15),
    "toilet_paper paper_towel_roll": _round(belongings.paper_roll, 0.15),
    "aluminum_foil": _small(belongings.foil, 0.2),
    "dish_sponge": _small(belongings.sponge, 0.02),
    "soap_bar": _small(belongings.soap_bar, 0.1),
    "soap_bottle": _round(belongings.soap_bottle, 0.35),
    "spray_bottle": _small(belongings.spray_bottle, 0.5),
    "basket_ball": Recipe(belongings.ball, mass=0.6, hull="sphere"),
    "dumbbell": _small(belongings.dumbbell, 4.0),
    "tennis_racket": _small(belongings.racket, 0.3),
    "baseball_bat": _round(belongings.bat, 0.9),
    "boots": _small(belongings.boots, 1.4),
    "plunger scrub_brush": _round(belongings.plunger, 0.4),
    "watering_can": _small(belongings.watering_can, 0.4),
    "vacuum_cleaner": _small(belongings.vacuum_cleaner, 5.0),
    "garbage_bag": _small(belongings.garbage_bag, 3.0),
    "bin garbage_can": _round(belongings.waste_bin, 1.5),
    "hamper laundry_hamper": _small(belongings.hamper, 2.5),
}
RECIPES = {name: recipe for names, recipe in _RECIPES.items() for name in names.split()}
UNKNOWN = Recipe(decor.plain_box, (0.001, 0.001, 0.001))
