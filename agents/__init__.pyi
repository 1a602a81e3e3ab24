from ._blocks import generate_levels as generate_levels
from ._evaluation import Evaluation as Evaluation, evaluate as evaluate
from ._navigation import Navigator as Navigator, load_navigator as load_navigator
from ._pipelines import (
    AgentOptions as AgentOptions,
    Furnished as Furnished,
    HouseError as HouseError,
    HouseStages as HouseStages,
    PhotoDataset as PhotoDataset,
    compare as compare,
    draw_prior as draw_prior,
    fit_critic as fit_critic,
    fit_grammar as fit_grammar,
    fit_planit as fit_planit,
    fit_roominoes as fit_roominoes,
    furnish as furnish,
    furnish_files as furnish_files,
    furnish_homes as furnish_homes,
    generate as generate,
    generate_files as generate_files,
    generate_houses as generate_houses,
    load_policy as load_policy,
    play as play,
    refurnish as refurnish,
    run_training as run_training,
    train as train,
    watch as watch,
    write_houses as write_houses,
)
from ._policies import (
    Agent as Agent,
    Policy as Policy,
    Situation as Situation,
    TrainConfig as TrainConfig,
    TrainedPolicy as TrainedPolicy,
    load_agent as load_agent,
)
from ._training import (
    BlocksVecEnv as BlocksVecEnv,
    DesignVecEnv as DesignVecEnv,
    FitVecEnv as FitVecEnv,
    ObjectNavVecEnv as ObjectNavVecEnv,
    PointNavVecEnv as PointNavVecEnv,
    RoomVecEnv as RoomVecEnv,
)
