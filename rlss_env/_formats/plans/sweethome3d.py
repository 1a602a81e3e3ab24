"""Sweet Home 3D's `.sh3d`: a zip archive, of which only `Home.xml` is read. Its entry `Home` is never opened.

Lengths are centimetres, and y runs down the plan. An angle is in radians, clockwise, and at 0 a piece faces down.
"""

import math
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

import shapely

from rlss_env._formats.plans.names import category_named
from rlss_env._formats.plans.storey import MOST_PIECES, MOST_WALLS, STOREYS_AT_THE_LIMIT, Area, Cut, Storey, check_count
from rlss_env._geometry import FARTHEST, Kind, to_plan
from rlss_env._scene import Opening, Piece, Point
from substructures._files import InputError, errors_at, os_reason

MOST_BYTES, MOST_ELEMENTS, MOST_DEPTH, MOST_ENTRIES = 16 * 2**20, 100_000, 32, 20_000
_ENTRY = "home.xml"
# What is lower than this is a door, even if it is a French window.
_HIGHEST_THRESHOLD = 0.25
_ARC_STEP, _PAST_WALL = math.radians(12), 0.15
_PIECES = ("pieceOfFurniture", "light", "shelfUnit")


class _Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    children: list["_Element"]
    text: list[str]
    place: str

    def number(self, key: str, default: float | None = None) -> float:
        if key not in self.attributes and default is not None:
            return default
        try:
            if abs(value := float(self.attributes[key])) <= 100 * FARTHEST:
                return value
        except (KeyError, ValueError):
            pass
        raise InputError(f"{self.place}: <{self.tag}> has no usable `{key}`. Save the file again in Sweet Home 3D.")

    def metres(self, key: str, default: float | None = None) -> float:
        return self.number(key, default) / 100

    def point(self, x: str = "x", y: str = "y") -> Point:
        return self.metres(x), -self.metres(y)


