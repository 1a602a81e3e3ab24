"""Roominoes: how much it deforms rooms, how long it takes, and how real its plans look.

    python benchmarks/roominoes.py homes-furnished.json [OTHER_HOMES]

Each real room is furnished from the rooms of the other homes. OTHER_HOMES, such as flats-swiss.json, gives more graphs
to stitch, and real plans that neither the library nor the network has seen.
"""

import math
import statistics
import sys
import tempfile
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import shapely
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import StratifiedKFold, cross_val_predict

import agents
import rlss_env
from agents._roominoes import (
    SHIPPED,
    Borrower,
    Library,
    RoomGraph,
    Stitcher,
    graph_of,
    homes_in,
    read_library,
    read_retriever as read_network,
)
from agents._roominoes.agent import Borrowed
from agents._roominoes.library import portals_of
from rlss_env import Outline
from rlss_env._houses import Setup, connect, floor_plan, specs_for, with_partitions
from substructures import room_types

HOUSES, PLANS = 24, 140
Floors = list[shapely.Polygon]


@cache
def _usual(kind: str) -> agents.Agent:
    return agents.load_agent(kind, edition=1)


def _borrowed(library: Library, outline: Outline) -> Borrowed | None:
    return Borrower(library, _usual(outline.room_type)).borrow(outline, (0,))  # type: ignore[arg-type]


def _changes(found: Sequence[Borrowed]) -> str:
    """The paper's three measures. The outline's and the portals' are mean distances, with both rooms centred."""
    areas, outlines, portals = [], [], list[float]()
    for each in found:
        source, target, warp = each.source, each.target, each.warp
        areas.append(abs(target.area / source.area - 1))
        outlines.append(np.linalg.norm(warp.moved_cage - warp.cage, axis=1).mean())
        moved = target.ring.at(warp.along(source.ring.at(source.portals[:, 0])))
        wanted = [portal.at(portal.width / 2) for portal in portals_of(target.room.outline)]
        portals += [min(math.dist(point, x) for x in wanted) for point in moved] if wanted else []
    kept = np.average([x.kept for x in found], weights=[len(x.source.room.pieces) for x in found])
    return (
        f"area change {np.mean(areas):.1%} (median {np.median(areas):.1%}), outline {np.mean(outlines):.2f} m, "
        f"portals {np.mean(portals):.2f} m, pieces kept {kept:.1%}"
    )


def plan_first(name: str, library: Library, homes: Path) -> None:
    found = []
    for plan in homes_in(homes):
        own = {outline.id for outline in plan.outlines}
        others = {kind: [x for x in rooms if x.room.outline.id not in own] for kind, rooms in library.items()}
        found += [_borrowed(others, outline) for outline in plan.outlines if others.get(outline.room_type)]
    made = [each for each in found if each]
    print(f"Plan first, {name}: {len(made)} of {len(found)} rooms valid with their essentials, {_changes(made)}")
    print("    without hallways:", _changes([x for x in made if x.room.outline.room_type != "hallway"]))


def _traits(floors: Floors) -> list[float]:
    """Of the plan's shape alone. Walls of any thickness are closed first."""
    whole = shapely.union_all(shapely.buffer(floors, 0.2, join_style="mitre")).simplify(0.15)
    bounds, areas = shapely.oriented_envelope(whole), shapely.area(floors)
    near = shapely.buffer(floors, 0.25, join_style="mitre")
    shared = shapely.area(shapely.intersection(near[:, None], near))
    return [
        *(whole.area / bounds.area, whole.area / whole.convex_hull.area, whole.length / math.sqrt(whole.area)),
        *(bounds.length / math.sqrt(bounds.area), len(shapely.get_coordinates(whole)) / math.sqrt(len(floors))),
        *((shared > 0.4).sum() / len(floors), (shared.sum() - shared.trace()) / areas.sum()),
        float(np.mean(shapely.length(floors) / np.sqrt(areas))),
    ]


