"""`rlss graph`"""

from pathlib import Path

from rlss_cli._console import DONE, counted, report


def graph(house: Path, /, *, out: Path, room: str | None = None, png: bool = False, overwrite: bool = False) -> int:
    """Extract the relation graph of a furnished room, and write it as a brief.

    Args:
        house: A house file, a `.jsonl` or `.jsonl.gz` stream, a folder of them, or a rooms file with objects.
        out: A `.toml` file for one room, or a folder that gets a brief for each.
        room: Use only the rooms with this id or type.
        png: Also draw each graph over its plan, beside its brief.
        overwrite: Replace briefs that exist.
    """
    import rlss_env

    def show(path: Path, pieces: int, relations: int) -> None:
        report(f"{path}: {counted(pieces, 'piece')}, {counted(relations, 'relation')}.")

    rlss_env.extract_briefs(house, out, room=room, png=png, overwrite=overwrite, on_brief=show)
    return DONE
