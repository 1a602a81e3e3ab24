"""The names that a brief may use, in the spellings that people give them."""

import re
import unicodedata
from collections.abc import Mapping

from rlss_env._planning.brief import ARCHITECTURE
from substructures._catalogs import Category, load_catalog, names_of, thor
from substructures._files import InputError, canonical, suggest

Categories = Mapping[str, Category]

MOST_PIECES, MOST_RELATIONS = 100, 200
_THOR_OPENINGS = {"doorway", "doorframe", "window"}
_PLURALS = (("s", ""), ("es", ""), ("ies", "y"), ("ves", "f"), ("ves", "fe"))
_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")


def or_built_in(categories: Categories | None) -> Categories:
    """A user's own come on top of the built-in ones."""
    return {**load_catalog("full").categories, **categories} if categories else load_catalog("full").categories


def catalog_names(categories: Categories) -> set[str]:
    return {name for category in categories for name in names_of(category, categories)} - {*ARCHITECTURE}


def plain_words(text: str) -> str:
    """In lower case, with one space between words."""
    return re.sub(r"[\s_]+|(?<=\w)-(?=\w)", " ", unicodedata.normalize("NFKC", text).lower()).strip()


def number_in(word: str) -> int | None:
    if word in _NUMBERS:
        return _NUMBERS.index(word) + 1
    return int(word) if re.fullmatch(r"-?[0-9]{1,9}", word) else None


class Vocabulary:
    """Every name of a category, THOR's types of object, and the architecture."""

    def __init__(self, categories: Categories | None) -> None:
        types = {canonical(kind) for kind in {asset.type for asset in thor().assets}} - _THOR_OPENINGS
        self._names = catalog_names(or_built_in(categories)) | types | {*ARCHITECTURE}
        self._run_together = {name.replace("_", ""): name for name in sorted(self._names)}

    def find(self, words: str) -> tuple[str, bool] | None:
        """The name that `plain_words` spell, and whether they are its plural."""
        stems = [words.removesuffix(end) + stem for end, stem in _PLURALS if words.endswith(end)]
        for form in (words, *stems):
            name = form.replace(" ", "_")
            if found := name if name in self._names else self._run_together.get(form.replace(" ", "")):
                return found, form != words
        return None

    def name(self, words: str) -> tuple[str, bool]:
        if found := self.find(words):
            return found
        remedy = suggest(words.replace(" ", "_"), self._names)
        raise InputError(f"{words[:60]!r} is not a kind of object. {remedy}")
