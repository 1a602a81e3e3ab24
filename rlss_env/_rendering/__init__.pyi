from .clouds import ply_header as ply_header
from .labels import NYU40 as NYU40, classes_of as classes_of, nyu40_of as nyu40_of
from .path_tracing.backend import check_mitsuba as check_mitsuba
from .photos import Photo as Photo, files_of as files_of
from .settings.reading import Settings as Settings, SettingsSource as SettingsSource, read_settings as read_settings
from .studio import Studio as Studio
from .tracing import check_embree as check_embree
