"""Whole jobs that use agents: furnishing rooms and houses, writing data sets, and what each command does."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
