"""What people call their rooms and their furniture, in English and the commonest words of four other languages."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from substructures._catalogs import Size
from substructures._files import canonical

OTHER = "other"
# In each table the first match wins, so a compound comes before its parts.
_ROOMS = {
    "stairs": r"stair\w*|escalier|treppe\w*|escalera|scala",
    "garage": r"garage|carport",
    "roof": r"roof|toit|dach",
    "living_kitchen": r"wohnkuche|open plan|great room",
    "dressing_room": r"dressing( room)?|walk in|closet|ankleide|vestidor",
    "utility": r"utility|laundry|buanderie|hauswirtschaft\w*|hwr|lavadero|lavanderia",
    "bathroom": r"bath\w*|wc|toilet\w*|shower|restroom|washroom|powder|en ?suite|lavatory|sdb|salle d(e bains?| eau)"
    r"|bad|badezimmer|dusche|bano|aseo|bagno",
    "bedroom": r"bed ?room|bed|guest|nursery|kids?|master|chambre|schlaf\w*|kinderzimmer|dormitorio|habitacion|camera",
    "kitchen": r"kitchen\w*|cuisine|kuche|kueche|cocina|cucina",
    "living_room": r"living|lounge|sitting|family|salon|sejour|wohn\w*|sala|soggiorno",
    "dining_room": r"dining|salle a manger|ess(en|zimmer)|comedor",
    "office": r"office|study|bureau|buro|arbeit\w*|despacho",
    "hallway": r"hall\w*|corridor|foyer|entry\w*|entrance|lobby|landing|vestibule|entree|couloir|flur|diele|pasillo",
    "storage": r"stor(e|age)\w*|pantry|cellar|basement|cave|cellier|keller|abstell\w*|reduit|trastero",
    "balcony": r"balcony|terrace|loggia|patio|balcon|terrasse|balkon|terraza",
    "studio": r"studio",
}
_PIECES = {
    "stairs": r"stair\w*",
    "nightstand": r"bedside|night ?(stand|table)",
    "bunk_bed": r"(bunk|loft) ?bed",
    "baby_bed": r"crib|cot",
    "bed": r"bed",
    "corner_sofa": r"corner sofa|sectional",
    "sofa": r"sofa|couch|settee",
    "armchair": r"arm ?chair",
    "office_chair": r"(office|desk|swivel) chair",
    "stool": r"stool",
    "chair": r"chair",
    "coffee_table": r"coffee table",
    "side_table": r"(side|end) table",
    "desk": r"desk",
    "table_lamp": r"(table|desk|work) lamp",
    "dining_table": r"table",
    "toilet": r"toilets?|wc|water closet",
    "bathtub": r"bath|bathtub|tub",
    "shower": r"shower",
    "sink": r"sink|\w*basin|lavatory|vanity",
    "dishwasher": r"dish ?washer",
    "washer": r"washer|washing machine",
    "dryer": r"dryer",
    "fridge": r"fridge|refrigerator|freezer",
    "microwave": r"micro ?wave",
    "hood": r"hood",
    "stove": r"stove|cooker|hob|range|cooktop",
    "oven": r"oven",
    "island": r"island",
    "wall_cabinet": r"(upper|wall) cabinet",
    "tall_cabinet": r"tall cabinet",
    "worktop": r"counter ?top|worktop",
    "counter": r"counter|(base|lower|kitchen) cabinet",
    "wardrobe": r"wardrobe|closet|armoire",
    "sideboard": r"sideboard|buffet",
    "tv_stand": r"tv (stand|unit|bench)",
    "tv": r"tv|television",
    "shelving": r"shel(f|ves|ving)|book ?case",
    "dresser": r"dresser|chest|drawers?|cabinet|cupboard|storage",
    "fireplace": r"fireplace",
    "piano": r"piano",
    "floor_lamp": r"floor (lamp|uplight)",
    "mirror": r"mirror",
    "rug": r"rug|carpet",
    "plant": r"plant",
}
# What gives an unnamed room away, surest first.
_FIXTURES = {
    "bathroom": {"bathtub", "shower", "toilet"},
    "kitchen": {"dishwasher", "fridge", "oven", "stove"},
    "bedroom": {"baby_bed", "bunk_bed", "double_bed", "single_bed"},
    "living_room": {"corner_sofa", "sofa"},
    "utility": {"dryer", "washer"},
    "office": {"desk"},
    "dining_room": {"dining_table"},
}
_WIDEST_SINGLE_BED, _WIDEST_SIDE_TABLE, _LOWEST_TABLE = 1.25, 0.65, 0.65


def _matches(table: dict[str, str], text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text[:200]).encode("ascii", "ignore").decode()
    words = re.sub(r"[^a-z]+", " ", canonical(plain).lower())
    return [name for name, pattern in table.items() if re.search(rf"\b({pattern})\b", words)]


def _combined(kinds: Collection[str]) -> str | None:
    """One type for a room that has the marks of these."""
    if "kitchen" in kinds and "bathroom" not in kinds and ("bedroom" in kinds or "living_room" in kinds):
        return "studio" if "bedroom" in kinds else "living_kitchen"
    return next(iter(kinds), None)


def type_named(texts: Iterable[str]) -> str | None:
    """The room type that these names or labels give: `Bedroom #2`, `Salle de bain`, or `Kitchen / Living`."""
    found = {kind for text in texts for kind in _matches(_ROOMS, text)}
    return _combined([kind for kind in _ROOMS if kind in found])


def type_holding(categories: Collection[str]) -> tuple[str, str] | None:
    """The type of a room that holds these, and the category that gives it away."""
    found = {kind: min(marks.intersection(categories)) for kind, marks in _FIXTURES.items() if marks & set(categories)}
    kind = _combined(found)
    return (kind, next(iter(found.values()))) if kind else None


def category_named(text: str, size: Size) -> str:
    """The category of a piece with this name, or `other`."""
    name = next(iter(_matches(_PIECES, text)), OTHER)
    if name == "bed":
        return "double_bed" if min(size[:2]) > _WIDEST_SINGLE_BED else "single_bed"
    if name == "dining_table" and size[2] < _LOWEST_TABLE:
        return "coffee_table" if max(size[:2]) > _WIDEST_SIDE_TABLE else "side_table"
    return "side_table" if name == "dining_table" and max(size[:2]) <= _WIDEST_SIDE_TABLE else name
