"""`rlss train`"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from agents._policies import TrainConfig, catalog_choice, config_from, read_settings
from rlss_cli._blocks import refuse_furniture_flags
from rlss_cli._console import DONE, INTERRUPTED, progress_bar, report, say
from rlss_cli._options import RoomOptions
from substructures import InputError
from substructures._files import one


@dataclass(frozen=True, kw_only=True)
class _Flags(TrainConfig):
    """Remembers which settings were given, as only those override a file's."""

    def __new__(cls, **given: Any) -> "_Flags":
        flags = super().__new__(cls)
        flags.__dict__["given"] = given
        return flags


def train(
    *,
    out: Path,
    flags: Annotated[_Flags | None, Parameter(name="*")] = None,
    config: Path | None = None,
    rules: Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
) -> int:
    """Train an agent. Ctrl-C saves it.

    Args:
        out: The run's folder.
        config: A TOML file of settings. Flags override it.
        rules: A rule book to use in place of the built-in one.
        resume: Go on from the run's latest checkpoint, with its settings.
        overwrite: Replace a run that is in the folder.
    """
    from agents._training import CONFIG

    stored = read_settings(out / CONFIG) if resume and (out / CONFIG).exists() else {}
    settings = stored | (read_settings(config) if config else {}) | (flags.__dict__["given"] if flags else {})
    if resume and not settings:
        raise InputError(f"{out} holds no run to resume. Check --out, or start one without --resume.")
    if out.is_file():
        raise InputError(f"--out is {out}, which is a file. Name a folder.")
    chosen = config_from(settings, "the settings")
    book = None
    if chosen.task == "blocks":
        refuse_furniture_flags(rules=rules)
    else:
        options = RoomOptions(room=settings.get("room"), rules=rules, catalog=chosen.catalog)
        book = (options.following(out) if resume else options).rule_book(chosen.room)
        # A catalog file is in the rule book by now.
        chosen = replace(chosen, catalog=catalog_choice(chosen.catalog)[0] or stored.get("catalog", "thor"))

    import agents
    from agents._policies import LATEST, read_checkpoint

    steps_before = read_checkpoint(out / LATEST).steps if resume and (out / LATEST).exists() else 0
    with progress_bar("training", chosen.settings()["steps"], log=True) as update:
        try:
            agents.train(
                chosen,
                out,
                rules=book,
                resume=resume,
                overwrite=overwrite,
                on_progress=lambda row: update(row.steps, f"success {row.success_rate:.1%}"),
            )
        except KeyboardInterrupt:
            say(f"Stopped. Go on with: rlss train --resume --out {out}")
            return INTERRUPTED
    if steps_before >= chosen.settings()["steps"]:
        report(f"{out} has had its {steps_before:,} steps. Raise --steps to train it further.")
    else:
        report(f"Trained {one(book.room_type if book else chosen.task)} agent in {out}.")
    return DONE
