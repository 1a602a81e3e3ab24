"""Sampling the poses of a parse tree's terminals, stage by stage, each until its chain has converged."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import astuple, replace

from agents._grammar.compiled.chain import SAMPLE, START, run_chain
from agents._grammar.compiled.layout import CORES, MEMBERS, SINGLES, SUPPORTED
from agents._grammar.model import Weights
from agents._grammar.scene import Terminal
from rlss_env._kernel import site_frame
from rlss_env._scene import Outline, Piece, Relation, Room

TIDINESS = 30.0
STAGES = {CORES: "core pieces", MEMBERS: "their members", SINGLES: "single pieces", SUPPORTED: "supported objects"}
# The energy for each metre by which a constraint is broken, at a tidiness of 1. It must outweigh every statistic.
_STIFFNESS = 400.0
# The convergence test: the window's length in steps for each item (the paper's w and s), the histogram's bins, the
# paper's epsilon, and the most windows that a stage runs.
_WINDOW_AN_ITEM, _BINS, _EPSILON, _MOST_WINDOWS = 150, 6, 0.35, 12


class Stage(NamedTuple):
    name: str
    converged: bool


def have_converged(earlier: np.ndarray, later: np.ndarray) -> bool:
    """Whether two windows' histograms of the energy differ by less than epsilon, in total variation."""
    middle, half = (earlier.mean() + later.mean()) / 2, 3 * max(later.std(), 1.0)
    counts = [
        np.bincount(np.clip((x - middle + half) / (2 * half) * _BINS, 0, _BINS - 1).astype(int), minlength=_BINS)
        for x in (earlier, later)
    ]
    return bool(np.abs(counts[0] / len(earlier) - counts[1] / len(later)).sum() / 2 < _EPSILON)


def run_stages(scenes: np.ndarray, weights: Weights, tidiness: float) -> Iterator[Stage]:
    """Advance the one scene in `scenes`, and yield after each stage that has an item.

    The constraints are never softer than at the default tidiness, so that an untidy room can be valid too.
    """
    scene = scenes[0]
    scene["weights"] = [*np.multiply(astuple(weights), tidiness), _STIFFNESS * max(tidiness, TIDINESS)]
    stages = scene["items"]["stage"][: scene["count"]]
    for stage, name in STAGES.items():
        if not scene["run_count"] or stage not in stages:
            continue
        run_chain(scenes, START, stage, np.zeros(0))
        present = stages[scene["present"] >> np.arange(len(stages)) & 1 == 1]
        if stage not in present:
            continue
        moving = (present == stage).sum() if stage == SUPPORTED else len(present)
        windows, converged = np.zeros((_MOST_WINDOWS, _WINDOW_AN_ITEM * moving)), False
        for index, window in enumerate(windows):
            run_chain(scenes, SAMPLE, stage, window)
            if converged := index > 0 and have_converged(windows[index - 1], window):
                break
        yield Stage(name, converged)


def room_of(scene: np.void, outline: Outline, terminals: Sequence[Terminal]) -> Room:
    """The scene as a `Room`, with only the items that are present."""
    frame, present = site_frame(outline), int(scene["present"])
    numbers = {old: new for new, old in enumerate(k for k in range(len(terminals)) if present >> k & 1)}
    pieces: list[Piece] = []
    for index in numbers:
        terminal, pose = terminals[index], scene["poses"][index]
        (center, yaw), parent = frame.pose_in_plan(pose["box"].tolist()), numbers.get(int(pose["leader"]))
        relation: Relation = "facing" if terminal.faces else "tucked" if scene["items"][index]["tucks"] else "next_to"
        pieces.append(
            replace(
                terminal.piece,
                center=center,
                yaw=yaw,
                elevation=float(pose["bottom"]),
                parent=parent,
                relation=terminal.piece.relation or (None if parent is None else relation),
            )
        )
    return Room(outline, tuple(pieces))
