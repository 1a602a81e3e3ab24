"""A model's furniture, fixtures, radiators and stairs."""

import math
from typing import Any, get_args

import numpy as np
import shapely
from msgspec.structs import replace

from rlss_env._formats.plans.ifc.levels import SUNK, Levels
from rlss_env._formats.plans.ifc.model import Model, name_of, setting, texts_of, type_of
from rlss_env._formats.plans.ifc.solids import Solid, box_of
from rlss_env._formats.plans.names import OTHER, category_named
from rlss_env._formats.plans.storey import MOST_PIECES
from rlss_env._geometry import NARROWEST_TURN, STAIRS, flight_of, quarter_turns
from rlss_env._scene import Piece, StairShape
from substructures._catalogs import Size, record

# These take up floor, whatever they are called. In IFC2X3 only an element's type object has such a class.
_PIECES = (
    "IfcFurnishingElement",
    "IfcSanitaryTerminal",
    "IfcElectricAppliance",
    "IfcSpaceHeater",
    "IfcBoiler",
    "IfcTank",
)
# These are read if they are called something that RLSS knows.
_PERHAPS = ("IfcFlowTerminal", "IfcEnergyConversionDevice", "IfcFlowStorageDevice", "IfcBuildingElementProxy")
# The values of `PredefinedType` that are not the usual word for the thing.
_ENUMS = {"TOILETPAN": "toilet", "WCSEAT": "toilet", "WASHHANDBASIN": "washbasin", "ELECTRICCOOKER": "cooker"}
_ENUMS |= {"FILECABINET": "filing cabinet", "CONVECTOR": "radiator", "RADIANTHEATER": "radiator"}
_ENUMS |= {"FREESTANDINGELECTRICHEATER": "radiator", "ELECTRICHEATER": "radiator", "TOWELRAIL": "towel rail"}
# A flight that rises less than this is a step or two. Its treads move at least this far along as they rise.
_LOWEST_FLIGHT, _RUN, _NARROWEST_FLIGHT = 0.15, 0.1, 0.5
# A space may start under the flooring that its furniture stands on.
_FLOORING = 0.25
# On average, the treads of the shape that is chosen are within this height of those in the file.
_LOOSEST_FIT = 0.45


def add_pieces(model: Model, levels: Levels) -> None:
    for kinds in (("IfcStair", "IfcRamp"), ("IfcStairFlight", "IfcRampFlight")):
        for element in model.unused(MOST_PIECES, *kinds):
            with model.reading(element):
                _add_stairs(model, element, levels)
    found: list[tuple[Any, int]] = []
    for element in model.all(*_PIECES, *_PERHAPS):
        with model.reading(element):
            if _is_a(element, *_PIECES) or _category(element, (0.0, 0.0, 0.0)) != OTHER:
                found.append((element, len(model.family(element))))
    # A whole comes before its parts, which are then not read again.
    for element in model.unused_of(MOST_PIECES, [element for element, _ in sorted(found, key=lambda x: -x[1])]):
        with model.reading(element):
            _add_piece(model, element, levels)


def _is_a(element: Any, *kinds: str) -> bool:
    of_type = type_of(element)
    return any(element.is_a(kind) or (of_type and of_type.is_a(f"{kind}Type")) for kind in kinds)


def _category(element: Any, size: Size) -> str:
    """A fixture's kind says more than its name, which is often a brand. For furniture it is the other way round."""
    kind = setting(element, "PredefinedType")
    kinds = [_ENUMS.get(kind, kind.lower()), *(["radiator"] if _is_a(element, "IfcSpaceHeater") else [])]
    texts = [*texts_of(element), *kinds] if element.is_a("IfcFurnishingElement") else [*kinds, *texts_of(element)]
    return next((category for text in texts if (category := category_named(text, size)) != OTHER), OTHER)


def piece_of(category: str, name: str, solid: Solid, level: float) -> Piece:
    (x, z), width, depth = box_of(solid.hull, axis := solid.axis())
    # Most libraries draw a piece facing its own -y.
    yaw, bottom = math.degrees(math.atan2(axis[1], -axis[0])), solid.bottom
    if record(category).has("built_in"):
        bottom = max(bottom, level)
    return Piece(category, (float(x), float(z)), (width, depth, solid.top - bottom), yaw, bottom - level, id=name)


