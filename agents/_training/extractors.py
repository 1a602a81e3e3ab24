"""The networks that read a grid, or score poses. `agents/_policies/network.py` computes the same in NumPy."""

import torch
from gymnasium import spaces
from stable_baselines3.common.torch_layers import BaseFeaturesExtractor
from torch import nn

from agents._policies import CONVOLUTIONS, GRID_FEATURES


def _grid_layers(space: spaces.Dict) -> nn.Module:
    channels, side, _ = space["grid"].shape or ()
    layers: list[nn.Module] = []
    for channels_out, size, stride in CONVOLUTIONS:
        layers += [nn.Conv2d(channels, channels_out, size, stride), nn.ReLU()]
        channels, side = channels_out, (side - size) // stride + 1
    return nn.Sequential(*layers, nn.Flatten(), nn.Linear(channels * side**2, GRID_FEATURES), nn.ReLU())


class GridAndVector(BaseFeaturesExtractor):
    def __init__(self, space: spaces.Dict) -> None:
        (columns,) = space["vector"].shape or ()
        super().__init__(space, GRID_FEATURES + columns)
        self.grid = _grid_layers(space)

    def forward(self, observations: dict[str, torch.Tensor]) -> torch.Tensor:
        return torch.cat([self.grid(observations["grid"]), observations["vector"]], dim=1)


class PoseScorer(BaseFeaturesExtractor):
    """Gives a score for each action, and then the state's value. It computes only the legal poses.

    Every pose goes through the same layers, so what is learnt in one room holds in another. A pose is seen beside the
    best of its own `kind` (a piece or a substructure), and beside the mean over all kinds.
    """

    def __init__(self, space: spaces.Dict, kinds: int, width: int) -> None:
        (actions, features), (columns,) = space["candidates"].shape or (), space["vector"].shape or ()
        super().__init__(space, actions + 1)
        self.grid = _grid_layers(space) if "grid" in space.spaces else None
        columns += GRID_FEATURES * (self.grid is not None)
        self.pose, self.context, self.kind = (nn.Linear(inputs, width) for inputs in (features, columns, kinds))
        self.group, self.whole, self.mix = (nn.Linear(width, width) for _ in range(3))
        self.score = nn.Linear(width, 1)
        self.value = nn.Sequential(nn.Linear(2 * width + columns, width), nn.ReLU(), nn.Linear(width, 1))
        # Features lie between 0 and 1, and small differences between them matter.
        nn.init.normal_(self.pose.weight, std=0.5)
        with torch.no_grad():
            self.pose.bias.copy_(-0.35 * self.pose.weight.sum(1))
            self.kind.weight.zero_()

    def forward(self, observations: dict[str, torch.Tensor]) -> torch.Tensor:
        candidates, context, kinds = observations["candidates"], observations["vector"], self.kind.in_features
        context = context if self.grid is None else torch.cat([self.grid(observations["grid"]), context], 1)
        rows, actions = candidates[..., 0].nonzero(as_tuple=True)
        keys, group = (rows * kinds + actions // (candidates.shape[1] // kinds)).unique_consecutive(return_inverse=True)
        owners = keys // kinds
        setting = (
            self.context(context).index_select(0, owners)
            + self.kind.weight.T.index_select(0, keys % kinds)
            + self.kind.bias
        )
        hidden = (self.pose(candidates[rows, actions]) + setting.index_select(0, group)).relu()
        groups = self.group(_largest(hidden, group, len(keys))).relu()
        counts = torch.bincount(owners, minlength=len(context)).clamp(min=1)[:, None]
        means = groups.new_zeros(len(context), groups.shape[1]).index_add(0, owners, groups) / counts
        around = groups + self.whole(means).index_select(0, owners)
        scores = self.score((self.mix(hidden) + around.index_select(0, group)).relu())[:, 0]
        value = self.value(torch.cat([means, _largest(groups, owners, len(context)), context], 1))
        return torch.cat([candidates.new_zeros(candidates.shape[:2]).index_put((rows, actions), scores), value], 1)


def _largest(values: torch.Tensor, groups: torch.Tensor, count: int) -> torch.Tensor:
    """The values are not negative, so an empty group gets zeros."""
    return values.new_zeros(count, values.shape[1]).scatter_reduce(0, groups[:, None].expand_as(values), values, "amax")


class Head(nn.Module):
    """Takes the place of one of SB3's last layers, and picks its part of what a `PoseScorer` gives."""

    def __init__(self, part: str) -> None:
        super().__init__()
        self._part = part

    def forward(self, outputs: torch.Tensor) -> torch.Tensor:
        scores, value = outputs[:, :-1], outputs[:, -1:]
        return scores if self._part == "scores" else value if self._part == "value" else scores + value
