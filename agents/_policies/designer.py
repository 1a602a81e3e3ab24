"""The agent of Design as an `Agent`: it plays several episodes in each room, and keeps the best."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, cast

import msgspec
import numpy as np
from msgspec.structs import replace

from agents._policies.checkpoint import KEPT_GOAL, Checkpoint, check_task, read_checkpoint
from agents._policies.design_network import DESIGN_FINGERPRINT, DesignNetwork
from agents._policies.network import one_blas_thread
from agents._policies.player import Player
from agents._policies.policy import Policy, check_temperature, situation_in, uniforms
from agents._policies.tasks import DESIGN
from agents._policies.trained import checkpoint_of
from rewards import Goal
from rewards._goals import DEFAULT_GOAL, GOALS
from rewards._layouts import Score, scored
from rlss_env._design import PASS, Commission, DesignBatch, DesignTask, commission_for, with_offers
from rlss_env._kernel import NONE, RESTART, WAIT, Start
from rlss_env._mdp import Episode, Key
from rlss_env._scene import Frame, Outline, Room
from substructures import InputError, RuleBook
from substructures._catalogs import Split, default_catalog
from substructures._rules import MAX_PIECES

EFFORT, MOST_EFFORT = 3, 1024
_ROWS_AT_ONCE = 192
# The first episode in a room all but follows the network's best choices. The others stray further.
_FIRST_STRAYS, _OTHERS_STRAY, _BOLD = 0.15, 1.0, 2.5
# What a gain of 1 in a user's own score adds to a place's logit. For a substructure, whose place is open, it adds less.
_PULL_WHERE, _PULL_WHAT = 8.0, 3.0
# How hard it pulls differs between a room's episodes, since the network may all but rule out what the score wants.
_PULLS = np.array([1.0, 3.0, 9.0])
_OVER_ANY_SCORE = 1e10


def check_effort(effort: object, name: str = "The effort") -> None:
    if not (isinstance(effort, int | np.integer) and 1 <= effort <= MOST_EFFORT):
        raise InputError(f"{name} is {repr(effort)[:20]}. Give a whole number from 1 to {MOST_EFFORT:,}.")


class Chooser(Protocol):
    def __call__(self, batch: DesignBatch, tries: np.ndarray) -> np.ndarray:
        """The odds of each action in each row. `tries` numbers the episodes that share a room."""


@dataclass(frozen=True)
class ByNetwork:
    network: DesignNetwork
    temperature: float = 1.0

    def __post_init__(self) -> None:
        check_temperature(self.temperature)

    def __call__(self, batch: DesignBatch, tries: np.ndarray) -> np.ndarray:
        temperatures = self.temperature * np.where(tries == 0, _FIRST_STRAYS, _OTHERS_STRAY)
        return self.odds(batch, temperatures, _must_go_on(batch, tries), _PULLS[tries % len(_PULLS), None])

    def odds(
        self,
        batch: DesignBatch,
        temperatures: np.ndarray,
        must_go_on: np.ndarray | bool = False,
        pulls: np.ndarray | float = 1.0,
    ) -> np.ndarray:
        rows, logits = np.flatnonzero(~batch.done), np.zeros(batch.masks.shape)
        scores = self.network.scores({"candidates": batch.features, "vector": batch.vectors}, rows)
        logits[rows] = scores / self.network.spread
        if batch.task.score is not None:
            logits += pulls * _pull_of_own_score(batch)
        logits[:, PASS] = np.where(must_go_on, -np.inf, logits[:, PASS])
        spread = np.maximum(temperatures, 1e-12)
        return np.exp((logits - logits.max(axis=1, keepdims=True)) / spread[:, None])


def _must_go_on(batch: DesignBatch, tries: np.ndarray) -> np.ndarray:
    """Until a room is furnished, every other episode may not pass. The rest may stop only for a goal's requirement."""
    is_required = batch.task.packed_goals["required"][batch.outcomes["goal"]] != 0
    may_pass = (tries % 2 == 0) & (is_required | (batch.designs["chosen"] != NONE))
    return ~may_pass & ~batch.is_furnished & batch.masks[:, :PASS].any(axis=1)


