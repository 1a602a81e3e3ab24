"""What the commands print. Results go to standard output, and all else to standard error."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rlss_env import JobReport

DONE, SOME_FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_LINES_WITHOUT_A_TERMINAL = 10


def plain(text: str) -> str:
    """Escape the control characters that a user's text may hold, since a terminal would obey them."""
    return "".join(letter if letter.isprintable() or letter == "\n" else ascii(letter)[1:-1] for letter in text)


def say(text: str) -> None:
    print(plain(text), file=sys.stderr)


def report(text: str) -> None:
    print(plain(text))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@contextmanager
def progress_bar(log: bool = False) -> Iterator[Callable[[str, int, int | None, str], None]]:
    """Yield a function that takes a title, the amount done, the total and a note.

    The bar is shown only in a terminal. Elsewhere, `log` prints a line for each tenth of the total.
    """
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    console, tenths = Console(stderr=True), 0
    columns = (TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    note_column = TextColumn("{task.fields[note]}", markup=False)
    with Progress(*columns, note_column, console=console, disable=not console.is_terminal, transient=not log) as bar:
        task = bar.add_task("starting", total=None, note="")

        def update(title: str, done: int, total: int | None, note: str) -> None:
            nonlocal tenths
            shown = min(done, total or done)
            bar.update(task, description=title, completed=shown, total=total, note=note)
            if log and total and not console.is_terminal and done * _LINES_WITHOUT_A_TERMINAL // total > tenths:
                tenths = done * _LINES_WITHOUT_A_TERMINAL // total
                say(f"{title} {shown:,}/{total:,}  {note}")

        yield update


def say_messages(progress: "JobReport") -> None:
    """Print the messages that are new, and drop them so that a long job does not pile them up."""
    while progress.messages:
        say(progress.messages.pop(0))


@contextmanager
def showing_progress() -> Iterator[Callable[["JobReport"], None]]:
    """Yield an `on_progress` function that prints a job's messages and moves a progress bar."""
    with progress_bar() as update:

        def show(progress: "JobReport") -> None:
            say_messages(progress)
            update(f"{progress.kind}s", progress.done, progress.total, "")

        yield show


@contextmanager
def saying_warnings() -> Iterator[list[Warning]]:
    """Print the library's warnings as plain lines. The list gets those that tell of bad input which was skipped."""
    from substructures import BackupWarning

    skipped: list[Warning] = []
    with warnings.catch_warnings(action="always", category=BackupWarning):
        show = warnings.showwarning

        def said(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
            if isinstance(message, ValueError):
                skipped.append(message)
                say(f"error: {message}")
            elif category in (UserWarning, BackupWarning):
                say(f"warning: {message}")
            else:
                show(message, category, *place, **more)

        ours = r"rlss_env\.(_formats\.(skipping|.*library)|_meshes\.own)"
        warnings.filterwarnings("default", category=UserWarning, module=ours)
        warnings.showwarning = said
        yield skipped


def _skipped(result: "JobReport") -> str:
    counts = {"house": result.unreadable - result.unreadable_rooms, "room": result.unreadable_rooms}
    return "".join(f" Skipped {counted(count, f'unreadable {noun}')}." for noun, count in counts.items() if count)


def run_data_set(job: Callable[[Callable[["JobReport"], None]], "JobReport"], out: Path) -> int:
    """Run a job that can be resumed, given a function that shows its progress. Returns the exit code."""
    import agents

    try:
        with showing_progress() as show:
            result = job(show)
    except agents.HouseError as error:
        say(f"error: {error}")
        return SOME_FAILED
    except KeyboardInterrupt:
        say("Stopped. Repeat the command to go on.")
        return INTERRUPTED
    earlier = (result.total or 0) - result.written
    notes = f" {earlier:,} {'was' if earlier == 1 else 'were'} there from an earlier run." if earlier else ""
    notes += _skipped(result)
    report(f"Wrote {counted(result.written, result.kind)} to {out}.{notes}")
    return BAD_INPUT if result.unreadable else DONE


def summarise(result: "JobReport", out: Path, furnishes: bool = True, only_adds: bool = False) -> int:
    """Print the outcome of `generate`, `furnish` or `convert`, and return the exit code."""
    if result.without_model:
        say(
            f"warning: AI2-THOR has no model of: {', '.join(sorted(result.without_model))}; or none that fits a "
            "given object's place. They are listed under `metadata`, not `objects`."
        )
    are_houses = furnishes and result.kind == "house"
    refurnished = f", with {counted(result.refurnished, 'room')} refurnished" if are_houses else ""
    notes = (
        ("That replaced {} of the same name.", result.replaced, "room"),
        ("{} came out sparser than the rule book aims at.", result.sparse, "room"),
        ("Left {} of unknown type alone.", result.unknown, "room"),
        ("{} could not be built.", result.failed, "level")
        if result.kind == "level"
        else ("{} could not be furnished.", result.failed, "room"),
        ("{} missed a wish.", result.unmet, result.kind),
    )
    details = "".join(f" {text.format(counted(count, noun))}" for text, count, noun in notes if count)
    details += _skipped(result)
    report(f"Wrote {counted(result.written, result.kind)} to {out}{refurnished}.{details}")
    for wish in result.wishes if result.written else ():
        report(f"  met in each: {wish}")
    if are_houses and not (only_adds or result.refurnished + result.failed + result.unreadable):
        say("No room was of a type to furnish, so the houses are as they were. Check --room.")
        return SOME_FAILED
    return BAD_INPUT if result.unreadable else SOME_FAILED if result.failed or result.unmet else DONE
