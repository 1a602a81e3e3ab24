"""Converting stored houses from one format to another."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import msgspec

from rlss_env._formats import (
    Format,
    PlanOptions,
    StoredHouse,
    each_storey,
    exported,
    format_of,
    holds_a_plan,
    holds_houses,
    house_of_room,
    notes_on_export,
    notes_on_source,
    open_house,
    read_house,
    read_separate_rooms,
    readable,
    stored_houses,
    writer_of,
)
from rlss_env._home import House
from rlss_env._pipelines.guarding import guarded
from rlss_env._pipelines.report import JobReport, OnProgress, notify, pass_on
from rlss_env._pipelines.rule_books import catalog_choice, checked_types
from rlss_env._pipelines.saving import check_destination, house_saver, output_for, stems_of
from substructures import newest_edition, room_types
from substructures._files import InputError, Json, errors_at, file_stems


@guarded
def convert_files(
    *paths: str | Path,
    out: str | Path,
    format: Format = "thor",
    seed: int = 0,
    catalog: str | Path | None = None,
    whole: bool = False,
    types: Mapping[str, str] | None = None,
    png: bool = False,
    overwrite: bool = False,
    join_storeys: bool = False,
    on_progress: OnProgress = None,
) -> JobReport:
    """Write houses in another format, each under its own name, as `rlss convert` does.

    Args:
        paths: Scene files, house JSON, streams, plan files, or folders of these. Or one rooms file, which gives a
            house a room.
        out: A folder, a `.jsonl` or a `.jsonl.gz`.
        format: `thor` (house JSON for AI2-THOR), `scene`, `glb`, `mjcf` (for MuJoCo), `usd` or `html` (a viewer).
        seed: It chooses what a house leaves open, such as materials and the styles of 3D models.
        catalog: A catalog file whose `meshes` name 3D models of your own.
        whole: Join the rooms of a rooms file into one house for each `home`.
        types: Room types by room id, which correct those of a plan file or of a whole home.
        png: Also draw each house as it was read: upright, and with the ids of its rooms.
        overwrite: Replace a stream that exists.
        join_storeys: Make one house of the storeys of a plan file that stairs join. It implies `whole`.
        on_progress: Called with the report after each house.

    Returns:
        How many were `written`, and how many were skipped as `unreadable`. Its `messages` say what was dropped.

    Raises:
        InputError: A path does not exist, the format is unknown, or `out` would replace an input.
    """
    plans = plan_options(whole, types, join_storeys, for_thor=format == "thor")
    houses = partial(houses_to_convert, list(map(Path, paths)), format=format)
    return save_converted(houses, plans, Path(out), format, seed, catalog, png, overwrite, on_progress)


def plan_options(
    whole: bool, types: Mapping[str, str] | None, join_storeys: bool, for_thor: bool = False
) -> PlanOptions:
    """What the arguments of these names ask of the readers."""
    checked = checked_types(types, room_types(edition=newest_edition()))
    return PlanOptions(whole or join_storeys, checked, for_thor=for_thor, join_storeys=join_storeys)


def save_converted(
    read: Callable[[PlanOptions], Iterable[StoredHouse | InputError]],
    plans: PlanOptions,
    out: Path,
    format: Format,
    seed: int,
    catalog: str | Path | None,
    png: bool,
    overwrite: bool,
    on_progress: OnProgress,
) -> JobReport:
    """`read` may be called twice, to learn the files' names before any is written."""
    writer, report = writer_of(format), JobReport("house")
    check_destination(out, overwrite, format)
    if catalog is not None and not (writer.in_3d and catalog_choice(catalog)[1]):
        raise InputError("Here --catalog names a file with 3D models of your own, for --format glb, mjcf, usd or html.")
    output = output_for(format, seed, catalog)
    houses = read(plans)
    quietly, pictures, taken = replace(plans, notes=[]), dict[str, bytes](), set[str]()
    picture_of = pictures.pop if png else None
    with house_saver(out, lambda: stems_of(read(quietly)), output, png, picture_of=picture_of) as write:
        for house in houses:
            report.done += 1
            pass_on(plans.notes, report, on_progress)
            notes: list[str] = []
            try:
                name, stem, given = readable(house)
                storeys = each_storey(given, stem, format, notes, taken)
                files = {stem: x.marked(_converted(x.scene, name, format, seed, notes)) for stem, x in storeys.items()}
                pictures |= {stem: _as_read(each.scene, name, stem) for stem, each in storeys.items() if png}
            except InputError as error:
                report.unreadable += 1
                notify(on_progress, report, f"error: {error}")
                continue
            notes += notes_on_source(given, plans.for_thor)
            for stem, data in files.items():
                write(stem, data)
                notes += notes_on_export(data, storeys[stem].scene)
                report.written += 1
                report.without_model |= writer.without_model(data)
            notify(on_progress, report, *(f"{name}: {note}" for note in dict.fromkeys(notes)))
    return report


def _as_read(house: House | Json, name: str, stem: str) -> bytes:
    """The source is drawn, since the format that is written may lack some of its pieces."""
    from rlss_env._drawing import draw_as_read, png_bytes

    rooms = house.rooms if isinstance(house, House) else open_house(house, name).rooms
    with errors_at(name):
        return png_bytes(draw_as_read(rooms, title=stem))


def houses_to_convert(sources: list[Path], plans: PlanOptions, format: Format) -> Iterable[StoredHouse | InputError]:
    """Stored houses, or a house for each room of a rooms file."""
    if plans.whole and all(map(_is_a_house_file, sources)):
        flag = "--join-storeys is for plan files" if plans.join_storeys else "--whole joins the rooms of a rooms file"
        raise InputError(f"{flag}, and these are houses already. Leave it out.")
    if len(sources) != 1 or not sources[0].is_file() or plans.whole or holds_houses(sources[0]):
        return stored_houses(*sources, plans=plans)
    if plans.types:
        raise InputError("--type is for plan files and for --whole. Add --whole, or edit the types in the file.")
    return _one_room_houses(sources[0], format, plans.notes)


def _is_a_house_file(path: Path) -> bool:
    with suppress(InputError):
        return path.is_file() and holds_houses(path) and not holds_a_plan(path)
    return False


def _one_room_houses(path: Path, format: Format, notes: list[str]) -> Iterator[StoredHouse | InputError]:
    rooms, narrowest = read_separate_rooms(path, "room", notes), writer_of(format).narrowest
    for stem, each in zip(file_stems([each.room.outline.id for each in rooms]), rooms, strict=True):
        name = f"{path}: {each.room.outline.id}"
        try:
            house = msgspec.structs.replace(house_of_room(each.room, narrowest), unplaced=each.unplaced)
            yield StoredHouse(name, stem, exported(house, "scene", 0, notes))
        except InputError as error:
            yield InputError(f"{name}: {error}")


def _converted(given: House | Json, name: str, format: Format, seed: int, notes: list[str]) -> Json:
    writer = writer_of(format)
    if writer.upgrade and isinstance(given, dict) and format == format_of(given):
        open_house(given, name)
        return writer.upgrade(given)
    house = given if isinstance(given, House) else read_house(given, name, notes)
    with errors_at(name):
        data = exported(house, format, seed, notes)
    if writer.remarks:
        notes += writer.remarks(read_house(data, name, []))
    return data
