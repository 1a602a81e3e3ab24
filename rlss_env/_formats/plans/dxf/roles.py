"""What a layer or a block is for, by the names that CAD users give them."""

import re
from functools import lru_cache
from typing import Literal

from rlss_env._formats.plans.names import words_in

# An `opening` is a door or a window, and a `note` is no part of the building. The empty role is not known.
Role = Literal["", "wall", "room", "door", "window", "opening", "stairs", "furniture", "note"]

_DOOR = r"doors?\b|tue?r(en)?\b|\w+tue?r(en)?\b|portes?\b|porta\b|puerta|deur|двер|门|門|ドア"
_WINDOW = r"wind|wins?\b|glaz|glass|\w*fenster|fenetre|ventana|finestr|raam|ramen|окн|窗|窓"
# The first that matches the start of a word decides, so `A-WALL-PATT` is a note and `Door frames` are doors.
_NAMES: tuple[tuple[Role, str], ...] = (
    ("note", r"dim|anno|iden|tags?\b|patt|grid|ax[ie]s|achse|defpoints|bemass|cot[ae]|demo|cl?ng\b|ceil|roof|elec"),
    ("opening", rf"(?=.*\b({_DOOR}))(?=.*\b({_WINDOW}))|opening|oe?ffnung|menuiserie|ouverture|carpinteria"),
    ("door", _DOOR),
    ("window", _WINDOW),
    ("stairs", r"stair|strs|treppe|escal|scala\b|trap\b"),
    ("furniture", r"furn|moe?bel|meuble|mobil|mueble|arred|fixt|pfix|sanit|plumb|equip|eqpm|casework|cabinet|appl"),
    (
        "wall",
        r"wall|\w*wae?nde?\b|mauer|murs?\b|mur[oi]|pared|paret|cloison|muur|muren|partition|col(umn)?s?\b|стен|墙|壁",
    ),
    ("room", r"rooms?\b|space|area|rae?ume?\b|pieces?\b|local|zone|habitaci|stanz|ruimte|помещ|房间|部屋"),
    ("note", r"title|frame|border|sheet|text|note|label|name|hatch|north|legend|symb|scale|light|site|tree|rahmen"),
)


@lru_cache(1024)
def role_of(name: str) -> Role:
    words = " ".join([*words_in(name), *re.findall(r"[^\0-\u024f]+", name[:200].lower())])
    return next((role for role, pattern in _NAMES if re.search(rf"(?<![a-z])({pattern})", words)), "")
