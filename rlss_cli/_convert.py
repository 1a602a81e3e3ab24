"""`rlss convert`"""

from pathlib import Path

from rlss_cli._console import showing_progress, summarise
from rlss_cli._options import Format


def convert(
    sources: list[Path], /, *, out: Path, format: Format = "thor", seed: int = 0, overwrite: bool = False
) -> int:
    """Write houses in another format, each under its own name.

    Args:
        sources: Scene files, house JSON, `.jsonl` or `.jsonl.gz` streams, folders of these, or one rooms file.
        out: A folder, or a file that ends in `.jsonl` or `.jsonl.gz`.
        seed: It chooses what THOR needs and a house leaves open, such as materials.
        overwrite: Replace a `.jsonl` or `.jsonl.gz` that exists.
    """
    import rlss_env

    with showing_progress() as show:
        result = rlss_env.convert_files(
            *sources, out=out, format=format, seed=seed, overwrite=overwrite, on_progress=show
        )
    return summarise(result, out, furnishes=False)
