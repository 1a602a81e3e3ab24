"""Plans, contact sheets and episodes, drawn with pygame, and plans as SVG and PDF."""

import os

import lazy_loader

# pygame prints a greeting on standard output when imported, which would spoil a command's JSON.
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
