"""Agents for the task Fit, their rivals, and the use of them in rooms that the rules cannot furnish."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
