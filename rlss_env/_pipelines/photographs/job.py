"""The job behind `rlss photograph`. A view is done if all its files are there, and a house if `transforms.json` is."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from importlib.metadata import version
from pathlib import Path

from rlss_env._formats import PlanOptions, StoredHouse, open_house, readable, unplaced_in
from rlss_env._pipelines.converting import houses_to_convert
from rlss_env._pipelines.guarding import guarded
from rlss_env._pipelines.photographs.folders import (
    CLOUD,
    CLOUD_LABELS,
    COCO,
    OUR_FILES,
    SHEET,
    finished_houses,
    finished_views,
    has_cloud,
    whole_views,
    write_coco,
    write_sheet,
    write_transforms,
)
from rlss_env._pipelines.photographs.taking import checked_settings
from rlss_env._pipelines.pools import check_pool, in_order, open_pool, shard_of
from rlss_env._pipelines.progress import check_claim, claim_folder
from rlss_env._pipelines.report import JobReport, OnProgress, counted, notify, pass_on
from rlss_env._pipelines.saving import CREDITS, Output, output_for
from rlss_env._rendering import Settings, SettingsSource, Studio, files_of
from rlss_env._scene import notes_on_unplaced
from substructures._files import Files, InputError, check_not_inputs, discard, errors_at, write_files

# Views go to a worker several at a time, as it must first build their house.
_VIEWS_A_TASK = 5


@dataclass(frozen=True)
class _Shoot:
    """One house with its settings. Two are equal if their fingerprints are."""

    fingerprint: str
    house: StoredHouse = field(compare=False)
    count: int = field(compare=False)
    settings: Settings = field(compare=False)
    output: Output = field(compare=False)

    def in_the_way(self, out: Path, overwrite: bool) -> list[Path]:
        others = "photographs of other settings, or of another house"
        return check_claim(out / self.house.stem, self.fingerprint, OUR_FILES, others, overwrite)

    def whole_views(self, out: Path) -> set[int]:
        return whole_views(out / self.house.stem, len(self.settings.sweep))

    def lacks(self, out: Path) -> list[str]:
        """Which of the files of the whole house are still to be made."""
        folder, points, own = out / self.house.stem, self.settings["points"], self.output.own
        is_due = {
            CLOUD: points and not has_cloud(folder, points),
            CREDITS: own and own.items and not (folder / CREDITS).exists(),
        }
        return [name for name, due in is_due.items() if due]


# The views to take, and the files of the whole house to make.
_Task = tuple[_Shoot, Sequence[int], Sequence[str]]


@lru_cache(maxsize=1)
def _studio(shoot: _Shoot) -> Studio:
    return Studio(shoot.output.stage(shoot.house.data), shoot.settings, shoot.output.seed)


def _of_the_house(studio: Studio, names: Sequence[str]) -> Files:
    files = {CREDITS: studio.credits} if CREDITS in names and studio.credits else {}
    if CLOUD in names:
        ply, instances = studio.cloud()
        files |= {CLOUD_LABELS: json.dumps({"version": 1, "instances": instances}).encode() + b"\n", CLOUD: ply}
    return files


def _take(task: _Task) -> tuple[list[Files], list[str]]:
    shoot, numbers, names = task
    if not (numbers or names):
        return [], []
    with errors_at(shoot.house.name):
        studio = _studio(shoot)
    views = [files_of(studio.photo(number), number) for number in numbers]
    return [*views, _of_the_house(studio, names)], studio.notes if 0 in numbers else []


def _settings_key(settings: Settings, output: Output) -> str:
    """The same for all houses that may share a `coco.json`."""
    chosen = sorted(settings.chosen.items()), settings.swept, settings.sweep, output.seed, output.fingerprint
    return hashlib.sha256(repr(chosen).encode()).hexdigest()[:16]


def _shoots(
    sources: list[Path], plans: PlanOptions, settings: Settings, output: Output, counts: dict[str, int]
) -> Iterator[_Shoot | InputError]:
    """`counts` keeps the length of each video, which is known only once its walk is planned."""
    common = version("rlss"), sorted(settings.of_views.items()), settings.swept, settings.sweep, output.seed
    for stored in houses_to_convert(sources, plans, output.format):
        try:
            house = readable(stored)
            opened, text = open_house(house.data, house.name), f"{common}|{output.fingerprint}|{json.dumps(house.data)}"
            digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
            count = settings.view_count([room.outline.level for room in opened.rooms]) or counts.get(digest)
            if not count:
                with errors_at(house.name):
                    count = counts[digest] = _studio(_Shoot(digest, house, 0, settings, output)).count
            plans.notes.extend(f"{house.name}: {note}" for note in notes_on_unplaced(unplaced_in(opened)))
        except InputError as error:
            yield error
            continue
        yield _Shoot(digest, house, count, settings, output)


def _tasks(
    shoots: Iterator[_Shoot | InputError], wanted: range, out: Path, size: int, overwrite: bool, report: JobReport
) -> Iterator[_Task]:
    """`wanted` counts views over all houses. Each house ends with an empty task."""
    first = 0
    for shoot in (each for each in shoots if isinstance(each, _Shoot)):
        numbers = range(max(wanted.start - first, 0), min(wanted.stop - first, shoot.count))
        first += shoot.count
        if numbers:
            if old := shoot.in_the_way(out, overwrite):
                # They describe the views that go, and this run may stop before it writes them again.
                discard(out / COCO, out / SHEET)
            claim_folder(out / shoot.house.stem, shoot.fingerprint, old, _settings_key(shoot.settings, shoot.output))
            missing = sorted(set(numbers) - shoot.whole_views(out))
            report.done += len(numbers) - len(missing)
            if 0 in numbers and (names := shoot.lacks(out)):
                yield shoot, (), names
            yield from ((shoot, missing[start : start + size], ()) for start in range(0, len(missing), size))
            yield shoot, (), ()


@guarded
def photograph_files(
    *paths: str | Path,
    out: str | Path,
    settings: SettingsSource | Sequence[SettingsSource] | None = None,
    seed: int = 0,
    catalog: str | Path | None = None,
    whole: bool = False,
    join_storeys: bool = False,
    shard: str = "0/1",
    workers: int = 1,
    scheduler: str | None = None,
    overwrite: bool = False,
    on_progress: OnProgress = None,
) -> JobReport:
    """Write a data set of labelled photographs, as `rlss photograph` does.

    If the job is stopped or killed, the same call continues where it left off.

    Args:
        paths: Anything that `convert_files` reads.
        out: The folder. It gets a folder for each house, and a `coco.json` and a `sheet.jpg` of those that were
            taken with these settings.
        settings: As for `photograph`.
        seed: The same seed and settings give the same labels, with any number of workers.
        catalog: A catalog file whose `meshes` name 3D models, a `.sh3f` library, or a folder of libraries.
        whole: Join the rooms of a rooms file into one house for each `home`.
        join_storeys: Make one house of the storeys of a plan file that stairs join. It implies `whole`.
        shard: `I/N` takes only part I of N of the views, counted from 0. Shards may share `out`.
        workers: How many processes to use on this machine. They import your script, so guard its `__main__`.
        scheduler: The address of a Dask scheduler to run on instead.
        overwrite: Replace photographs that other settings left in `out`.
        on_progress: Called with the report whenever views are written.

    Returns:
        The number of views in the shard (`total`), how many this call added (`written`), and how many houses were
        skipped as `unreadable`.

    Raises:
        InputError: An argument is invalid, a library is missing, or `out` holds other photographs or cannot be written.
        agents.HouseError: A worker died.
    """
    sources, out, report = list(map(Path, paths)), Path(out), JobReport("view")
    checked, output, total = checked_settings(settings), output_for("glb", seed, catalog), 0
    plans, quietly = (PlanOptions(whole or join_storeys, join_storeys=join_storeys) for _ in range(2))
    counts: dict[str, int] = {}
    check_pool(workers, scheduler)
    if out.is_file() or (out.suffix.lower() in (".png", ".jpg", ".json") and not out.is_dir()):
        raise InputError(f"--out is {out}, but each view is several files. Name a folder.")
    if any(out.resolve() == path.resolve() for path in sources):
        raise InputError(f"{out} holds the houses, and its coco.json would be taken for one. Pass another --out.")
    check_not_inputs([out / COCO, out / SHEET])
    for shoot in _shoots(sources, plans, checked, output, counts):
        pass_on(plans.notes, report, on_progress)
        if isinstance(shoot, InputError):
            report.unreadable += 1
            notify(on_progress, report, f"error: {shoot}")
        else:
            total += shoot.count
            shoot.in_the_way(out, overwrite)
    wanted = shard_of(total, shard, "the number of views") if total else range(0)
    report.total = len(wanted)
    with open_pool(workers, scheduler, partial(version, "rlss"), report, on_progress) as pool:
        shoots = _shoots(sources, quietly, checked, output, counts)
        tasks = _tasks(shoots, wanted, out, _VIEWS_A_TASK if pool else 1, overwrite, report)
        for (shoot, numbers, _), (made, notes) in in_order(_take, tasks, pool):
            folder = out / shoot.house.stem
            for files in filter(None, made):
                write_files(folder, files)
            if not made and shoot.whole_views(out).issuperset(range(shoot.count)):
                write_transforms(folder, shoot.count)
            report.written += len(numbers)
            report.done += len(numbers)
            notify(on_progress, report, *(f"warning: {shoot.house.name}: {note}" for note in notes))
    _studio.cache_clear()
    # Another shard may finish a house meanwhile.
    indexed, key = list[Path](), _settings_key(checked, output)
    while (finished := finished_views(out, key, len(checked.sweep))) != indexed and finished:
        write_coco(out, indexed := finished, checked["labels"])
        write_sheet(out, finished)
    if indexed and (others := finished_houses(out, key)[1]):
        left_out = f"{counted(len(others), 'house')} of other or unknown settings, such as {others[0]}"
        remedy = "Photograph all with one command, or give each its own --out"
        notify(on_progress, report, f"warning: {out / COCO} leaves out {left_out}. {remedy}.")
    return report
