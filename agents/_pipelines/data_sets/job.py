"""A data set's settings, and the building of one chunk of its houses, which any process can do."""

import gzip
import hashlib
import tempfile
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal, NamedTuple

import msgspec
from msgspec.structs import replace

from agents._pipelines.furnishing import pretrained
from agents._pipelines.houses.building import Builder, house_name
from agents._pipelines.houses.generating import types_to_furnish
from agents._pipelines.houses.stages import HouseStages, Scale
from agents._pipelines.libraries import NO_NETWORK, borrowing, stitching_stages
from agents._pipelines.own_plans.building import PlanBuilder
from agents._pipelines.own_plans.reading import Plans
from agents._policies import BEST, KEPT_GOAL, LATEST, NAMES, kept_rules, load_agent, pretrained_agents, room_types_of
from rewards import Goal
from rlss_env._formats import Format, each_storey, file_content, house_files, storey_stem
from rlss_env._home import House, Household
from rlss_env._houses import Clutter, HouseSpec, Setup
from rlss_env._pipelines import Output, catalog_choice, choose_rule_book
from rlss_env._planning import NO_WISHES, Brief
from substructures import RuleBook, newest_edition, room_types
from substructures._catalogs import CATALOGS, Split
from substructures._files import Files, Json, write_atomically
from substructures._garbage import without_collection

Form = Literal["jsonl", "jsonl.gz", "files", "files and png"]
# Higher levels take three times as long, for files a tenth smaller.
_COMPRESSION = 3
_PICTURE_SIZE = 900


class Job(msgspec.Struct, frozen=True, kw_only=True):
    """Everything that decides what house i is. `agents` are runs, each for its own room type, or one baseline.

    The fields are hashed into the fingerprint, so changing them stops unfinished data sets from resuming.
    """

    seed: int
    split: Split
    scale: Scale
    specs: tuple[HouseSpec, ...]
    agents: tuple[str, ...] = ()
    temperature: float = 1.0
    brief: Brief = NO_WISHES
    edition: int = 0
    catalog: str = "thor"
    format: Format = "thor"
    library: str | None = None
    stitch: bool = False
    graphs: str | None = None
    retriever: str | None = None
    # The goal itself as JSON, and the path of a score's file.
    goal: str | None = None
    score: str | None = None
    effort: int | None = None
    rules: tuple[str, ...] = ()
    storeys: int | None = None
    # The digest of the user's plans, which are then used in place of `specs`.
    plans: str | None = None
    household: Household | None = None
    clutter: Clutter | None = None

    @property
    def setup(self) -> Setup:
        """A catalog file adds to the default catalog."""
        return Setup(self.edition, catalog_choice(self.catalog)[0] or "", self.scale, self.format, self.clutter)

    @property
    def inputs(self) -> dict[str, str]:
        """The fields that name a file or a folder for Roominoes."""
        named = {"library": self.library, "graphs": self.graphs, "retriever": self.retriever}
        return {key: name for key, name in named.items() if name and (key, name) != ("retriever", NO_NETWORK)}

    @property
    def has_files(self) -> bool:
        """Whether any setting names a file or a folder."""
        runs = set(self.agents).difference(NAMES)
        return bool(runs or self.inputs or self.score or self.rules or catalog_choice(self.catalog)[1])

    def with_paths(self, of_a_file: Callable[[str], str], of_an_input: Callable[[str], str]) -> "Job":
        """The job with another path for each file, run and input that it names."""
        return replace(
            self,
            agents=tuple(name if name in NAMES else of_a_file(name) for name in self.agents),
            catalog=self.catalog if self.catalog in CATALOGS else of_a_file(self.catalog),
            score=self.score and of_a_file(self.score),
            rules=tuple(map(of_a_file, self.rules)),
            **{key: of_an_input(name) for key, name in self.inputs.items()},
        )

    def agent_by_type(self) -> dict[str, str]:
        default = next((name for name in self.agents if name in NAMES), "pretrained")
        kinds = [*types_to_furnish(self.specs, self.setup), *own_rule_books((), self.catalog, self.rules)]
        # The built-in grammar and ProcTHOR's sampler do not know all the later room types.
        known = room_types() if default in ("grammar", "procthor") else kinds
        chosen = {kind: default if kind in known else "pretrained" for kind in kinds}
        return chosen | {kind: name for name in self.agents if name not in NAMES for kind in room_types_of(Path(name))}

    def fingerprint(self) -> str:
        """A hash of the settings, the agents and the release. A run resumes only files with the same fingerprint."""
        # Later settings are left out at their defaults, so that a job that was stopped before they came can continue.
        later = (each for each in msgspec.structs.fields(self) if each.name not in ("agents", "temperature", "brief"))
        defaults = [(field.name, field.default) for field in later]
        settings = {key: value for key, value in msgspec.structs.asdict(self).items() if (key, value) not in defaults}
        settings["brief"] = {key: x for key, x in msgspec.structs.asdict(self.brief).items() if x or key != "rooms"}
        digest = hashlib.sha256(version("rlss").encode() + msgspec.json.encode(settings))
        runs = (Path(name) for name in self.agents if name not in NAMES)
        for path in (
            *pretrained_agents(self.edition).values(),
            *(run / BEST if run.is_dir() else run for run in runs),
            *filter(None, catalog_choice(self.catalog)[1:]),
            *([Path(self.score)] if self.score else []),
            *map(Path, self.rules),
            *(file for name in self.inputs.values() for file in house_files(Path(name))),
        ):
            digest.update(path.read_bytes())
        return digest.hexdigest()[:16]


