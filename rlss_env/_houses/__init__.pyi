from .dressing.clutter.contents import filled as filled, over_board as over_board
from .dressing.clutter.levels import Clutter as Clutter
from .dressing.dining import share_dining_tables as share_dining_tables
from .dressing.headroom import under_ceiling as under_ceiling
from .dressing.own import nature_of as nature_of, with_own as with_own
from .dressing.states import randomise_states as randomise_states
from .dressing.surfaces.objects import place_small_objects as place_small_objects
from .dressing.walls.objects import hang_wall_objects as hang_wall_objects
from .dressing.walls.windows import cut_real_windows as cut_real_windows, cut_windows as cut_windows
from .finishes.choosing import HEADROOM as HEADROOM, finish_house as finish_house, with_finishes as with_finishes
from .finishes.homes import (
    HOMES as HOMES,
    Scheme as Scheme,
    by_weight as by_weight,
    home_ceiling_height as home_ceiling_height,
    kind_of as kind_of,
    rgb as rgb,
    scheme_of as scheme_of,
)
from .finishes.layers import LAYERS as LAYERS, light_layers as light_layers
from .finishes.procthor import (
    LOWEST_CEILING as LOWEST_CEILING,
    draw_ceiling_height as draw_ceiling_height,
    draw_skybox as draw_skybox,
)
from .household import (
    finish_room as finish_room,
    impossible_in as impossible_in,
    likeliest_room as likeliest_room,
    settle_brief as settle_brief,
    share_out as share_out,
    without_vain_exclusions as without_vain_exclusions,
)
from .plans.connections import connect as connect
from .plans.generation import floor_plan as floor_plan
from .plans.homes.choosing import house_specs as house_specs, with_bedrooms as with_bedrooms
from .plans.homes.flats import flat_plan as flat_plan
from .plans.homes.storeys import house_plan as house_plan
from .plans.partitions import grown as grown, with_partitions as with_partitions
from .plans.spec import HouseSpec as HouseSpec, built_in_specs as built_in_specs, specs_for as specs_for
from .setups import Setup as Setup
from .varying import aspects_in as aspects_in, varied as varied
