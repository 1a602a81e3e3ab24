"""A drawing in metres, near the origin."""

import math
import re
from collections.abc import Sequence

import numpy as np

from rlss_env._formats.plans.dxf.document import Document, Stroke
from rlss_env._formats.plans.dxf.marks import point_of, runs_of
from rlss_env._scene import Point
from substructures._files import InputError

# By the values of $INSUNITS.
_UNITS = {4: ("millimetres", 0.001), 5: ("centimetres", 0.01), 6: ("metres", 1.0), 14: ("decimetres", 0.1)}
_UNITS |= {1: ("inches", 0.0254), 2: ("feet", 0.3048), 21: ("feet", 0.3048), 10: ("yards", 0.9144)}
_USUAL = (4, 5, 6, 1, 2)
# The usual length of a wall, and the least and the greatest that can be believed.
_WALL, _WALLS = 3.3, (0.5, 20.0)
_DOORS = (0.55, 1.15)
# No plan is this far across, so what lies further from its middle is no part of it.
_FAR = 500.0


def in_metres(document: Document, notes: list[str]) -> tuple[list[Stroke], list[tuple[Point, str]]]:
    strokes = [x for x in document.strokes if x.role != "note"]
    building = [x for x in strokes if x.role in ("wall", "room")] or [x for x in strokes if not x.role]
    if not building:
        layers = sorted({x.layer[:40] for x in document.strokes})[:8]
        has = f"Its layers are {', '.join(layers)}. " * bool(layers)
        raise InputError(f"it has no lines for walls or rooms. {has}Draw them on a layer named Walls or Rooms.")
    factor = _factor(document, building, strokes, notes)
    middle = np.median([x.points[0] for x in building], axis=0) * factor
    near = [x._replace(points=x.points * factor, width=x.width * factor) for x in strokes]
    near = [x for x in near if np.abs(x.points - middle).max() < _FAR and abs(x.width) < _FAR]
    if len(near) < len(strokes):
        notes.append(f"{len(strokes) - len(near):,} lines are left out, as they reach over {_FAR:g} m from the plan.")
    origin = middle.round() * (np.abs(middle).max() > 2 * _FAR)
    if origin.any():
        notes.append(f"It is at map coordinates, so its point ({origin[0]:.0f}, {origin[1]:.0f}) is the origin.")
    texts = [(point_of(at * factor - origin), text) for at, text in document.texts]
    return [x._replace(points=x.points - origin) for x in near], texts


def _factor(document: Document, building: Sequence[Stroke], strokes: Sequence[Stroke], notes: list[str]) -> float:
    """The stated units, unless walls would have absurd lengths in them. Many programs state their default."""
    lengths = np.sort(np.concatenate([np.hypot(*np.diff(x.points, axis=0).T) for x in building]))
    # A few long lines, such as a sheet's border, must not count for much.
    weights = np.minimum(lengths, np.quantile(lengths, 0.8)).cumsum()
    usual = max(lengths[np.searchsorted(weights, weights[-1] * 0.6)], 1e-9)
    curves = (x.points for x in strokes if x.role in ("door", "opening", "") and len(x.points) > 3)
    radii = [arc.radius for points in curves for _, arc in runs_of(points) if arc]
    is_imperial = any(re.search(r"\d'|\d\"|\bsq\.? ?ft|\bSF\b", text) for _, text in document.texts)

    def misfit(code: int) -> float:
        factor = _UNITS[code][1]
        has_doors = any(_DOORS[0] < radius * factor < _DOORS[1] for radius in radii)
        return abs(math.log(usual * factor / _WALL)) - has_doors + 0.5 * ((code in (1, 2)) != is_imperial)

    stated = _UNITS.get(document.code)
    if stated and _WALLS[0] < usual * stated[1] < _WALLS[1]:
        return stated[1]
    name, factor = _UNITS[min(_USUAL, key=misfit)]
    if stated != (name, factor):
        said = f"It states {stated[0]}, which its sizes belie" if stated else "It states no units"
        notes.append(f"{said}, so its lengths are taken for {name}. If they are not, set its units ($INSUNITS).")
    return factor
