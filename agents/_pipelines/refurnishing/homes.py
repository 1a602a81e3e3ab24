"""Furnishing a user's own homes, from a rooms file or a plan file."""

import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from agents._pipelines.furnishing import ATTEMPTS, pretrained_for
from agents._pipelines.refurnishing.choosing import check_names, names_in
from agents._pipelines.refurnishing.houses import Refurnished, refurnish_stored
from agents._pipelines.refurnishing.work import Refurnishing
from agents._policies import Player
from rlss_env._formats import PlanOptions, StoredHouse, holds_a_plan, read_house, readable_ones, stored_houses
from rlss_env._geometry import widened
from rlss_env._home import House
from rlss_env._houses import Setup
from rlss_env._pipelines import checked_types
from rlss_env._planning import NO_WISHES, Brief
from rlss_env._scene import Outline
from substructures import InputError, newest_edition
from substructures._catalogs import REAL


def furnish_homes(
    source: str | Path,
    *,
    seed: int = 0,
    brief: Brief = NO_WISHES,
    keep: Sequence[str] | None = (),
    types: Mapping[str, str] | None = None,
    catalog: str = "real",
    free: Sequence[str] = (),
    join_storeys: bool = False,
) -> dict[str, House]:
    """Join the rooms of your own flat into one house and furnish it, as `rlss furnish --whole` does.

    A warning says what was guessed, which rooms stay empty and why, and which wishes are not met.

    Args:
        source: A rooms file, which gives a house for each `home`. Or a RoomPlan scan, a `.sh3d`, an `.ifc` or a
            `.dxf`, which gives one for each storey of a dwelling.
        seed: The same seed gives the same houses.
        brief: What each house must meet. Its `rooms` speak to single rooms.
        keep: The names of a plan file's objects that stay, or None for all. Those of a rooms file always stay.
        types: Room types by room id, which correct those of the file.
        catalog: `real`, or `thor` for houses that are meant for AI2-THOR.
        free: What is built in stays too, unless it is named here, such as `["kitchen", "radiator"]` or `["all"]`.
        join_storeys: Make one house of the storeys of a plan file that stairs join.

    Returns:
        The houses by name. A name is the `home`, or else the file's own name, made safe for a file.

    Raises:
        InputError: The file cannot be read, or an argument is invalid.
    """
    source, setup = Path(source), Setup(newest_edition(), catalog, format="scene" if catalog == REAL else "thor")
    keep = keep if holds_a_plan(source) else None
    job = Refurnishing(
        pretrained_for(setup), seed, ATTEMPTS, brief, keep, setup, is_home=True, free=names_in(free, "free")
    )
    houses, notes = {}, list[str]()
    types = checked_types(types, setup.room_types)
    for result in readable_ones(furnished_homes(source, job, types, notes, join_storeys=join_storeys)):
        notes += result.sentences
        houses[result.house.stem] = read_house(result.house.data, result.house.name, [])
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return houses


def furnished_homes(
    source: Path,
    job: Refurnishing,
    types: Mapping[str, str],
    notes: list[str],
    known: Collection[str] = (),
    join_storeys: bool = False,
) -> Iterator[Refurnished | InputError]:
    """`notes` gets what the reader has to say. `known` has the user's own categories."""
    plans = PlanOptions(True, types, partial(_fitted, job), notes, job.setup.for_thor, join_storeys)
    return refurnished(stored_houses(source, plans=plans), job, known)


def refurnished(
    houses: Iterable[StoredHouse | InputError], job: Refurnishing, known: Collection[str]
) -> Iterator[Refurnished | InputError]:
    """Refuse at once a name in the job that means nothing in these houses."""
    names = {"keep": job.keep or (), "free": job.free, "room": () if job.room is None else (job.room,)}
    return refurnish_stored(check_names(houses, names, known), job)


def _fitted(job: Refurnishing, outline: Outline) -> Outline:
    """The room with openings that are wide enough for its agent's catalog."""
    agent = job.agent_for(outline.room_type)
    return widened(outline, agent.task.narrowest) if isinstance(agent, Player) else outline
