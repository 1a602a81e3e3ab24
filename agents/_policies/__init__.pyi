from .agent import (
    DESIGNER as DESIGNER,
    NAMES as NAMES,
    Agent as Agent,
    as_player as as_player,
    built_in_name as built_in_name,
    check_design_edition as check_design_edition,
    checkpoint_for as checkpoint_for,
    edition_of_runs as edition_of_runs,
    is_grammar as is_grammar,
    is_sampler as is_sampler,
    load_agent as load_agent,
    no_such_agent as no_such_agent,
    pretrained_agents as pretrained_agents,
    pretrained_for_room as pretrained_for_room,
    room_types_of as room_types_of,
    runs_among as runs_among,
    takes_given_pieces as takes_given_pieces,
)
from .baselines import BASELINES as BASELINES
from .checkpoint import (
    BEST as BEST,
    KEPT_GOAL as KEPT_GOAL,
    KEPT_RULES as KEPT_RULES,
    LATEST as LATEST,
    SCORED as SCORED,
    Checkpoint as Checkpoint,
    built_in_rules as built_in_rules,
    check_network as check_network,
    check_rule_book as check_rule_book,
    check_task as check_task,
    damaged as damaged,
    fingerprint as fingerprint,
    kept_rules as kept_rules,
    read_checkpoint as read_checkpoint,
    task_of as task_of,
    trained_rules as trained_rules,
    write_checkpoint as write_checkpoint,
)
from .config import (
    TrainConfig as TrainConfig,
    config_from as config_from,
    in_effect as in_effect,
    read_settings as read_settings,
    refuse_other_algo as refuse_other_algo,
    replay_size as replay_size,
    starts_trained as starts_trained,
)
from .design_network import DESIGN_FINGERPRINT as DESIGN_FINGERPRINT, SCALES as SCALES, DesignNetwork as DesignNetwork
from .designer import (
    EFFORT as EFFORT,
    MOST_EFFORT as MOST_EFFORT,
    ByNetwork as ByNetwork,
    ByPolicy as ByPolicy,
    Chooser as Chooser,
    Designer as Designer,
    Studio as Studio,
    check_effort as check_effort,
    episode_in as episode_in,
    merits as merits,
    own_gains as own_gains,
    with_odds as with_odds,
)
from .episodes import BATCH_SIZE as BATCH_SIZE, play as play, room_keys as room_keys
from .likeness_bonus import LikenessBonus as LikenessBonus
from .network import (
    CONVOLUTIONS as CONVOLUTIONS,
    GRID_FEATURES as GRID_FEATURES,
    checked_network as checked_network,
    layer_names as layer_names,
    network_tensors as network_tensors,
    one_blas_thread as one_blas_thread,
    sample_of as sample_of,
)
from .player import Player as Player, Stepper as Stepper
from .policy import (
    Policy as Policy,
    Situation as Situation,
    check_temperature as check_temperature,
    play_out as play_out,
    situation_in as situation_in,
    uniforms as uniforms,
)
from .tasks import (
    DEFAULT_TASK as DEFAULT_TASK,
    DESIGN as DESIGN,
    DESIGN_EDITION as DESIGN_EDITION,
    EVERY as EVERY,
    LAST_SAMPLED_EDITION as LAST_SAMPLED_EDITION,
    NAVIGATION as NAVIGATION,
    TASKS as TASKS,
    refuse_foreign as refuse_foreign,
)
from .trained import TrainedPolicy as TrainedPolicy, space_seen as space_seen
