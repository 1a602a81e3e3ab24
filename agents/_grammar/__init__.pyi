from .agent import load_sampler as load_sampler
from .fitting import fit_source as fit_source
from .model import read_grammar as read_grammar, write_grammar as write_grammar
