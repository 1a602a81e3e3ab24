"""RLSS: the `rlss` command."""

from rlss_cli._app import main

__all__ = ["main"]
