"""`rlss train`"""

import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from agents import TrainConfig, run_training
from rlss_cli._console import DONE, INTERRUPTED, progress_bar, report, say
from rlss_cli._options import say_if_idle


@dataclass(frozen=True, kw_only=True)
class _Flags(TrainConfig):
    """Records which flags were given, because only those override the settings of a file."""

    def __new__(cls, **given: Any) -> "_Flags":
        flags = super().__new__(cls)
        flags.__dict__["given"] = given
        return flags

    def __post_init__(self) -> None:
        """They are checked together with the settings of a file or a resumed run, which may name the task."""


def train(
    *,
    out: Path,
    flags: Annotated[_Flags | None, Parameter(name="*")] = None,
    config: Path | None = None,
    rules: Path | None = None,
    score: Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
) -> int:
    """Train an agent. Ctrl-C saves a checkpoint and stops.

    Args:
        out: The run's folder.
        config: A TOML file of settings. Flags override it.
        rules: A rule book to use in place of the built-in one.
        score: For the task design: a Python file whose function `score` is added to the reward. RLSS runs that file.
        resume: Continue from the run's latest checkpoint, with its settings.
        overwrite: Replace a run that is in the folder.
    """
    reached = 0
    say_if_idle(flags.__dict__["given"].get("catalog") if flags else None)

    def show(row: Any, total: int) -> None:
        nonlocal reached
        update("training", reached := row.steps, total, f"success {row.success_rate:.1%}")

    try:
        with progress_bar(log=True) as update:
            used, steps_before = run_training(
                out,
                flags.__dict__["given"] if flags else {},
                config=config,
                rules=rules,
                score=score,
                resume=resume,
                overwrite=overwrite,
                on_device=lambda device: say(f"Training on {device}."),
                on_progress=show,
            )
    except KeyboardInterrupt:
        words = ["--out", str(out), *(["--score", str(score)] if score else [])]
        say(f"Stopped. Go on with: rlss train --resume {shlex.join(words)}")
        return INTERRUPTED
    most, may_stall = used.settings()["steps"], "patience" in used.settings()
    if may_stall and max(reached, steps_before) < most:
        say(f"It stopped improving after {max(reached, steps_before):,} steps, so it is done.")
        say(f"To train it further all the same, pass --resume --steps {most}.")
    if steps_before >= most:
        report(f"{out} has had its {steps_before:,} steps. Raise --steps to train it further.")
    else:
        report(f"Trained {'an' if used.subject[0] in 'aeiou' else 'a'} {used.subject} agent in {out}.")
    return DONE
