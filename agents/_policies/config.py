"""Every setting of a training run."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from agents._policies.tasks import DEFAULT_TASK, EVERY, TASKS, TaskRow, foreign_to, refuse_foreign, row_of
from rewards._goals import GOALS
from substructures._catalogs import CATALOGS
from substructures._files import InputError, canonical, convert, read_toml, respelt, suggest

_DEFAULTS: dict[str, dict[str, Any]] = {
    "ppo": {"envs": 256, "batch_size": 1024, "learning_rate": 2e-3, "max_grad_norm": 0.5},
    "dqn": {"envs": 64, "batch_size": 256, "learning_rate": 1.5e-3, "max_grad_norm": 10.0},
}
# These have Stable-Baselines3's names. A run stores one only if it is not at its default, so that the releases that
# lack them can read a run that does not use them.
_TUNING: dict[str, dict[str, Any]] = {
    "ppo": {"gae_lambda": 0.95, "clip_range": 0.2, "vf_coef": 0.5, "target_kl": None},
    "dqn": {"target_update_interval": 4096, "learning_starts": 4096, "train_freq": 1, "gradient_steps": 1}
    | {"exploration_final_eps": 0.03, "tau": 1.0},
}
_TUNED = ("max_grad_norm", *_TUNING["ppo"], *_TUNING["dqn"])
# The settings that only one algorithm has. A run stores these five whatever its algorithm.
_ALGO_OF = {"rollout_steps": "ppo", "epochs": "ppo", "entropy": "ppo", "buffer_size": "dqn", "exploration": "dqn"}
_ALGO_OF |= {name: algo for algo, names in _TUNING.items() for name in names}
# A trained agent has less to learn.
_STEPS_FROM_A_START = 400_000
_PATIENCE = 80_000
# A step with poses takes some 40 kB.
_MOST_STEPS_WITH_POSES = 40_000
_RANGES = {
    "seed": (0, 2**32 - 1), "steps": (1, 10**12), "envs": (1, 8192), "batch_size": (2, 2**20),
    "learning_rate": (1e-12, 1), "discount": (0, 1), "rollout_steps": (2, 8192), "epochs": (1, 1000),
    "entropy": (0, 100), "buffer_size": (1000, 10**7), "exploration": (1e-6, 1), "width": (1, 4096),
    "gae_lambda": (0, 1), "patience": (0, 10**12), "threads": (1, 1024), "clip_range": (1e-6, 100),
    "vf_coef": (0, 1000), "max_grad_norm": (1e-6, 10**9), "target_kl": (1e-9, 1000), "train_freq": (1, 8192),
    "target_update_interval": (1, 10**12), "learning_starts": (0, 10**12), "gradient_steps": (1, 10**6),
    "exploration_final_eps": (0, 1), "tau": (1e-9, 1), "imitation": (0, 10**12),
}  # fmt: skip
# These limits keep memory to some gigabytes. A stored step takes about 1 kB, or 14 kB with its grids.
_MOST_STEPS_HELD = {"mlp": 10**7, "cnn": 10**6}
_MOST_ACTIVATIONS = 2**28


class _OfTheTask(str):
    """A default that the task's own replaces."""


