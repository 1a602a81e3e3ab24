from .comparing import evaluate as evaluate
from .rooms import generate as generate, play as play, training as training, watch as watch
