"""Every setting of a training run."""

import dataclasses
import math
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, get_args

from substructures._catalogs import CATALOGS
from substructures._files import InputError, canonical, convert, read_toml, respelt, suggest

TaskName = Literal["furniture", "blocks", "fit"]
_FOR_FURNITURE = ("room", "edition", "actions", "catalog", "likeness")
# The settings that do not apply to each task.
_NOT_FOR = {"furniture": ("grade",), "blocks": (*_FOR_FURNITURE, "policy", "grade"), "fit": _FOR_FURNITURE}
_DEFAULTS: dict[str, dict[str, Any]] = {
    "ppo": {"steps": 700_000, "envs": 256, "batch_size": 1024, "learning_rate": 2e-3},
    "dqn": {"steps": 500_000, "envs": 64, "batch_size": 256, "learning_rate": 1.5e-3},
}
_TASK_DEFAULTS: dict[str, dict[str, Any]] = {
    "furniture": {"discount": 0.98, "entropy": 0.02},
    # A lower discount favours closed structures over filler blocks. More entropy keeps more kinds of post in use.
    "blocks": {"discount": 0.95, "entropy": 0.06},
    "fit": {"discount": 0.99, "entropy": 0.01},
}
_PATIENCE = 80_000
_FIT_STEPS = {"ppo": 1_500_000, "dqn": 500_000}
# A step with poses takes some 40 kB.
_MOST_STEPS_WITH_POSES = 40_000
_RANGES = {
    "seed": (0, 2**32 - 1), "steps": (1, 10**12), "envs": (1, 8192), "batch_size": (2, 2**20),
    "learning_rate": (1e-12, 1), "discount": (0, 1), "rollout_steps": (2, 8192), "epochs": (1, 1000),
    "entropy": (0, 100), "buffer_size": (1000, 10**7), "exploration": (1e-6, 1), "width": (1, 4096),
    "patience": (0, 10**12), "threads": (1, 1024),
}  # fmt: skip
# These limits keep memory to some gigabytes. A stored step takes about 1 kB, or 14 kB with its grids.
_MOST_STEPS_HELD = {"mlp": 10**7, "cnn": 10**6}
_MOST_ACTIVATIONS = 2**28


