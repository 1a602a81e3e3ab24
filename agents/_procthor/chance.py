"""Drawing one of several things."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

T = TypeVar("T")


def pick(options: Sequence[T], rng: np.random.Generator) -> T:
    """Unlike `rng.choice`, this does not turn the options into an array."""
    return options[int(rng.random() * len(options))]
