from ._blocks import generate_levels as generate_levels
from ._evaluation import Evaluation as Evaluation, evaluate as evaluate
from ._pipelines import (
    Furnished as Furnished,
    HouseError as HouseError,
    HouseStages as HouseStages,
    furnish as furnish,
    generate as generate,
    generate_houses as generate_houses,
    refurnish as refurnish,
)
from ._policies import (
    Agent as Agent,
    Policy as Policy,
    Situation as Situation,
    TrainConfig as TrainConfig,
    load_agent as load_agent,
)
from ._training import BlocksVecEnv as BlocksVecEnv, RoomVecEnv as RoomVecEnv, train as train
