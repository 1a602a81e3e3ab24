from .model import (
    UP as UP,
    Collider as Collider,
    Joint as Joint,
    Model as Model,
    Part as Part,
    Space as Space,
    Stage as Stage,
    Storey as Storey,
    Thing as Thing,
    Viewpoint as Viewpoint,
)
from .own.fitting import NO_MODELS as NO_MODELS, OwnModels as OwnModels, strain as strain
from .own.library import Archive as Archive, Item as Item, open_archive as open_archive
from .own.masks import cut_out as cut_out
from .own.reading import read_own_models as read_own_models
from .resting import box_around as box_around, boxes_of as boxes_of, footprints_of as footprints_of
from .solids import (
    Mesh as Mesh,
    cross as cross,
    joined as joined,
    level as level,
    quad as quad,
    rotation as rotation,
    triangle_areas as triangle_areas,
    unit as unit,
)
from .staging import stage_of as stage_of
from .surfaces.looks import Look as Look, in_linear_light as in_linear_light, linear as linear, on_screen as on_screen
from .surfaces.noise import billows as billows
from .surfaces.textures import (
    PERIODS as PERIODS,
    normal_png as normal_png,
    relief_of as relief_of,
    slopes_of as slopes_of,
    texture_pixels as texture_pixels,
    texture_png as texture_png,
)
