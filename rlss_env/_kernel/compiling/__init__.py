"""How the kernel is compiled by Numba, and cached on disk."""
