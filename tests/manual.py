"""The manual's pages, their examples, and what each example must print."""

import re

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_EXAMPLE = r"```{}\n((?:(?!```).)*)```(?:\n\n```output\n(.*?)```)?"
_NUMBER = r"\d[\d,]*(?:\.\d+)?"


def examples(page, language):
    """Each block of that language, with the lines of the `output` block that follows it."""
    found = re.findall(_EXAMPLE.format(language), page.read_text("utf-8"), re.DOTALL)
    return [(code, output.splitlines()) for code, output in found]


def saved_files(page):
    """The files that the page tells its reader to save, by name."""
    return dict(re.findall(r"(?s)[Ss]ave[\w\s]+as\s`([\w.-]+)`:\n\n```\w+\n(.*?)```", page.read_text("utf-8")))


def not_printed(expected, printed, *, any_numbers=False):
    """The expected lines that were not printed in their order. `...` stands for any text.

    After a full stop, a printed line may go on with further remarks.
    """

    def plain(line):
        line = " ".join(line.split())
        return re.sub(rf"{_NUMBER}( [a-z]+?)s\b|{_NUMBER}", r"0\1", line) if any_numbers else line

    def pattern(line):
        return re.compile(".*".join(map(re.escape, plain(line).split("..."))) + "( .*)?" * line.endswith("."))

    lines = map(plain, printed.splitlines())
    return [line for line in expected if not any(map(pattern(line).fullmatch, lines))]
