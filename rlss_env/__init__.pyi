from ._blocks import (
    BlocksEnv as BlocksEnv,
    BlocksVectorEnv as BlocksVectorEnv,
    Body as Body,
    Level as Level,
    draw_level as draw_level,
    read_level as read_level,
    save_level as save_level,
)
from ._design import actions_for as actions_for
from ._drawing import draw_plan as draw_plan, plan_svg as plan_svg
from ._envs import (
    DesignEnv as DesignEnv,
    DesignVectorEnv as DesignVectorEnv,
    FitEnv as FitEnv,
    FitVectorEnv as FitVectorEnv,
    ObjectNavEnv as ObjectNavEnv,
    ObjectNavVectorEnv as ObjectNavVectorEnv,
    PointNavEnv as PointNavEnv,
    PointNavVectorEnv as PointNavVectorEnv,
    RoomEnv as RoomEnv,
    RoomVectorEnv as RoomVectorEnv,
)
from ._formats import (
    HouseState as HouseState,
    from_json as from_json,
    make_brief as make_brief,
    read_brief as read_brief,
    read_houses as read_houses,
    read_outlines as read_outlines,
    save_json as save_json,
    to_house as to_house,
    to_json as to_json,
    tune_mujoco as tune_mujoco,
    upgrade as upgrade,
    validate as validate,
)
from ._geometry import make_outline as make_outline
from ._home import House as House
from ._mdp import sample_outlines as sample_outlines
from ._pipelines import (
    JobReport as JobReport,
    calibrate as calibrate,
    convert_files as convert_files,
    extract_briefs as extract_briefs,
    photograph as photograph,
    photograph_files as photograph_files,
    render_files as render_files,
    save_3d as save_3d,
    validate_files as validate_files,
    vary_files as vary_files,
)
from ._planning import Brief as Brief, BriefError as BriefError, brief_of as brief_of, check_brief as check_brief
from ._rendering import Photo as Photo
from ._scene import FloorPlan as FloorPlan, Outline as Outline, Piece as Piece, Room as Room, Unplaced as Unplaced
from ._validation import Finding as Finding
