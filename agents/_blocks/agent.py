"""A policy for the blocks task, found by name or by path."""

import hashlib
from pathlib import Path

from agents._policies import BASELINES, Checkpoint, Policy, built_in_name, check_task, checked_network, read_checkpoint
from rlss_env._blocks import ACTIONS, MOST_OF_A_KIND, BlocksTask
from substructures._files import InputError, suggest

PRETRAINED = Path(__file__).parent / "pretrained.safetensors"
# A hash of what defines the network's inputs and outputs. A checkpoint must have the same one.
FINGERPRINT = hashlib.sha256(repr((ACTIONS, MOST_OF_A_KIND)).encode()).hexdigest()[:16]


def check_checkpoint(checkpoint: Checkpoint, path: object) -> None:
    check_task(checkpoint, "blocks", path)
    if checkpoint.rule_book != FINGERPRINT:
        raise InputError(f"{path} was trained on other blocks or limits than this RLSS has. Train again.")


def load_builder(agent: str | Path | Policy, temperature: float = 1.0) -> Policy:
    """`agent` is `pretrained`, a baseline's name, a run's folder, a checkpoint, or a policy of your own."""
    if callable(agent):
        return agent
    name = built_in_name(agent)
    if name in BASELINES:
        return BASELINES[name]
    path = PRETRAINED if name == "pretrained" else Path(agent)
    if not path.exists():
        remedy = suggest(str(agent), ("pretrained", *BASELINES))
        raise InputError(f"{agent}: no such run, checkpoint or built-in agent for blocks. {remedy}")
    checkpoint = read_checkpoint(path)
    check_checkpoint(checkpoint, agent)
    return checked_network(checkpoint, None, temperature, BlocksTask().observation_space(), len(ACTIONS), path)