@dataclass(frozen=True, kw_only=True)
class TrainConfig:
    """The settings of a training run. None stands for the default of the algorithm or the task.

    Attributes:
        task: `furniture`, `fit` (get a list of pieces into a tight room), or `blocks` (Science Birds levels).
        room: The room type.
        edition: The edition of the built-in rule books. By default a resumed run keeps its own. Otherwise it is
            the newest for `rlss train`, and 0 in Python and in a config file.
        algo: MaskablePPO, or DQN with masks and double-Q targets.
        policy: `mlp` reads the vector. `cnn` reads the top-down grid too, and is slow without a GPU.
        actions: Whether one action places a `substructure`, a single `object`, or a substructure in a chosen `pose`.
        catalog: `thor` places only what AI2-THOR has a model of, and `full` all. Or a catalog file.
        likeness: The bonus for resembling people's rooms. `wishes` draws target counts for each episode, `prior`
            pays the average of that bonus, and `none` pays nothing.
        seed: The same seed gives the same agent on the same machine.
        steps: The most environment steps. By default 700,000 for PPO, or 1,500,000 on `fit`, and 500,000 for DQN.
        device: Where the network trains. `auto` takes a GPU for `cnn` or a `width` from 1,024, and else the CPU.
        envs: Rooms stepped together. By default 256 for PPO and 64 for DQN.
        width: Units in each of the two hidden layers. A network that scores poses has half as many.
        batch_size: Steps in a gradient update. By default 1,024 for PPO and 256 for DQN.
        learning_rate: At the start; it falls to a tenth. By default 0.002 for PPO and 0.0015 for DQN.
        discount: The discount factor. By default 0.98, or 0.95 for blocks and 0.99 for `fit`.
        rollout_steps: PPO: steps of each room between updates.
        epochs: PPO: passes over each rollout.
        entropy: PPO: the weight of the entropy bonus. By default 0.02, or 0.06 for blocks and 0.01 for `fit`.
        buffer_size: DQN: steps that the replay buffer holds. With poses it holds at most 40,000.
        exploration: DQN: the share of the run over which the rate of random actions falls.
        grade: `fit`: how hard the instances are.
        patience: Stop when this many steps have raised the mean return by less than 1 %. 0 never stops early. The
            default is 80,000, but 0 if you give `steps` or the agent chooses poses.
        threads: How many threads step the rooms. The agent is the same with any number, so a run does not store it.

    Raises:
        InputError: A setting is out of range, does not apply to the task, or would need too much memory.
    """

    task: TaskName = "furniture"
    room: str = "bedroom"
    edition: int | None = None
    algo: Literal["ppo", "dqn"] = "ppo"
    policy: Literal["mlp", "cnn"] = "mlp"
    actions: Literal["substructure", "object", "pose"] = "substructure"
    catalog: str = "thor"
    likeness: Literal["wishes", "prior", "none"] = "wishes"
    seed: int = 0
    steps: int | None = None
    device: Literal["auto", "cpu", "cuda", "mps"] = "auto"
    envs: int | None = None
    width: int = 128
    batch_size: int | None = None
    learning_rate: float | None = None
    discount: float | None = None
    rollout_steps: int = 32
    epochs: int = 3
    entropy: float | None = None
    buffer_size: int = 150_000
    exploration: float = 0.4
    grade: Literal["easy", "medium", "hard"] = "medium"
    patience: int | None = None
    threads: int = 1

    def __post_init__(self) -> None:
        if self.task not in get_args(TaskName):
            raise InputError(f"The task {self.task!r} is unknown. {suggest(self.task, get_args(TaskName))}")
        _check_task(
            self.task, [name for name in _NOT_FOR[self.task] if getattr(self, name) != getattr(TrainConfig, name)]
        )
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not low <= value <= high:
                raise InputError(f"The setting {name} is {value}. Give a value from {low:g} to {high:,}.")
        self._check_memory()

    def _check_memory(self) -> None:
        given = _DEFAULTS.get(self.algo, _DEFAULTS["ppo"]) | {
            k: v for k, v in dataclasses.asdict(self).items() if v is not None
        }
        most = _MOST_STEPS_HELD.get(self.policy, _MOST_STEPS_HELD["mlp"])
        most = 4 * _MOST_STEPS_WITH_POSES if self.has_poses and self.algo == "ppo" else most
        held = ("buffer_size",) if self.algo == "dqn" else ("envs", "rollout_steps")
        for names, limit in ((held, most), (("batch_size", "width"), _MOST_ACTIVATIONS)):
            if (size := math.prod(given[name] for name in names)) > limit:
                raise InputError(f"{' times '.join(names)} is {size:,}, and the limit is {limit:,}. Give less.")

    def settings(self) -> dict[str, Any]:
        """Return the settings that apply to the task, with defaults in place of None, as a run stores them."""
        # The default task and edition 0 are left out, since a file without those keys means them.
        left_out = _NOT_FOR[self.task] + (
            () if self.task != "furniture" else ("task",) if self.edition else ("task", "edition")
        )
        patience = _PATIENCE * (self.steps is None and not self.has_poses) if self.patience is None else self.patience
        left_out += ("threads",) if patience else ("threads", "patience")
        given = {name: value for name, value in dataclasses.asdict(self).items() if name not in left_out}
        defaults = _DEFAULTS[self.algo] | _TASK_DEFAULTS[self.task] | {"patience": patience}
        defaults |= {"steps": _FIT_STEPS[self.algo]} if self.task == "fit" else {}
        return {name: defaults[name] if value is None else value for name, value in given.items()}

    @property
    def has_poses(self) -> bool:
        """Whether the agent chooses each pose."""
        return self.task == "fit" or self.actions == "pose"

    @property
    def subject(self) -> str:
        """What the agent learns: a room type, `fit` or `blocks`."""
        return self.room if self.task == "furniture" else self.task


def _check_task(task: object, given: Collection[str]) -> None:
    for name in (name for name in _NOT_FOR.get(str(task or "furniture"), ()) if name in given):
        owner = "fit" if name == "grade" else "furniture"
        raise InputError(
            f"The setting {name} is for {owner}, and the task is {task or 'furniture'}. Leave one of them out."
        )


def replay_size(config: TrainConfig) -> int:
    return min(config.buffer_size, _MOST_STEPS_WITH_POSES) if config.has_poses else config.buffer_size


def config_from(settings: dict[str, Any], source: object) -> TrainConfig:
    known = [field.name for field in dataclasses.fields(TrainConfig)]
    for name in settings.keys() - set(known):
        raise InputError(f"{source}: the key {name[:60]!r} is unknown. {suggest(name, known)}")
    _check_task(settings.get("task"), settings)
    return convert(settings, TrainConfig, source)


def read_settings(path: Path) -> dict[str, Any]:
    """The settings that a TOML file gives, checked. A catalog file is looked for beside it."""
    settings = respelt(read_toml(path), verbatim=("catalog",))
    if isinstance(catalog := settings.get("catalog"), str) and canonical(catalog) not in CATALOGS:
        settings["catalog"] = str(path.parent / catalog)
    if (version := convert(settings.pop("version", 1), int, path, "version")) != 1:
        raise InputError(f"{path}: version {version!r} is not one that this RLSS reads. Upgrade RLSS.")
    config = config_from(settings, path)
    return {name: getattr(config, name) for name in settings}
