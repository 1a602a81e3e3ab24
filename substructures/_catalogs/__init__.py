"""Catalogs: the categories of furniture, and the models that each catalog offers for them."""

from .ai2thor import THOR_OPENINGS, THOR_PAINT, Hole, thor, thor_assets
from .assets import Asset, Narrowest, Split, Surface
from .catalog import CATALOGS, Catalog, default_catalog, extended_catalog, load_catalog, made_to_measure, stock_asset
from .category import Category, Companion, Metres, Side, Size
from .category_records import Record, called, choices, coco_ids, nyu40, record, records, singulars, spelling, tagged
from .editions import edition_folder, newest_edition
from .names import category_of, names_of
from .own import MeshFile, as_table, is_library, libraries_in, own_categories, read_catalog, read_mesh_files
from .real import REAL, is_real, real_asset, real_assets, real_categories, real_id
from .rooms import OTHER_ROOM, Range, RoomTag, Sizes, ranked_rooms, room_is, room_record, room_records, type_in_edition
from .tags import TAGS, Tag
