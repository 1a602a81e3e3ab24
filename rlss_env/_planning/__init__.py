"""Briefs: their values and language, the planner that meets one, the checker, and a room's relation graph."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
