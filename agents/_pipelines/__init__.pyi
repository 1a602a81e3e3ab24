from .comparing import compare as compare
from .data_sets.runner import write_houses as write_houses
from .files.jobs import furnish_files as furnish_files, generate_files as generate_files
from .furnishing import Furnished as Furnished, furnish as furnish
from .houses.building import HouseError as HouseError
from .houses.generating import check_plans as check_plans, generate_houses as generate_houses
from .houses.stages import HouseStages as HouseStages
from .learning import (
    fit_critic as fit_critic,
    fit_grammar as fit_grammar,
    fit_planit as fit_planit,
    fit_roominoes as fit_roominoes,
)
from .options import AgentOptions as AgentOptions, brief_for as brief_for
from .photo_dataset import PhotoDataset as PhotoDataset
from .planit import draw_prior as draw_prior
from .policies import load_policy as load_policy
from .refurnishing.homes import furnish_homes as furnish_homes
from .refurnishing.houses import refurnish as refurnish
from .refurnishing.values import furnish_house as furnish_house
from .sampled import generate as generate
from .training import run_training as run_training, train as train
from .windows import play as play, watch as watch
