"""Writing rooms, houses and levels as they are finished, and recording in a report what became of each."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from agents._pipelines.furnishing import Furnished, notes_on_borrowing
from rlss_env._formats import Format, bare_name, exported, from_json, is_stream, warning_of_notes, with_stand_ins
from rlss_env._pipelines import JobReport, OnProgress, Output, counted, house_saver, notify, pass_on
from rlss_env._scene import Room, has_thor_model
from substructures import InputError
from substructures._files import errors_at, write_files

if TYPE_CHECKING:
    from agents._blocks import Built
    from agents._pipelines.refurnishing.houses import Refurnished


def check_folder(out: Path, output: Output) -> None:
    if is_stream(out) or (out.suffix.lower() in (".json", ".png", output.suffix) and not out.is_dir()):
        raise InputError(f"--out is {out}, but single rooms are written to a file each. Name a folder.")


def save_rooms(
    results: Iterable[tuple[str, Furnished]],
    out: Path,
    output: Output,
    png: bool,
    report: JobReport,
    on_progress: OnProgress,
) -> JobReport:
    """Each result comes with its file stem. One that has frames is also animated."""
    for stem, result in results:
        report.done += 1
        if result.room is None:
            report.failed += 1
            notify(on_progress, report, f"{result.outline.id}: not furnished: {result.reason}.")
            continue
        path, picture = out / f"{stem}{output.suffix}", out / f"{stem}.png"
        is_replacing = path.exists()
        with warning_of_notes() as notes:
            write_files(out, output.files(exported(result.room, output.format, output.seed, notes), stem))
        # An old picture is redrawn, or it would go on showing the room that was replaced.
        if png or (is_replacing and picture.exists()):
            _save_plan([result.room], result.outline.id, picture, size=640)
        if result.frames:
            from rlss_env._drawing import save_gif

            save_gif(result.frames, out / f"{stem}.gif")
        report.written += 1
        report.replaced += is_replacing
        report.sparse += not result.succeeded
        report.without_model |= _without_model([result.room], output.format)
        notify(on_progress, report, *notes_on_borrowing(result.room.outline))
    return report


def save_houses(
    results: "Iterable[Refurnished | InputError]",
    out: Path,
    inputs: list[Path],
    output: Output,
    png: bool,
    report: JobReport,
    on_progress: OnProgress,
    notes: list[str],
) -> JobReport:
    """The pictures of a stream go into a folder of the same name beside it. `notes` is filled by the reader."""
    pictures = out.parent / bare_name(out) if is_stream(out) else out
    with house_saver(out, inputs, output) as write:
        for result in results:
            report.done += 1
            pass_on(notes, report, on_progress)
            try:
                if isinstance(result, InputError):
                    raise result
                name, stem, data = result.house
                with errors_at(name):
                    data = exported(data, output.format, output.seed, result.notes)
            except InputError as error:
                report.unreadable += 1
                notify(on_progress, report, f"error: {error}")
                continue
            write(stem, data)
            if png:
                _save_plan(from_json(data), stem, pictures / f"{stem}.png", size=900)
            report.written += 1
            report.refurnished += len(result.rooms)
            report.unknown += len(result.unknown)
            report.failed += len(result.failed)
            report.unmet += bool(result.unmet)
            report.without_model |= _without_model(result.rooms, output.format)
            notify(on_progress, report, *result.sentences)
    return report


def save_levels(
    levels: "Iterable[Built]", out: Path, attempts: int, png: bool, report: JobReport, on_progress: OnProgress
) -> JobReport:
    """A level that has frames is also animated."""
    from rlss_env._blocks import save_level

    if out.suffix.lower() in (".xml", ".png", ".json") and not out.is_dir():
        raise InputError(f"--out is {out}, but levels are written to a file each. Name a folder.")
    for number, built in enumerate(levels):
        name, report.done = f"level-{number:04}", number + 1
        if built.flaw:
            report.failed += 1
            notify(on_progress, report, f"{name}: not built in {counted(attempts, 'attempt')}: {built.flaw}.")
            continue
        save_level(built.level, out / f"{name}.xml")
        if png or built.frames:
            from rlss_env._blocks import draw_level, draw_level_frame
            from rlss_env._drawing import save_gif, save_png

            if png:
                save_png(draw_level(built.level, title=name), out / f"{name}.png")
            if built.frames:
                save_gif(built.frames, out / f"{name}.gif", draw_level_frame)
        report.written += 1
        notify(on_progress, report)
    return report


def _save_plan(rooms: Sequence[Room], title: str, path: Path, size: int) -> None:
    from rlss_env._drawing import draw_plan, save_png

    save_png(draw_plan(rooms, size=size, title=title), path)


def _without_model(rooms: Iterable[Room], format: Format) -> set[str]:
    exported = (piece for room in rooms if format == "thor" for piece in with_stand_ins(room.pieces))
    return {piece.category for piece in exported if not has_thor_model(piece)}
