"""Writing rooms and houses as they are finished, and recording in a report what became of each."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from random import Random
from typing import TYPE_CHECKING

from agents._pipelines.belongings.meanings import notes_on_resizing
from agents._pipelines.furnishing import Furnished, notes_on_borrowing
from rlss_env._formats import each_storey, exported, is_stream, notes_on_export, warning_of_notes, writer_of
from rlss_env._home import House
from rlss_env._houses import Setup, settle_brief, under_ceiling
from rlss_env._pipelines import (
    JobReport,
    OnProgress,
    Output,
    house_saver,
    notify,
    pass_on,
    plan_png,
    write_with_picture,
)
from rlss_env._planning import Brief
from rlss_env._scene import USUAL_CEILING
from substructures import InputError
from substructures._files import check_not_inputs, errors_at, holds_an_input

if TYPE_CHECKING:
    from agents._pipelines.refurnishing.houses import Refurnished


def check_folder(out: Path, output: Output) -> None:
    if is_stream(out) or (out.suffix.lower() in (".json", ".png", output.suffix) and not out.is_dir()):
        raise InputError(f"--out is {out}, but single rooms are written to a file each. Name a folder.")


def lived_in(results: Iterable[Furnished], setup: Setup, brief: Brief, seed: int) -> Iterator[Furnished]:
    """Single rooms with the clutter that was asked for, if any. Their furniture keeps its colours and states."""
    for result in results:
        if result.room and setup.clutter:
            rng, ceiling = Random(f"{seed} {result.outline}"), result.outline.ceiling_height or USUAL_CEILING
            rooms = setup.place_small_objects((result.room,), rng, None)
            [room], _ = settle_brief(rooms, brief, rng, None)
            result = result._replace(room=under_ceiling(room, ceiling))
        yield result


def save_rooms(
    results: Iterable[tuple[str, Furnished]],
    out: Path,
    output: Output,
    png: bool,
    report: JobReport,
    on_progress: OnProgress,
) -> JobReport:
    """Each result comes with its file stem. One that has frames is also animated."""
    if holds_an_input(out, (output.suffix, ".png", ".gif")):
        # The stems come with the rooms, so all are furnished before the first is written.
        results = list(results)
        for stem, result in results:
            check_not_inputs(
                out / (stem + x) for x in (output.suffix, *[".png"] * png, *[".gif"] * bool(result.frames))
            )
    for stem, result in results:
        report.done += 1
        if result.room is None:
            report.failed += 1
            notify(on_progress, report, f"{result.outline.id}: not furnished: {result.reason}.")
            continue
        is_replacing = (out / f"{stem}{output.suffix}").exists()
        # Only a scene file can keep them, and they have been named.
        left = result.unplaced if output.format == "scene" else ()
        with warning_of_notes() as notes:
            files = output.files(data := exported(result.room, output.format, output.seed, notes, left), stem)
            write_with_picture(out, files, partial(plan_png, [result.room], result.outline.id, 640), png)
        if result.frames:
            from rlss_env._drawing import save_gif

            save_gif(result.frames, out / f"{stem}.gif")
        report.written += 1
        report.unmet += bool(result.unplaced)
        report.replaced += is_replacing
        report.sparse += not (result.succeeded or result.reason)
        report.without_model |= writer_of(output.format).without_model(data)
        own = [piece for piece in result.room.pieces if piece.id and piece.fixed]
        faults = (
            f"{result.outline.id}: {note}"
            for note in (*notes_on_export(data, result.room), *notes_on_resizing(data, own))
        )
        lacks = [f"{result.outline.id}: {result.reason}."] if result.reason and not result.succeeded else []
        notify(on_progress, report, *notes_on_borrowing(result.room.outline), *lacks, *faults)
    return report


def save_houses(
    results: "Iterable[Refurnished | InputError]",
    out: Path,
    stems: Callable[[], Iterable[str]],
    output: Output,
    png: bool,
    report: JobReport,
    on_progress: OnProgress,
    notes: list[str],
) -> None:
    """`stems` is as for `house_saver`. `notes` is filled by the reader."""
    taken: set[str] = set()
    with house_saver(out, stems, output, png, is_new_design=True) as write:
        for result in results:
            report.done += 1
            pass_on(notes, report, on_progress)
            try:
                if isinstance(result, InputError):
                    raise result
                name, stem, data = result.house
                with errors_at(name):
                    storeys = each_storey(data, stem, output.format, result.notes, taken)
                    files = {k: x.exported(output.format, output.seed, result.notes) for k, x in storeys.items()}
            except InputError as error:
                report.unreadable += 1
                notify(on_progress, report, f"error: {error}")
                continue
            for stem, data in files.items():
                write(stem, data)
                here = {x.id for x in storey.pieces} if isinstance(storey := storeys[stem].scene, House) else None
                placed = [piece for piece in result.placed if here is None or piece.id in here]
                result.notes.extend((*notes_on_export(data, storey), *notes_on_resizing(data, placed)))
                report.written += 1
                report.without_model |= writer_of(output.format).without_model(data)
            report.refurnished += len(result.rooms)
            report.unknown += len(result.unknown)
            report.failed += len(result.failed)
            report.unmet += result.misses_a_wish
            notify(on_progress, report, *result.sentences)
