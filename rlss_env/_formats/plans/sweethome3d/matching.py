"""Which of our categories a model in a furniture library can stand for."""

import re
from collections.abc import Mapping

from rlss_env._formats.plans.names import records_named, words_in
from rlss_env._meshes import strain
from substructures._catalogs import Category, Record, Size, records

# What follows one of these only describes the thing: `Sofa 2 seats`, `Table with tablecloth`.
_REMARK = re.compile(r"(?<=\w)(\s+(with|without|on|in|for|unit|-|\d+)\b|\s*[,(]).*", re.IGNORECASE)
_NO_FURNITURE = re.compile(r"\b(vehicles|characters|staircases|doors)\b")
# These make another thing of a table, a chair, a bed or a lamp.
_NOT_AT_HOME = re.compile(
    r"\b(pool|billiard|football|soccer|tennis|pong|game|toy|doll|hospital|street|park|camping|beach|inflatable|"
    r"water heater|high chair|wheel ?chair|open(ed)?|broken)\b"
)
_OUTDOORS = re.compile(r"\b(exterior|outdoor|garden)\b")
# From these heights on, a model does not stand on the floor, and does not stand on furniture.
_RAISED, _HUNG = 0.3, 1.2
# How far a model may be from its category's usual sizes, as a `strain`. Less is allowed if its name does not say so.
_IF_NAMED, _IF_GUESSED = 2.5, 1.0


def _is_placed_like(known: Record, elevation: float, is_outdoors: bool) -> bool:
    is_as_high = known.has("hung") or elevation < (_HUNG if known.place == "on" else _RAISED)
    return is_as_high and (not is_outdoors or known.name.startswith("garden") or known.has("plant"))


def _meanings(name: str, place: str, tags: list[str], own: Mapping[str, Category]) -> list[tuple[list[Record], float]]:
    """The likeliest first. In English the last word says what a thing is, so a `table fan` is no table."""
    words = words_in(_REMARK.sub("", name[:200]))
    for phrase in (words_in(name), *(words[start:] for start in range(len(words)))):
        if len(phrase) > 1 and (meant := records_named(phrase, own)):
            return [(meant, _IF_NAMED)]
    if place == "office" and (meant := records_named([place, *words[-1:]], own)):
        return [(meant, _IF_NAMED)]
    # In a kitchen, a sink is also a kitchen sink if it has the size of one.
    found = [(records_named([place, *words[-1:]], own), 1.5), (records_named(words[-1:], own), _IF_NAMED)]
    return found if found[1][0] else [(records_named(words_in(tag), own), _IF_GUESSED) for tag in tags]


def categories_for(
    name: str, section: str, tags: list[str], size: Size, elevation: float, own: Mapping[str, Category]
) -> tuple[str, ...]:
    """The nearest in size first. `section` is the library's own category. Tags count if the name says nothing."""
    plain, place = " ".join(words_in(name)), "".join(words_in(section))
    is_outdoors = bool(_OUTDOORS.search(" ".join([plain, place, *words_in(" ".join(tags))])))
    is_other = _NO_FURNITURE.search(section.lower()) or _NOT_AT_HOME.search(plain)
    found: dict[str, float] = {}
    for meant, most in _meanings(name, "garden" if is_outdoors else place, tags, own):
        for known in meant:
            misfit = min((strain(size, usual) for usual in known.sizes), default=0.0)
            if known.name not in records():
                found[known.name] = 0.0
            elif misfit <= most and not is_other and _is_placed_like(known, elevation, is_outdoors):
                found[known.name] = misfit
    return tuple(sorted(found, key=found.__getitem__))
