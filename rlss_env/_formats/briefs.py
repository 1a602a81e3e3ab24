"""Reading a brief from a TOML file or from arguments, and writing one. `docs/briefs.md` describes the format."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from msgspec import Struct

from rlss_env._planning import (
    ARCHITECTURE,
    MOST_PIECES,
    MOST_RELATIONS,
    Brief,
    Categories,
    Count,
    Density,
    Edge,
    Exclusion,
    Node,
    Vocabulary,
    combined,
    greatest,
    number_in,
    piece_nodes,
    plain_words,
    read_sentence,
)
from substructures._files import InputError, canonical, convert, errors_at, one, read_toml, write_atomically

Texts = str | Iterable[str]


_MOST_SECTIONS = 300


class _Wishes(Struct, forbid_unknown_fields=True):
    density: str = "normal"
    require: str | list[str] | dict[str, int] = ""
    exclude: str | list[str] = ""
    relations: str | list[str] = ""


class _File(_Wishes):
    version: Literal[1] = 1
    room_type: str | None = None
    rooms: dict[str, _Wishes] = {}


def read_brief(path: str | Path, *, categories: Categories | None = None) -> Brief:
    """Read a brief from a TOML file.

    Args:
        path: The file. Its keys are `version`, and the arguments of `make_brief` other than `categories`. All are
            optional.
        categories: A user's own categories by name, which add to the built-in ones. A rule book that was loaded with a
            user's catalog has them as `catalog`.

    Returns:
        The brief.

    Raises:
        InputError: The file cannot be read, has an unknown key, or has a value that `make_brief` refuses.
    """
    file = convert(read_toml(Path(path)), _File, path)

    def made(wishes: _Wishes, **more: Any) -> Brief:
        given = {key: getattr(wishes, key) for key in _Wishes.__struct_fields__}
        return make_brief(**given, categories=categories, **more)

    with errors_at(path):
        _check_limit(len(file.rooms), _MOST_SECTIONS, "rooms")
        rooms = {}
        for name, wishes in file.rooms.items():
            with errors_at(f"rooms.{name[:60]}"):
                rooms[name] = made(wishes)
        return made(file, room_type=file.room_type, rooms=rooms)


def make_brief(
    *,
    require: Texts | Mapping[str, int] = (),
    exclude: Texts = (),
    relations: Texts = (),
    density: str = "normal",
    room_type: str | None = None,
    rooms: Mapping[str, Brief] | None = None,
    categories: Categories | None = None,
) -> Brief:
    """Make a brief, which says what a room must hold and how its pieces relate.

    `require`, `exclude` and `relations` each take a list of strings, or one string with commas between the items.

    Args:
        require: The least number of each piece: `"desk, armchair:2"`, `["desk", "two armchairs"]` or
            `{"armchair": 2}`.
        exclude: The names of pieces that the room must not hold, such as `"plant"`.
        relations: Sentences such as `"a desk next to a window"` and `"a lamp on it"`. The relations are on, facing,
            adjacent to, proximal to, distant from, in front of, behind, left of, right of, opposite, between,
            in a corner, centred on and around.
        density: How full the room should be: `sparse`, `normal` or `full`.
        room_type: The type of room that the brief is for, or None for any.
        rooms: Further briefs for some rooms, by a room's id or type.
        categories: A user's own categories by name, which add to the built-in ones. A rule book that was loaded with a
            user's catalog has them as `catalog`.

    Returns:
        The brief.

    Raises:
        InputError: A name or the density is unknown, a count or a sentence cannot be read, or the brief has more than
            100 pieces or 200 relations.
    """
    vocabulary = Vocabulary(categories)
    counts = greatest(_counts(require, vocabulary))
    with errors_at("exclude"):
        excluded = [Exclusion(_piece_name(plain_words(text), vocabulary)[0]) for text in _items(exclude)]
    return _within_limits(
        Brief(
            counts,
            tuple(dict.fromkeys(excluded)),
            _edges(relations, vocabulary, {count.name: count.least for count in counts}),
            convert(canonical(str(density)), Density, "density"),  # type: ignore[arg-type]
            canonical(convert(room_type or "", str, "room_type")) or None,
            tuple((rooms or {}).items()),
        )
    )


def merged(a: Brief, b: Brief) -> Brief:
    """Combine two briefs. Of two counts for one name the greater holds, and `b`'s density unless it is `normal`."""
    if a.room_type and b.room_type and a.room_type != b.room_type:
        raise InputError(f"One brief is for {a.room_type!r} and the other for {b.room_type!r}. Keep one type.")
    return _within_limits(combined(a, b))


