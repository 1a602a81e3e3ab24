"""Which releases of Numba we may use the internals of."""

import numba

_NEWEST_TRIED = (0, 68)
# A later release gets only Numba's public API. The results are the same, but compiling and stepping are slower.
IS_TRIED = tuple(map(int, numba.__version__.split(".")[:2])) <= _NEWEST_TRIED
