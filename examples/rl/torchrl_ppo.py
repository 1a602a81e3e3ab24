"""PPO with action masks in TorchRL. Install it with `pip install torchrl`."""

import torch
from tensordict.nn import TensorDictModule, TensorDictSequential
from torchrl.envs import ExplorationType, GymEnv, set_exploration_type
from torchrl.modules import MLP, MaskedCategorical, ProbabilisticActor, ValueOperator
from torchrl.objectives import ClipPPOLoss
from torchrl.objectives.value import GAE

STEPS, UPDATES, EPOCHS, MINIBATCH = 1024, 15, 4, 256

torch.manual_seed(0)
# TorchRL turns all of `info` into tensors, so it must be numeric. The action mask arrives with it.
env = GymEnv("rlss_env:RLSS/Office-v0", info="numeric", categorical_action_encoding=True).auto_register_info_dict()
env.set_seed(0)
inputs, actions = env.observation_spec["observation"].shape[-1], env.action_spec.n


def allowed(mask):
    """The mask of a room with no space left is all false. Any action will do there."""
    return mask.bool() | ~mask.bool().any(dim=-1, keepdim=True)


scores = TensorDictSequential(
    TensorDictModule(MLP(inputs, actions, num_cells=[64, 64]), ["observation"], ["logits"]),
    TensorDictModule(allowed, ["action_mask"], ["mask"]),
)
actor = ProbabilisticActor(scores, ["logits", "mask"], distribution_class=MaskedCategorical, return_log_prob=True)
critic = ValueOperator(MLP(inputs, 1, num_cells=[64, 64]), ["observation"])
add_advantages, loss = GAE(gamma=0.99, lmbda=0.95, value_network=critic), ClipPPOLoss(actor, critic)
optimizer = torch.optim.Adam(loss.parameters(), lr=2e-3)

for update in range(UPDATES):
    with torch.no_grad(), set_exploration_type(ExplorationType.RANDOM):
        batch = add_advantages(env.rollout(STEPS, actor, break_when_any_done=False))
    for _ in range(EPOCHS):
        for chosen in torch.randperm(STEPS).split(MINIBATCH):
            terms = loss(batch[chosen])
            optimizer.zero_grad()
            (terms["loss_objective"] + terms["loss_critic"] + terms["loss_entropy"]).backward()
            optimizer.step()
    rate = batch["next", "is_success"][batch["next", "done"][:, 0]].float().mean()
    print(f"update {update}: success {rate:.0%}")
assert rate > 0.9, "It did not learn."