def own_gains(batch: DesignBatch, is_wanted: np.ndarray) -> np.ndarray:
    """For each wanted row and each action, how the user's score would change with the action's first piece."""
    gains, (rows, actions) = np.zeros(batch.masks.shape), np.nonzero(batch.masks[:, :PASS] & is_wanted[:, None])
    if len(rows) and (own := batch.task.own_score) is not None:
        layouts = with_offers(batch.layouts(), batch.designs, batch.shelf.records["sorts"]["name"], rows, actions)
        gains[rows, actions] = scored(own, layouts) - (batch.ledger["score"] - batch.outcomes["score"])[rows]
    return gains


def _pull_of_own_score(batch: DesignBatch) -> np.ndarray:
    gains, is_where = own_gains(batch, ~batch.done), batch.designs["chosen"] != NONE
    # Among places only the differences count. Else a piece that costs wherever it goes would be given up.
    best = np.where(batch.masks[:, :PASS], gains[:, :PASS], -np.inf).max(axis=1, keepdims=True, initial=-1e9)
    among = np.where(batch.masks, gains - best, 0.0)
    among[:, PASS] = 0.0
    return np.where(is_where[:, None], _PULL_WHERE * among, _PULL_WHAT * np.clip(gains, -1.0, 1.0))


@dataclass(frozen=True)
class ByPolicy:
    policy: Policy

    def __call__(self, batch: DesignBatch, tries: np.ndarray) -> np.ndarray:
        situation = situation_in(batch)
        actions = batch.checked(self.policy(situation._replace(seeds=situation.seeds + tries.astype(np.uint64))))
        return 1.0 * (actions[:, None] == np.arange(batch.masks.shape[1]))


