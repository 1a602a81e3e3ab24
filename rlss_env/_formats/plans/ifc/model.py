"""An open IFC file, and the shapes of its elements."""

import graphlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from rlss_env._formats.plans.ifc.solids import Solid
from rlss_env._formats.plans.storey import MOST_PIECES, STOREYS_AT_THE_LIMIT, check_count, listing
from substructures._files import InputError, encoding_of, missing_extra, os_reason

MOST_BYTES = 200 * 2**20
# What a missing or mistyped attribute of an entity raises.
DAMAGE = (
    AttributeError,
    TypeError,
    IndexError,
    RuntimeError,
    AssertionError,
    ArithmeticError,
    shapely.errors.GEOSException,
)
_FARTHEST = 1e9
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
_FAMILIES = {"IFC2X": "IFC2X3", "IFC4X3": "IFC4X3", "IFC4": "IFC4"}
# The entities that can hold others of their kind. IfcOpenShell follows them without a limit, and crashes on a loop.
_NESTING = (
    *("IfcObjectPlacement", "IfcGeometricRepresentationSubContext", "IfcConversionBasedUnit", "IfcMeasureWithUnit"),
    *("IfcMappedItem", "IfcRepresentationMap", "IfcShapeRepresentation", "IfcBooleanResult", "IfcCsgSolid"),
    *("IfcCompositeCurve", "IfcCompositeCurveSegment", "IfcTrimmedCurve", "IfcDerivedProfileDef"),
    *("IfcCompositeProfileDef", "IfcGeometricSet"),
)
_MOST_DEPTH, _MOST_NESTED = 500, 100_000
_REFERENCE = re.compile(r"[(,]#(\d+)(?=[,)])")


class Model:
    """It keeps count of the elements that are used, and of those that are left out."""

    def __init__(self, path: Path) -> None:
        try:
            import ifcopenshell.geom
        except ImportError:
            raise missing_extra(f"{path}: reading IFC needs IfcOpenShell", "ifc") from None
        self._geom = ifcopenshell.geom
        self._bodies, self._curves = self._geom.settings(), self._geom.settings()
        self._bodies.set("disable-opening-subtractions", True)
        self._curves.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES)
        # All shapes are moved by this, so that a model at map coordinates comes to the origin.
        self.origin = np.zeros(3)
        self._solids: dict[int, Solid | None] = {}
        self._used: set[int] = set()
        self._left_out: dict[str, dict[int, str]] = defaultdict(dict)
        try:
            self.file = ifcopenshell.file.from_string(_in_known_schema(_text(path), path))
        except (ifcopenshell.Error, RuntimeError, OSError):
            self.file = None
        if self.file is None or not self.all("IfcProject"):
            raise InputError(f"{path}: it is damaged. Export it again as IFC4.")

    def all(self, *types: str) -> list[Any]:
        """The elements of these types in the file's order. A type that the file's schema lacks has none."""
        found: dict[int, Any] = {}
        for name in types:
            with suppress(RuntimeError):
                found |= {element.id(): element for element in self.file.by_type(name)}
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

    def unused(self, limit: int, *types: str) -> Iterator[Any]:
        """The elements of these types that have not been read, on their own or as part of another."""
        return self.unused_of(limit, self.all(*types))

    def unused_of(self, limit: int, elements: Iterable[Any]) -> Iterator[Any]:
        if elements := [element for element in elements if element.id() not in self._used]:
            check_count(f"of {elements[0].is_a()} and the like", len(elements), STOREYS_AT_THE_LIMIT * limit)
        yield from (element for element in elements if element.id() not in self._used)

    def use(self, elements: Iterable[Any]) -> None:
        self._used.update(element.id() for element in elements)

    def leave_out(self, element: Any, reason: str) -> None:
        self.use([element])
        if not any(element.id() in names for names in self._left_out.values()):
            self._left_out[reason][element.id()] = name_of(element) or f"{element.is_a()} #{element.id()}"

    @contextmanager
    def reading(self, element: Any) -> Iterator[None]:
        """An element that is damaged is left out, and the rest of the file is still read."""
        try:
            yield
        except DAMAGE:
            self.leave_out(element, "they are damaged")

    def notes(self) -> Iterator[str]:
        for reason, names in self._left_out.items():
            yield f"Left out, as {reason}: {len(names):,} of its elements ({listing(names.values())})."
        others = Counter[str]()
        for element in self.all("IfcElement"):
            with suppress(*DAMAGE):
                if element.id() not in self._used and element.Representation and not element.is_a("IfcFeatureElement"):
                    others[element.is_a()] += 1
        if others:
            yield f"Not read: {', '.join(f'{count:,} {kind}' for kind, count in others.most_common())}."

    def family(self, element: Any, *without: str) -> list[Any]:
        """The element, and the parts that it is made of at any depth, but for those of some types."""
        found = {element.id(): element}
        for each in (queue := [element]):
            for part in (x for relation in each.IsDecomposedBy or () for x in relation.RelatedObjects):
                if part.id() not in found and part.is_a("IfcElement") and not any(map(part.is_a, without)):
                    queue.append(found.setdefault(part.id(), part))
            check_count(f"parts in #{element.id()}", len(found), STOREYS_AT_THE_LIMIT * MOST_PIECES)
        return list(found.values())

    def whole(self, element: Any, *without: str) -> Solid | None:
        """The solid of an element with its parts, which all count as read."""
        self.use(family := self.family(element, *without))
        solids = [solid for solid in map(self.solid, family) if solid]
        return Solid(np.concatenate([x.triangles for x in solids]), solids[0].axes) if solids else None

    def solid(self, element: Any) -> Solid | None:
        """The element's own body, if it has one."""
        if element.id() not in self._solids:
            self._solids[element.id()] = self._built(element)
        solid = self._solids[element.id()]
        return solid and Solid(solid.triangles - self.origin, solid.axes)

    def _built(self, element: Any) -> Solid | None:
        drawn = element.Representation.Representations if element.Representation else ()
        # IfcOpenShell looks only for a body. An opening that is already cut from its wall has a `Reference` instead.
        others = [each for each in drawn if each.RepresentationIdentifier in ("Reference", "Box", "Surface")]
        for choice in [(), *((each,) for each in others)] if drawn else []:
            with suppress(RuntimeError):
                shape = self._geom.create_shape(self._bodies, element, *choice)
                points, axes = _placed(shape)
                if len(faces := np.array(shape.geometry.faces, int).reshape(-1, 3)):
                    return Solid(points[faces], axes)
        if drawn and not element.is_a("IfcSpace"):
            self.leave_out(element, "IfcOpenShell cannot build their shapes")
        return None

    def outline(self, element: Any) -> np.ndarray | None:
        """The edges of an element that is drawn only in plan, as (n, 2, 3)."""
        for each in element.Representation.Representations if element.Representation else ():
            with suppress(RuntimeError):
                shape = self._geom.create_shape(self._curves, element, each)
                if len(edges := np.array(shape.geometry.edges, int).reshape(-1, 2)) > 2:
                    return np.asarray(_placed(shape)[0][edges] - self.origin)
        return None

    @cached_property
    def scale(self) -> float:
        """The file's unit of length, in metres."""
        from ifcopenshell.util.unit import calculate_unit_scale

        return float(calculate_unit_scale(self.file))

    def placement(self, element: Any) -> np.ndarray:
        """The element's axes and then its origin, as rows."""
        from ifcopenshell.util.placement import get_local_placement

        try:
            with np.errstate(all="raise"):
                rows = np.array(get_local_placement(element.ObjectPlacement))[:3].T
        except ValueError:
            raise RuntimeError from None
        rows[3] = rows[3] * self.scale - self.origin
        if not (np.abs(rows) < _FARTHEST).all():
            raise RuntimeError
        return rows


