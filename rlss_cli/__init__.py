"""The `rlss` command."""