@dataclass(frozen=True)
class Studio:
    """How rooms are designed: the task, who chooses the actions, and how many episodes each room gets."""

    task: DesignTask
    chooser: Chooser
    effort: int = EFFORT

    def __post_init__(self) -> None:
        check_effort(self.effort)

    def design(self, commissions: Sequence[Commission], keys: Sequence[Key], record: bool = False) -> list[Episode]:
        """The best episode in each room. A room's episodes share its wishes and sizes, and differ in their choices."""
        step = max(_ROWS_AT_ONCE // self.effort, 1)
        parts = (slice(first, first + step) for first in range(0, len(commissions), step))
        with one_blas_thread():
            return [episode for part in parts for episode in self._best(commissions[part], keys[part], record)]

    def straying(self) -> "Studio":
        """One that plays a single bold episode in each room. The best of several is mostly the same layout."""
        if not isinstance(self.chooser, ByNetwork):
            return self
        temperature = min(self.chooser.temperature * _BOLD / _FIRST_STRAYS, 1000)
        return Studio(self.task, ByNetwork(self.chooser.network, temperature), 1)

    def _best(self, commissions: Sequence[Commission], keys: Sequence[Key], record: bool) -> list[Episode]:
        scopes = sorted({each.scope: None for each in commissions}, key=lambda scope: scope.task.rules.room_type)
        batch = DesignBatch(self.task, len(commissions) * self.effort, scopes)
        rooms, tries = np.divmod(np.arange(batch.size), self.effort)
        for room, key in enumerate(keys):
            batch.seed(room * self.effort, *key)
        batch.restart_in({room * self.effort: each for room, each in enumerate(commissions)})
        batch.copy_rows((rooms * self.effort)[tries > 0], np.flatnonzero(tries))
        frames = self._play(batch, tries, record)
        best = np.arange(0, batch.size, self.effort) + merits(batch).reshape(-1, self.effort).argmax(axis=1)
        return [episode_in(batch, row, info, frames[row]) for row, info in zip(best, batch.infos(best), strict=True)]

    def shown_odds(self, batch: DesignBatch, odds: np.ndarray) -> np.ndarray:
        """For a heat map. The `odds` that a network plays by are sharpened, and would make it a single spot."""
        return self.chooser.odds(batch, np.ones(batch.size)) if isinstance(self.chooser, ByNetwork) else odds

    def _play(self, batch: DesignBatch, tries: np.ndarray, record: bool) -> list[tuple[Frame, ...]]:
        orders, frames = np.full(batch.size, RESTART), [tuple[Frame, ...]()] * batch.size
        while True:
            done = batch.done
            odds = np.zeros(batch.masks.shape) if done.all() else self.chooser(batch, tries)
            shown = self.shown_odds(batch, odds) if record and not done.all() else odds
            for row, frame in batch.frames(orders).items() if record else ():
                frames[row] += (with_odds(frame, shown[row]),)
            if done.all():
                return frames
            totals = odds.cumsum(axis=1)
            marks = uniforms(batch.reports["seed"], -2 - batch.reports["steps"] - (tries << 20)) * totals[:, -1]
            batch.step(orders := np.where(done, WAIT, (totals > marks[:, None]).argmax(axis=1)))


def merits(batch: DesignBatch) -> np.ndarray:
    """What every search maximises: first the important objects, then the goal met, being furnished, and the score."""
    lacking = ~batch.facts.all_important * (2 * MAX_PIECES - batch.facts.important)
    faults = 4 * lacking + 2 * ~batch.outcomes["is_met"] + ~batch.is_furnished
    return batch.ledger["score"] + batch.ledger["wish_score"] - _OVER_ANY_SCORE * faults


def episode_in(batch: DesignBatch, row: int, info: dict, frames: tuple[Frame, ...]) -> Episode:
    report, terms = batch.reports[row], info["terms"]
    unmet = batch.task.goals[batch.outcomes["goal"][row]].unmet(terms)
    counts = int(report["tiers"][-1]), bool(report["all_important"]), bool(report["walkable"])
    judged = {"goal_score": info["goal_score"], "terms": tuple(terms.tolist()), "unmet": unmet}
    return Episode(batch.room(row), info["result"], info["score"], *counts, frames, **judged)


def with_odds(frame: Frame, odds: np.ndarray) -> Frame:
    """The places on offer are the first actions, in order."""
    shares = odds / (odds.sum() or 1.0)
    return replace(
        frame, places=tuple((piece, float(share)) for (piece, _), share in zip(frame.places, shares, strict=False))
    )


@dataclass(frozen=True)
class Designer(Player):
    """A studio at work on one room type. The rooms of designers with the same `kin` can share a batch."""

    studio: Studio
    kin: Hashable = None

    def commission(self, start: Outline | Start) -> Commission:
        start = start if isinstance(start, Start) else Start(self.preparer.adopt(Room(start)))
        return commission_for(self.studio.task, self.rules.room_type, start, start.required)

    def play(self, outlines: Sequence[Outline | Start], keys: Sequence[Key], record: bool = False) -> list[Episode]:
        return self.studio.design(list(map(self.commission, outlines)), keys, record)


def load_designer(
    rules: RuleBook,
    source: str | Path | Policy,
    temperature: float,
    catalog: str | None,
    split: Split | None,
    goal: str | Path | Goal | None,
    score: Score | str | Path | None,
    effort: int | None,
) -> Designer:
    """`source` is a run, a checkpoint or a policy. `load_agent` documents the rest."""
    who: Hashable = id(source) if callable(source) else Path(source)
    # A loaded network searches as its run does, and not with its actions alone as another `Policy` would.
    if checkpoint := checkpoint_of(source) if callable(source) else read_checkpoint(Path(source)):
        check_task(checkpoint, DESIGN, source, DESIGN_FINGERPRINT)
        chooser: Chooser = ByNetwork(DesignNetwork(checkpoint, source), temperature)
        catalog, goal = catalog or checkpoint.catalog, goal or _trained_goal(checkpoint, Path(str(source)))
        who = who, temperature
    else:
        chooser = ByPolicy(cast(Policy, source))
    catalog, effort = catalog or default_catalog(rules.edition), EFFORT if effort is None else effort
    task = DesignTask(rules, catalog=catalog, goal=goal or DEFAULT_GOAL, score=score, wishes=1.0, assets=split)
    kin = who, msgspec.json.encode(task.goals), id(task.score), repr(effort)
    return Designer(task.scope(rules.room_type).task, Studio(task, chooser, effort), kin)


def _trained_goal(checkpoint: Checkpoint, path: Path) -> str | Path | None:
    """A checkpoint that was taken out of its run has lost a goal file, but still plays."""
    if checkpoint.config.goal != KEPT_GOAL:
        return checkpoint.config.goal if checkpoint.config.goal in GOALS else None
    return kept if (kept := (path if path.is_dir() else path.parent) / KEPT_GOAL).is_file() else None
