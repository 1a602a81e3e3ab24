"""`rlss vary`"""

from pathlib import Path

from rlss_cli._console import showing_progress, summarise
from rlss_cli._options import Clutter, Count, Format, Seed


def vary(
    sources: list[Path],
    /,
    *,
    out: Path,
    count: Count = 1,
    only: list[str] | None = None,
    clutter: Clutter = None,
    seed: Seed = 0,
    format: Format = "scene",
    catalog: Path | None = None,
    overwrite: bool = False,
) -> int:
    """Write variants of houses, with the same rooms and the same furniture.

    Args:
        sources: Houses in any files or folders that RLSS reads.
        out: A folder, or a file that ends in `.jsonl` or `.jsonl.gz`.
        count: How many variants of each house.
        only: What changes, such as `clutter,states`. `clutter` is the small things, `states` is what is open, lit or
            unmade, and `look` is colours and styles. By default all three change.
        catalog: A catalog with 3D models of your own.
        overwrite: Replace a `.jsonl` or `.jsonl.gz` that exists.
    """
    import rlss_env

    flags: dict = {"count": count, "only": only, "clutter": clutter, "seed": seed, "format": format, "catalog": catalog}
    with showing_progress() as show:
        result = rlss_env.vary_files(*sources, out=out, overwrite=overwrite, on_progress=show, **flags)
    return summarise(result, out, furnishes=False)
