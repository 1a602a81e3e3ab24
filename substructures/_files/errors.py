"""The error for bad input, and what its messages are made of."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

MOST_DEPTH = 64
LONGEST_NAME = 1000
# What the text at a syntax error begins with, and the remedy.
_SLIPS = {
    r"-?(NaN|Infinity)": "Give a finite number.",
    r"['\u2018\u2019\u201c\u201d\u201e]": 'Use straight double quotes (").',
    r"[\u00a0\u2000-\u200b\u202f\u3000\ufeff]": "Delete the invisible character there.",
    r"```": "Remove the Markdown fence.",
    r"//|/\*": "Remove the comment.",
    r"True|False|TRUE|FALSE": "Write true and false in lower case.",
}


class InputError(ValueError):
    """Bad input. The message names the file, the place and the remedy."""


def canonical(name: str) -> str:
    """`Living Room`, `living-room` and `LivingRoom` all become `living_room`."""
    # What is longer is no name, and is left for the caller to refuse or to ignore.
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
    """For a fault at `text[index]`, where `text` begins at the file's `first_line`."""
    line_start = text.rfind("\n", 0, index) + 1
    line, column = text.count("\n", 0, index) + first_line, index - line_start + 1
    excerpt = text[max(line_start, index - 20) : index + 20].split("\n")[0].strip()
    remedy = next((f" {remedy}" for slip, remedy in _SLIPS.items() if re.match(slip, text[index : index + 20])), "")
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
    return f"{'an' if noun.startswith(tuple('aeiou')) else 'a'} {noun}"
