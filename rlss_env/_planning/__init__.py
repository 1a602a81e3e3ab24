"""What users ask of a room: briefs, relation graphs, the planner that meets them and the check that it did."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
