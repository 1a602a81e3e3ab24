"""A folder of photographs, for torch's `DataLoader`."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from PIL import Image

from rlss_env._pipelines import all_views
from substructures._files import InputError, suggest

# What each picture's numbers are multiplied by, and what is then added. Labels stay whole numbers.
_LAYERS = {
    "rgb": (1 / 255, 0), "depth": (0.001, 0), "normal": (1 / 127.5, -1), "albedo": (1 / 255, 0),
    "semantic": None, "instance": None,
}  # fmt: skip


class PhotoDataset(torch.utils.data.Dataset[Any]):
    """The finished views that `rlss photograph` wrote, in the order of their houses and numbers.

    An item is a dictionary of the `layers`, `K`, `world_to_camera`, and the `path` of the view's JSON file. `rgb`,
    `albedo` (0 to 1) and `normal` (-1 to 1) are floats of shape (3, height, width). `depth` (metres), `semantic` and
    `instance` (int64) have the shape (height, width).

    Args:
        folder: The `--out` of the command, or one house's folder in it.
        layers: The pictures to read.
        transform: A function that is applied to each item.

    Raises:
        InputError: The folder has no views, or a layer is unknown.
    """

    def __init__(
        self,
        folder: str | Path,
        layers: Sequence[str] = ("rgb", "depth", "semantic", "instance"),
        transform: Callable[[dict[str, Any]], Any] | None = None,
    ) -> None:
        self._layers, self._transform = [layers] if isinstance(layers, str) else list(layers), transform
        for name in (name for name in self._layers if name not in _LAYERS):
            raise InputError(f"There is no layer {name!r}. {suggest(name, _LAYERS)}")
        self._paths = all_views(Path(folder))
        if not self._paths:
            raise InputError(f"{folder} holds no photographs. Name the --out of `rlss photograph`.")

    def __len__(self) -> int:
        return len(self._paths)

    def __getitem__(self, index: int) -> Any:
        path = self._paths[index]
        view = json.loads(path.read_bytes())
        item = {"path": str(path), **{key: torch.tensor(view[key]) for key in ("K", "world_to_camera")}}
        for name in self._layers:
            with Image.open(path.with_suffix(f".{name}.png")) as picture:
                pixels = np.asarray(picture)
            pixels = np.moveaxis(pixels, 2, 0) if pixels.ndim == 3 else pixels
            values = pixels.astype(np.float32) * x[0] + x[1] if (x := _LAYERS[name]) else pixels.astype(np.int64)
            item[name] = torch.from_numpy(np.ascontiguousarray(values))
        return self._transform(item) if self._transform else item
