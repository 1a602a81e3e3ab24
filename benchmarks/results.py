"""Train and evaluate all that docs/results.md compares, and print its tables. About 45 minutes of CPU.

    python benchmarks/results.py FOLDER [HOUSES]

Each step is an `rlss` command, whose output stays in FOLDER. A second call runs only what is missing.
"""

import io
import json
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import rlss_cli
from substructures import room_types

STEPS, SEEDS = 200_000, (0, 1, 2)
MODES = ("substructure", "object")
BASELINES = ("greedy", "masked-random", "random")
RIVALS = ("pretrained", "grammar", "procthor")
LIKENESS = {
    "reward alone": "--likeness none",
    "entropy 0.1": "--likeness none --entropy 0.1",
    "prior": "--likeness prior",
}
COLUMNS = {
    "success_rate": ("success", ".1%"),
    "essentials_rate": ("essentials", ".1%"),
    "violation_rate": ("violations", ".1%"),
    "score": ("score", ".2f"),
    "pieces": ("pieces", ".1f"),
    "median_footprint": ("footprint", ".0%"),
    "completed_substructures": ("completed", ".1f"),
    "distinct_sets_per_250": ("sets", ".0f"),
    "category_kl": ("KL", ".2f"),
    "ms_per_room": ("ms", ".1f"),
}


class Job(NamedTuple):
    """One evaluation. Jobs with the same table, room and label are the seeds of one row."""

    table: str
    room: str
    label: str
    evaluate: str = ""
    train: str = ""

    def folder(self, root: Path) -> Path:
        return root / "-".join("".join(filter(str.isalnum, part)) for part in (*self[:3], self.train))


def jobs(houses: str | None) -> list[Job]:
    rooms = room_types()
    later = product(room_types(edition=1), ("real", "thor"))
    found = [Job("edition 1", room, catalog, f"--catalog {catalog}") for room, catalog in later]
    found += [Job("pretrained", room, name, f"--agent {name}") for room in rooms for name in RIVALS]
    found += [Job("pretrained", room, "ProcTHOR's houses", "--houses") for room in rooms if houses and room != "office"]
    for mode, room in product(MODES, rooms):
        for algo, seed in product(("ppo", "dqn"), SEEDS):
            found.append(Job(mode, room, algo.upper(), train=f"--algo {algo} --actions {mode} --seed {seed}"))
        found += [Job(mode, room, name, f"--agent {name} --actions {mode}") for name in BASELINES]
    for room, (label, flags) in product(("bedroom", "living_room"), LIKENESS.items()):
        found.append(Job("likeness", room, label, train=flags))
    return found


def rlss(*arguments: object) -> str:
    with redirect_stdout(io.StringIO()) as output:
        if code := rlss_cli.main([str(argument) for argument in arguments]):
            raise SystemExit(code)
    return output.getvalue()


def run(job: Job, root: Path, houses: str | None) -> dict:
    folder = job.folder(root)
    result = folder.with_suffix(".json")
    if not result.exists():
        if job.train:
            rlss(
                "train",
                "--room",
                job.room,
                "--edition",
                0,
                "--steps",
                STEPS,
                *job.train.split(),
                "--out",
                folder,
                "--overwrite",
            )
        whom = ["--agent", folder] if job.train else [*job.evaluate.split(), *[houses] * (job.evaluate == "--houses")]
        whom += ["--edition", int(job.table == "edition 1")]
        result.write_text(rlss("evaluate", "--room", job.room, *whom, "--episodes", 1000, "--seed", 1, "--json"))
    return json.loads(result.read_text())


def cell(results: list[dict], key: str, form: str) -> str:
    values = [result[key] for result in results if result[key] is not None]
    if not values:
        return ""
    mean, low, high = (format(x, form).rstrip("%") for x in (statistics.mean(values), min(values), max(values)))
    return (
        f"{mean} ({low}-{high})"
        if low != high and key in ("success_rate", "category_kl", "distinct_sets_per_250")
        else mean
    )


def main(root: Path, houses: str | None) -> None:
    root.mkdir(parents=True, exist_ok=True)
    tables: dict[str, dict[tuple[str, str], list[dict]]] = {}
    todo = jobs(houses)
    with ProcessPoolExecutor() as pool:
        for job, result in zip(todo, pool.map(partial(run, root=root, houses=houses), todo), strict=True):
            tables.setdefault(job.table, {}).setdefault((job.room, job.label), []).append(result)
    headings = [heading + " %" * form.endswith("%") for heading, form in COLUMNS.values()]
    for title, rows in tables.items():
        print(f"\n{title}\n\n| room | agent | {' | '.join(headings)} |\n{'| --- ' * (len(COLUMNS) + 2)}|")
        for (room, label), results in sorted(rows.items(), key=lambda row: row[0][0]):
            cells = (cell(results, key, form) for key, (_, form) in COLUMNS.items())
            print(f"| {room} | {label} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2] if len(sys.argv) > 2 else None)
