import numba
import numpy as np
import pytest

from rlss_env._kernel.compiling.versions import IS_TRIED
from rlss_env._kernel.layout import NONE, record


def read(rows, index):
    return rows[0].values[index] + rows[0].values[-1]


def write(rows, index):
    rows[0].values[index] = 5


@pytest.mark.skipif(not IS_TRIED, reason="the compiler pass needs Numba's internals")
def test_the_bounds_checks_catch_an_index_of_none():
    from rlss_env._kernel.compiling.indexing import ForwardIndexCompiler

    reading, writing = map(numba.njit(pipeline_class=ForwardIndexCompiler, boundscheck=True), (read, write))
    rows = np.array([([1, 2, 3],)], record(values=(np.int64, 3)))
    writing(rows, 1)
    assert reading(rows, 1) == 8
    for function in (reading, writing):
        with pytest.raises(IndexError):
            function(rows, NONE)
