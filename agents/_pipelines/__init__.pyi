from .data_sets.job import Job as Job, shard_of as shard_of
from .data_sets.runner import write_houses as write_houses
from .furnishing import (
    Furnished as Furnished,
    furnish as furnish,
    furnish_with_keys as furnish_with_keys,
    generate as generate,
    generated as generated,
)
from .houses.building import HouseError as HouseError, HouseStages as HouseStages, generate_houses as generate_houses
from .playing import Game as Game
from .refurnishing import (
    AgentFor as AgentFor,
    Refurnished as Refurnished,
    Refurnishing as Refurnishing,
    refurnish as refurnish,
    refurnish_stored as refurnish_stored,
)
