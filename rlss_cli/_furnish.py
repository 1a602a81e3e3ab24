"""`rlss furnish`"""

from pathlib import Path
from typing import TYPE_CHECKING

from rlss_cli._console import progress_bar
from rlss_cli._options import NO_OPTIONS, AgentName, AgentOptions, Attempts, Gif, Out, Png, RoomOptions, Seed
from rlss_cli._saving import PART, Saver

if TYPE_CHECKING:
    from rlss_env import Outline


def chosen_outlines(path: Path, options: RoomOptions) -> "list[tuple[Outline, str]]":
    """The rooms that the options select, each with the name of its file."""
    from rlss_env._formats.rooms_file import file_stems, read_outlines
    from substructures import InputError, room_types
    from substructures._files import suggest

    wanted = options.rule_book().room_type if options.is_given else None
    outlines = read_outlines(path, room_type=wanted)
    stems = file_stems([outline.id for outline in outlines])
    chosen = [pair for pair in zip(outlines, stems, strict=True) if wanted in (None, pair[0].room_type)]
    if not chosen:
        found = ", ".join(sorted({outline.room_type for outline in outlines}))
        raise InputError(f"{path} holds no {wanted}, only: {found}. Change or leave out --room.")
    for outline, _ in chosen:
        if wanted is None and outline.room_type not in room_types():
            raise InputError(
                f"{path}: room {outline.id!r} has the unknown type {outline.room_type!r}. "
                f"{suggest(outline.room_type, room_types())} Or select one type with --room."
            )
    return chosen


def furnish(
    rooms: Path,
    /,
    *,
    out: Out,
    options: AgentOptions = NO_OPTIONS,
    agent: AgentName = "pretrained",
    seed: Seed = 0,
    attempts: Attempts = 24,
    png: Png = False,
    gif: Gif = False,
) -> int:
    """Furnish the outlines of a rooms file and write each as `<id>.json`. `--room` selects one type.

    Args:
        rooms: A rooms file.
    """
    from agents._furnishing import furnish_with_keys, room_keys
    from substructures import InputError

    chosen = chosen_outlines(rooms, options)
    if any((target := out / f"{stem}.json").exists() and target.samefile(rooms) for _, stem in chosen):
        raise InputError(f"{rooms} would be overwritten by one of its own rooms. Pass another --out.")
    players = {
        kind: options.load(agent, kind) for kind in dict.fromkeys(outline.room_type for outline, _ in chosen)
    }
    saver = Saver(out, seed, png, gif)
    with progress_bar("furnishing", len(chosen)) as update:
        for kind, player in players.items():
            outlines, stems = zip(*(pair for pair in chosen if pair[0].room_type == kind), strict=True)
            keys = room_keys(outlines, seed)
            for start in range(0, len(outlines), PART):
                part = slice(start, start + PART)
                results = furnish_with_keys(outlines[part], keys[part], player, attempts, gif)
                for result, stem in zip(results, stems[part], strict=True):
                    saver.save(result, stem)
                    update(saver.seen, "")
    return saver.finish()
