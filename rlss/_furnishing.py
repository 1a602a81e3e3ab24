"""Furnishing your own house, generating new ones, and varying them."""

from collections.abc import Iterator, Sequence
from inspect import signature
from pathlib import Path
from typing import Any, Literal

from agents import AgentOptions, generate_houses
from agents._pipelines import brief_for, check_plans, furnish_house
from rewards import Goal
from rewards._layouts import Score
from rlss_env import Brief, House
from rlss_env._formats import warning_of_notes
from rlss_env._houses import Clutter, aspects_in, varied
from rlss_env._pipelines import checked_house
from substructures import newest_edition
from substructures._catalogs import Split


def furnish(
    house: House,
    *,
    seed: int = 0,
    household: str | None = None,
    goal: str | Path | Goal | None = None,
    score: Score | str | Path | None = None,
    effort: int | None = None,
    require: Sequence[str] = (),
    exclude: Sequence[str] = (),
    brief: Brief | str | Path | None = None,
    keep: Sequence[str] = (),
    free: Sequence[str] = (),
    agent: str | Path = "pretrained",
    catalog: str | Path | None = None,
    clutter: Clutter | None = None,
    rooms: Sequence[str] | None = None,
) -> House:
    """Return the house with new furniture around its `fixed` pieces.

    A warning says which rooms could not be furnished, which needs, wishes or goals are not met, what of yours was
    replaced, and which of the pieces that stay break a constraint.
    A kitchen or a bathroom that is partly there is completed.

    Args:
        house: A house from `load` or `houses`, empty or furnished.
        seed: The same seed gives the same furniture.
        household: Who lives there, such as `2 adults, 1 baby, 2 who work at home`. It sets the beds, seats and desks.
            The default is the house's own, if it has one.
        goal: What makes a room good: `everyday` (the default), `spacious`, `daylight`, `wheelchair` or a TOML file.
        score: A function of `rewards.Layouts` that judges rooms too, or a Python file that defines one named `score`.
        effort: How many episodes the agent searches in each room, for a better one. The default is 3.
        require: Pieces that the house must have, such as `["desk", "armchair:2"]`.
        exclude: Pieces that it must not have.
        brief: More wishes, such as a desk under a window, as a TOML file. docs/briefs.md describes it.
        keep: More pieces that stay where they are, by any name that `House.find` takes, or `"all"`.
        free: Fixed pieces that are replaced all the same, by such names, by their room, or `"all"`.
        agent: A built-in agent's name, or the folder of a run of `rlss train`, which furnishes the types that it knows.
        catalog: `real` for our own furniture, `thor` for AI2-THOR's, or a catalog file of your own. The default is
            `real`, or that of the run.
        clutter: How many small things there are: `low`, `normal` (the default) or `high`.
        rooms: The ids of the only rooms to furnish. The others stay as they are, and count towards the home's needs.

    Raises:
        InputError: An argument, the brief or the catalog file is invalid.
    """
    arguments = locals().copy()
    with warning_of_notes() as notes:
        return furnish_house(count=1, notes=notes, **arguments)[0]


def alternatives(house: House, count: int = 4, **arguments: Any) -> list[House]:
    """Return several good layouts of the house that clearly differ. The first is the one that `furnish` returns.

    A warning names the alternative that it is about. One says so if the rooms allow only a near copy.

    Args:
        house: A house from `load` or `houses`, empty or furnished.
        count: How many, from 1 to 12. A greater count begins with the same ones.
        arguments: Those of `furnish`, such as `seed`, `goal` and `rooms`.

    Raises:
        InputError: An argument, the brief or the catalog file is invalid.
    """
    call = signature(furnish).bind(house, **arguments)
    call.apply_defaults()
    with warning_of_notes() as notes:
        return furnish_house(count=count, notes=notes, **call.arguments)


def houses(
    count: int = 1,
    *,
    seed: int = 0,
    start: int = 0,
    goal: str | Path | Goal | None = None,
    score: Score | str | Path | None = None,
    effort: int | None = None,
    spec: str | Path | None = None,
    storeys: int | None = None,
    plans: str | Path | None = None,
    household: str | None = None,
    require: Sequence[str] = (),
    exclude: Sequence[str] = (),
    brief: Brief | str | Path | None = None,
    split: Split = "train",
    scale: Literal["real", "procthor"] = "real",
    catalog: Literal["real", "thor"] = "real",
    clutter: Clutter | None = None,
) -> Iterator[House]:
    """Generate furnished houses, one at a time. `rlss houses` writes large data sets in parallel.

    Args:
        count: How many houses.
        seed: House i depends only on the settings, the seed and i.
        start: The number of the first house.
        goal: What makes a room good: `everyday` (the default), `spacious`, `daylight`, `wheelchair` or a TOML file.
        score: A function of `rewards.Layouts` that judges rooms too, or a Python file that defines one named `score`.
        effort: How many episodes the agent searches in each room, for a better one. The default is 3.
        spec: Which rooms they have: a built-in spec's name or a TOML file. By default each house draws a built-in one.
        storeys: How many storeys each house has: 1 (the default), 2 or 3. With `plans`, only such plans are used.
        plans: Floor plans of your own, in any file or folder that `load` reads. Each house gets one of them, gently
            stretched, mirrored and turned.
        household: Who lives there, such as `2 adults, 1 baby, 2 who work at home`. It sets the beds, seats and desks.
            By default each house draws one.
        require: Pieces that each house must have, such as `["desk", "armchair:2"]`.
        exclude: Pieces that none may have.
        brief: More wishes, as a TOML file. docs/briefs.md describes it.
        split: `train`, `val` or `test`. They share no floor plan.
        scale: `real` for the rooms of real flats, or `procthor` for ProcTHOR's larger ones.
        catalog: `real` for our own furniture, or `thor` for AI2-THOR's.
        clutter: How many small things there are: `low`, `normal` (the default) or `high`.

    Raises:
        InputError: An argument or a file is invalid.
        agents.HouseError: While iterating, if no house can meet the wishes.
    """
    check_plans(plans, scale=scale == "procthor")
    wishes, edition = brief_for(AgentOptions(), require, exclude, brief), newest_edition()
    generated = generate_houses(
        count,
        seed=seed,
        start=start,
        spec=spec,
        household=household,
        storeys=storeys,
        plans=plans,
        brief=wishes,
        split=split,
        scale=scale,
        catalog=catalog,
        edition=edition,
        goal=goal,
        score=score,
        effort=effort,
        clutter=clutter,
    )
    return map(House.with_ids, generated)


def vary(house: House, *, seed: int = 0, only: Sequence[str] | None = None, clutter: Clutter | None = None) -> House:
    """Return a variant of the house, with the same rooms and the same furniture under the same ids.

    Args:
        house: A furnished house.
        seed: The same seed gives the same variant, which is the first that `rlss vary` writes with that seed.
        only: What changes. `clutter` is the small things that RLSS added, `states` is what is open, lit or unmade, and
            `look` is colours and styles. By default all three change.
        clutter: How much new clutter there is: `low`, `normal` (the default) or `high`.

    Raises:
        InputError: An argument is invalid.
    """
    return varied(checked_house(house), seed, 0, aspects_in(only, clutter), clutter)
