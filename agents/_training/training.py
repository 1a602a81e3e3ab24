"""A training run, from its config to its last checkpoint."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

import numpy as np
import torch
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.logger import Logger

from agents._policies import (
    KEPT_GOAL,
    LATEST,
    SCORED,
    TASKS,
    Checkpoint,
    TrainConfig,
    check_network,
    check_rule_book,
    check_task,
    damaged,
    in_effect,
    read_checkpoint,
)
from agents._training.models import build_model, choose_device, restore, start_from, tensors_of
from agents._training.own_network import Network, another_network
from agents._training.run import Progress, Run, clear_run, holds_a_run
from agents._training.vec_env import TallyingVecEnv
from agents._weights import one_thread
from rewards import Goal
from rewards._goals import write_goal
from substructures import InputError, RuleBook

# A long run logs less often, so that its best checkpoint is chosen by many episodes.
_STEPS_PER_ROW, _MOST_ROWS = 8192, 400
_ROWS_PER_CHECKPOINT = 5
# A run may be made longer, or moved to another device. Any other change would make it another run.
_MAY_CHANGE = {"steps", "patience", "device"}
_NO_RETURN = -1e9


def learn(
    config: TrainConfig,
    out: Path,
    rules: RuleBook | None,
    env: TallyingVecEnv,
    fingerprint: str,
    resume: bool,
    overwrite: bool,
    on_progress: Callable[[Progress], None] | None,
    first: Checkpoint | None = None,
    goal: Goal | None = None,
    network: Network | None = None,
) -> None:
    """Train in a task's environment. The checkpoints get its `fingerprint`. A new run starts from `first`."""
    device = choose_device(config)
    saved = _starting_point(out, config, rules, fingerprint, resume, overwrite)
    if saved:
        check_network(saved, network is not None, out, "train")
    steps_done = saved.steps if saved else 0
    # SB3 gives room i the seed plus i, so neighbouring seeds would share nearly all their rooms.
    seed = int(np.random.SeedSequence([config.seed, steps_done]).generate_state(1)[0] >> 1)
    with _fast_torch(config), _repeatable() if device == "cuda" else nullcontext():
        model = build_model(config, env.task, env, seed, steps_done, network)
        model.set_logger(Logger(None, []))
        try:
            if saved:
                restore(model, saved.tensors)
            elif first:
                start_from(model, first)
        except (KeyError, RuntimeError, ValueError):
            path = out / LATEST if saved else config.start
            raise another_network(path) if network else damaged(path, "its tensors do not fit its settings") from None
        model.num_timesteps = steps_done
        if overwrite:
            clear_run(out)
        if goal and config.goal == KEPT_GOAL:
            write_goal(goal, out / KEPT_GOAL)
        recorder = _Recorder(
            Run(out, config, rules, fingerprint, steps_done), env, on_progress, config.settings()["steps"]
        )
        if not saved and (network or fingerprint.endswith(SCORED)):
            # Only a checkpoint tells that the run needs the user's code, and a kill may come before the first is due.
            recorder.run.save(0, _NO_RETURN, tensors_of(model))
        if (steps_left := config.settings()["steps"] - steps_done) > 0 and not recorder.run.has_stalled:
            with _on_ctrl_c(recorder.stop):
                model.learn(steps_left, recorder, log_interval=sys.maxsize, reset_num_timesteps=False)
    recorder.run.close()
    if recorder.stopped:
        raise KeyboardInterrupt


