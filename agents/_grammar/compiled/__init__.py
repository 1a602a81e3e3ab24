"""The part of the grammar that Numba compiles. Any edit in this folder compiles it again."""
