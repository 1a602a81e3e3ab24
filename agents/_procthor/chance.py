"""A uniform random choice."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

T = TypeVar("T")


def pick(options: Sequence[T], rng: np.random.Generator) -> T:
    """Choose one option uniformly. Unlike `rng.choice`, this does not convert the options to an array."""
    return options[int(rng.random() * len(options))]
