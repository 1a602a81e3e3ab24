"""What the commands print. Results go to standard output, and all else to standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

DONE, SOME_FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_LINES_WITHOUT_A_TERMINAL = 10


def plain(text: str) -> str:
    """Users' text may hold control characters, which a terminal would obey."""
    return "".join(letter if letter.isprintable() or letter == "\n" else ascii(letter)[1:-1] for letter in text)


def say(text: str) -> None:
    print(plain(text), file=sys.stderr)


def report(text: str) -> None:
    print(plain(text))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@contextmanager
def progress_bar(title: str, total: int, log: bool = False) -> Iterator[Callable[[int, str], None]]:
    """Yields a function that takes how much is done and a note. Without a terminal, `log` prints a few lines."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    console, tenths = Console(stderr=True), 0
    columns = (TextColumn(title), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    note = TextColumn("{task.description}", markup=False)
    with Progress(*columns, note, console=console, disable=not console.is_terminal, transient=not log) as bar:
        task = bar.add_task("", total=total)

        def update(done: int, text: str) -> None:
            nonlocal tenths
            bar.update(task, completed=min(done, total), description=text)
            if log and not console.is_terminal and done * _LINES_WITHOUT_A_TERMINAL // total > tenths:
                tenths = done * _LINES_WITHOUT_A_TERMINAL // total
                say(f"{title} {min(done, total):,}/{total:,}  {text}")

        yield update
