from .headers import ModelFormat as ModelFormat
from .tensors import (
    load_weights as load_weights,
    one_thread as one_thread,
    save_weights as save_weights,
    seeded as seeded,
)
