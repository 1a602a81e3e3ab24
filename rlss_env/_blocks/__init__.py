"""The paper's second task: block towers with pigs in them, as Science Birds levels."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
