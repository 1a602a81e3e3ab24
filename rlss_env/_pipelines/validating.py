"""Validating houses, and advising on them."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from rewards import Goal, load_goal
from rlss_env._formats import is_old, open_house, read_house, source_in_scene, stored_houses, validate
from rlss_env._geometry import is_well, with_wells
from rlss_env._home import House
from rlss_env._pipelines.converting import houses_to_convert, plan_options
from rlss_env._validation import Finding, Source, advise, shared_with
from substructures import InputError

_UPGRADE = " `rlss furnish` upgrades it with new objects, and `rlss_env.upgrade(house)` with its own."


def validate_files(
    *paths: str | Path,
    format_only: bool = False,
    advice: bool = False,
    goal: str | Path | Goal | None = None,
    whole: bool = False,
    types: Mapping[str, str] | None = None,
    join_storeys: bool = False,
) -> Iterator[tuple[str, list[Finding]] | InputError]:
    """Validate stored houses one at a time, as `rlss validate` does.

    Args:
        paths: House files, `.jsonl` or `.jsonl.gz` streams, or folders of them. With `advice`, also one rooms file,
            whose rooms are judged one by one.
        format_only: Report only faults of the file format, and skip the hard constraints.
        advice: Also report where each room falls short of the guidelines.
        goal: The goal that the advice is for, by name or as a TOML file. Naming one turns `advice` on.
        whole: Join the rooms of a rooms file into one house for each `home`.
        types: Room types by room id, which correct those of a plan file or of a whole home.
        join_storeys: Make one house of the storeys of a plan file that stairs join. It implies `whole`.

    Yields:
        For each house, its name (the file, and the line in a stream) and its findings. A house that cannot be read
        yields an `InputError` instead, so that the others are still checked.

    Raises:
        InputError: A path does not exist, or is a folder without houses. Or the goal is invalid.
    """
    chosen, sources = _goal_of(advice, goal), list(map(Path, paths))
    plans = plan_options(whole, types, join_storeys)
    takes_rooms = chosen is not None or plans.whole
    for house in houses_to_convert(sources, plans, "scene") if takes_rooms else stored_houses(*sources, plans=plans):
        # These findings rest on what the reader guessed and left out, so the user must hear of that.
        while takes_rooms and plans.notes:
            warnings.warn(plans.notes.pop(0), stacklevel=2)
        if isinstance(house, InputError):
            yield house
        else:
            advised = _advice_on_file(house.data, chosen) if chosen else []
            yield house.name, _findings(house.data, format_only) + advised


def findings_in(house: House, advice: bool, goal: str | Path | Goal | None) -> list[Finding]:
    chosen, findings = _goal_of(advice, goal), validate(house)
    if chosen is None or any(each.rule == "shape" for each in findings):
        return findings
    house = house.with_ids()
    return findings + list(_advice(house, [source_in_scene(room, k) for k, room in enumerate(house.rooms)], chosen))


def _advice(house: House, sources: Sequence[Source], goal: Goal) -> Iterator[Finding]:
    """A stairwell is in the way as furniture is. It has no id, and its path is that of its room."""
    for index, (room, source) in enumerate(zip(with_wells(house.rooms, house.ceiling_height), sources, strict=True)):
        pieces = tuple(replace(piece, id=None) if is_well(piece) else piece for piece in room.pieces)
        paths = source.pieces + (source.room,) * (len(pieces) - len(source.pieces))
        shared = shared_with(index, house.rooms, house.plan)
        yield from advise(replace(room, pieces=pieces), source._replace(pieces=paths), goal, shared)


def _goal_of(advice: bool, goal: str | Path | Goal | None) -> Goal | None:
    return load_goal(goal) if goal is not None else load_goal() if advice else None


def _advice_on_file(data: dict[str, Any], goal: Goal) -> list[Finding]:
    try:
        house, sources = read_house(data, "house", []).with_ids(), open_house(data, "house").sources
    except InputError:
        # The check of its format has said why.
        return []
    return list(_advice(house, sources, goal))


def _findings(data: dict[str, Any], format_only: bool) -> list[Finding]:
    return [
        replace(each, message=each.message + _UPGRADE) if each.rule == "schema" and is_old(data) else each
        for each in validate(data)
        if each.kind == "format" or not format_only
    ]
