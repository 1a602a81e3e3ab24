"""A checkpoint: one safetensors file with JSON in its header. Nothing in it is pickled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import msgspec
import numpy as np
import safetensors
import safetensors.numpy

from agents._policies.config import TrainConfig, config_from
from agents._policies.tasks import DEFAULT_TASK, TASKS
from rlss_env._mdp import ObservationMode, Task
from substructures import InputError, RuleBook, load_rule_book, read_rule_book, room_types
from substructures._catalogs import CATALOGS, Split
from substructures._files import write_atomically
from substructures._rules import members

VERSION = 1
BEST, LATEST = "best.safetensors", "latest.safetensors"
# Not `rules.toml`, which may be the user's own file in the same folder.
KEPT_RULES, KEPT_GOAL = "trained-rules.toml", "trained-goal.toml"
# It follows the fingerprint of a run that was trained with a score of the user's.
SCORED = "+score"
# It is in the name of each tensor of a network of the user's.
OWN = "features_extractor.own."
# From a batch of observations to a score for each action, and a value.
Forward = Callable[[Any], tuple[np.ndarray, np.ndarray]]
_LARGEST, _LARGEST_HEADER = 2**30, 2**20
# Trained weights are near 1. Weights of this size would overflow within a few layers.
_LARGEST_WEIGHT = 1e9


class _Header(msgspec.Struct):
    version: int
    settings: dict[str, Any]
    rule_book: str
    steps: Annotated[int, msgspec.Meta(ge=0, le=10**13)]
    mean_return: float
    checksum: str = ""


class _Versioned(msgspec.Struct):
    version: int


class Checkpoint(NamedTuple):
    """`rule_book` is a fingerprint. `mean_return` is that of the last episodes of training.

    `forward` runs a network of the user's. No file holds it: `load_policy` makes it from the user's code.
    """

    config: TrainConfig
    rule_book: str
    steps: int
    mean_return: float
    tensors: dict[str, np.ndarray]
    forward: Forward | None = None

    @property
    def has_own_network(self) -> bool:
        return any(OWN in name for name in self.tensors)

    @property
    def edition(self) -> int:
        return TASKS[self.config.task].edition or self.config.edition or 0

    @property
    def catalog(self) -> str | None:
        """None if it was trained with all of them, or with a file that it does not keep."""
        return self.config.catalog if self.config.catalog in CATALOGS else None


def fingerprint(rules: RuleBook) -> str:
    """A hash of what defines a network's inputs and outputs. Poses, links and thresholds are not part of it."""
    actions = [(name, entry.anchor, members(entry)) for name, entry in rules.substructures.items()]
    meaning = (rules.room_type, list(rules.maximum.items()), rules.important, actions)
    return hashlib.sha256(msgspec.json.encode(meaning)).hexdigest()[:16]


def kept_rules(run: str | Path) -> Path | None:
    """The rule book that a run keeps, if any. `run` is its folder, or a checkpoint in it."""
    run = Path(run)
    path = (run.parent if run.name in (BEST, LATEST) else run) / KEPT_RULES
    return path if path.is_file() else None


def built_in_rules(room_type: str, edition: int) -> RuleBook | None:
    return load_rule_book(room_type, edition=edition) if room_type in room_types(edition=edition) else None


def trained_rules(checkpoint: Checkpoint, run: Path) -> RuleBook | None:
    """The built-in rule book that has the checkpoint's edition and fingerprint, or else the one that its run keeps."""
    book = built_in_rules(checkpoint.config.room, checkpoint.edition)
    if book and fingerprint(book) == checkpoint.rule_book:
        return book
    return read_rule_book(kept) if (kept := kept_rules(run)) else None


def task_of(config: TrainConfig, rules: RuleBook, catalog: str | None = None, split: Split | None = None) -> Task:
    observation: ObservationMode = "grid" if config.policy == "cnn" else "vector"
    return Task(rules, actions=config.actions, observation=observation, catalog=catalog or config.catalog, split=split)


def _checksum(header: _Header, tensors: dict[str, np.ndarray]) -> str:
    digest = hashlib.sha256(msgspec.json.encode(msgspec.structs.replace(header, checksum="")))
    for name, tensor in sorted(tensors.items()):
        digest.update(f"{name} {tensor.dtype} {tensor.shape}".encode() + tensor.tobytes())
    return digest.hexdigest()


def write_checkpoint(checkpoint: Checkpoint, path: Path) -> None:
    config, rule_book, steps, mean_return, tensors, _ = checkpoint
    header = _Header(VERSION, config.settings(), rule_book, steps, mean_return)
    header.checksum = _checksum(header, tensors)
    write_atomically(path, safetensors.numpy.save(tensors, {"rlss": msgspec.json.encode(header).decode()}))


