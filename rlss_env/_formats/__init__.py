"""File formats: a table of readers and writers. Only these modules know the shape of any file of rooms or houses."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
