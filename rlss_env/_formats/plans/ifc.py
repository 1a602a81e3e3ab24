"""IFC models, read with IfcOpenShell. Its geometry is in metres with z up, so a plan point is (x, y)."""

import graphlib
import math
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import shapely

from rlss_env._formats.plans.names import category_named
from rlss_env._formats.plans.storey import (
    MOST_PIECES,
    MOST_ROOMS,
    MOST_WALLS,
    STOREYS_AT_THE_LIMIT,
    Area,
    Cut,
    Storey,
    check_count,
)
from rlss_env._geometry import Kind
from rlss_env._scene import Opening, Piece
from substructures._files import InputError, encoding_of, missing_extra, os_reason

MOST_BYTES = 200 * 2**20
_PIECES = ("IfcFurnishingElement", "IfcSanitaryTerminal", "IfcElectricAppliance", "IfcFlowTerminal")
# A wall belongs to each storey that it crosses at this height, which is where an architect cuts a plan.
_CUT_HEIGHT = 1.2
_HIGHEST_THRESHOLD, _LOWEST_LINTEL, _PAST_WALL = 0.25, 1.7, 0.15
# A thinner opening is for a frame only, and a wall may stand this far to either side of it.
_USUAL_REACH = 0.3
# The entities that can hold others of their kind. IfcOpenShell follows them without a limit, and crashes on a loop.
_NESTING = (
    *("IfcObjectPlacement", "IfcGeometricRepresentationSubContext", "IfcConversionBasedUnit", "IfcMeasureWithUnit"),
    *("IfcMappedItem", "IfcRepresentationMap", "IfcShapeRepresentation", "IfcBooleanResult", "IfcCsgSolid"),
    *("IfcCompositeCurve", "IfcCompositeCurveSegment", "IfcTrimmedCurve", "IfcDerivedProfileDef"),
    *("IfcCompositeProfileDef", "IfcGeometricSet"),
)
_MOST_DEPTH, _MOST_NESTED = 500, 100_000
_REFERENCE = re.compile(r"[(,]#(\d+)(?=[,)])")


class _Model:
    """An open model, and the triangles of its elements in world coordinates."""

    def __init__(self, path: Path) -> None:
        try:
            import ifcopenshell.geom
        except ImportError:
            raise missing_extra(f"{path}: reading IFC needs IfcOpenShell", "ifc") from None
        self._geom, self._settings, self.unread = ifcopenshell.geom, ifcopenshell.geom.settings(), 0
        self._settings.set("disable-opening-subtractions", True)
        try:
            self.file = ifcopenshell.file.from_string(_text(path))
        except (ifcopenshell.Error, RuntimeError, OSError):
            self.file = None
        if self.file is None or not self.all("IfcProject"):
            raise InputError(f"{path}: it is damaged, or of a schema that IfcOpenShell lacks. Export it again as IFC4.")

    def all(self, *types: str) -> list[Any]:
        """The elements of these types in the file's order. A type that the file's schema lacks has none."""
        found: dict[int, Any] = {}
        for name in types:
            try:
                found |= {element.id(): element for element in self.file.by_type(name)}
            except RuntimeError:
                continue
        return [found[key] for key in sorted(found)]

    def check_nesting(self) -> None:
        entities = {entity.id(): entity for entity in self.all(*_NESTING)}
        inner = {
            key: [x for x in map(int, _REFERENCE.findall(str(entity))) if x in entities]
            for key, entity in entities.items()
        }
        depth, size = dict[int, int](), dict[int, int]()
        try:
            for key in graphlib.TopologicalSorter(inner).static_order():
                depth[key] = 1 + max((depth[x] for x in inner[key]), default=0)
                size[key] = 1 + sum(size[x] for x in inner[key])
                if depth[key] > _MOST_DEPTH or size[key] > _MOST_NESTED:
                    limits = f"{_MOST_NESTED:,} parts, nested {_MOST_DEPTH} deep"
                    raise InputError(f"#{key}: the limits for one shape are {limits}. Export simpler geometry.")
        except graphlib.CycleError as error:
            raise InputError(f"#{error.args[1][0]} refers to itself. Export the model again.") from None

    def shape(self, element: Any) -> tuple[np.ndarray, np.ndarray] | None:
        """Its triangles as (n, 3, 3), and the unit vector of its own x axis in plan. None if it has no solid."""
        if not element.Representation:
            return None
        try:
            shape = self._geom.create_shape(self._settings, element)
        except RuntimeError:
            self.unread += 1
            return None
        matrix = np.array(shape.transformation.matrix).reshape(4, 4)
        points = np.array(shape.geometry.verts).reshape(-1, 3) @ matrix[:3, :3] + matrix[3, :3]
        axis = matrix[0, :2] if np.hypot(*matrix[0, :2]) > 0.5 else matrix[1, :2]
        triangles = points[np.array(shape.geometry.faces, int).reshape(-1, 3)]
        return (triangles, axis / np.hypot(*axis)) if len(triangles) and np.isfinite(points).all() else None

    def shapes(self, limit: int, *types: str) -> Iterator[tuple[Any, np.ndarray, np.ndarray]]:
        check_count(f"of {types[0]}", len(elements := self.all(*types)), STOREYS_AT_THE_LIMIT * limit)
        yield from ((element, *shape) for element in elements if (shape := self.shape(element)))


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MOST_BYTES + 1) if path.stat().st_size <= MOST_BYTES else None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {os_reason(error)}.") from None
    if raw is None or len(raw) > MOST_BYTES:
        raise InputError(f"{path}: it is larger than the limit of {MOST_BYTES // 2**20} MiB. Export one flat.")
    text = raw.decode(encoding_of(raw), errors="replace").lstrip("\ufeff").strip()
    if not text.startswith("ISO-10303-21") or "END-ISO-10303-21" not in text[-2000:]:
        raise InputError(f"{path}: this is not a whole IFC file in STEP form. Unpack it, or export it again as .ifc.")
    return text


