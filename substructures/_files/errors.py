"""The error for bad input, and helpers for its messages."""

import difflib
import functools
import re
import shlex
import sys
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

MOST_DEPTH = 64
LONGEST_NAME = 1000
# A pattern for the text at a syntax error, and the remedy to suggest.
_COMMON_MISTAKES = {
    r"-?(NaN|Infinity)": "Give a finite number.",
    r"['\u2018\u2019\u201c\u201d\u201e]": 'Use straight double quotes (").',
    r"[\u00a0\u2000-\u200b\u202f\u3000\ufeff]": "Delete the invisible character there.",
    r"```": "Leave nothing outside the Markdown fence, or remove it.",
    r"//|/\*|#": "Remove the comment.",
    r"True|False|TRUE|FALSE": "Write true and false in lower case.",
}


class InputError(ValueError):
    """Raised for a bad file, name or option. The message names the file, the place and the remedy."""


def missing_extra(problem: str, extra: str) -> InputError:
    """The command names this Python, whose pip finds RLSS installed and so fetches only the extra's packages."""
    return InputError(f'{problem}. Run: {shlex.quote(sys.executable)} -m pip install "rlss[{extra}]"')


@contextmanager
def errors_at(place: object) -> Iterator[None]:
    """Put `place` in front of the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def canonical(name: str) -> str:
    """`Living Room`, `living-room` and `LivingRoom` all become `living_room`."""
    # Longer text cannot be a name, and would bloat the cache. The caller refuses it or ignores it.
    return _canonical(name) if len(name) <= LONGEST_NAME else name


@functools.lru_cache(maxsize=4096)
def _canonical(name: str) -> str:
    words = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})",
        "_",
        unicodedata.normalize("NFKC", name).strip(),
    )
    return re.sub(r"[\s_-]+", "_", words).lower()


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name, as a sentence."""
    choices = sorted(known)
    close = difflib.get_close_matches(name[:100], choices, n=1)
    return f"Did you mean {close[0]!r}?" if close else f"Choose from: {', '.join(choices)}."


def syntax_error(path: Path, text: str, index: int, problem: str, first_line: int = 1) -> InputError:
    """The error for a fault at `text[index]`. `text` begins at the file's `first_line`."""
    line_start = text.rfind("\n", 0, index) + 1
    line, column = text.count("\n", 0, index) + first_line, index - line_start + 1
    excerpt = text[max(line_start, index - 20) : index + 20].split("\n")[0].strip()
    ahead = text[index : index + 20]
    remedy = next((f" {fix}" for start, fix in _COMMON_MISTAKES.items() if re.match(start, ahead)), "")
    return InputError(f"{path}, line {line}, column {column}: {problem}, near {excerpt!r}.{remedy}")


def too_deep(place: object) -> InputError:
    return InputError(f"{place}: it is nested deeper than the limit of {MOST_DEPTH} levels.")


def os_reason(error: OSError | ValueError) -> str:
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "a file stands where its path needs a folder"
    if isinstance(error, IsADirectoryError):
        return "it is a folder. Name a file"
    return (getattr(error, "strerror", None) or str(error)).lower()


def one(noun: str) -> str:
    """The noun with its indefinite article: `an armchair`."""
    return f"{'an' if noun.startswith(tuple('aeiou')) else 'a'} {noun}"


def check_at_least(name: str, value: int, least: int) -> None:
    if value < least:
        raise InputError(f"{name} is {value}. Give {least} or more.")


def check_choice(option: str, value: object, choices: Collection[str | None]) -> None:
    if value not in choices:
        raise InputError(f"Unknown {option}={value!r}. Choose from: {', '.join(filter(None, choices))}.")
