from .comparing import evaluate as evaluate
from .learning import training as training
from .rooms import generate as generate, play as play, watch as watch
