"""Training an agent on any task, from a config or from layered settings."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import msgspec

from agents._pipelines.options import AgentOptions, rule_book_for, with_kept_rules
from agents._pipelines.tasks.orders import hook
from agents._policies import (
    DESIGN_EDITION,
    DESIGNER,
    EVERY,
    KEPT_GOAL,
    LATEST,
    SCORED,
    TASKS,
    Checkpoint,
    TrainConfig,
    check_network,
    checkpoint_for,
    config_from,
    kept_rules,
    read_checkpoint,
    read_settings,
    refuse_foreign,
    refuse_other_algo,
    starts_trained,
)
from agents._training import CONFIG, Progress, run_files
from rewards import TERMS, Goal, load_goal
from rewards._goals import GOALS
from rewards._layouts import Score, load_score
from rlss_env._pipelines import catalog_choice, guarded
from substructures import InputError, RuleBook, load_rule_book, read_rule_book
from substructures._catalogs import REAL
from substructures._files import canonical, check_not_inputs, unprotected
from substructures._rules import check_edition

if TYPE_CHECKING:
    from agents._training import Network


@guarded
def train(
    config: TrainConfig,
    out: str | Path,
    *,
    rules: RuleBook | None = None,
    score: Score | str | Path | None = None,
    network: "Network | None" = None,
    resume: bool = False,
    overwrite: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
) -> None:
    """Train an agent, and write its checkpoints, settings, log and learning curve to a folder.

    Args:
        config: The settings. Its `room` and `edition` choose the built-in rule book, which is edition 0 by default.
        out: The run's folder. Pass it to `load_agent` afterwards.
        rules: A rule book to use in place of the built-in one. The run keeps a copy.
        score: For `design`, a function of `rewards.Layouts` to add to the reward, or a Python file that defines one
            named `score`. The run does not keep it, so give it again when you resume.
        network: A function of the observation space and the number of actions that returns a `torch.nn.Module`. That
            takes a batch of observations as float tensors, and returns scores of shape (rows, actions) and values of
            shape (rows,). The scores are PPO's logits, and DQN adds the value to them. RLSS applies the mask.
            The run keeps only the weights, so give it again when you resume, and to `load_policy`.
        resume: Continue from the latest checkpoint in `out`. Only `steps`, `patience`, `device` and `threads` may
            differ from its settings.
        overwrite: Replace a run that is already in `out`.
        on_progress: Called with each new row of the log: a named tuple of `steps`, `seconds`, `episodes`,
            `success_rate`, `mean_return` and `mean_length`.

    Raises:
        InputError: The settings are invalid or differ from a resumed run's, or `out` holds a run and neither
            `resume` nor `overwrite` is set.
        KeyboardInterrupt: Ctrl-C was pressed. A checkpoint is saved first.
    """
    out, row = Path(out), TASKS[config.task]
    refuse_foreign(config.task, ["rules"] if rules else [], "The argument ")
    refuse_other_algo(config)
    if network is not None and row.network == "recurrent":
        raise InputError(f"The task {config.task} takes no `network`. Train your own on its environment instead.")
    if network is not None and config.width != TrainConfig.width:
        raise InputError("The setting width is for the built-in networks. Leave it out, or leave `network` out.")
    judged: dict[str, Any] = {}
    if row.has_one_book:
        config, rules = _choose_rules(config, rules, out, resume)
        if score or config.goal != TrainConfig.goal:
            raise InputError("Only the task design trains with a goal or a score. Pass --task design, or leave it out.")
    elif "goal" in row.takes:
        config, judged["goal"] = _choose_goal(config, out, resume)
        config, rules = _choose_rooms(_with_start(config, bool(score) and network is None), rules, out, resume)
        judged["score"] = load_score(score)
    elif score:
        refuse_foreign(config.task, ["score"], "The argument ")
    if "imitation" in row.takes and config.imitation is None and resume and (out / LATEST).exists():
        # Its default is a share of the steps, and a run that is made longer must not go back to imitating.
        with unprotected():
            config = replace(config, imitation=read_checkpoint(out / LATEST).config.imitation)
    env, fingerprint = hook(config.task, "training")(config, rules, **judged)
    first = None if resume and (out / LATEST).exists() else _first_weights(config, fingerprint, network is not None)

    from agents._training import learn

    check_not_inputs(run_files(out, with_rules=not resume))
    # From here on the run reads only its own log and checkpoints, to go on with them.
    with unprotected():
        fingerprint += SCORED * bool(score)
        learn(config, out, rules, env, fingerprint, resume, overwrite, on_progress, first, judged.get("goal"), network)


def _choose_goal(config: TrainConfig, out: Path, resume: bool) -> tuple[TrainConfig, Goal | None]:
    """The goal, which is None for all of them. The run keeps a copy of a goal file, and its settings name that."""
    if (name := canonical(config.goal)) in (EVERY, *GOALS):
        return replace(config, goal=name), None if name == EVERY else load_goal(name)
    if resume and config.goal == KEPT_GOAL:
        with unprotected():
            return config, load_goal(out / KEPT_GOAL)
    goal = load_goal(config.goal)
    if resume and (out / LATEST).exists() and (out / KEPT_GOAL).exists():
        with unprotected():
            if not _is_same(goal, load_goal(out / KEPT_GOAL)):
                raise InputError(f"{out} was trained with another goal. Leave --goal out, or train into another --out.")
    return replace(config, goal=KEPT_GOAL), goal


def _is_same(goal: Goal, kept: Goal) -> bool:
    """The kept copy has a weight for every term."""
    return msgspec.structs.replace(goal, name=kept.name, weights=dict.fromkeys(TERMS, 0.0) | goal.weights) == kept


def _with_start(config: TrainConfig, has_score: bool) -> TrainConfig:
    is_implied = has_score and config.start is None and config.algo == "ppo"
    return replace(config, start="pretrained") if is_implied else config


def _catalog_of(config: TrainConfig, rules: RuleBook | None) -> tuple[str | None, Path | None]:
    """As `catalog_choice`, and `all` is a name for a task that trains on all catalogs."""
    is_every = canonical(config.catalog) == EVERY == TASKS[config.task].rooms["catalog"]
    name, own = (EVERY, None) if is_every else catalog_choice(config.catalog)
    if rules and own:
        raise InputError("Give the catalog file to `read_rule_book(path, catalog)`, and not to the config.")
    return name, own


def _choose_rooms(
    config: TrainConfig, rules: RuleBook | None, out: Path, resume: bool
) -> tuple[TrainConfig, RuleBook | None]:
    """For Design. A run on one room type keeps its rule book, which then holds the categories of a catalog file."""
    with unprotected():
        kept = read_rule_book(path) if resume and (path := kept_rules(out)) else None
    name, own = _catalog_of(config, rules)
    if own and (room := canonical(config.room)) != EVERY:
        rules, name = load_rule_book(room, own, edition=DESIGN_EDITION), REAL
    book = rules or kept
    room = book.room_type if book else canonical(config.room)
    if canonical(config.room) not in (EVERY, room):
        raise InputError(f"The rule book is for {room}, not {config.room}. Leave --room out.")
    return replace(config, room=room, catalog=name or str(Path(config.catalog).resolve())), book


def _first_weights(config: TrainConfig, fingerprint: str, has_network: bool) -> Checkpoint | None:
    if not starts_trained(config):
        return None
    first = checkpoint_for(config.task, fingerprint, str(config.start), DESIGNER, ["none"])
    check_network(first, has_network, config.start, "train")
    # DQN would read PPO's logits as action values, and unlearn the whole policy within some 30,000 steps.
    if (algo := first.config.algo) != config.algo:
        raise InputError(
            f"{config.start} was trained with {algo}, whose outputs mean something else to {config.algo}. "
            f"Pass --algo {algo}, or --start none."
        )
    if first.config.width != config.width:
        raise InputError(f"{config.start} has the width {first.config.width}. Pass that as --width, or --start none.")
    return first


def _choose_rules(config: TrainConfig, rules: RuleBook | None, out: Path, resume: bool) -> tuple[TrainConfig, RuleBook]:
    """The rule book to train on, and the config with that book's room type and edition."""
    catalog, own = _catalog_of(config, rules)
    kept, edition = kept_rules(out) if resume else None, config.edition
    if edition is None and resume and (out / LATEST).exists():
        edition = read_checkpoint(out / LATEST).edition
    book = rules or (read_rule_book(kept, own) if kept else load_rule_book(config.room, own, edition=edition or 0))
    check_edition(book, config.edition)
    return replace(config, room=book.room_type, edition=book.edition, catalog=catalog or "thor"), book


