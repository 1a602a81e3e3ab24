"""Catalogs: the categories of furniture, and the models that each catalog offers for them."""

from .ai2thor import THOR_OPENINGS, Hole, thor, thor_assets
from .assets import Asset, Narrowest, Split, Surface
from .catalog import CATALOGS, Catalog, Category, Metres, Side, Size, extended_catalog, load_catalog
from .editions import edition_folder, newest_edition
from .names import category_of, names_of
from .own import as_table, own_categories, read_catalog
