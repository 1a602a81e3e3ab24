"""Houses in 3D: models that are written in code or come from a user's files, in a shell of walls and floors."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
