"""Training an agent from layered settings, and learning a grammar from files."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from agents._pipelines.options import (
    DEFAULT_OPTIONS,
    AgentOptions,
    edition_for,
    names_a_room,
    refuse_for,
    rule_book_for,
    with_kept_rules,
)
from agents._policies import LATEST, TrainConfig, config_from, read_checkpoint, read_settings
from agents._training import CONFIG, Progress
from rlss_env._pipelines import catalog_choice
from substructures import InputError, room_types
from substructures._catalogs import REAL
from substructures._files import check_not_an_input


def run_training(
    out: str | Path,
    settings: Mapping[str, Any] | None = None,
    *,
    config: str | Path | None = None,
    rules: str | Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
    on_progress: Callable[[Progress, int], None] | None = None,
    on_device: Callable[[str], None] | None = None,
) -> tuple[TrainConfig, int]:
    """Train an agent with settings from files, as `rlss train` does. Unlike `train`, it resumes from a folder alone.

    Args:
        out: The run's folder.
        settings: Fields of `TrainConfig` by name. They override `config`, which overrides a resumed run's settings.
        config: A TOML file of settings.
        rules: A rule book file to use in place of the built-in one.
        resume: Continue from the run's latest checkpoint.
        overwrite: Replace a run that is in the folder.
        on_progress: Called with each new row of the log, as for `train`, and the number of steps to reach.
        on_device: Called before training with the device that was chosen: `cpu`, `cuda` or `mps`.

    Returns:
        The settings that were used, and how many steps the run had been trained for before this call.

    Raises:
        InputError: A setting or a file is invalid, or the folder does not suit `resume` and `overwrite`.
        KeyboardInterrupt: Ctrl-C was pressed. A checkpoint is saved first.
    """
    out = Path(out)
    stored = read_settings(out / CONFIG) if resume and (out / CONFIG).exists() else {}
    given = (read_settings(Path(config)) if config else {}) | dict(settings or {})
    if "steps" in given:
        stored.pop("patience", None)
    settings = stored | given
    if resume and not settings:
        raise InputError(f"{out} holds no run to resume. Check --out, or start one without --resume.")
    if out.is_file():
        raise InputError(f"--out is {out}, which is a file. Name a folder.")
    chosen, book = config_from(settings, "the settings"), None
    if chosen.task != "furniture":
        refuse_for(chosen.task, rules=rules)
    else:
        # A config file that names no edition means 0, so that old runs resume and repeat as they were trained.
        edition = settings.get("edition", 0 if (stored or config) and not rules else None)
        options = AgentOptions(room=settings.get("room"), rules=rules, catalog=chosen.catalog, edition=edition)
        book = rule_book_for(with_kept_rules(options, out) if resume else options, chosen.room)
        # The categories of a catalog file are in the rule book now, so the settings keep only a built-in name.
        catalog = catalog_choice(chosen.catalog)[0] or stored.get("catalog", "thor")
        chosen = replace(chosen, room=book.room_type, edition=book.edition, catalog=catalog)

    from agents._training import choose_device, train

    if on_device:
        on_device(choose_device(chosen))
    steps_before = read_checkpoint(out / LATEST).steps if resume and (out / LATEST).exists() else 0
    on_row = (lambda row: on_progress(row, chosen.settings()["steps"])) if on_progress else None
    train(chosen, out, rules=book, resume=resume, overwrite=overwrite, on_progress=on_row)
    return chosen, steps_before


def fit_grammar(
    source: str | Path,
    out: str | Path,
    *,
    options: AgentOptions = DEFAULT_OPTIONS,
    seed: int = 0,
    overwrite: bool = False,
) -> tuple[dict[str, int], list[str]]:
    """Learn a scene grammar from furnished rooms and write it, as `rlss fit-grammar` does. `load_agent` reads it.

    Args:
        source: A rooms file whose rooms have `objects`, or houses in a file, a folder or a stream.
        out: The `.json` file to write. An earlier grammar is replaced.
        options: Its `room`, `rules`, `catalog` and `edition` select a room type. The default is every built-in type.
        seed: The same seed gives the same grammar.
        overwrite: Replace `out` even if it is another kind of file.

    Returns:
        The number of examples of each room type, and the categories that were left out because no catalog has them.

    Raises:
        InputError: A file is invalid, or the source has no room with furniture of a known category.
    """
    from agents._grammar import check_destination, fit_source, write_grammar

    check_not_an_input(Path(out), source)
    check_destination(Path(out), overwrite)
    names = [None] if names_a_room(options) else room_types(edition=edition_for(options))
    books = [rule_book_for(options, name) for name in names]
    grammar, left_out = fit_source(
        Path(source), books, seed, REAL if catalog_choice(options.catalog)[0] == REAL else "full"
    )
    write_grammar(grammar, Path(out))
    return {room_type: room.examples for room_type, room in grammar.rooms.items()}, left_out
