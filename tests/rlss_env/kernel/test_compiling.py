import numba
import numpy as np
import pytest

from rlss_env._kernel.compiling.indexing import ForwardIndexCompiler
from rlss_env._kernel.layout import NONE, record

compiled = numba.njit(pipeline_class=ForwardIndexCompiler, boundscheck=True)


@compiled
def read(rows, index):
    return rows[0].values[index] + rows[0].values[-1]


@compiled
def write(rows, index):
    rows[0].values[index] = 5


def test_the_bounds_checks_catch_an_index_of_none():
    rows = np.array([([1, 2, 3],)], record(values=(np.int64, 3)))
    write(rows, 1)
    assert read(rows, 1) == 8
    for function in (read, write):
        with pytest.raises(IndexError):
            function(rows, NONE)
