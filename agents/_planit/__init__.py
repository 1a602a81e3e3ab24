"""PlanIT (Wang et al., 2019): one network plans a room as a graph of relations, and another says where things go."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
