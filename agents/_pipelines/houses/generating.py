"""Generating houses from a caller's settings, a chunk at a time."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from agents._pipelines.furnishing import pretrained
from agents._pipelines.houses.building import Builder, Built, check_storeys
from agents._pipelines.houses.stages import HouseStages, Scale, has_own_plans, needs_space
from agents._policies import Agent
from rewards import Goal
from rewards._layouts import Score
from rlss_env._design import EDITION as DESIGN_EDITION
from rlss_env._formats import Format
from rlss_env._home import House, household_of
from rlss_env._houses import Clutter, HouseSpec, Setup, house_specs
from rlss_env._planning import NO_WISHES, Brief
from substructures import InputError, room_types
from substructures._catalogs import Split, default_catalog

# How many houses are built together. That is enough to fill the agents' batches.
CHUNK = 64


def generate_houses(
    count: int,
    *,
    seed: int = 0,
    split: Split = "train",
    scale: Scale = "procthor",
    spec: str | Path | None = None,
    storeys: int | None = None,
    plans: str | Path | None = None,
    start: int = 0,
    stages: HouseStages | None = None,
    agents: Mapping[str, Agent] | None = None,
    brief: Brief = NO_WISHES,
    edition: int = 0,
    catalog: str | None = None,
    format: Format | None = None,
    goal: str | Path | Goal | None = None,
    score: Score | str | Path | None = None,
    effort: int | None = None,
    household: str | None = None,
    clutter: Clutter | None = None,
) -> Iterator[House]:
    """Generate whole houses, one at a time. `write_houses` writes the same houses to disk, in parallel.

    Args:
        count: How many houses.
        seed: House i depends only on the settings, the seed and i.
        split: Use the assets of `train`, `val` or `test`.
        scale: `procthor` for ProcTHOR's large rooms, or `real` for the room sizes of real flats.
        spec: A built-in spec's name or a TOML file. By default each house draws a built-in spec.
        storeys: How many storeys each house has: 1 (the default), 2 or 3. With `plans`, only such plans are used.
        plans: Floor plans of your own, in any file or folder that RLSS reads. Each house gets a variant of one, at real
            scale.
        start: The number of the first house.
        stages: Stages of your own.
        agents: Agents to use in place of the pretrained ones, by room type. Load them with the same `split` and
            `catalog`. A spec may name their types, whatever those are.
        brief: Counts and exclusions that each house must meet, over all its rooms.
        edition: The edition of the rule books and the pretrained agents.
        catalog: `real`, `thor` or `full`. The default is `thor` in edition 0 and for the format `thor` with no
            `plans`, and else `real`.
        format: What the houses will be exported as. With `thor`, a house of `real` furniture is also walkable for
            AI2-THOR's agent, whichever jamb its doors are hinged at.
        goal: From edition 2 on: `everyday` (the default), `spacious`, `daylight`, `wheelchair` or a TOML file.
        score: A function of `rewards.Layouts` that judges rooms too, or a Python file that defines one named `score`.
        effort: How many episodes the agent searches in each room, for a better one. The default is 3.
        household: Who lives there, such as `2 adults, 1 baby, 2 who work at home`. It sets the beds, seats and desks.
            By default each home at real scale draws one.
        clutter: How many small things there are: `low`, `normal` (the default) or `high`.

    Returns:
        An iterator over houses `start` to `start + count - 1`. A warning names each room that misses what the goal
        requires.

    Raises:
        InputError: An argument is invalid, or the brief has relations or a density.
        HouseError: While iterating, if 60 samples of a house fail or no spec can meet the brief.
    """
    check_storeys(storeys)
    check_plans(plans, spec=spec, stages=stages)
    setup, own = Setup(edition, catalog or catalog_for(plans, edition), scale, format, clutter), agents or {}
    areas, stages = {kind: agent.rules.areas for kind, agent in own.items()}, stages or HouseStages()
    is_roomy = bool(own) or needs_space(goal)
    specs = () if plans is not None else house_specs(spec, setup, areas, storeys or 1, has_own_plans(stages), is_roomy)
    missing = (kind for kind in types_to_furnish(specs, setup) if kind not in own)
    agents = {**own, **{kind: pretrained(kind, setup, split, goal, score, effort) for kind in missing}}
    shared: dict[str, Any] = {"seed": seed, "split": split, "setup": setup, "agents": agents, "brief": brief}
    shared["household"] = None if household is None else household_of(household)
    notes, said = list[str](), set[str]()
    build: Callable[[Sequence[int]], list[Built]]
    if plans is None:
        build = Builder(specs=specs, storeys=storeys or 1, stages=stages, **shared).build
    else:
        from agents._pipelines.own_plans.building import PlanBuilder
        from agents._pipelines.own_plans.reading import read_plans

        build = PlanBuilder(plans=read_plans(Path(plans), setup, split, storeys, notes), **shared).build
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return (_warned_of(each, said) for numbers in chunks(range(start, start + count)) for each in build(numbers))


def _warned_of(built: Built, said: set[str]) -> House:
    for note in (note for note in (*built.left_out, *built.notes) if note not in said):
        said.add(note)
        warnings.warn(note, stacklevel=3)
    if built.shortfalls:
        warnings.warn(". ".join(built.shortfalls) + ".", stacklevel=3)
    return built.house


def types_to_furnish(specs: Sequence[HouseSpec], setup: Setup) -> list[str]:
    """The built-in room types that need an agent. A user's own stage may add any of edition 0's to a plan.

    A room of a home may be furnished as another type. With no specs, the plans are the user's, and may have any.
    """
    if not specs or (setup.style.is_home and setup.edition >= DESIGN_EDITION):
        return list(setup.room_types)
    named = {kind for spec in specs for kind in spec.room_types}
    return [kind for kind in setup.room_types if kind in named or kind in room_types()]


def chunks(numbers: range, size: int = CHUNK) -> Iterator[range]:
    return (numbers[first : first + size] for first in range(0, len(numbers), size))


def check_plans(plans: str | Path | None, **others: object) -> None:
    """Refuse the settings, by their flags' names, that would draw other floor plans than the user's."""
    for flag in (flag for flag, value in others.items() if value and plans is not None):
        raise InputError(f"--{flag} is for the floor plans that RLSS draws, and --plans gives your own. Leave one out.")


def catalog_for(plans: str | Path | None, edition: int) -> str:
    """The default catalog, if it is not the format's. AI2-THOR's toilets and sinks are too large for real bathrooms."""
    return "" if plans is None else default_catalog(edition, "scene")
