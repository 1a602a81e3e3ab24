"""Wishes in the words of a brief, one sentence at a time."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import rlss_env
from rlss import House, InputError
from rlss_env import Brief
from rlss_studio._draft import Wish

_WITHOUT = re.compile(r"(?:no|without|not)\s+", re.IGNORECASE)
_POLITE = re.compile(
    r"^(?:please,? )?(?:(?:i|we)(?: would|['\u2019]d)? (?:like|love|want|need)(?: to have)? |put |add )?"
    r"|,? please\W*$|[.!]+$",
    re.IGNORECASE,
)
_NOT_WANTED = re.compile(r"^(?:i|we) do(?: not|n['\u2019]?t) (?:want|need) (?:any |an? )?", re.IGNORECASE)
_DENIED_PLACE = re.compile(r"\b(?:not|never)\b", re.IGNORECASE)
_WORDS_IN_A_NAME = 3
_FORMS = "A wish names a piece, a piece and its place, or a piece that you do not want."


@lru_cache(maxsize=256)
def key_of(text: str) -> tuple[str, str]:
    """The key of a brief that a sentence belongs under, and its words for that key."""
    text = _POLITE.sub("", _NOT_WANTED.sub("no ", text.strip()))
    if without := _WITHOUT.match(text):
        tries = [("exclude", text[without.end() :])]
    else:
        tries = [("relations", text), ("require", text)][:: 1 if len(text.split()) > _WORDS_IN_A_NAME else -1]
    errors = []
    for key, words in tries:
        try:
            rlss_env.make_brief(**{key: [words]})  # type: ignore[arg-type]
            return key, words
        except InputError as error:
            errors.append(str(error).removeprefix(f"{key}: "))
    if not without and _DENIED_PLACE.search(text):
        raise InputError(
            "Say where it should be, and not where it should not. For example: the bed far from the window."
        )
    if " and " in text and "between" not in text:
        raise InputError("Add one wish at a time.")
    # The reading that comes near to a known name is the one that was meant.
    near = (error for error in errors if "kind of object. Did you mean" in error)
    raise InputError(next(near, f"{errors[0].strip()} {_FORMS}"))


def brief_of(wishes: Sequence[Wish]) -> Brief:
    sections: defaultdict[str | None, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for wish in wishes:
        key, words = key_of(wish.text)
        sections[wish.room][key].append(words)
    rooms = {f"id:{room}": rlss_env.make_brief(**keys) for room, keys in sections.items() if room}  # type: ignore[arg-type]
    return rlss_env.make_brief(**sections[None], rooms=rooms)  # type: ignore[arg-type]


def are_met(wishes: Sequence[Wish], house: House | None) -> list[bool]:
    return [bool(house and all(met for _, met in rlss_env.check_brief(house, brief_of([x])))) for x in wishes]
