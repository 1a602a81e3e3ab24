"""`rlss graph`"""

from pathlib import Path

from rlss_cli._console import DONE, counted, report


def graph(house: Path, /, *, out: Path, room: str | None = None, png: bool = False, overwrite: bool = False) -> int:
    """Extract the relation graph of a furnished room, and write it as a brief.

    Args:
        house: A house file, a `.jsonl` or `.jsonl.gz` stream, a folder of them, or a rooms file with objects.
        out: A `.toml` file for one room, or a folder that gets a brief for each.
        room: Only the rooms of this id or type.
        png: Also draw each graph over its plan, beside its brief.
        overwrite: Replace briefs that exist.
    """
    from rlss_env._formats import furnished_rooms, listed, write_brief
    from rlss_env._planning import extract_graph
    from substructures._files import InputError

    if out.suffix.lower() in (".png", ".json"):
        raise InputError(f"--out is {out}. Name a .toml file or a folder. --png puts a picture beside it.")
    rooms, to_a_file = furnished_rooms(house, room), out.suffix.lower() == ".toml"
    if to_a_file and len(rooms) > 1:
        raise InputError(
            f"{house}: a brief is for one room, and there are {len(rooms):,}: {listed(rooms)}. "
            "Choose one with --room, or name a folder with --out."
        )
    paths = [out if to_a_file else out / f"{named.stem}.toml" for named in rooms]
    if not overwrite and (taken := next(filter(Path.exists, paths), None)):
        raise InputError(f"{taken} exists already, and may have been edited. Pass --overwrite, or another --out.")
    for named, path in zip(rooms, paths, strict=True):
        found = extract_graph(named.room)
        write_brief(found.brief(), path, [f"The relation graph of {named}.", *found.notes()])
        if png:
            from rlss_env._drawing import draw_graph, save_png

            save_png(draw_graph(found, str(named)), path.with_suffix(".png"))
        report(f"{path}: {counted(len(found.nodes), 'piece')}, {counted(len(found.links), 'relation')}.")
    return DONE