def _starting_point(
    out: Path, config: TrainConfig, rules: RuleBook | None, fingerprint: str, resume: bool, overwrite: bool
) -> Checkpoint | None:
    if resume and overwrite:
        raise InputError("--resume and --overwrite contradict each other. Pass one of them.")
    if holds_a_run(out) and not (resume or overwrite):
        raise InputError(f"{out} holds a run already. Pass --resume to go on with it, --overwrite, or another --out.")
    if not (resume and (out / LATEST).exists()):
        return None
    saved = read_checkpoint(out / LATEST)
    if rules and TASKS[config.task].has_one_book:
        check_rule_book(saved, rules, out / LATEST)
    check_task(saved, config.task, out / LATEST, fingerprint)
    if saved.rule_book != fingerprint:
        remedy = "Pass the same --score" if saved.rule_book.endswith(SCORED) else "Leave --score out"
        raise InputError(f"A run goes on with the score that it began with. {remedy}, or train into another --out.")
    now = in_effect(config)
    for name, value in (saved.config.settings() | in_effect(saved.config)).items():
        if name not in _MAY_CHANGE and value != now[name]:
            raise InputError(
                f"{out} was trained with {name} = {value!r}. Resume with that, or train into another --out."
            )
    return saved


@contextmanager
def _fast_torch(config: TrainConfig) -> Iterator[None]:
    """Skip torch's argument checks. Give an MLP one thread, which is as fast and makes results repeatable."""
    checks = torch.distributions.Distribution._validate_args
    torch.distributions.Distribution.set_default_validate_args(False)
    try:
        with one_thread() if config.policy == "mlp" else nullcontext():
            yield
    finally:
        torch.distributions.Distribution.set_default_validate_args(checks)


@contextmanager
def _repeatable() -> Iterator[None]:
    """By default CUDA adds up scattered values in any order, so a seed would not give the same agent twice."""
    os.environ.setdefault("CUBLAS_WORKSPACE_CONFIG", ":4096:8")
    was_on, warned = torch.are_deterministic_algorithms_enabled(), torch.is_deterministic_algorithms_warn_only_enabled()
    torch.use_deterministic_algorithms(True, warn_only=warned or not was_on)
    try:
        yield
    finally:
        torch.use_deterministic_algorithms(was_on, warn_only=warned)


@contextmanager
def _on_ctrl_c(stop: Callable[[], None]) -> Iterator[None]:
    """Make Ctrl-C call `stop`. An exception in the middle of an update would leave the weights half updated."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, lambda *_: stop())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


class _Recorder(BaseCallback):
    """Logs and saves between updates."""

    def __init__(self, run: Run, env: TallyingVecEnv, report: Callable[[Progress], None] | None, steps: int) -> None:
        super().__init__()
        self._steps_per_row = max(_STEPS_PER_ROW, min(steps // _MOST_ROWS, 8 * _STEPS_PER_ROW))
        self.run, self.stopped, self._has_stalled = run, False, False
        self._env, self._report = env, report
        self._started = time.monotonic() - (run.log[-1].seconds if run.log else 0.0)

    def stop(self) -> None:
        self.stopped = True

    def _on_step(self) -> bool:
        return not (self.stopped or self._has_stalled)

    def _on_rollout_start(self) -> None:
        last_row = self.run.log[-1].steps if self.run.log else 0
        is_due = self.model.num_timesteps - last_row >= self._steps_per_row
        if is_due and self._log() and len(self.run.log) % _ROWS_PER_CHECKPOINT == 1:
            self._save()
        self._has_stalled = is_due and self.run.has_stalled

    def _on_training_end(self) -> None:
        if not self._has_stalled:
            self._log()
        self._save()

    def _log(self) -> bool:
        episodes = self._env.take_episodes()
        if not len(episodes):
            return False
        means = episodes.mean(axis=0).round(4).tolist()
        progress = Progress(self.model.num_timesteps, round(time.monotonic() - self._started, 1), len(episodes), *means)
        self.run.record(progress)
        if self._report:
            self._report(progress)
        return True

    def _save(self) -> None:
        rows = self.run.log[-_ROWS_PER_CHECKPOINT:]
        returns, episodes = [row.mean_return for row in rows], [row.episodes for row in rows]
        mean = np.average(returns, weights=episodes) if rows else _NO_RETURN
        self.run.save(self.model.num_timesteps, float(mean), tensors_of(self.model))
