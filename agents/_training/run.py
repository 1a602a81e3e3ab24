"""A run's folder: config, rule book, versions, log, learning curve, TensorBoard events and checkpoints."""

import csv
import io
import platform
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import msgspec
import numpy as np

from agents._policies import (
    BEST,
    KEPT_RULES,
    LATEST,
    TASKS,
    Checkpoint,
    TrainConfig,
    built_in_rules,
    network_tensors,
    read_checkpoint,
    write_checkpoint,
)
from substructures import RuleBook
from substructures._files import InputError, discard, read_text, write_atomically
from substructures._rules import write_rule_book

CONFIG, _VERSIONS, _LOG, _CURVE, _EVENTS = "config.toml", "versions.json", "log.csv", "curve.png", "tensorboard"
_FILES = (LATEST, BEST, _LOG, _CURVE, _VERSIONS, CONFIG)
_LEAST_GAIN = 0.01
_LIBRARIES = ("rlss", "gymnasium", "numba", "numpy", "sb3-contrib", "stable-baselines3", "torch")

# The bounds also refuse NaN, which would pass from a resumed log into the next checkpoint's header.
_Count = Annotated[int, msgspec.Meta(ge=1, le=10**13)]
_Figure = Annotated[float, msgspec.Meta(ge=-1e12, le=1e12)]


class Progress(NamedTuple):
    """One row of the log. The last three are means over the episodes since the row before."""

    steps: _Count
    seconds: _Figure
    episodes: _Count
    success_rate: _Figure
    mean_return: _Figure
    mean_length: _Figure


def has_stalled(log: list[Progress], patience: int) -> bool:
    """Whether the mean return of the last `patience` steps is hardly above that of as many steps before."""
    if not (patience and log and log[-1].steps >= 2 * patience):
        return False
    earlier, later = ([x for x in log if (log[-1].steps - x.steps) // patience == age] for age in (1, 0))
    # A patience shorter than a row of the log compares the last two rows.
    earlier = earlier or log[-2:-1]
    if not earlier:
        return False
    before, now = (np.average([x.mean_return for x in xs], weights=[x.episodes for x in xs]) for xs in (earlier, later))
    return bool(now - before < _LEAST_GAIN * abs(before))


def run_files(folder: Path, with_rules: bool) -> list[Path]:
    return [folder / name for name in (*_FILES, *[KEPT_RULES] * with_rules)]


def holds_a_run(folder: Path) -> bool:
    return any(map(Path.exists, run_files(folder, with_rules=False)))


def clear_run(folder: Path) -> None:
    """Remove a run's own files, and no others."""
    discard(*run_files(folder, with_rules=True))
    # TensorBoard wrote these, so they have no mark of ours.
    for path in (folder / _EVENTS).glob("events.out.tfevents.*"):
        path.unlink(missing_ok=True)


class Run:
    def __init__(
        self, folder: Path, config: TrainConfig, rules: RuleBook | None, fingerprint: str, steps_done: int
    ) -> None:
        """A user's rule book is copied in, so that the run needs no --rules."""
        self._folder, self._config, self._fingerprint = folder, config, fingerprint
        if rules and rules == built_in_rules(rules.room_type, rules.edition):
            discard(folder / KEPT_RULES)
        elif rules:
            write_rule_book(rules, folder / KEPT_RULES)
        write_atomically(folder / CONFIG, msgspec.toml.encode({"version": 1} | config.settings()))
        versions = {"python": platform.python_version()} | {name: metadata.version(name) for name in _LIBRARIES}
        write_atomically(folder / _VERSIONS, msgspec.json.format(msgspec.json.encode(versions)) + b"\n")
        self.log = [row for row in self._read_log() if row.steps <= steps_done]
        self._best_return = self._read_best_return() if steps_done else None
        self._events: Any = None
        if find_spec("tensorboard"):
            from torch.utils.tensorboard import SummaryWriter

            self._events = SummaryWriter(str(folder / _EVENTS), purge_step=steps_done + 1 if steps_done else None)

    def _read_log(self) -> list[Progress]:
        path = self._folder / _LOG
        try:
            rows = list(csv.reader(read_text(path).splitlines()))[1:] if path.exists() else []
            return msgspec.convert([row for row in rows if row], list[Progress], strict=False)
        except (msgspec.ValidationError, csv.Error) as error:
            raise InputError(
                f"{path}: not a log that RLSS wrote ({error}). Move it away to resume without it."
            ) from None

    def _read_best_return(self) -> float | None:
        try:
            return read_checkpoint(self._folder / BEST).mean_return
        except InputError:
            return None  # The next checkpoint takes the place of a missing or damaged one.

    @property
    def has_stalled(self) -> bool:
        """DQN goes on at least until its rate of random actions has stopped falling."""
        settings = self._config.settings()
        explores_until = settings["exploration"] * settings["steps"] * (self._config.algo == "dqn")
        return has_stalled(self.log, settings.get("patience", 0)) and self.log[-1].steps >= explores_until

    def record(self, progress: Progress) -> None:
        self.log.append(progress)
        if self._events:
            for name in ("success_rate", "mean_return", "mean_length"):
                self._events.add_scalar(f"train/{name}", getattr(progress, name), progress.steps)

    def save(self, steps: int, mean_return: float, tensors: dict[str, np.ndarray]) -> None:
        """Write the latest checkpoint last. After a kill, the log and the best checkpoint are then up to date."""
        checkpoint, text = Checkpoint(self._config, self._fingerprint, steps, mean_return, tensors), io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([Progress._fields, *self.log])
        write_atomically(self._folder / _LOG, text.getvalue().encode())
        # A robot's return varies more with the episodes that were drawn than with its skill, so its latest is best.
        takes_latest = TASKS[self._config.task].network == "recurrent"
        if takes_latest or self._best_return is None or mean_return >= self._best_return:
            self._best_return = mean_return
            write_checkpoint(checkpoint._replace(tensors=network_tensors(checkpoint)), self._folder / BEST)
        write_checkpoint(checkpoint, self._folder / LATEST)

    def close(self) -> None:
        if self._events:
            self._events.close()
        if self.log:
            write_atomically(self._folder / _CURVE, self._curve())

    def _curve(self) -> bytes:
        from matplotlib.figure import Figure

        figure, image = Figure(figsize=(9, 3.4), layout="constrained"), io.BytesIO()
        figure.suptitle(
            f"{self._config.algo.upper()} on {self._config.subject}, seed {self._config.seed}", parse_math=False
        )
        for axes, name in zip(figure.subplots(1, 2), ("success_rate", "mean_return"), strict=True):
            axes.plot([row.steps for row in self.log], [getattr(row, name) for row in self.log], marker=".")
            axes.set(xlabel="steps", ylabel=name.replace("_", " "))
            axes.grid(alpha=0.3)
        figure.savefig(image, format="png", dpi=110)
        return image.getvalue()
