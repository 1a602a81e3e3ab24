"""The speed of Design beside pose actions, of tree search, and of whole houses beside edition 1. All in CPU time.

    python benchmarks/design_speed.py [ROUNDS [WORD]]

WORD selects the rows that have it. `python benchmarks/speed.py design` prints the same rows.
"""

import statistics
import sys
import time
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count
from typing import Any

import numpy as np

import rlss_env
from agents._pipelines.data_sets.job import Job, make_chunk, parcel_of
from agents._pipelines.houses.generating import CHUNK
from rlss_env._houses.plans.spec import built_in_specs
from rlss_env._pipelines import Output

BATCH, BEAM, SECONDS, NODES_WANTED = 256, 32, 0.4, 10_000
# A function that takes one measurement.
Gauge = Callable[[], float]


def _random_actions(envs: Any, rng: np.random.Generator) -> np.ndarray:
    """In Design it passes only if it must, so the rooms get as full as with pose actions, or fuller."""
    odds = (0.01 + rng.random((masks := envs.action_masks()).shape)) * masks
    odds[:, -1] *= 1e-3 if isinstance(envs, rlss_env.DesignVectorEnv) else 1
    return odds.argmax(axis=1)


def placements(make: Callable[[], Any]) -> Gauge:
    """Steps that place something, a second. Restarts are in the time, and choosing the actions is not."""
    rng, started = np.random.default_rng(0), cache(lambda: _started(make()))

    def gauge() -> float:
        envs, placed, elapsed = started(), 0, 0.0
        while elapsed < SECONDS:
            actions, before = _random_actions(envs, rng), time.process_time()
            placed += int((envs.step(actions)[-1]["tier"] > 0).sum())
            elapsed += time.process_time() - before
        return placed / elapsed

    return gauge


def nodes(make: Callable[[], Any]) -> Gauge:
    """The nodes a second of a beam search: the best rows are copied onto all rows, and each copy takes a step."""
    rng, started = np.random.default_rng(0), cache(lambda: _started(make()))

    def gauge() -> float:
        envs, rows, expanded, before = started(), np.arange(BATCH), 0, time.process_time()
        envs.reset()
        while (elapsed := time.process_time() - before) < SECONDS:
            _, rewards, terminated, truncated, _ = envs.step(_random_actions(envs, rng))
            expanded, live = expanded + BATCH, rows[~(terminated | truncated)]
            if len(live):
                envs.copy_rows(np.resize(live[np.argsort(-rewards[live], kind="stable")[:BEAM]], BATCH), rows)
            else:
                envs.reset()
        return expanded / elapsed

    return gauge


def _started(envs: Any) -> Any:
    envs.reset(seed=0)
    return envs


def house(edition: int, catalog: str) -> Gauge:
    """Milliseconds for a house and its JSON, in a chunk as `rlss houses` builds them."""
    settings: dict[str, Any] = {"real": {"scale": "real", "format": "scene"}, "thor": {"scale": "procthor"}}[catalog]
    job = Job(seed=0, split="train", specs=built_in_specs(), edition=edition, catalog=catalog, **settings)
    starts = count(0, CHUNK)

    def gauge() -> float:
        start, before = next(starts), time.process_time()
        make_chunk(parcel_of(job), Output(format=job.format), "jsonl", range(start, start + CHUNK))
        return 1000 * (time.process_time() - before) / CHUNK

    return gauge


def comparisons() -> Iterator[tuple[str, str, str, Gauge, Gauge]]:
    """What is measured, beside what, its unit, and the gauge of each."""

    def design(room: str | None) -> Callable[[], Any]:
        return lambda: rlss_env.DesignVectorEnv(room, BATCH)

    def poses(room: str, **options: Any) -> Gauge:
        return placements(lambda: rlss_env.RoomVectorEnv(room, BATCH, edition=1, actions="pose", **options))

    for room in ("bedroom", "living_room"):
        ours, what = placements(design(room)), f"placements in {BATCH} of Design, {room}"
        yield what, "pose actions", "/s", ours, poses(room)
        yield what, "pose actions, `real`, no grid", "/s", ours, poses(room, catalog="real", observation="vector")
    yield (
        f"placements in {BATCH} of Design, all types",
        "pose actions, bedroom",
        "/s",
        placements(design(None)),
        poses("bedroom"),
    )
    yield "search nodes in Design", "the target", "/s", nodes(design(None)), lambda: NODES_WANTED
    yield "search nodes in Fit", "the target", "/s", nodes(lambda: rlss_env.FitVectorEnv(BATCH)), lambda: NODES_WANTED
    for catalog in ("real", "thor"):
        yield f"a house with the catalog `{catalog}`", "edition 1", "ms", house(2, catalog), house(1, catalog)


def main(rounds: int, word: str) -> None:
    print("| what | ours | beside | its | ratio |\n" + "| --- " * 5 + "|")
    for what, beside, unit, ours, theirs in (row for row in comparisons() if word in row[0]):
        # The first round only warms up.
        pairs = [(ours(), theirs()) for _ in range(rounds + 1)][1:]
        mine, its, ratio = map(statistics.median, zip(*((a, b, a / b) for a, b in pairs), strict=True))
        print(f"| {what} | {mine:,.0f} {unit} | {beside} | {its:,.0f} | **{ratio:.2f}** |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5, "".join(sys.argv[2:]))