@guarded
def run_training(
    out: str | Path,
    settings: Mapping[str, Any] | None = None,
    *,
    config: str | Path | None = None,
    rules: str | Path | None = None,
    score: Score | str | Path | None = None,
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
        score: As for `train`.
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
    out, flags = Path(out), dict(settings or {})
    with unprotected():
        stored = read_settings(out / CONFIG, is_resumed=True) if resume and (out / CONFIG).exists() else {}
    given = (read_settings(Path(config), (stored | flags).get("task")) if config else {}) | flags
    if "steps" in given:
        stored.pop("patience", None)
    settings = stored | given
    if resume and not settings:
        raise InputError(f"{out} holds no run to resume. Check --out, or start one without --resume.")
    if out.is_file():
        raise InputError(f"--out is {out}, which is a file. Name a folder.")
    chosen, book = config_from(settings, "the settings"), None
    refuse_foreign(chosen.task, ["rules"] if rules else [])
    refuse_other_algo(chosen, [name for name, value in flags.items() if value != stored.get(name)])
    if TASKS[chosen.task].has_one_book:
        # A config file that names no edition means 0, so that old runs resume and repeat as they were trained.
        edition = settings.get("edition", 0 if (stored or config) and not rules else None)
        options = AgentOptions(room=settings.get("room"), rules=rules, catalog=chosen.catalog, edition=edition)
        book = rule_book_for(with_kept_rules(options, out) if resume else options, chosen.room)
        # The categories of a catalog file are in the rule book now, so the settings keep only a built-in name.
        catalog = catalog_choice(chosen.catalog)[0] or stored.get("catalog", "thor")
        chosen = replace(chosen, room=book.room_type, edition=book.edition, catalog=catalog)
    elif rules:
        name, own = _catalog_of(chosen, None)
        chosen, book = replace(chosen, catalog=name or REAL), read_rule_book(rules, own)
    chosen = _with_start(chosen, bool(score) and "start" in TASKS[chosen.task].takes)

    from agents._training import choose_device

    if on_device:
        on_device(choose_device(chosen))
    steps_before = read_checkpoint(out / LATEST).steps if resume and (out / LATEST).exists() else 0
    on_row = (lambda row: on_progress(row, chosen.settings()["steps"])) if on_progress else None
    train(chosen, out, rules=book, score=score, resume=resume, overwrite=overwrite, on_progress=on_row)
    return chosen, steps_before
