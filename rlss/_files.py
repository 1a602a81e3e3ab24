"""Reading and writing houses."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from rlss_env import House
from rlss_env._formats import Format, warning_of_notes
from rlss_env._pipelines import Units, load_house, save_house


def load(
    path: str | Path,
    *,
    home: str | int | None = None,
    types: Mapping[str, str] | None = None,
    join_storeys: bool = True,
) -> House:
    """Read one whole home from any file that RLSS reads.

    A warning says what was guessed or left out. The objects that you typed into a rooms file are `fixed`. So is what
    is built in: stairs, fireplaces, radiators and columns, and a plan file's plumbing and fitted kitchen.

    Args:
        path: A rooms file, a scene file, house JSON, a RoomPlan scan, a Sweet Home 3D file, an IFC model or a DXF
            drawing. Or a `.jsonl`, a `.jsonl.gz` or a folder of houses.
        home: Which home, if there are several: its name, or its number from 0. Without it you get the first, and a
            warning that names others.
        types: Room types by room id, which correct those of a rooms file or a plan file.
        join_storeys: The storeys of a plan file that stairs join are one home. If this is false, each is its own.

    Returns:
        The house. Each of its pieces has an `id`.

    Raises:
        InputError: The file cannot be read, or has no such home. The message names the place and the remedy.
    """
    with warning_of_notes() as notes:
        return load_house(Path(path), home, types, join_storeys, notes)


def save(
    house: House | Iterable[House],
    path: str | Path,
    *,
    format: Format | None = None,
    seed: int = 0,
    catalog: str | Path | None = None,
    units: Units = "metric",
) -> None:
    """Write a house, whole or not at all. A warning says what the format cannot hold.

    Args:
        house: The house. A `.jsonl` or a `.jsonl.gz` takes any number of them, one on each line.
        path: Its ending chooses the format: `.json` for a scene file, which `load` reads back unchanged, `.glb` for
            glTF, `.html` for a viewer, `.xml` for MuJoCo, `.usd`, `.png` for the plan, or `.pdf` or `.svg` for the
            plan to scale, with dimensions and a list of the furniture. Missing folders are made.
        format: `thor` writes house JSON for AI2-THOR, in place of a scene file. That holds one storey, so a house of
            several gets a file for each, such as `home-level-1.json`, or a line for each.
        seed: It chooses what the house leaves open, such as the colours and styles of 3D models.
        catalog: A catalog file whose `meshes` name 3D models, a `.sh3f` library, or a folder of libraries.
        units: For a plan to scale: `metric`, on A4 or A3, or `imperial`, in feet and inches on Letter.

    Raises:
        InputError: The ending is unknown or does not suit the format, a parent is wrong, or the file cannot be written.
    """
    with warning_of_notes() as notes:
        save_house(house, path, format, seed, catalog, units, notes)
