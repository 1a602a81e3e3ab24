"""The library's names and messages, for someone who sees only the page."""

import re
from collections import Counter
from functools import lru_cache

from rlss import House
from rlss_studio._draft import categories_in

_PLACE = re.compile(r",? at \(-?[\d.]+, -?[\d.]+\)")
_PATH = re.compile(r"\$[.\[][\w.\[\]]*: ")
_LONG_CHOICE = re.compile(r" Choose from: (?:\w+, ){25}[\w, ]+\.")
_OUR_ID = re.compile(r"(?:room|\w+)-\d+")
_SPELT = {
    "tv": "TV",
    "wc": "WC",
    "tv stand": "TV stand",
    "living kitchen": "living room with kitchen",
    "room": "unnamed room",
}
_SINGULAR = {"stairs": "staircase"}
# The library's remedies are for commands and for Python. The page has other ways.
_ON_THE_PAGE = {
    r"--type corrects that\.": "Select the room to change that.",
    r'Give its type with --type ".*"\.': "Select it, and choose its type.",
    r", for its type 'room' is unknown\..*": ", for it has no type. Choose one under Plan.",
    r"Try another seed\.": "Make four more, to try again.",
    r"Pass `home=` for (.*)\.$": r"For \1, drop the file on this page and choose Next home.",
    r"Or give its `size`\.": "Or add it with its measures under Wishes, as furniture that you own.",
    r" Their `\w+` .*": "",
    r"`rlss convert --whole` prints (.*) more such notes\.": r"There are \1 more such notes.",
    r"set its units \(\$INSUNITS\)": "set its units in the program that drew it",
    r"The agent, [\d.]+ m wide, cannot get into this room from where it starts\.": (
        "Nobody can get into this room. It needs a door or stairs, and a free way to them."
    ),
    r"No room of level -?\d+ is under": "No room of the floor below is under",
    r"^\w+ error: (.*) \(room '([^']*)'.*\)$": r"\2: \1",
}


def words(name: str) -> str:
    return _SPELT.get(spaced := name.replace("_", " "), spaced)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def room_names(house: House) -> dict[str, str]:
    """A room goes by its type, and also by its id if the user chose that, or by a number if there are several."""
    totals, seen, names = Counter(room.outline.room_type for room in house.rooms), Counter[str](), {}
    for outline in (room.outline for room in house.rooms):
        kind, name = outline.room_type, capital(words(outline.room_type))
        seen[kind] += 1
        is_chosen = not (_OUR_ID.fullmatch(outline.id) or "/" in outline.id or outline.id.isdecimal())
        if is_chosen and words(outline.id).lower() != name.lower():
            names[outline.id] = f"{name} ({outline.id})"
        else:
            names[outline.id] = f"{name} {seen[kind]}" if totals[kind] > 1 else name
    return names


@lru_cache(maxsize=8)
def _names_in(house: House) -> tuple[re.Pattern[str], dict[str, str]]:
    names = {id: name for id, name in room_names(house).items() if _OUR_ID.fullmatch(id) or "/" in id}
    for id, category in categories_in(house).items():
        if "|" in id or _OUR_ID.fullmatch(id):
            names |= dict.fromkeys((id, f"{id} ({category})"), f"the {_SINGULAR.get(category) or words(category)}")
    ids = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"
    return re.compile(rf"(?<![\w|-])'?({ids})'?(?![\w|])"), names


def plain(message: str, house: House | None) -> str:
    """A message of the library's, without the ids, paths and coordinates that the page does not show."""
    message = _LONG_CHOICE.sub("", _PATH.sub("", _PLACE.sub("", message))).removeprefix("house: ")
    for said, instead in _ON_THE_PAGE.items():
        message = re.sub(said, instead, message)
    if house:
        pattern, names = _names_in(house)
        message = pattern.sub(lambda found: names[found[1]], message)
    message = re.sub(r"(?<![\w./`'-])[a-z]+(?:_[a-z]+)+(?![\w/`'-]|\.\w)", lambda x: words(x[0]), message)
    is_about_a_file = re.match(r"\S+\.\w", message)
    return message if is_about_a_file else capital(message)