def write_brief(brief: Brief, path: str | Path, comments: Iterable[str] = ()) -> None:
    """Write a brief as TOML, with each of `comments` on a line at the top."""
    lines = [f"# {_printable(comment)}".rstrip() for comment in comments]
    lines.append("version = 1")
    if brief.room_type:
        lines.append(f"room_type = {_quoted(brief.room_type)}")
    lines += _lines(brief)
    for name, section in brief.rooms:
        lines += ["", f"[rooms.{_quoted(name)}]", *_lines(section)]
    write_atomically(Path(path), "\n".join([*lines, ""]).encode())


def _lines(brief: Brief) -> list[str]:
    lines = [f"density = {_quoted(brief.density)}"]
    required = [count.name if count.least == 1 else f"{count.name}:{count.least}" for count in brief.counts]
    for key, items in (("require", required), ("exclude", [each.name for each in brief.exclusions])):
        if items:
            lines.append(f"{key} = [{', '.join(map(_quoted, items))}]")
    if brief.edges:
        lines += ["relations = [", *(f"    {_quoted(str(edge))}," for edge in brief.edges), "]"]
    return lines


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _quoted(text: str) -> str:
    return json.dumps(_printable(text), ensure_ascii=False)


def _items(texts: Any) -> list[str]:
    listed = list(texts) if isinstance(texts, Iterable) and not isinstance(texts, str) else [texts]
    if not all(isinstance(text, str) for text in listed):
        raise InputError("expected text or a list of texts.")
    return [item.strip() for text in listed for item in re.split(r"[,;\n]", text) if item.strip()]


def _piece_name(words: str, vocabulary: Vocabulary) -> tuple[str, bool]:
    """The name that the words spell, and whether they are its plural."""
    name, plural = vocabulary.name(re.sub(r"^(?:an?|the) ", "", words))
    if name in ARCHITECTURE:
        raise InputError(f"{one(name)} belongs to the outline, which a brief does not change. Name an object.")
    return name, plural


def _counts(require: Texts | Mapping[str, int], vocabulary: Vocabulary) -> list[Count]:
    if isinstance(require, Mapping):
        require = [f"{name}:{least}" for name, least in require.items()]
    with errors_at("require"):
        return [_count(plain_words(text), vocabulary) for text in _items(require)]


def _count(text: str, vocabulary: Vocabulary) -> Count:
    """Read a count such as `armchair:2` or `two armchairs`."""
    words, colon, amount = (part.strip() for part in text.partition(":"))
    first, _, rest = words.partition(" ")
    if not colon and rest and number_in(first) is not None and not vocabulary.find(words):
        words, amount = rest, first
    name, plural = _piece_name(words, vocabulary)
    least = number_in(amount) if colon or amount else 1 + plural
    if least == 0:
        raise InputError(f"a count is the least number, so 0 asks for nothing. To have no {name}, exclude it.")
    if least is None or not 1 <= least <= MOST_PIECES:
        raise InputError(f"the count of {name} is {amount[:20]!r}. Give a whole number from 1 to {MOST_PIECES}.")
    return Count(name, least)


def _edges(relations: Texts, vocabulary: Vocabulary, counts: Mapping[str, int]) -> tuple[Edge, ...]:
    with errors_at("relations"):
        sentences = _items(relations)
    _check_limit(len(sentences), MOST_RELATIONS, "relations")
    edges: list[Edge] = []
    previous: list[Node] = []
    for sentence in sentences:
        with errors_at(f"relations: {sentence[:80]!r}"):
            found = read_sentence(sentence, vocabulary, counts, previous)
        edges += found
        previous = [edge.subject for edge in found]
    return tuple(dict.fromkeys(edges))


def _within_limits(brief: Brief) -> Brief:
    related = Counter(node.name for node in piece_nodes(brief))
    pieces = related | Counter({count.name: count.least for count in brief.counts})
    _check_limit(pieces.total(), MOST_PIECES, "pieces")
    _check_limit(len(brief.edges), MOST_RELATIONS, "relations")
    return brief


def _check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"the brief has {count:,} {what}, and the limit is {limit}. Ask for fewer.")
