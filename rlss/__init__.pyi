from ._files import load as load, save as save
from ._furnishing import alternatives as alternatives, furnish as furnish, houses as houses, vary as vary
from ._looking import draw as draw, nearest_place as nearest_place, photograph as photograph, validate as validate
from ._values import (
    Finding as Finding,
    House as House,
    InputError as InputError,
    Outline as Outline,
    Photo as Photo,
    Piece as Piece,
    Room as Room,
    Unplaced as Unplaced,
)
