"""Tasks in which the agent chooses each pose: rooms with pose actions, and the task Fit."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
