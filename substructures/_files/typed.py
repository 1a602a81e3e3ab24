"""What people add to a file as they type or paste it. Each has one meaning, so it is blanked before parsing.

Lines keep their numbers, so that an error still points at the right place.
"""

import re
from typing import Any

# A larger file has been written by a program. The parser refuses what is left over.
_MOST_BLANKED = 100_000
_FENCE = re.compile(r"\s*+(`{3,}+|~{3,}+)[\w +-]*+\n")
_STRING = r'"(?:[^"\\]++|\\.)*+"?'
# In each pattern, the first group is what stays and the second what goes. All match anywhere, in linear time.
JSON_COMMENTS = re.compile(rf'((?:[^"/]++|{_STRING}|/(?![/*]))*+)(?:(//[^\n]*+|/\*.*?\*/)|.*)', re.DOTALL)
TRAILING_COMMAS = re.compile(rf'((?:[^",]++|{_STRING}|,(?!\s*+[\]}}]))*+)(?:(,)|.*)', re.DOTALL)
TOML_COMMENTS = re.compile(
    rf"""((?:[^"'#]++|\"\"\"(?:[^\\]|\\.)*?(?:"{{3,5}}|\Z)|\'\'\'.*?(?:'{{3,5}}|\Z)|{_STRING}|'[^']*+'?)*+)(?:(#[^\n]*+)|.*)""",
    re.DOTALL,
)
XML_COMMENTS = re.compile(r"((?:[^<]++|<(?!!--))*+)(?:(<!--.*?-->)|.*)", re.DOTALL)


def blanked(text: str, pattern: re.Pattern[str]) -> str:
    """The text with spaces in place of what one of the patterns above finds."""

    def blank(found: re.Match[str]) -> str:
        return found[1] + "\n".join(" " * len(line) for line in found[2].split("\n")) if found[2] else found[0]

    return pattern.sub(blank, text, count=_MOST_BLANKED)


def unfenced(text: str) -> str:
    """The content of a Markdown code block, if the text is one."""
    if (opening := _FENCE.match(text)) and (body := text[opening.end() :].rstrip()).endswith(opening[1]):
        return "\n" * opening[0].count("\n") + body.removesuffix(opening[1])
    return text


def with_numeric_version(data: dict[str, Any]) -> dict[str, Any]:
    """The keys of one of our files, with a `version` such as "1" or 1.0 as a whole number."""
    whole = re.fullmatch(r"([0-9]{1,9})(\.0)?", str(data.get("version"))[:20].strip())
    return data | {"version": int(whole[1])} if whole else data
