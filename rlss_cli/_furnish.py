"""`rlss furnish`"""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from rlss_cli._console import counted, progress_bar, say
from rlss_cli._options import NO_OPTIONS, AgentName, AgentOptions, Attempts, Gif, RoomOptions, Seed
from rlss_cli._saving import PART, HouseSaver, Saver
from rlss_cli._wishes import NO_WISHES, Wishes, kept_names

if TYPE_CHECKING:
    from agents._pipelines import AgentFor, Refurnishing
    from rlss_env import Brief, Room


def chosen_rooms(path: Path, options: RoomOptions) -> "list[tuple[Room, str]]":
    """The rooms that the options select, each with the name of its file."""
    from rlss_env._formats import read_partial_rooms
    from substructures import InputError, room_types
    from substructures._files import file_stems, suggest

    own = options.rule_book().room_type if options.is_given else None
    wanted = None if options.room is None else own
    rooms = read_partial_rooms(path, room_type=own)
    outlines = [room.outline for room in rooms]
    stems = file_stems([outline.id for outline in outlines])
    chosen = [pair for pair in zip(rooms, stems, strict=True) if wanted in (None, pair[0].outline.room_type)]
    if not chosen:
        found = ", ".join(sorted({outline.room_type for outline in outlines}))
        raise InputError(f"{path} holds no {wanted}, only: {found}. Change or leave out --room.")
    for outline in (room.outline for room, _ in chosen):
        if outline.room_type not in (own, *room_types()):
            raise InputError(
                f"{path}: room {outline.id!r} has the unknown type {outline.room_type!r}. "
                f"{suggest(outline.room_type, room_types())} Or give its --rules, or select one type with --room."
            )
    return chosen


def furnish(
    source: Path,
    /,
    *,
    out: Annotated[Path, Parameter(help="The folder to write to, or for houses a `.jsonl` or `.jsonl.gz`.")],
    options: AgentOptions = NO_OPTIONS,
    agent: AgentName = "pretrained",
    wishes: Wishes = NO_WISHES,
    keep: list[str] | None = None,
    seed: Seed = 0,
    attempts: Attempts = 24,
    png: Annotated[bool, Parameter(help="Also draw each room or house.")] = False,
    gif: Gif = False,
    overwrite: bool = False,
) -> int:
    """Furnish the outlines of a rooms file, or replace the objects of houses. `--room` selects one type.

    Args:
        source: A rooms file, a house file, a `.jsonl` or `.jsonl.gz` of houses, or a folder of houses.
        keep: Objects of a house that stay where they are, such as `bed,sofa`, or `all`.
        overwrite: Replace a `.jsonl` or `.jsonl.gz` that exists.
    """
    from agents._pipelines import Refurnishing
    from rlss_env._formats import holds_houses
    from substructures import InputError

    options = options.following(agent)
    rules = options.rule_book() if options.is_given else None
    brief = wishes.read(rules)
    if brief.room_type and not options.is_given:
        say(f"The brief is for the room type {brief.room_type}, so other rooms are passed over.")
        options = replace(options, room=brief.room_type)
    if not holds_houses(source):
        if keep:
            raise InputError(f"--keep is for houses. The objects of {source}, a rooms file, always stay.")
        return _furnish_rooms(source, Saver(out, seed, png, gif, brief.wishes), options, agent, attempts, brief)
    if brief.edges and not options.is_given:
        raise InputError("The brief has relations. Say with --room which rooms of the houses they are for.")
    kept = kept_names(keep or [], rules)
    if gif:
        raise InputError(f"--gif animates single rooms, and {source} holds houses. Use --png.")
    return _furnish_houses(
        source, HouseSaver(out, png, overwrite), Refurnishing(_agents(options, agent), seed, attempts, brief, kept)
    )


def _furnish_rooms(rooms: Path, saver: Saver, options: AgentOptions, agent: str, attempts: int, brief: "Brief") -> int:
    from agents._pipelines import furnish_with_keys
    from agents._policies import room_keys
    from substructures import InputError

    chosen = chosen_rooms(rooms, options)
    if any((target := saver.out / f"{stem}.json").exists() and target.samefile(rooms) for _, stem in chosen):
        raise InputError(f"{rooms} would be overwritten by one of its own rooms. Pass another --out.")
    players = {kind: options.load(agent, kind) for kind in dict.fromkeys(room.outline.room_type for room, _ in chosen)}
    with progress_bar("furnishing", len(chosen)) as update:
        for kind, player in players.items():
            given, stems = zip(*(pair for pair in chosen if pair[0].outline.room_type == kind), strict=True)
            keys = room_keys([room.outline for room in given], saver.seed)
            for start in range(0, len(given), PART):
                part = slice(start, start + PART)
                results = furnish_with_keys(
                    given[part], keys[part], player, attempts, saver.gif, [brief] * len(given[part])
                )
                for result, stem in zip(results, stems[part], strict=True):
                    saver.save(result, stem)
                    update(saver.seen, "")
    return saver.finish()


def _agents(options: AgentOptions, agent: str) -> "AgentFor":
    """The one that the options select, or else that of each built-in type, loaded when it is first needed."""
    from substructures import room_types

    if options.is_given:
        player = options.load(agent)
        return {player.rules.room_type: player}.get
    return cache(lambda kind: options.load(agent, kind) if kind in room_types() else None)


def _furnish_houses(source: Path, saver: HouseSaver, job: "Refurnishing") -> int:
    from rich.console import Console

    from agents._pipelines import refurnish_stored
    from rlss_env._formats import house_files, stored_houses
    from rlss_env._pipelines import house_saver

    # A count and not a bar, for a stream's length is not known until it has been read.
    with (
        house_saver(saver.out, house_files(source)) as write,
        Console(stderr=True).status("furnishing") as status,
    ):
        for done, result in enumerate(refurnish_stored(stored_houses(source), job), 1):
            saver.save(result, write)
            status.update(f"furnishing: {counted(done, 'house')} done")
    return saver.finish()