class Parcel(msgspec.Struct, frozen=True):
    """A job with the content of the user's files, for workers that may not share this machine's disk.

    The job's paths are relative to the folder that `files` are unpacked in. The user's plans travel as they were read.
    """

    job: Job
    files: tuple[tuple[str, bytes], ...]
    plans: Plans | None


def parcel_of(job: Job, plans: Plans | None = None) -> Parcel:
    files: dict[str, Path] = {}

    def packed(name: str) -> str:
        path, folder = Path(name), f"./{len(files)}"
        path = path / BEST if path.is_dir() else path
        goals = path.parent.glob(f"{Path(KEPT_GOAL).stem}*") if path.name in (BEST, LATEST) else ()
        files.update({f"{folder}/{each.name}": each for each in (path, kept_rules(name), *goals) if each})
        return f"{folder}/{path.name}"

    def packed_whole(name: str) -> str:
        folder = f"./{len(files)}"
        files.update({f"{folder}/{each.name}": each for each in house_files(Path(name))})
        return folder if Path(name).is_dir() else f"{folder}/{Path(name).name}"

    job = job.with_paths(packed, packed_whole)
    return Parcel(job, tuple((name, path.read_bytes()) for name, path in files.items()), plans)


@lru_cache(maxsize=2)
def builder_for(parcel: Parcel) -> Builder | PlanBuilder:
    with tempfile.TemporaryDirectory() if parcel.files else nullcontext("") as folder:
        for name, content in parcel.files:
            write_atomically(Path(folder, name), content)

        def unpacked(name: str) -> str:
            return str(Path(folder, name))

        return load_builder(parcel.job.with_paths(unpacked, unpacked), parcel.plans)


def own_rule_books(agents: Sequence[str], catalog: str | Path | None, rules: Sequence[str]) -> dict[str, RuleBook]:
    """The user's own rule books by room type: those that these runs keep, and those in the files `rules`."""
    paths = (*filter(None, (kept_rules(name) for name in agents if name not in NAMES)), *map(Path, rules))
    return {book.room_type: book for book in (choose_rule_book(None, path, catalog) for path in paths)}


def load_builder(job: Job, plans: Plans | None = None) -> Builder | PlanBuilder:
    setup, own = job.setup, own_rule_books(job.agents, job.catalog, job.rules)
    agents = {
        kind: load_agent(
            own.get(kind) or choose_rule_book(kind, catalog=job.catalog, edition=job.edition),
            name,
            temperature=job.temperature,
            split=job.split,
            catalog=setup.catalog,
            goal=None if job.goal is None else msgspec.json.decode(job.goal, type=Goal),
            score=job.score,
            effort=job.effort,
        )
        for kind, name in job.agent_by_type().items()
    }
    stages = HouseStages()
    if job.library:
        from agents._roominoes import read_library

        library = read_library(Path(job.library))
        others = (kind for kind in setup.room_types if job.graphs and kind not in agents)
        agents |= {kind: pretrained(kind, setup) for kind in others}
        agents = {kind: borrowing(library, agent) for kind, agent in agents.items()}
        stages = stitching_stages(library, job.graphs, job.retriever, setup) if job.stitch else stages
    shared: dict[str, Any] = {key: getattr(job, key) for key in ("seed", "split", "setup", "brief", "household")}
    if plans:
        return PlanBuilder(plans=plans, agents=agents, **shared)
    return Builder(specs=job.specs, storeys=job.storeys or 1, stages=stages, agents=agents, **shared)


class Chunk(NamedTuple):
    """What to store for some houses, and what is to be said of them, as in `Built`."""

    contents: list[Files]
    shortfalls: list[str]
    notes: list[str]
    left_out: list[str]


@without_collection()
def make_chunk(parcel: Parcel, output: Output, form: Form, numbers: Sequence[int]) -> Chunk:
    built = builder_for(parcel).build(numbers)
    houses = {house_name(number): each.house for number, each in zip(numbers, built, strict=True)}
    shortfalls = [sentence for each in built for sentence in each.shortfalls]
    notes, left_out = [x for each in built for x in each.notes], [x for each in built for x in each.left_out]
    return Chunk(_contents(houses, output, form, left_out), shortfalls, notes, left_out)


def _contents(houses: dict[str, House], output: Output, form: Form, notes: list[str]) -> list[Files]:
    """Each house's files, or one nameless block for a stream."""
    # One house at a time, so that its JSON is freed while it is still in the processor's cache.
    data = ((name, _exported(name, house, output.format, notes)) for name, house in houses.items())
    if form.startswith("jsonl"):
        lines = (each for _, storeys in data for each in storeys.values())
        block = b"".join(file_content(each, Path("houses.jsonl"), fast=True) for each in lines)
        return [{"": gzip.compress(block, _COMPRESSION, mtime=0) if form == "jsonl.gz" else block}]
    contents = [_picture(name, house) if form == "files and png" else {} for name, house in houses.items()]
    for files, (name, storeys) in zip(contents, data, strict=True):
        # Every house of a data set has a level 0, and that file is written last.
        for stem in sorted(storeys, key=storey_stem(name, 0).__eq__):
            files.update(output.files(storeys[stem], stem, fast=True))
    return contents


def _exported(name: str, house: House, format: Format, notes: list[str]) -> dict[str, Json]:
    return {stem: each.exported(format, 0, []) for stem, each in each_storey(house, name, format, notes).items()}


def _picture(name: str, house: House) -> Files:
    from rlss_env._drawing import draw_plan, png_bytes

    return {f"{name}.png": png_bytes(draw_plan(house.rooms, size=_PICTURE_SIZE, title=house.spec))}


def installed_fingerprint() -> str:
    """The same on two machines if they have the same release and the same pretrained agents."""
    return Job(seed=0, split="train", scale="real", specs=(), edition=newest_edition()).fingerprint()