def _add_piece(model: Model, element: Any, levels: Levels) -> None:
    parts = [x for x in model.family(element)[1:] if _is_a(x, *_PIECES) and _category(x, (0.0, 0.0, 0.0)) != OTHER]
    # A kitchen may be a group of units, which are read one by one.
    if parts[1:] and not element.Representation:
        model.use([element])
    elif solid := model.whole(element):
        piece = piece_of(OTHER, name_of(element), solid, level := levels.under(solid.bottom))
        known = record(category := _category(element, piece.size))
        # A handrail is often named after its stairs.
        category = OTHER if category == STAIRS and min(piece.size[:2]) < _NARROWEST_FLIGHT else category
        is_standing = known.place == "floor" and known.tags and not known.has("heater") and piece.elevation < _FLOORING
        levels[level].pieces.append(
            replace(piece, category=category, elevation=0.0 if is_standing else piece.elevation)
        )
    else:
        model.leave_out(element, "they have no shape")


def _add_stairs(model: Model, element: Any, levels: Levels) -> None:
    """One box for all the flights and landings, on each storey from which they rise."""
    model.use(model.family(element))
    if not (solid := model.whole(element, "IfcRailing")):
        model.leave_out(element, "they have no shape")
        return
    lowest = levels.under(solid.bottom)
    for level in (x for x in levels if x == lowest or lowest < x < solid.top - 2.0):
        piece = piece_of(STAIRS, name_of(element), solid, level)
        if piece.size[2] < _LOWEST_FLIGHT:
            model.leave_out(element, "they are steps or ramps that hardly rise")
            continue
        rise = min((x - level for x in levels if level + 2.0 < x < solid.top + SUNK), default=piece.size[2])
        if turning := _shaped(piece, solid, level, rise):
            levels[level].fronted.add(piece := turning)
        elif (down := _way_down(solid, max(level, solid.bottom))) is not None:
            turns = round((math.degrees(math.atan2(*down)) - piece.yaw) / 90)
            size = (piece.size[1], piece.size[0], piece.size[2]) if turns % 2 else piece.size
            levels[level].fronted.add(piece := replace(piece, size=size, yaw=piece.yaw + 90 * turns))
        levels[level].pieces.append(piece)


def _way_down(solid: Solid, floor: float) -> tuple[float, float] | None:
    """The direction in which the lowest steps descend, or None if the shape does not slope."""
    points = solid.points
    shares = (points[:, 2] - floor) / min(solid.top - floor, 3.0)
    low, higher = (points[(shares > a) & (shares <= b), :2] for a, b in ((0.02, 0.2), (0.2, 0.45)))
    if not (len(low) and len(higher)):
        low, higher = points[:, :2], points[shares > 0.9 * shares.max(), :2]
    x, z = (low.min(axis=0) + low.max(axis=0) - higher.min(axis=0) - higher.max(axis=0)) / 2
    return (float(x), float(z)) if np.hypot(x, z) > _RUN else None


def _shaped(stairs: Piece, solid: Solid, floor: float, rise: float) -> Piece | None:
    """The stairs with the shape and the front that fit the solid's level faces best, if their box can hold a turn."""
    corners = solid.triangles
    heights = corners[..., 2].mean(axis=1) - floor
    is_tread = (np.ptp(corners[..., 2], axis=1) < 0.01) & (heights > 0.05) & (heights < rise + 0.05)
    if min(stairs.size[:2]) < NARROWEST_TURN or not is_tread.any():
        return None
    faces, heights = shapely.polygons(corners[is_tread][..., :2]), heights[is_tread]
    tree = shapely.STRtree(faces)

    def misfit(way: Piece) -> float:
        treads = flight_of(way, rise).treads
        middles = shapely.centroid(shapely.polygons([tread.corners for tread in treads]))
        found, under = tree.query(middles, "dwithin", 0.02)
        tops = np.full(len(treads), -rise)
        np.maximum.at(tops, found, heights[under])
        return float(np.abs(tops - [tread.height for tread in treads]).mean())

    best = min((replace(x, shape=shape) for x in quarter_turns(stairs) for shape in get_args(StairShape)), key=misfit)
    return best if misfit(best) <= _LOOSEST_FIT else None
