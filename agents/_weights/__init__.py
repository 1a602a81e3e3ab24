"""The files of small torch networks. They are safetensors with a JSON header, so nothing is pickled."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