def read_home(path: Path) -> list[Storey]:
    home = _parsed(_home_xml(path), f"{path}: Home.xml")
    if home.tag != "home":
        raise InputError(f"{path}: Home.xml holds <{home.tag[:40]}>, not <home>. Name a file from Sweet Home 3D.")
    levels = sorted((each for each in home.children if each.tag == "level"), key=lambda x: x.number("elevation", 0.0))
    storeys = {
        x.attributes.get("id"): Storey(x.attributes.get("name", "level"), x.metres("height", 0.0)) for x in levels
    }
    # A home of one storey has no levels.
    ground = Storey("home", home.metres("wallHeight", 0.0))
    tops: dict[str, list[float]] = {}
    elements = list(_flat(home.children))
    with errors_at(path):
        check_count("walls", sum(x.tag == "wall" for x in elements), STOREYS_AT_THE_LIMIT * MOST_WALLS)
        check_count("objects", len(elements), STOREYS_AT_THE_LIMIT * (MOST_WALLS + MOST_PIECES))
    for element in elements:
        storey = storeys.get(element.attributes.get("level"), ground)
        if element.tag == "wall":
            storey.walls.append(_wall(element))
            tops.setdefault(storey.name, []).append(element.metres("height", 0.0))
        elif element.tag == "room":
            points = [each.point() for each in element.children if each.tag == "point"]
            storey.areas += (
                [Area(shapely.Polygon(points), "", element.attributes.get("name", ""))] if points[2:] else []
            )
        elif element.tag == "label":
            storey.labels.append((element.point(), "".join(text for x in element.children for text in x.text)))
        elif element.tag == "doorOrWindow" or element.attributes.get("doorOrWindow") == "true":
            storey.cuts.append(_cut(element))
        elif element.tag in _PIECES and element.attributes.get("visible") != "false":
            storey.pieces.append(_piece(element))
    if heights := sorted(filter(None, tops.get(ground.name, ()))):
        ground.ceiling_height = heights[len(heights) // 2]
    return [*storeys.values(), *([ground] if ground.walls or ground.areas else [])]


def _home_xml(path: Path) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            if len(archive.infolist()) > MOST_ENTRIES:
                raise InputError(f"{path}: it has over {MOST_ENTRIES:,} entries, which is the limit.")
            entry = next((each for each in archive.infolist() if each.filename.lower() == _ENTRY), None)
            if entry is None:
                raise InputError(f"{path}: it holds no Home.xml. Save it again with Sweet Home 3D 5.3 or later.")
            with archive.open(entry) as file:
                # The size in the archive's index may be a lie, so the limit is applied to what comes out.
                content = file.read(MOST_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, UnicodeError):
        raise InputError(f"{path}: this is not a whole zip archive, as a .sh3d file is. Save it again.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {os_reason(error)}.") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{path}: its Home.xml is larger than the limit of {MOST_BYTES // 2**20} MiB. Split the home.")
    return content


def _parsed(content: bytes, place: str) -> _Element:
    parser, count = expat.ParserCreate(), 0
    parents = [_Element("", {}, [], [], place)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        element = _Element(tag, attributes, [], [], f"{place}, line {parser.CurrentLineNumber}")
        if (count := count + 1) > MOST_ELEMENTS or len(parents) > MOST_DEPTH:
            raise InputError(
                f"{element.place}: the limits are {MOST_ELEMENTS:,} elements, nested {MOST_DEPTH} deep. Split the home."
            )
        parents[-1].children.append(element)
        parents.append(element)

    def refuse_doctype(*_: object) -> None:
        # Only a DOCTYPE can declare entities, which could expand without bound or fetch other files.
        raise InputError(f"{place}: a home has no DOCTYPE and no entities. Save it again in Sweet Home 3D.")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: parents.pop()
    parser.CharacterDataHandler = lambda text: parents[-1].text.append(text)
    parser.StartDoctypeDeclHandler, parser.buffer_text = refuse_doctype, True
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{place}: it is not XML: {error}. Save it again in Sweet Home 3D.") from None
    return parents[0].children[0]


def _flat(elements: list[_Element], level: str | None = None) -> Iterator[_Element]:
    """The elements, with each group replaced by its members. Members have plan coordinates, and the group's level."""
    for element in elements:
        if level is not None:
            element.attributes["level"] = level
        if element.tag == "furnitureGroup":
            yield from _flat(element.children, element.attributes.get("level"))
        else:
            yield element


def _wall(wall: _Element) -> shapely.Geometry:
    """A wall that joins another is lengthened to fill the corner. A round one turns clockwise by `arcExtent`."""
    line = Opening(wall.point("xStart", "yStart"), wall.point("xEnd", "yEnd"))
    half, extent = abs(wall.metres("thickness")) / 2, wall.number("arcExtent", 0.0)
    if 1e-3 < abs(extent) < math.tau:
        radius, steps = line.width / 2 / math.sin(extent / 2), math.ceil(abs(extent) / _ARC_STEP)
        turns = [extent * (step / steps - 0.5) for step in range(steps + 1)]
        rise = radius * math.cos(extent / 2)
        points = [line.at(line.width / 2 + radius * math.sin(turn), rise - radius * math.cos(turn)) for turn in turns]
        return shapely.LineString(points).buffer(half, cap_style="square", join_style="mitre")
    before, after = (half * (key in wall.attributes) for key in ("wallAtStart", "wallAtEnd"))
    return shapely.LineString([line.at(-before), line.at(line.width + after)]).buffer(half, cap_style="flat")


def _piece(element: _Element) -> Piece:
    width, depth, height = (abs(element.metres(key)) for key in ("width", "depth", "height"))
    name, yaw = element.attributes.get("name", ""), 180 + math.degrees(element.number("angle", 0.0))
    # A catalog id, such as `eTeks#cooker`, is in English whatever the user's language.
    category = category_named(f"{name} {element.attributes.get('catalogId', '')}", (width, depth, height))
    return Piece(category, element.point(), (width, depth, height), yaw, element.metres("elevation", 0.0), id=name)


def _cut(element: _Element) -> Cut:
    """The box includes an open leaf. The part in the wall is given as shares of it, from its back and its left."""
    piece = _piece(element)
    (width, depth, _), thickness = piece.size, element.number("wallThickness", 1.0)
    front = depth * (element.number("wallDistance", 0.0) + thickness / 2 - 0.5)
    left = width * (element.number("wallLeft", 0.0) - 0.5)
    # Its left on the plan is the right of someone who faces the way that it does.
    hand = 1 if element.attributes.get("modelMirrored") == "true" else -1
    ends = to_plan(piece, [(hand * left, front), (hand * (left + width * element.number("wallWidth", 1.0)), front)])
    kind: Kind = "door" if piece.elevation < _HIGHEST_THRESHOLD else "window"
    return Cut(kind, Opening(*ends), depth * abs(thickness) / 2 + _PAST_WALL, piece.elevation)
