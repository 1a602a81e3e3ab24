"""The baseline `procthor`: floor object placement as in appendices B.8.1 to B.8.3 of the ProcTHOR paper."""

from .sampler import ProcthorSampler
