"""The studio: a page in the browser on which to draw, furnish, edit and print a home. It uses only public names."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
