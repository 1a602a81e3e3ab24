"""`rlss fit-critic`, `rlss fit-grammar`, `rlss fit-planit` and `rlss fit-roominoes`"""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rlss_cli._console import DONE, counted, progress_bar, report, say
from rlss_cli._options import NO_ROOM_FLAGS, Count, Overwrite, RoomFlags, Seed


def _report_examples(examples: dict[str, int]) -> None:
    for room_type, count in examples.items():
        report(f"{room_type}: learnt from {counted(count, 'room')}")


@contextmanager
def _showing_steps() -> Iterator[Callable[[int, int], None]]:
    with progress_bar(log=True) as update:
        yield lambda done, total: update("learning", done, total, "")


def fit_critic(rooms: Path, /, *, out: Path, seed: Seed = 0, overwrite: Overwrite = False) -> int:
    """Learn what sets your own rooms apart from generated ones, so that a goal can ask for rooms like yours.

    Args:
        rooms: A rooms file whose rooms have `objects`, or houses in a file, a folder or a stream.
        out: The critic's file, such as `critic.json`.
    """
    import agents

    examples, left_out, accuracy = agents.fit_critic(rooms, out, seed=seed, overwrite=overwrite)
    _report_examples(examples)
    if left_out:
        say(
            f"Left out {counted(left_out, 'room')} with no true outline, no furniture or no built-in type, "
            "or that RLSS could not furnish."
        )
    if accuracy is None:
        say("One room is too few to test the critic, or to learn much from. Give a few dozen.")
    else:
        report(f"It tells unseen rooms of yours from generated ones {accuracy:.0%} of the time. Chance is 50%.")
    report(f"Wrote {out}. To use it, put these lines into a file goal.toml beside it, and pass that to --goal:")
    for line in (f"critic = {json.dumps(out.name, ensure_ascii=False)}", "weights.likeness = 10"):
        report(f"    {line}")
    return DONE


def fit_grammar(
    rooms: Path, /, *, out: Path, options: RoomFlags = NO_ROOM_FLAGS, seed: Seed = 0, overwrite: Overwrite = False
) -> int:
    """Learn a scene grammar from your own examples, for use with `--agent`. By default it covers all their types.

    Args:
        rooms: A rooms file whose rooms have `objects`, or house JSON: a file, a folder or a stream.
        out: The grammar file to write. It ends in `.json`.
    """
    import agents

    examples, left_out = agents.fit_grammar(rooms, out, options=options.for_library(), seed=seed, overwrite=overwrite)
    _report_examples(examples)
    if left_out:
        say(f"Left out, as they are in no catalog: {', '.join(left_out)}.")
    report(f"Wrote {out}. Use it with --agent.")
    return DONE


def fit_planit(rooms: Path, /, *, out: Path, steps: Count = 400, seed: Seed = 0, overwrite: Overwrite = False) -> int:
    """Learn PlanIT's graph generator and location prior from your own examples, for use with `--agent`.

    Args:
        rooms: A rooms file whose rooms have `objects`, or houses in a file, a folder or a stream.
        out: The model's file, such as `mine.safetensors`.
        steps: Gradient steps. Give more for thousands of rooms.
    """
    import agents

    with _showing_steps() as show:
        examples, left_out = agents.fit_planit(
            rooms, out, steps=steps, seed=seed, overwrite=overwrite, on_progress=show
        )
    _report_examples(examples)
    if left_out:
        say(f"Left out {counted(left_out, 'room')} with no true outline, no known furniture, or no built-in type.")
    report(f"Wrote {out}. Use it with --agent.")
    return DONE


def fit_roominoes(
    homes: Path, /, *, out: Path, steps: Count = 300, seed: Seed = 0, overwrite: Overwrite = False
) -> int:
    """Train the networks that choose rooms for `rlss houses --stitch`, on your own homes.

    Args:
        homes: A rooms file whose rooms have a `home`, or houses in a file, a folder or a stream.
        out: The model's file, such as `mine.safetensors`.
        steps: Gradient steps. Give more for thousands of homes.
    """
    import agents

    with _showing_steps() as show:
        count = agents.fit_roominoes(homes, out, steps=steps, seed=seed, overwrite=overwrite, on_progress=show)
    report(f"Learnt from {counted(count, 'home')}, and wrote {out}. Use it with --retriever.")
    return DONE
