"""Who lives in a home, from a few words such as "two adults, a baby and two who work at home"."""

import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from substructures._files import InputError, suggest

MOST_PEOPLE, _LONGEST_TEXT = 20, 300
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
_WORDS = {
    "adults": "adults?|parents?|persons?|people|grown ?ups?|(just )?(me|i|myself)",
    "partners": "wife|husband|partner|spouse|(girl|boy)friend",
    "couples": "couples?",
    "singles": "singles?( adults?)?|(flat|room|house) ?mates?|students?|lodgers?|grand(parent|mother|father)s?",
    "children": "child(ren)?|kids?|teen(ager)?s?|sons?|daughters?",
    "babies": "bab(y|ies)|infants?|toddlers?",
    "workers": "((adults?|people|of (whom|them)) )?(who )?work(s|ing)? (at|from) home|(home ?)?workers?|desks?|wfh",
}
_EXAMPLE = 'Write it like "2 adults, 1 child, 1 baby, 2 who work at home".'


class Household(NamedTuple):
    """`workers` are those of the others who need a desk."""

    couples: int = 0
    singles: int = 0
    children: int = 0
    babies: int = 0
    workers: int = 0

    @property
    def at_table(self) -> int:
        """All but the babies. Each needs a seat and a place in a bed."""
        return 2 * self.couples + self.singles + self.children

    @property
    def bedrooms(self) -> int:
        """The fewest that they need, if children share in twos."""
        return self.couples + self.singles + (self.children + 1) // 2

    def __str__(self) -> str:
        """Words that `household_of` reads back."""
        nouns = ("couple", "couples"), ("single adult", "single adults"), ("child", "children"), ("baby", "babies")
        named = zip(self, (*nouns, ("who works at home", "who work at home")), strict=True)
        return ", ".join(f"{count} {noun[count > 1]}" for count, noun in named if count)


def household_of(text: str) -> Household:
    """The first two `adults` are a couple, unless a couple is named too."""
    if not isinstance(text, str) or not 0 < len(text.strip()) <= _LONGEST_TEXT:
        raise InputError(f"The household must be a text of 1 to {_LONGEST_TEXT} characters. {_EXAMPLE}")
    plain = re.sub(r"[^\S\n]+|(?<=[a-z])[-_](?=[a-z])", " ", unicodedata.normalize("NFKC", text).lower())
    counts: Counter[str] = Counter()
    for part in re.split(r"[,;+&\n]|\b(?:and|with|plus)\b", plain):
        if part := part.strip(" .\r\ufeff"):
            counts.update(_counted(re.sub("^(my|our) (?!parent)", "", part)))
    # In "me and my wife", or just "my wife", the speaker is half of the couple.
    counts["couples"] += counts["partners"]
    counts["adults"] -= min(counts["partners"], counts["adults"])
    named = 2 * counts["couples"] + counts["singles"]
    # In "a baby and two adults who work at home", the workers are the adults.
    adults = counts["adults"] or (0 if named else counts["workers"])
    paired = adults >= 2 and not counts["couples"]
    others = (counts[name] for name in ("children", "babies", "workers"))
    household = Household(counts["couples"] + paired, counts["singles"] + adults - 2 * paired, *others)
    if not household.couples + household.singles:
        raise InputError(f"The household {text!r} has no adult. {_EXAMPLE}")
    if household.at_table + household.babies > MOST_PEOPLE:
        raise InputError(f"The household {text!r} has more people than the limit of {MOST_PEOPLE}. Name fewer.")
    if household.workers > household.at_table:
        raise InputError(
            f"In the household {text!r}, {household.workers} work at home, but it has only {household.at_table} "
            "adults and children. Count the workers among those too."
        )
    return household


def _counted(part: str) -> dict[str, int]:
    """`2 adults`, `adults=2`, `a baby` or `baby`."""
    numbers = "|".join((r"\d{1,4}", "an?", *_NUMBERS))
    found = re.fullmatch(rf"(?P<words>[a-z ]+?) ?[=:] ?(?P<number>{numbers})", part)
    found = found or re.fullmatch(rf"(?:(?P<number>{numbers})(?: |(?<=\d)))?(?P<words>.*)", part)
    assert found
    number, words = found["number"] or "a", found["words"]
    count = int(number) if number.isdigit() else _NUMBERS.index(number) if number in _NUMBERS else 1
    for name, pattern in _WORDS.items():
        if re.fullmatch(pattern, words) and (found["number"] or not words.endswith(("s", "children", "people"))):
            return {name: count}
    if any(re.fullmatch(pattern, words) for pattern in _WORDS.values()):
        raise InputError(f"The household has {part!r}, and does not say how many. {_EXAMPLE}")
    hint = suggest(words, [*_WORDS, "flatmates", "who work at home"])
    raise InputError(f"The household has {part[:60]!r}, which is not understood. {hint} {_EXAMPLE}")
