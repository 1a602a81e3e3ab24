from .designs import (
    Entry as Entry,
    evaluate_designs as evaluate_designs,
    qualities as qualities,
    signed_figure as signed_figure,
)
from .figures import (
    Comparison as Comparison,
    Evaluation as Evaluation,
    comparison as comparison,
    evaluation_of as evaluation_of,
    mean_figure as mean_figure,
    share_figure as share_figure,
    timed_batches as timed_batches,
)
from .levels import evaluate_builder as evaluate_builder
from .rooms import evaluate as evaluate, evaluate_houses as evaluate_houses
from .telling_apart import told_apart as told_apart
