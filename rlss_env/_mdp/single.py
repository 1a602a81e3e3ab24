"""A batch of one room, with short cuts where NumPy's overhead would be several times the kernel's time."""

from typing import Any

import numpy as np

from rlss_env._kernel import NONE
from rlss_env._mdp.batch import RoomBatch
from rlss_env._mdp.compiled.settling import INFO
from rlss_env._mdp.stepping import with_dtypes


class OneRoom(RoomBatch):
    """Gives the same results as `RoomBatch`, but keeps no `verdict`."""

    def checked(self, actions: Any) -> np.ndarray:
        if type(actions) in (int, np.int64) and 0 <= actions < self.masks.size:
            return np.array([actions], np.int64)
        return super().checked(actions)

    def _settle(self, orders: np.ndarray, column: int = NONE) -> None:
        self._write_standings(self._standings, orders, column)
        self.rewards[0], self.terminated[0], self.truncated[0] = self._standings.item()[-3:]

    def infos(self, rows: np.ndarray | slice | None = None, numeric: bool = False) -> list[dict[str, Any]]:
        info = dict(zip(INFO, self._standings.item(), strict=False))
        return [(with_dtypes(info) if numeric else self._with_texts(info)) | {"action_mask": self.masks[0].copy()}]
