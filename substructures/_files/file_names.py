"""Safe file names from users' ids. An id such as `../x` must not lead out of the output folder."""

import re
import unicodedata
from collections.abc import Sequence

# In UTF-8 bytes. File systems allow 255, and callers add a number and an extension.
LONGEST_STEM = 120
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def file_stems(ids: Sequence[str]) -> list[str]:
    """A file name without extension for each id: safe on every system, and distinct even ignoring case."""
    safe = [_safe_stem(id) for id in ids]
    stems: dict[int, str] = {}
    taken: set[str] = set()
    # Ids that are already safe go first, so that none loses its name to an altered or numbered id.
    for index in sorted(range(len(ids)), key=lambda index: safe[index] != ids[index]):
        if _folded(safe[index]) not in taken:
            stems[index] = safe[index]
            taken.add(_folded(safe[index]))
    numbers: dict[str, int] = {}
    for index, stem in enumerate(safe):
        key = _folded(stem)
        while index not in stems:
            numbers[key] = numbers.get(key, 1) + 1
            numbered = f"{stem}-{numbers[key]}"
            if _folded(numbered) not in taken:
                stems[index] = numbered
                taken.add(_folded(numbered))
    return [stems[index] for index in range(len(ids))]


def _safe_stem(id: str) -> str:
    printable = "".join(
        letter if letter.isprintable() and letter not in '<>:"/\\|?*' else "_" for letter in id[:LONGEST_STEM]
    )
    stem = printable.encode()[:LONGEST_STEM].decode(errors="ignore").strip(". ") or "room"
    return f"_{stem}" if _WINDOWS_DEVICE.match(stem) else stem


def _folded(stem: str) -> str:
    """macOS and Windows treat two file names as the same if these forms of them are equal."""
    return unicodedata.normalize("NFKD", stem).upper().casefold()
