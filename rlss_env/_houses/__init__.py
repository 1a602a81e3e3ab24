"""The stages of a whole house, after appendix B of the ProcTHOR paper."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
