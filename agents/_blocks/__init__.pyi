from .agent import FINGERPRINT as FINGERPRINT, PRETRAINED as PRETRAINED, load_builder as load_builder
from .building import Built as Built, build as build, built_levels as built_levels, generate_levels as generate_levels
