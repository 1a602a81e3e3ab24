from .figures import Evaluation as Evaluation
from .levels import evaluate_builder as evaluate_builder
from .rooms import evaluate as evaluate, evaluate_houses as evaluate_houses
