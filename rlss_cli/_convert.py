"""`rlss convert`"""

from pathlib import Path

from rlss_cli._console import showing_progress, summarise
from rlss_cli._options import Format, RoomTypes, types_by_id


def convert(
    sources: list[Path],
    /,
    *,
    out: Path,
    format: Format = "thor",
    whole: bool = False,
    join_storeys: bool = False,
    type: RoomTypes = None,
    seed: int = 0,
    catalog: Path | None = None,
    png: bool = False,
    overwrite: bool = False,
) -> int:
    """Write houses in another format, each under its own name.

    Args:
        sources: Scene files, house JSON, `.jsonl` or `.jsonl.gz` streams, folders of these, a rooms file,
            or a plan: a RoomPlan scan, a `.sh3d`, an `.ifc` or a `.dxf`.
        out: A folder, or a file that ends in `.jsonl` or `.jsonl.gz`.
        whole: Join the rooms of a rooms file into one house for each `home`.
        join_storeys: Make one house of the storeys of a plan that stairs join.
        seed: It chooses what a house leaves open, such as materials and the styles of 3D models.
        catalog: A catalog file whose `meshes` name 3D models, a `.sh3f` library, or a folder of libraries.
        png: Also draw each house as it was read: upright, and with the ids of its rooms.
        overwrite: Replace a `.jsonl` or `.jsonl.gz` that exists.
    """
    import rlss_env

    with showing_progress() as show:
        result = rlss_env.convert_files(
            *sources,
            out=out,
            format=format,
            whole=whole,
            join_storeys=join_storeys,
            types=types_by_id(type),
            seed=seed,
            catalog=catalog,
            png=png,
            overwrite=overwrite,
            on_progress=show,
        )
    return summarise(result, out, furnishes=False)
