"""SB3 models from a config, and their weights as plain arrays."""

from collections.abc import Collection
from typing import Any, cast

import numpy as np
import torch
from sb3_contrib import MaskablePPO
from stable_baselines3.common.base_class import BaseAlgorithm
from stable_baselines3.common.torch_layers import BaseFeaturesExtractor
from stable_baselines3.common.utils import LinearSchedule
from torch import nn

from agents._policies import TASKS, Checkpoint, TrainConfig, in_effect, replay_size
from agents._training.dqn import MaskedDoubleDQN
from agents._training.extractors import DesignScorer, GridAndVector, Head, PoseScorer
from agents._training.own_network import Network, OwnScorer, load_scorer
from agents._training.recurrent import RecurrentLearner
from agents._training.vec_env import TallyingVecEnv
from rlss_env._mdp import Spaces
from substructures import InputError

_OPTIMIZER = "optimizer"
_FINAL_RATE_SHARE = 0.1
# For a narrower MLP, copying each batch to a GPU costs more than it saves, and SB3 advises the CPU.
_WIDTH_FOR_GPU = 1024


def choose_device(config: TrainConfig, gpus: Collection[str] | None = None) -> str:
    """`gpus` are those to choose from, by default this machine's."""
    if gpus is None:
        gpus = ["cuda"] * torch.cuda.is_available() + ["mps"] * torch.backends.mps.is_available()
    if (name := config.device) == "auto":
        is_large = config.policy == "cnn" or config.width >= _WIDTH_FOR_GPU
        # Design's network takes two thirds of the time. Its many small operations suit MPS less than CUDA.
        paying = ("cuda", "mps") if is_large else ("cuda",) if TASKS[config.task].network == "design" else ()
        return next((device for device in paying if device in gpus), "cpu")
    if name not in (*gpus, "cpu"):
        raise InputError(f"--device {name}: this machine or this build of torch has no such device. Use --device cpu.")
    return name


def build_model(
    config: TrainConfig, task: Spaces, env: TallyingVecEnv, seed: int, steps_done: int, network: Network | None = None
) -> BaseAlgorithm:
    if TASKS[config.task].network == "recurrent":
        return cast(BaseAlgorithm, RecurrentLearner(config, env, seed, choose_device(config)))
    model = _algorithm(config, task, env, seed, steps_done, _architecture(config, task, network))
    policy: Any = model.policy
    if config.has_poses or network:
        if config.algo == "ppo":
            policy.action_net, policy.value_net = Head("scores"), Head("value")
        else:
            policy.q_net.q_net, policy.q_net_target.q_net = Head("sum"), Head("sum")
        trained = policy if config.algo == "ppo" else policy.q_net
        policy.optimizer = policy.optimizer_class(trained.parameters(), model.lr_schedule(1), **policy.optimizer_kwargs)
    return model


def _architecture(config: TrainConfig, task: Spaces, network: Network | None) -> dict[str, Any]:
    if not (config.has_poses or network):
        dense = {"net_arch": [config.width] * 2, "activation_fn": nn.ReLU}
        return dense | ({"features_extractor_class": GridAndVector} if config.policy == "cnn" else {})
    scorer: type[nn.Module]
    arguments: dict[str, Any] = {"width": -(-config.width // 2)}
    if network:
        scorer, arguments = OwnScorer, {"network": network, "actions": len(task.action_names)}
    elif TASKS[config.task].network == "design":
        scorer = DesignScorer
    else:
        scorer, arguments["kinds"] = PoseScorer, len({name.partition("/")[0] for name in task.action_names})
    whole: dict[str, Any] = {"net_arch": [], "features_extractor_class": scorer, "features_extractor_kwargs": arguments}
    return whole | ({"ortho_init": False} if config.algo == "ppo" else {})


def _algorithm(
    config: TrainConfig, task: Spaces, env: TallyingVecEnv, seed: int, steps_done: int, architecture: dict[str, Any]
) -> BaseAlgorithm:
    settings = in_effect(config)
    common: dict[str, Any] = {
        "policy": "MultiInputPolicy" if config.policy == "cnn" or config.has_poses else "MlpPolicy",
        "env": env,
        "policy_kwargs": architecture | {"optimizer_kwargs": {"eps": 1e-5, "fused": True}},
        "learning_rate": LinearSchedule(settings["learning_rate"], settings["learning_rate"] * _FINAL_RATE_SHARE, 1.0),
        "gamma": settings["discount"],
        "max_grad_norm": settings["max_grad_norm"],
        "seed": seed,
        "device": choose_device(config),
    }
    if config.algo == "ppo":
        return MaskablePPO(
            **common,
            **{name: settings[name] for name in ("gae_lambda", "clip_range", "vf_coef", "target_kl")},
            batch_size=min(settings["batch_size"], config.rollout_steps * env.num_envs),
            n_steps=config.rollout_steps,
            n_epochs=config.epochs,
            ent_coef=settings["entropy"],
        )
    named = ("batch_size", "target_update_interval", "tau", "train_freq", "gradient_steps", "exploration_final_eps")
    return MaskedDoubleDQN(
        **common,
        **{name: settings[name] for name in named},
        tiers=task.tier_columns,
        buffer_size=replay_size(config),
        learning_starts=steps_done + settings["learning_starts"],  # A resumed run has to fill its buffer again.
        exploration_fraction=config.exploration,
    )


def tensors_of(model: BaseAlgorithm) -> dict[str, np.ndarray]:
    """All are 32-bit floats, even a user's counts and flags."""
    tensors = dict(model.policy.state_dict())
    for index, state in model.policy.optimizer.state_dict()["state"].items():
        tensors |= {f"{_OPTIMIZER}.{index}.{name}": value for name, value in state.items()}
    return {name: tensor.detach().float().cpu().numpy().copy() for name, tensor in tensors.items()}


def start_from(model: BaseAlgorithm, first: Checkpoint) -> None:
    """Give every copy of the network in the model the checkpoint's weights."""
    for scorer in (each for each in model.policy.modules() if isinstance(each, BaseFeaturesExtractor)):
        load_scorer(scorer, first)


def restore(model: BaseAlgorithm, arrays: dict[str, np.ndarray]) -> None:
    tensors = {name: torch.tensor(array) for name, array in arrays.items()}
    model.policy.load_state_dict({name: x for name, x in tensors.items() if not name.startswith(_OPTIMIZER)})
    optimizer = model.policy.optimizer.state_dict()
    for name, tensor in tensors.items():
        if name.startswith(_OPTIMIZER):
            _, index, part = name.split(".")
            optimizer["state"].setdefault(int(index), {})[part] = tensor
    # Fused Adam checks no shapes, and writes past the end of a tensor that is too small.
    parameters = dict(enumerate(model.policy.optimizer.param_groups[0]["params"]))
    for number, state in optimizer["state"].items():
        shape = parameters[number].shape
        if {part: each.shape for part, each in state.items()} != {"step": (), "exp_avg": shape, "exp_avg_sq": shape}:
            raise ValueError(f"The optimizer's state {number} does not fit its parameter.")
    model.policy.optimizer.load_state_dict(optimizer)
