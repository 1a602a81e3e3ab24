"""The stochastic scene grammar of Jiang et al. (2018): an attributed spatial And-Or graph."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
