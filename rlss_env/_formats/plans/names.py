"""What people call their rooms and their furniture, in English and the commonest words of four other languages."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache

from substructures._catalogs import (
    Category,
    Record,
    Size,
    called,
    ranked_rooms,
    records,
    room_record,
    room_records,
    singulars,
)
from substructures._files import canonical

OTHER = "other"
# No name has more words than this.
_LONGEST_NAME = 5
# A piece that is this many times as long as any small object of its name is something else.
_OVERSIZE = 2.0


def words_in(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text[:200].replace("ß", "ss")).encode("ascii", "ignore").decode()
    return re.findall(r"[a-z]+", canonical(plain).lower())


def _combined(kinds: Collection[str]) -> str | None:
    """One type for a room that has the marks of these."""
    purposes = {room_record(kind).purpose for kind in kinds if not {"cooking", "sitting"} <= room_record(kind).tags}
    if "cooking" in purposes and "washing" not in purposes and (living := purposes & {"sleeping", "sitting"}):
        return next(kind for kind, each in room_records().items() if each.tags >= {"cooking", *living})
    return next(iter(kinds), None)


def type_named(texts: Iterable[str]) -> str | None:
    """The room type that these names or labels give: `Bedroom #2`, `Salle de bain`, or `Kitchen / Living`."""
    words = [" ".join(words_in(text)) for text in texts]
    # Those who cannot type an umlaut write `Buero`.
    words += [re.sub(r"(?<=[aou])e", "", text) for text in words]
    patterns = {kind: "|".join(each.names.values()) for kind, each in room_records().items() if each.names}
    return _combined([kind for kind, names in patterns.items() if any(re.search(rf"\b({names})\b", x) for x in words)])


def type_holding(categories: Collection[str]) -> tuple[str, str] | None:
    """The type of a room that holds these, and the category that gives it away."""
    marks = {kind: room_record(kind).telltales.intersection(categories) for kind in ranked_rooms("telltale")}
    found = {kind: min(held) for kind, held in marks.items() if held}
    kind = _combined(found)
    return (kind, next(iter(found.values()))) if kind else None


def _misfit(known: Record, size: Size) -> float:
    """How far a size is from the nearest usual one, whichever way round the piece was drawn."""

    def logarithms(lengths: Size) -> list[float]:
        return [math.log(max(length, 0.01)) for length in (*sorted(lengths[:2]), lengths[2])]

    return min((math.dist(logarithms(size), logarithms(usual)) for usual in known.sizes), default=0.0)


@lru_cache(maxsize=4)
def _dictionaries(own: tuple[tuple[str, Category], ...]) -> tuple[dict[str, list[Record]], ...]:
    """English comes first, since a short word of another language may also be an English one."""
    return called(dict(own), ["en"]), called(dict(own))


def category_named(text: str, size: Size) -> str:
    """The category of a piece with this name, or `other`.

    A name counts only if it is no part of a longer one. Of several, that of the earliest record wins, so a `table
    lamp` is a lamp and a `bed with drawers` a bed. The size decides between categories that share a name.
    """
    words, ranks = words_in(text), {name: rank for rank, name in enumerate(records())}
    spans = [(start, end) for start in range(len(words)) for end in range(start + 1, start + _LONGEST_NAME + 1)]
    for names in _dictionaries(()):
        found = {
            (start, end): meant
            for start, end in spans
            for form in (_forms(words[start:end]) if end <= len(words) else ())
            if (meant := [each for each in names.get(form, ()) if _may_be(each, size)])
        }
        whole = [found[a, b] for a, b in found if not any(c <= a and b <= d and d - c > b - a for c, d in found)]
        if whole:
            first = min(whole, key=lambda meant: ranks.get(meant[-1].name, -1))
            return min(first, key=lambda each: _misfit(each, size)).name
    return OTHER


def records_named(words: Sequence[str], own: Mapping[str, Category]) -> list[Record]:
    """The categories that have just these words for a name."""
    found = (names.get(form) for names in _dictionaries(tuple(own.items())) for form in singulars("".join(words)))
    return next(filter(None, found), [])


def _forms(words: Sequence[str]) -> list[str]:
    """How these words may be in a dictionary, with the likeliest last. Libraries of parts say `Table-Coffee`."""
    inverted = singulars("".join(reversed(words))) if len(words) == 2 else []
    return [*reversed(inverted), *reversed(singulars("".join(words)))]


def _may_be(known: Record, size: Size) -> bool:
    return not known.has("small") or max(size) <= _OVERSIZE * max(map(max, known.sizes), default=math.inf)
