"""PPO with action masks in one file, in the manner of CleanRL. It needs nothing that RLSS does not install."""

import gymnasium
import numpy as np
import torch
from torch import nn
from torch.distributions import Categorical

ROOMS, STEPS, UPDATES, EPOCHS, MINIBATCH = 128, 16, 30, 4, 512
DISCOUNT, GAE_LAMBDA, CLIP, ENTROPY_WEIGHT = 0.99, 0.95, 0.2, 0.01

torch.manual_seed(0)
# With SameStep, every step is a real transition: a finished room restarts at once.
envs = gymnasium.make_vec("rlss_env:RLSS/Office-v0", ROOMS, autoreset_mode="SameStep", info="numeric")


def network(outputs):
    inputs = envs.single_observation_space.shape[0]
    return nn.Sequential(nn.Linear(inputs, 64), nn.Tanh(), nn.Linear(64, 64), nn.Tanh(), nn.Linear(64, outputs))


def policy(observations, masks):
    # The mask of a room with no space left is all false. A finite penalty then leaves every action possible.
    return Categorical(logits=actor(observations).masked_fill(~masks, -1e8))


@torch.no_grad()
def rollout(observations, masks):
    """Play STEPS steps in every room. Return the transitions, the episodes' successes, and where to go on from."""
    rows, successes = [], []
    for _ in range(STEPS):
        choices = policy(observations, masks)
        actions = choices.sample()
        following, rewards, terminated, truncated, info = envs.step(actions.numpy())
        ended, last = terminated | truncated, following.copy()
        if ended.any():
            last[ended] = np.stack(info["final_obs"][ended])
            successes += info["final_info"]["is_success"][ended].tolist()
        values = critic(observations)[:, 0]
        onward = critic(torch.tensor(last))[:, 0] * torch.tensor(~terminated)
        errors = torch.tensor(rewards).float() + DISCOUNT * onward - values
        rows.append((observations, masks, actions, choices.log_prob(actions), values, errors, torch.tensor(ended)))
        observations, masks = torch.tensor(following), torch.tensor(info["action_mask"])
    *columns, advantages, ends = map(torch.stack, zip(*rows, strict=True))
    for step in reversed(range(STEPS - 1)):
        advantages[step] += DISCOUNT * GAE_LAMBDA * advantages[step + 1] * ~ends[step]
    return [column.flatten(0, 1) for column in (*columns, advantages)], successes, observations, masks


def improve(observations, masks, actions, old_log_probs, old_values, advantages):
    choices, scaled = policy(observations, masks), (advantages - advantages.mean()) / (advantages.std() + 1e-8)
    ratio = (choices.log_prob(actions) - old_log_probs).exp()
    gain = torch.minimum(ratio * scaled, ratio.clamp(1 - CLIP, 1 + CLIP) * scaled)
    value_error = (critic(observations)[:, 0] - old_values - advantages).square()
    optimizer.zero_grad()
    (0.5 * value_error - gain - ENTROPY_WEIGHT * choices.entropy()).mean().backward()
    optimizer.step()


actor, critic = network(envs.single_action_space.n), network(1)
optimizer = torch.optim.Adam([*actor.parameters(), *critic.parameters()], lr=2e-3)
observations, info = envs.reset(seed=0)
state, rates = (torch.tensor(observations), torch.tensor(info["action_mask"])), []
for update in range(UPDATES):
    transitions, successes, *state = rollout(*state)
    for _ in range(EPOCHS):
        for chosen in torch.randperm(ROOMS * STEPS).split(MINIBATCH):
            improve(*(column[chosen] for column in transitions))
    rates.append(np.mean(successes))
    print(f"update {update}: success {rates[-1]:.0%}")
assert rates[-1] > 0.9, "It did not learn."
