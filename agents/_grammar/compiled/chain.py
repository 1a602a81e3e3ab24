"""Metropolis-Hastings with the paper's four moves. A piece that moves carries its members and what rests on it."""

import math

import numpy as np

from agents._grammar.compiled.energy import energy_of, refresh_all, turn_in
from agents._grammar.compiled.layout import SUPPORTED, TERMS
from agents._grammar.compiled.starts import draw, draw_address, normal, put, start_stage, with_descendants
from agents._grammar.compiled.walking import lay_floor, walking_energy
from rlss_env._kernel import NONE, Record, copy_record, entry_point, jit, set_box, to_frame

START, SAMPLE, MEASURE = range(3)
_TRANSLATIONS, _ROTATIONS, _SWAPS = 0.58, 0.27, 0.08
_NEWEST_SHARE, _QUARTER_TURNS = 0.6, 0.15
# A step's standard deviation is drawn log-uniformly between these, because the energy's minima differ so much in width.
_SHORTEST, _LONGEST = 0.002, 1.2
_SLIGHTEST, _SHARPEST = math.radians(0.1), math.radians(30)


@jit
def _step(scene: Record, least: float, most: float) -> float:
    return normal(scene) * least * (most / least) ** draw(scene)


@jit
def _pick(scene: Record, stage: int) -> int:
    """Pick an item that is present, usually one of this stage. The stage of supported objects picks only its own.

    The caller must make sure that an item of the stage is present.
    """
    is_any = stage == NONE or (stage != SUPPORTED and draw(scene) >= _NEWEST_SHARE)
    while True:
        index = int(draw(scene) * scene.count)
        if scene.present >> index & 1 and (is_any or scene.items[index].stage == stage):
            return index


@jit
def _carry(scene: Record, first: int, descendants: int) -> None:
    """Move the descendants of item `first` so that they keep their poses relative to it."""
    was, now = scene.before[first].box, scene.poses[first].box
    for index in range(first + 1, scene.count):
        if descendants >> index & 1:
            box = scene.poses[index].box
            across, forward = to_frame(was, box.x, box.z)
            put(box, now, across, forward, turn_in(was, box))


@jit
def _take_place(scene: Record, index: int, other: int) -> None:
    box, there = scene.poses[index].box, scene.before[other].box
    set_box(box, there.x, there.z, there.sin, there.cos, box.half_w, box.half_d)


@jit
def _surface_area(scene: Record, pose: Record) -> float:
    surface = scene.items[pose.leader].surface
    return surface.half_w * surface.half_d


@jit
def _move(scene: Record, stage: int) -> float:
    """Propose one move, and accept or undo it. Returns the change in energy."""
    first, kind, other = _pick(scene, stage), draw(scene) - _TRANSLATIONS, NONE
    pose, group, other_group = scene.poses[first], with_descendants(scene, first), 0
    if _ROTATIONS <= kind < _ROTATIONS + _SWAPS:
        other = _pick(scene, stage)
        other_group = with_descendants(scene, other)
        if other == first or scene.poses[other].leader != pose.leader:
            return 0.0
    chosen = group | other_group
    was = energy_of(scene, chosen, math.inf) + scene.walking
    allowed = was - math.log(1 - draw(scene))
    for index in range(scene.count):
        if chosen >> index & 1:
            copy_record(scene.before[index], scene.poses[index])

    if other != NONE:
        _take_place(scene, first, other)
        _take_place(scene, other, first)
        _carry(scene, other, other_group)
    elif 0 <= kind < _ROTATIONS:
        quarters = int(4 * draw(scene)) if draw(scene) < _QUARTER_TURNS else 0
        put(pose.box, pose.box, 0.0, 0.0, quarters * math.pi / 2 + _step(scene, _SLIGHTEST, _SHARPEST))
    elif kind > 0 and scene.items[first].stage == SUPPORTED:
        draw_address(scene, first, kind > 0)
        # Hastings' correction: a given point is proposed less often on a large surface than on a small one.
        allowed += math.log(_surface_area(scene, pose) / _surface_area(scene, scene.before[first]))
    else:
        put(pose.box, pose.box, _step(scene, _SHORTEST, _LONGEST), _step(scene, _SHORTEST, _LONGEST), 0.0)
    _carry(scene, first, group)

    refresh_all(scene, chosen)
    now = energy_of(scene, chosen, allowed)
    walking = walking_energy(scene) if now <= allowed and stage != SUPPORTED else scene.walking
    if now + walking <= allowed:
        scene.walking = walking
        return now + walking - was
    for index in range(scene.count):
        if chosen >> index & 1:
            copy_record(scene.poses[index], scene.before[index])
    return 0.0


@jit
def _measure(scene: Record) -> None:
    """Fill `scene.costs` with each term's unweighted energy. This overwrites `scene.weights`."""
    for term in range(TERMS):
        for other in range(TERMS):
            scene.weights[other] = other == term
        refresh_all(scene, scene.present)
        scene.costs[term] = energy_of(scene, scene.present, math.inf)


@entry_point("scene grammar")
def run_chain(scenes: np.ndarray, order: int, stage: int, energies: np.ndarray) -> None:
    """Carry out one order in each scene.

    - START gives the items of `stage` their first poses.
    - MEASURE fills in the scene's `costs`.
    - SAMPLE takes one step for each element of `energies`, and records there the energies of the last scene. If `stage`
      is NONE, all items are equally likely to move.
    """
    for index in range(len(scenes)):
        scene = scenes[index]
        if order == MEASURE:
            _measure(scene)
            continue
        refresh_all(scene, scene.present)
        if order == START:
            lay_floor(scene)
            start_stage(scene, stage)
            continue
        scene.walking = walking_energy(scene)
        energy = energy_of(scene, scene.present, math.inf) + scene.walking
        for step in range(len(energies)):
            energy += _move(scene, stage)
            energies[step] = energy
