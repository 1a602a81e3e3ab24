"""Adding floats alike in every version of Python."""

import operator
from collections.abc import Iterable
from functools import reduce
from typing import Any


def sum_in_order(values: Iterable[Any]) -> Any:
    """Use this for floats in place of `sum`, which rounds differently from Python 3.12 on."""
    return reduce(operator.add, values, 0)
