import csv
import dataclasses
import json
import signal
import subprocess
import sys
import time
from importlib.util import find_spec

import numpy as np
import pytest
import torch

from agents import TrainConfig, load_agent, train
from agents._policies.checkpoint import read_checkpoint, task_of
from agents._policies.episodes import room_keys
from agents._policies.likeness_bonus import LikenessBonus
from agents._policies.network import NetworkPolicy
from agents._training.models import build_model, choose_device, tensors_of
from agents._training.run import Progress, has_stalled
from agents._training.vec_env import TrainingVecEnv
from rlss_env import sample_outlines
from substructures import InputError, load_rule_book
from support import ROOT

SHORT = TrainConfig(steps=2048, envs=32, device="cpu")


def success_rate(agent):
    outlines = sample_outlines(agent.rules, 250, seed=1)
    return np.mean([episode.result == "success" for episode in agent.play(outlines, room_keys(outlines, 1))])


def logged_steps(run):
    return [int(row["steps"]) for row in csv.DictReader((run / "log.csv").read_text().splitlines())]


def model_of(config):
    rules = load_rule_book(config.room)
    task = task_of(config, rules)
    env = TrainingVecEnv(task, 8, LikenessBonus(rules, config.likeness))
    return build_model(config, task, env, 0, 0), env


@pytest.mark.parametrize("algo", ["ppo", "dqn"])
def test_it_learns(algo, tmp_path):
    train(TrainConfig(algo=algo, steps=50_000, envs=64, device="cpu"), tmp_path)
    assert (
        success_rate(load_agent("bedroom", tmp_path))
        > 0.92
        > 0.8
        > success_rate(load_agent("bedroom", "masked-random"))
    )


@pytest.mark.parametrize("algo", ["ppo", "dqn"])
@pytest.mark.parametrize("policy", ["mlp", "cnn"])
def test_the_numpy_network_is_the_torch_one(algo, policy):
    from agents._policies.checkpoint import Checkpoint

    config = TrainConfig(algo=algo, policy=policy, buffer_size=1000, device="cpu")
    model, env = model_of(config)
    inputs = env.reset()
    with torch.no_grad():
        tensors = model.policy.obs_to_tensor(inputs)[0]
        theirs = model.q_net(tensors) if algo == "dqn" else model.policy.get_distribution(tensors).distribution.logits
    ours = NetworkPolicy(Checkpoint(config, "", 0, 0.0, tensors_of(model)), load_rule_book("bedroom"), 1.0).outputs(
        inputs
    )
    assert ours - ours[:, :1] == pytest.approx((theirs - theirs[:, :1]).numpy(), abs=1e-5)


def test_dqn_never_takes_a_masked_action():
    """In warm-up, in exploration and in the greedy choice."""
    model, _ = model_of(TrainConfig(algo="dqn", buffer_size=8000, device="cpu"))
    model.learn(5000)
    buffer = model.replay_buffer
    masks = model._masks(buffer.observations[: buffer.pos])
    assert np.take_along_axis(masks, buffer.actions[: buffer.pos], axis=2).all()
    greedy = model.predict(buffer.observations[3], deterministic=True)[0]
    assert masks[3, np.arange(8), greedy].all()


def test_dqns_target_is_masked_and_double():
    model, env = model_of(TrainConfig(algo="dqn", buffer_size=1000, device="cpu", discount=0.5))
    following = torch.tensor(env.reset()[:1])
    first, second = np.flatnonzero(env.action_masks()[0])[:2]
    masked = np.flatnonzero(~env.action_masks()[0])[0]
    for network, values in ((model.q_net, (3, 2, 99)), (model.q_net_target, (10, 20, 99))):
        last = network.q_net[-1].requires_grad_(False)
        last.weight.zero_(), last.bias.zero_()
        last.bias[[first, second, masked]] = torch.tensor(values, dtype=torch.float32)
    assert model.targets(torch.ones(1, 1), following, torch.zeros(1, 1)).item() == 1 + 0.5 * 10


def test_a_runs_folder(tmp_path):
    train(dataclasses.replace(SHORT, policy="cnn"), tmp_path)
    names = {"best.safetensors", "latest.safetensors", "config.toml", "versions.json", "log.csv", "curve.png"}
    assert {path.name for path in tmp_path.iterdir()} == names | (
        {"tensorboard"} if find_spec("tensorboard") else set()
    )
    # PyPI's torch has its build, such as +cu128, in `__version__` alone.
    recorded = json.loads((tmp_path / "versions.json").read_text())["torch"]
    assert recorded in (str(torch.__version__), torch.__version__.partition("+")[0])
    assert logged_steps(tmp_path) == [2048]
    assert success_rate(load_agent("bedroom", tmp_path / "latest.safetensors")) > 0.3


def test_the_same_seed_gives_the_same_bytes(tmp_path):
    for name, seed in (("a", 0), ("b", 0), ("c", 1)):
        train(dataclasses.replace(SHORT, seed=seed), tmp_path / name)
    a, b, c = ((tmp_path / name / "latest.safetensors").read_bytes() for name in "abc")
    assert a == b != c