@dataclass(frozen=True, kw_only=True)
class TrainConfig:
    """The settings of a training run. None stands for the default of the algorithm or the task.

    Attributes:
        task: `furniture`, `design` (choose what goes where), `fit` (get a list of pieces into a tight room),
            `blocks` (Science Birds levels), or `pointnav` and `objectnav` (steer a robot).
        room: The room type. For `design` the default is `all`, as it is for `catalog`.
        edition: The edition of the built-in rule books. By default a resumed run keeps its own. Otherwise it is
            the newest for `rlss train`, and 0 in Python and in a config file.
        algo: MaskablePPO, or DQN with masks and double-Q targets.
        policy: `mlp` reads the vector. `cnn` reads the top-down grid too, and is slow without a GPU.
        actions: Whether one action places a `substructure`, a single `object`, or a substructure in a chosen `pose`.
        catalog: `real` (our own furniture), `thor`, `full` (which adds boxes to `thor`), or a catalog file.
        likeness: The bonus for resembling people's rooms. `wishes` draws target counts for each episode, `prior`
            pays the average of that bonus, and `none` pays nothing.
        seed: The same seed gives the same agent on the same machine.
        steps: The most environment steps. By default 500,000 for DQN, and for PPO 700,000, or 1,000,000 on `design`,
            1,500,000 on `fit`, 4,000,000 on `pointnav` and 10,000,000 on `objectnav`. From a `start`, 400,000.
        device: Where the network trains. `auto` takes a GPU for `cnn` or a `width` from 1,024, and CUDA for `design`.
        envs: Rooms or robots stepped together. By default 256 for PPO and 64 for DQN.
        width: Units in each of the two hidden layers. A network that scores poses has half as many,
            and one that navigates a quarter for each heading.
        batch_size: Steps in a gradient update. By default 1,024 for PPO and 256 for DQN.
        learning_rate: At the start; it falls to a tenth. By default 0.002 for PPO, 0.0015 for DQN, and 0.001 on
            `design`. In navigation it is 0.003.
        discount: The discount factor. By default 0.98, or 0.95 for blocks, 0.99 for `fit` and navigation, and 1 for
            `design`, where DQN has 0.9.
        rollout_steps: PPO: steps of each room between updates.
        epochs: PPO: passes over each rollout.
        entropy: PPO: the weight of the entropy bonus. By default 0.02, or 0.06 for blocks, 0.01 for `fit` and
            navigation, and 0.015 for `design`.
        buffer_size: DQN: steps that the replay buffer holds. With poses it holds at most 40,000.
        exploration: DQN: the share of the run over which the rate of random actions falls.
        grade: `fit`: how hard the instances are.
        patience: Stop when this many steps have raised the mean return by less than 1 %. 0 never stops early. The
            default is 80,000, but 0 if you give `steps` or the agent chooses poses or navigates.
        threads: How many threads step the rooms. The agent is the same with any number, so a run does not store it.
        goal: `design`: a goal's name, its TOML file, or `all` for the built-in goals and random mixtures of them.
        start: `design`: the agent to start from, as `pretrained` or a run of the same algorithm. `none` starts from
            nothing, which is the default unless you give PPO a score of your own.
        gae_lambda: PPO: the λ of its estimate of the advantage. By default 0.95, or 0.85 for `design`.
        clip_range: PPO: how far an update may take the ratio of an action's probabilities from 1. By default 0.2.
        vf_coef: PPO: the weight of the value's loss. By default 0.5.
        target_kl: PPO: an update stops once the policy's KL divergence is 1.5 times this. By default it never does.
        max_grad_norm: The limit on the gradient's norm. By default 0.5 for PPO and 10 for DQN.
        target_update_interval: DQN: environment steps between updates of the target network. By default 4,096,
            or 512 for `design`.
        tau: DQN: the share of the way that such an update goes. By default 1, which is a copy.
        learning_starts: DQN: environment steps of random actions before the first update. By default 4,096.
        train_freq: DQN: steps of each room between updates. By default 1.
        gradient_steps: DQN: gradient steps in each update. By default 1.
        exploration_final_eps: DQN: the rate of random actions once it has fallen. By default 0.03.
        houses: Navigation: how many houses to generate, or a file or a folder of houses.
        sensors: Navigation: what the agent senses besides its goal.
        imitation: Navigation: for how many of the steps it imitates the shortest path, before PPO. By default a fifth.

    Raises:
        InputError: A setting is out of range, does not apply to the task, or would need too much memory.
    """

    task: str = DEFAULT_TASK
    room: str = _OfTheTask("bedroom")
    edition: int | None = None
    algo: Literal["ppo", "dqn"] = "ppo"
    policy: Literal["mlp", "cnn"] = "mlp"
    actions: Literal["substructure", "object", "pose"] = "substructure"
    catalog: str = _OfTheTask("thor")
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
    goal: str = "everyday"
    start: str | None = None
    gae_lambda: float | None = None
    clip_range: float | None = None
    vf_coef: float | None = None
    target_kl: float | None = None
    max_grad_norm: float | None = None
    target_update_interval: int | None = None
    tau: float | None = None
    learning_starts: int | None = None
    train_freq: int | None = None
    gradient_steps: int | None = None
    exploration_final_eps: float | None = None
    houses: int | str = 1000
    sensors: Literal["scan", "none"] = "scan"
    imitation: int | None = None

    def __post_init__(self) -> None:
        for name, value in self._row.rooms.items():
            if isinstance(getattr(self, name), _OfTheTask):
                object.__setattr__(self, name, value)
        changed = (name for name, value in vars(self).items() if value != getattr(TrainConfig, name, value))
        refuse_foreign(self.task, changed, "The setting ")
        if self.algo in _DEFAULTS and self.algo not in self._row.steps:
            raise InputError(f"The task {self.task} trains with PPO only. Leave --algo out.")
        if isinstance(self.houses, Path):
            object.__setattr__(self, "houses", str(self.houses))
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not low <= value <= high:
                raise InputError(f"The setting {name} is {value}. Give a value from {low:g} to {high:,}.")
        self._check_memory()

    def _check_memory(self) -> None:
        own = {name: value for name, value in dataclasses.asdict(self).items() if value is not None}
        given = _DEFAULTS.get(self.algo, _DEFAULTS["ppo"]) | own
        most = _MOST_STEPS_HELD.get(self.policy, _MOST_STEPS_HELD["mlp"])
        most = 4 * _MOST_STEPS_WITH_POSES if self._is_large and self.algo == "ppo" else most
        held = ("buffer_size",) if self.algo == "dqn" else ("envs", "rollout_steps")
        for names, limit in ((held, most), (("batch_size", "width"), _MOST_ACTIVATIONS)):
            if (size := math.prod(given[name] for name in names)) > limit:
                raise InputError(f"{' times '.join(names)} is {size:,}, and the limit is {limit:,}. Give less.")

    def settings(self) -> dict[str, Any]:
        """Return the settings that apply to the task, with defaults in place of None, as a run stores them."""
        defaults = _defaults(self)
        patience = _PATIENCE * (self.steps is None and not self._is_large) if self.patience is None else self.patience
        # A file without these keys means these values.
        implied = {"task": self.task == DEFAULT_TASK, "edition": not self.edition, "patience": not patience}
        implied |= {"goal": self._row.has_one_book, "start": not self.start}
        implied |= {name: getattr(self, name) in (None, defaults[name]) for name in _TUNED}
        left_out = {"threads", *foreign_to(self.task), *filter(implied.get, implied)}
        given = {name: value for name, value in dataclasses.asdict(self).items() if name not in left_out}
        defaults["patience"] = patience
        return {name: defaults[name] if value is None else value for name, value in given.items()}

    @property
    def has_poses(self) -> bool:
        """Whether the agent chooses each pose."""
        return self._row.has_poses or self.actions == "pose"

    @property
    def subject(self) -> str:
        """What the agent learns: a room type, or else the name of the task."""
        return self.room if self._row.has_one_book else self.task

    @property
    def _row(self) -> TaskRow:
        return row_of(self.task)

    @property
    def _is_large(self) -> bool:
        """Whether a stored step takes much memory. Such an agent also gains too slowly to be stopped early."""
        return self.has_poses or self._row.network == "recurrent"