def read_model(path: Path, notes: list[str]) -> list[Storey]:
    model = _Model(path)
    try:
        model.check_nesting()
        storeys = _storeys(model)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (AttributeError, TypeError, IndexError, RuntimeError):
        raise InputError(f"{path}: some of its entities are damaged. Export it again.") from None
    if model.unread:
        notes.append(f"{path}: {model.unread:,} elements are left out, as IfcOpenShell cannot build their shapes.")
    return storeys


def _storeys(model: _Model) -> list[Storey]:
    from ifcopenshell.util.placement import get_local_placement
    from ifcopenshell.util.unit import calculate_unit_scale

    scale, levels = calculate_unit_scale(model.file), dict[float, Storey]()
    for each in model.all("IfcBuildingStorey"):
        level = get_local_placement(each.ObjectPlacement)[2, 3] if each.ObjectPlacement else each.Elevation or 0.0
        levels.setdefault(float(level * scale), Storey(each.Name or "storey", has_fronts=False, is_shared=True))
    levels = dict(sorted(levels.items())) or {0.0: Storey("storey", has_fronts=False, is_shared=True)}
    heights: dict[float, list[float]] = {level: [] for level in levels}

    def level_of(triangles: np.ndarray) -> float:
        return max((x for x in levels if x <= triangles[..., 2].min() + 2 * _HIGHEST_THRESHOLD), default=min(levels))

    for space, triangles, _ in model.shapes(MOST_ROOMS, "IfcSpace"):
        name = f"{space.LongName or ''} {space.Name or ''}"
        levels[level_of(triangles)].areas.append(Area(_footprint(triangles), space.Name or space.LongName or "", name))
        heights[level_of(triangles)].append(float(np.ptp(triangles[..., 2])))
    for wall, triangles, _ in model.shapes(MOST_WALLS, "IfcWall", "IfcColumn", "IfcCurtainWall"):
        for level in (x for x in levels if triangles[..., 2].min() < x + _CUT_HEIGHT < triangles[..., 2].max()):
            levels[level].walls.append(_footprint(triangles))
            if not levels[level].areas and wall.is_a("IfcWall"):
                heights[level].append(float(triangles[..., 2].max() - level))
    for element, triangles, axis in model.shapes(MOST_WALLS, "IfcDoor", "IfcWindow", "IfcOpeningElement"):
        if cut := _cut(model, element, triangles, axis, level_of(triangles)):
            levels[level_of(triangles)].cuts.append(cut)
    for element, triangles, axis in model.shapes(MOST_PIECES, *_PIECES):
        levels[level_of(triangles)].pieces.append(_piece(element, triangles, axis, level_of(triangles)))
    for level, storey in levels.items():
        storey.ceiling_height = median(heights[level]) if heights[level] else None
    return list(levels.values())


def _footprint(triangles: np.ndarray) -> Any:
    shapes = np.asarray(shapely.polygons(triangles[..., :2].round(5)))
    return shapely.union_all(shapes[shapely.area(shapes) > 1e-8], grid_size=1e-5)


def _box(triangles: np.ndarray, axis: np.ndarray) -> tuple[np.ndarray, float, float]:
    """The centre in plan, and the lengths along and across the axis."""
    axes = np.array([axis, [-axis[1], axis[0]]])
    local = triangles[..., :2].reshape(-1, 2) @ axes.T
    along, across = np.ptp(local, axis=0)
    return (local.min(axis=0) + local.max(axis=0)) / 2 @ axes, float(along), float(across)


def _cut(model: _Model, element: Any, triangles: np.ndarray, axis: np.ndarray, level: float) -> Cut | None:
    """A door or a window takes the size of the opening that it fills. An empty opening in a wall is a passage."""
    kind: Kind = "door" if element.is_a("IfcDoor") else "window" if element.is_a("IfcWindow") else "open_edge"
    if kind == "open_edge":
        hosts = [relation.RelatingBuildingElement for relation in element.VoidsElements]
        if (
            element.HasFillings
            or not any(host.is_a("IfcWall") for host in hosts)
            or not (wall := model.shape(hosts[0]))
        ):
            return None
        axis = wall[1]
    elif element.FillsVoids and (opening := model.shape(element.FillsVoids[0].RelatingOpeningElement)):
        triangles = opening[0]
    centre, width, depth = _box(triangles, axis)
    bottom, top = triangles[..., 2].min() - level, triangles[..., 2].max() - level
    if kind == "open_edge" and (bottom > _HIGHEST_THRESHOLD or top < _LOWEST_LINTEL):
        return None
    (x0, z0), (x1, z1) = (centre - axis * width / 2).tolist(), (centre + axis * width / 2).tolist()
    return Cut(kind, Opening((x0, z0), (x1, z1)), min(max(depth / 2 + _PAST_WALL, _USUAL_REACH), 0.6), float(bottom))


def _piece(element: Any, triangles: np.ndarray, axis: np.ndarray, level: float) -> Piece:
    (x, z), width, depth = _box(triangles, axis)
    size, name = (width, depth, float(np.ptp(triangles[..., 2]))), element.Name or element.ObjectType or ""
    category = category_named(f"{name} {getattr(element, 'PredefinedType', '') or ''}", size)
    # Most libraries draw a piece facing its own -y.
    yaw = math.degrees(math.atan2(axis[1], -axis[0]))
    return Piece(category, (float(x), float(z)), size, yaw, float(triangles[..., 2].min() - level), id=name)