def _placed(shape: Any) -> tuple[np.ndarray, np.ndarray]:
    matrix = np.array(shape.transformation.matrix).reshape(4, 4)
    points = np.array(shape.geometry.verts).reshape(-1, 3) @ matrix[:3, :3] + matrix[3, :3]
    if not (np.abs(points) < _FARTHEST).all():
        raise RuntimeError
    return points, matrix[:3, :3]


def name_of(element: Any) -> str:
    with suppress(*DAMAGE):
        return str(element.Name or element.ObjectType or "")
    return ""


def type_of(element: Any) -> Any:
    """The type object that it shares with others. In IFC2X3 only that says what kind of thing it is."""
    relations = (*getattr(element, "IsTypedBy", ()), *element.IsDefinedBy)
    return next((x.RelatingType for x in relations if x.is_a("IfcRelDefinesByType")), None)


def setting(element: Any, attribute: str) -> str:
    """An enumeration's value, from the element or else from its type object. It is empty if neither gives one."""
    values = (getattr(each, attribute, None) for each in (element, type_of(element)))
    return next((x for x in values if isinstance(x, str) and x not in ("NOTDEFINED", "USERDEFINED")), "")


def texts_of(element: Any) -> list[str]:
    """All that the element and its type object are called, with the most particular first."""
    keys = ("Name", "ObjectType", "ElementType", "Description")
    return [x for each in (element, type_of(element)) for key in keys if isinstance(x := getattr(each, key, None), str)]


def _in_known_schema(text: str, path: Path) -> str:
    """IfcOpenShell knows one name for each schema, and files also give those of its addenda, drafts and forerunners."""
    from ifcopenshell.ifcopenshell_wrapper import schema_names

    given = _SCHEMA.search(text)
    name, known = given[1].upper() if given else "", sorted(x for x in schema_names() if x.startswith("IFC"))
    family = next((x for start, x in _FAMILIES.items() if name.startswith(start)), None)
    same = [x for x in known if x == name] or [x for x in known if x.partition("_")[0] == family]
    if not given or not same:
        raise InputError(f"{path}: its schema is {name[:20]!r}, and not IFC2X3, IFC4 or IFC4X3. Export it as IFC4.")
    return text if same[-1] == name else f"{text[: given.start(1)]}{same[-1]}{text[given.end(1) :]}"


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
