"""Writing variants of stored houses."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from rlss_env._formats import Format, PlanOptions, StoredHouse, exported, read_house, readable, stored_houses
from rlss_env._houses import Clutter, aspects_in, varied
from rlss_env._pipelines.converting import save_converted
from rlss_env._pipelines.guarding import guarded
from rlss_env._pipelines.report import JobReport, OnProgress
from substructures._files import InputError, check_at_least


@guarded
def vary_files(
    *paths: str | Path,
    out: str | Path,
    count: int = 1,
    only: Sequence[str] | None = None,
    clutter: Clutter | None = None,
    seed: int = 0,
    format: Format = "scene",
    catalog: str | Path | None = None,
    overwrite: bool = False,
    on_progress: OnProgress = None,
) -> JobReport:
    """Write variants of houses with the same rooms and furniture, as `rlss vary` does.

    Args:
        paths: Houses in any files or folders that RLSS reads.
        out: A folder, a `.jsonl` or a `.jsonl.gz`. The variants of `flat.json` are `flat-000`, `flat-001` and so on.
        count: How many variants of each house.
        only: What changes, out of `clutter`, `states` and `look`. By default all do.
        clutter: How much new clutter there is: `low`, `normal` (the default) or `high`.
        seed: Variant i of a house depends only on the seed and i.
        format: As for `convert_files`.
        catalog: A catalog with 3D models of your own.
        overwrite: Replace a stream that exists.
        on_progress: Called with the report after each variant.

    Returns:
        How many were `written`, and how many houses were skipped as `unreadable`.

    Raises:
        InputError: An argument is invalid, a path does not exist, or `out` would replace an input.
    """
    aspects = aspects_in(only, clutter)
    check_at_least("The count", count, 1)
    check_at_least("The seed", seed, 0)

    def variants(plans: PlanOptions) -> Iterator[StoredHouse | InputError]:
        for stored in stored_houses(*map(Path, paths), plans=plans):
            try:
                name, stem, given = readable(stored)
                house = read_house(given, name, plans.notes)
                for number in range(count):
                    data = exported(varied(house, seed, number, aspects, clutter), "scene", 0, [])
                    yield StoredHouse(name, f"{stem}-{number:03}", data)
            except InputError as error:
                yield error

    return save_converted(variants, PlanOptions(), Path(out), format, 0, catalog, False, overwrite, on_progress)