def starts_trained(config: TrainConfig) -> bool:
    return config.start is not None and canonical(config.start) != "none"


def _defaults(config: TrainConfig) -> dict[str, Any]:
    row = TASKS[config.task]
    steps = _STEPS_FROM_A_START if starts_trained(config) else row.steps[config.algo]
    of_task = {**row.training, **(row.for_dqn if config.algo == "dqn" else {})}
    return {
        **_DEFAULTS[config.algo],
        **_TUNING["ppo"],
        **_TUNING["dqn"],
        **of_task,
        "steps": steps,
        "imitation": (config.steps or steps) // 5 if "imitation" in row.takes else None,
    }


def in_effect(config: TrainConfig) -> dict[str, Any]:
    """The settings that a run stores, and the values of those that it leaves out."""
    return _defaults(config) | {"edition": 0, "start": None} | config.settings()


def refuse_other_algo(config: TrainConfig, flags: Iterable[str] = ()) -> None:
    """Refuse to change a setting of the other algorithm. One that every run stores is refused only as a flag."""
    usual, settings, flags = in_effect(TrainConfig(task=config.task)), in_effect(config), list(flags)
    for name in (*flags, *_TUNED):
        if (algo := _ALGO_OF.get(name, config.algo)) != config.algo and settings[name] != usual[name]:
            said = f"--{name.replace('_', '-')}" if name in flags else f"The setting {name}"
            raise InputError(f"{said} is for {algo}. Leave it out, or pass --algo {algo}.")


def replay_size(config: TrainConfig) -> int:
    return min(config.buffer_size, _MOST_STEPS_WITH_POSES) if config.has_poses else config.buffer_size


def config_from(settings: dict[str, Any], source: object) -> TrainConfig:
    known = [field.name for field in dataclasses.fields(TrainConfig)]
    for name in settings.keys() - set(known):
        raise InputError(f"{source}: the key {name[:60]!r} is unknown. {suggest(name, known)}")
    refuse_foreign(settings.get("task", DEFAULT_TASK), settings, "The setting ")
    return convert(settings, TrainConfig, source)


def read_settings(path: Path, task: str | None = None, is_resumed: bool = False) -> dict[str, Any]:
    """The settings that a TOML file gives, checked. `task` is for a file that names none.

    A file that it names is looked for beside it. A resumed run's settings stay as they were stored.
    """
    names = {"catalog": (EVERY, *CATALOGS), "goal": (EVERY, *GOALS), "start": ("pretrained", "none"), "houses": ()}
    settings = ({"task": task} if task else {}) | respelt(read_toml(path), verbatim=names)
    for key in () if is_resumed else names:
        if isinstance(value := settings.get(key), str) and canonical(value) not in names[key]:
            # A run stores its `start` and `houses` as they were typed, which is from the working folder.
            is_as_typed = key in ("start", "houses") and not (path.parent / value).exists()
            settings[key] = value if is_as_typed else str(path.parent / value)
    if (version := convert(settings.pop("version", 1), int, path, "version")) != 1:
        raise InputError(f"{path}: version {version!r} is not one that this RLSS reads. Upgrade RLSS.")
    config = config_from(settings, path)
    return {name: getattr(config, name) for name in settings}
