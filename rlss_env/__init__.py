"""RLSS: the world. Importing this package registers an environment for each built-in room type, and one for blocks."""

import lazy_loader

from rlss_env._registration import register_environments as _register_environments
from rlss_env._shadowing import check_not_shadowed as _check_not_shadowed

_check_not_shadowed("rewards", "substructures")
_register_environments()

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