def taken_for_real(real: list[Floors], made: list[Floors]) -> float:
    """The share of the made plans that a forest, which has not seen them, calls real. Perfect plans get about half."""
    rows, is_real = [_traits(each) for each in (*real, *made)], np.arange(len(real) + len(made)) < len(real)
    forest = RandomForestClassifier(200, class_weight="balanced", min_samples_leaf=3, random_state=0)
    folds = StratifiedKFold(5, shuffle=True, random_state=0)
    return float(cross_val_predict(forest, rows, is_real, cv=folds)[~is_real].mean())


def _floors(outlines: Sequence[Outline]) -> Floors:
    return [shapely.Polygon(outline.polygon) for outline in outlines]


def _rectangles(graph: RoomGraph, rng: Random) -> Floors:
    corners = [(rng.uniform(0, 7), rng.uniform(0, 7)) for _ in graph.types]
    return [shapely.box(x, z, x + rng.uniform(1.5, 5), z + rng.uniform(1.5, 5)) for x, z in corners]


def rooms_first(library: Library, homes: list[Path]) -> None:
    plans, rng = [plan for path in homes for plan in homes_in(path)], Random(0)
    real = [_floors([plan.outlines[k] for k in graph_of(plan)[1]]) for plan in plans]
    graphs = [graph_of(plans[k % len(plans)])[0] for k in range(PLANS)]
    for name, network in (("network", read_network(SHIPPED)), ("no net", None)):
        stitcher, began = Stitcher(library, network), time.process_time()
        made = [with_partitions(x) for k, graph in enumerate(graphs) if (x := stitcher.stitched(graph, Random(k)))]
        seconds = (time.process_time() - began) / len(graphs)
        found = list(filter(None, (_borrowed(library, x) for plan in made[:50] for x in plan if x.borrowed)))
        print(f"Rooms first, {name}: {len(made)} of {len(graphs)} graphs in {seconds:.1f} s each, {_changes(found)}")
        print(f"    taken for real: {taken_for_real(real, list(map(_floors, made))):.0%}")
    specs = rng.choices(specs_for(None, Setup(1, "real", "real")), k=PLANS)
    generated = [_floors(with_partitions(connect(x, floor_plan(x, rng, "real"), rng, "train"))) for x in specs]
    print(f"Our ProcTHOR generator, taken for real: {taken_for_real(real, generated):.0%}")
    print(f"Random rectangles, taken for real: {taken_for_real(real, [_rectangles(x, rng) for x in graphs]):.0%}")
    print(f"Half of the real plans against the other half: {taken_for_real(real[::2], real[1::2]):.0%}")


def whole_houses(library: Path) -> dict[str, tuple[float, float]]:
    """Seconds for a house of `rlss houses`, without start-up, and the share that is valid."""
    seconds, ways = {}, {"rule books": {}, "plan first": {"library": library}}
    for name, options in (ways | {"rooms first": {"library": library, "stitch": True}}).items():
        with tempfile.TemporaryDirectory() as folder:
            times = list[float]()
            for count in (2, 2, 2 + HOUSES):
                began, out = time.process_time(), Path(folder) / str(len(times))
                agents.write_houses(out, count, scale="real", format="scene", **options)
                times.append(time.process_time() - began)
            found = rlss_env.validate_files(out)
            valid = statistics.mean(isinstance(x, tuple) and all(y.severity != "error" for y in x[1]) for x in found)
        seconds[name] = (times[2] - times[1]) / HOUSES, valid
    return seconds


if __name__ == "__main__":
    sources = [Path(each) for each in sys.argv[1:]]
    rooms = {kind: each for kind, each in read_library(sources[0]).items() if kind in room_types(edition=1)}
    for source in sources:
        plan_first(source.name, rooms, source)
    for way, (seconds, valid) in whole_houses(sources[0]).items():
        print(f"A house, {way}: {seconds:.3f} s, {valid:.0%} valid")
    rooms_first(rooms, sources)