def read_checkpoint(path: Path) -> Checkpoint:
    """`path` is a checkpoint, or a run's folder for its best one."""
    path = path / BEST if path.is_dir() else path
    if not path.is_file():
        raise InputError(f"{path}: no such checkpoint. Name a folder that `rlss train` wrote, or a file in it.")
    if path.suffix.lower() == ".zip":
        raise InputError(
            f"{path}: SB3's own saves hold pickles, and are not read. "
            "Load it yourself, and pass `agents.load_agent` a policy that calls it."
        )
    if path.stat().st_size > _LARGEST:
        raise InputError(f"{path}: larger than {_LARGEST >> 30} GiB, which no checkpoint is. Name another file.")
    try:
        header, tensors = _contents(path)
    except (safetensors.SafetensorError, msgspec.DecodeError, RecursionError, TypeError, OSError) as error:
        raise damaged(path, f"it cannot be read ({str(error)[:100]})") from None
    if header.checksum != _checksum(header, tensors):
        raise damaged(path, "its checksum is wrong")
    for name, tensor in tensors.items():
        # The optimizer's counts and squares have no such bound.
        bound = np.inf if name.startswith("optimizer.") else _LARGEST_WEIGHT
        if not (np.abs(tensor) < bound).all() or (name.endswith((".step", ".exp_avg_sq")) and (tensor < 0).any()):
            raise damaged(path, f"its tensor {name[:60]!r} holds numbers that no training gives")
    return Checkpoint(config_from(header.settings, path), header.rule_book, header.steps, header.mean_return, tensors)


def _contents(path: Path) -> tuple[_Header, dict[str, np.ndarray]]:
    """The header is checked first, so that another program's large file is not read at all."""
    with path.open("rb") as raw:
        if int.from_bytes(raw.read(8), "little") > _LARGEST_HEADER:
            raise damaged(path, "it cannot be read (it begins with no header of a likely size)")
    with safetensors.safe_open(path, "numpy") as file:
        text, names = (file.metadata() or {}).get("rlss", ""), list(file.keys())
        version = msgspec.json.decode(text, type=_Versioned).version
        if version > VERSION:
            raise InputError(f"{path}: this checkpoint has version {version}, from a newer RLSS. Upgrade RLSS.")
        header = msgspec.json.decode(text, type=_Header)
        if any(file.get_slice(name).get_dtype() != "F32" for name in names):
            raise damaged(path, "its tensors are not all of 32-bit floats")
        return header, {name: file.get_tensor(name) for name in names}


def damaged(path: object, reason: str) -> InputError:
    return InputError(f"{path}: damaged, or not an RLSS checkpoint: {reason}. Use the run's other one, or train again.")


def check_task(checkpoint: Checkpoint, task: str, path: object, fingerprint: str | None = None) -> None:
    trained = checkpoint.config
    if trained.task != task:
        raise InputError(
            f"{path} was trained for {trained.subject}, not {task}. "
            f"Use it with --task {trained.task}, in `rlss generate`, `evaluate` or `watch`."
        )
    if fingerprint and fingerprint.removesuffix(SCORED) != checkpoint.rule_book.removesuffix(SCORED):
        raise InputError(f"{path} was trained on other actions or observations than this RLSS has. Train again.")


def check_network(checkpoint: Checkpoint, is_given: bool, path: object, function: str = "load_policy") -> None:
    """A network of the user's must be given for exactly the checkpoints that were trained with one."""
    if checkpoint.has_own_network and not is_given:
        raise InputError(
            f"{path} was trained with a network of your own, and a checkpoint holds no code. "
            f"Use it from Python, and pass the same `network=` to `agents.{function}`."
        )
    if is_given and not checkpoint.has_own_network:
        raise InputError(f"{path} was trained with RLSS's own network. Leave `network` out, or name another run.")


def forward_of(checkpoint: Checkpoint, path: object) -> Forward | None:
    """None if the network is a built-in one."""
    check_network(checkpoint, checkpoint.forward is not None, path)
    return checkpoint.forward


def check_rule_book(checkpoint: Checkpoint, rules: RuleBook, path: object) -> None:
    check_task(checkpoint, DEFAULT_TASK, path)
    trained = checkpoint.config.room
    if trained != rules.room_type:
        raise InputError(f"{path} was trained for {trained}, not {rules.room_type}. Pass --room {trained}.")
    if checkpoint.rule_book != fingerprint(rules):
        remedy = "that one with --rules" if checkpoint.edition == rules.edition else f"--edition {checkpoint.edition}"
        raise InputError(
            f"{path} was trained on another {trained} rule book: the categories, maxima or substructures differ. "
            f"Pass {remedy}, or train again."
        )
