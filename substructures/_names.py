"""The names that people call a category by."""

from collections.abc import Mapping

from substructures._catalog import Category
from substructures._files import canonical
from substructures._rulebook import RuleBook


def names_of(category: str, categories: Mapping[str, Category]) -> set[str]:
    """Its own, its last word, its aliases and its THOR type: a `pot_plant` is a `plant` and a `house_plant`."""
    names = {category, category.rpartition("_")[2]}
    if entry := categories.get(category):
        names |= {*entry.aliases, *([canonical(entry.thor.type)] if entry.thor else [])}
    return names


def one(noun: str) -> str:
    return f"{'an' if noun.startswith(tuple('aeiou')) else 'a'} {noun}"


def essentials_in_words(rules: RuleBook) -> str:
    """Such as `a fridge and a counter or kitchen cabinet`."""
    groups = (" or ".join(group).replace("_", " ") for group in rules.important)
    return " and ".join(map(one, groups))
