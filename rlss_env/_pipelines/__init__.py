"""Whole jobs on files that need no agent: validating, drawing, extracting briefs and calibrating."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