def test_a_run_is_never_overwritten_unasked(tmp_path):
    train(SHORT, tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    before = (tmp_path / "latest.safetensors").read_bytes()
    other = dataclasses.replace(SHORT, seed=1)
    with pytest.raises(InputError, match="holds a run already"):
        train(other, tmp_path)
    with pytest.raises(InputError, match="was trained with seed = 0"):
        train(other, tmp_path, resume=True)
    assert (tmp_path / "latest.safetensors").read_bytes() == before
    train(other, tmp_path, overwrite=True)
    assert read_checkpoint(tmp_path).config.seed == 1 and (tmp_path / "notes.txt").exists()


@pytest.mark.parametrize("algo", ["ppo", "dqn"])
def test_resuming_keeps_the_weights_and_the_optimizer(algo, tmp_path):
    config = dataclasses.replace(SHORT, algo=algo, steps=6144, learning_rate=1e-9, buffer_size=9000)
    train(config, tmp_path)
    before = read_checkpoint(tmp_path / "latest.safetensors").tensors
    train(dataclasses.replace(config, steps=12288), tmp_path, resume=True)
    after = read_checkpoint(tmp_path / "latest.safetensors").tensors
    assert all(np.allclose(after[name], before[name], atol=1e-5) for name in before if name.endswith("weight"))
    assert after["optimizer.0.step"] == 2 * before["optimizer.0.step"]
    assert logged_steps(tmp_path)[-1] == 12288


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("stop", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_stopped_run_goes_on(stop, code, tmp_path, rlss):
    command = [sys.executable, ROOT / "train.py", "--out", tmp_path, "--steps", "9999999", "--device", "cpu"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        deadline = time.monotonic() + 300
        while not (tmp_path / "latest.safetensors").exists() and process.poll() is None and time.monotonic() < deadline:
            time.sleep(0.05)
        time.sleep(0.5)
        process.send_signal(getattr(signal, stop))
        assert "Traceback" not in process.communicate()[1]
    saved = read_checkpoint(tmp_path / "latest.safetensors").steps
    assert process.returncode == code and (saved > 8192 or stop == "SIGKILL")
    assert rlss("train", "--resume", "--out", tmp_path, "--steps", saved + 8192)[0] == 0
    assert logged_steps(tmp_path) == sorted(set(logged_steps(tmp_path)))
    assert read_checkpoint(tmp_path / "latest.safetensors").steps == saved + 8192


@pytest.mark.skipif(torch.cuda.is_available(), reason="needs a machine without CUDA")
@pytest.mark.parametrize(
    ("settings", "present", "chosen"),
    [
        ({}, {"cuda", "mps"}, "cpu"),
        ({"policy": "cnn"}, {"cuda", "mps"}, "cuda"),
        ({"width": 1024}, {"mps"}, "mps"),
        ({"policy": "cnn"}, set(), "cpu"),
        ({"device": "cuda"}, {"cuda"}, "cuda"),
    ],
)
def test_auto_takes_a_gpu_only_for_a_large_network(settings, present, chosen):
    assert choose_device(TrainConfig(**settings), present) == chosen


def test_the_command_says_which_device_it_chose(rlss, tmp_path):
    assert "Training on cpu." in rlss("train", "--steps", 512, "--envs", 16, "--out", tmp_path)[2]


def test_a_missing_device_is_refused_before_anything_is_written(tmp_path):
    with pytest.raises(InputError, match="--device cuda"):
        train(dataclasses.replace(SHORT, device="cuda"), tmp_path / "run")
    assert not (tmp_path / "run").exists()


@pytest.mark.skipif(not torch.cuda.is_available(), reason="needs CUDA")
@pytest.mark.parametrize("algo", ["ppo", "dqn"])
def test_a_run_from_cuda_goes_on_on_the_cpu(algo, tmp_path):
    config = dataclasses.replace(SHORT, algo=algo, policy="cnn", device="cuda", steps=6144, buffer_size=9000)
    train(config, tmp_path)
    train(dataclasses.replace(config, device="cpu", steps=8192), tmp_path, resume=True)
    assert success_rate(load_agent("bedroom", tmp_path)) > 0.3


def test_threads_do_not_change_the_agent_or_its_files(tmp_path):
    for count in (1, 3):
        train(dataclasses.replace(SHORT, threads=count), tmp_path / str(count))
    for name in ("latest.safetensors", "config.toml"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "3" / name).read_bytes()


def test_only_a_run_of_default_length_stops_early():
    assert TrainConfig().settings()["patience"] == TrainConfig(task="blocks").settings()["patience"] == 80_000
    for config in (TrainConfig(steps=700_000), TrainConfig(patience=0), TrainConfig(task="fit")):
        assert "patience" not in config.settings()


@pytest.mark.parametrize(("gain", "stalls"), [(0.0, True), (-0.1, True), (0.0005, True), (0.01, False)])
@pytest.mark.parametrize("start", [-2, 2])
def test_a_run_has_stalled_when_its_return_gains_under_a_hundredth(start, gain, stalls):
    log = [Progress(1000 * k, k, 10, 0.9, start + gain * k, 8) for k in range(1, 21)]
    assert has_stalled(log, 10_000) == stalls and not has_stalled(log[:-1], 10_000) and not has_stalled(log, 0)


def test_a_stalled_run_stops_and_goes_on_only_when_given_steps(rlss, tmp_path):
    code, _, errors = rlss("train", "--patience", 8192, "--learning-rate", 1e-12, "--out", tmp_path)
    steps = logged_steps(tmp_path)
    assert code == 0 and f"stopped improving after {steps[-1]:,}" in errors and steps[-1] < 100_000
    assert "stopped improving" in rlss("train", "--resume", "--out", tmp_path)[2] and logged_steps(tmp_path) == steps
    code, _, errors = rlss("train", "--resume", "--steps", steps[-1] + 8192, "--out", tmp_path)
    assert code == 0 and "stopped" not in errors and logged_steps(tmp_path)[-1] >= steps[-1] + 8192
