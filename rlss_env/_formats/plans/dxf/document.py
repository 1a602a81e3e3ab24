"""A DXF file's lines and texts, out of their blocks, in the file's own units, and what each is for."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from rlss_env._formats.plans.names import words_in
from rlss_env._formats.plans.storey import listing
from substructures._files import InputError, decoded, encoding_of, missing_extra, read_bytes

# An `opening` is a door or a window, and a `note` is no part of the building. The empty role is not known.
Role = Literal["", "wall", "room", "door", "window", "opening", "stairs", "furniture", "note"]

_DOOR = r"doors?\b|tue?r(en)?\b|\w+tue?r(en)?\b|portes?\b|porta\b|puerta|deur|двер|门|門|ドア"
_WINDOW = r"wind|wins?\b|glaz|glass|\w*fenster|fenetre|ventana|finestr|raam|ramen|окн|窗|窓"
# The first that matches the start of a word decides, so `A-WALL-PATT` is a note and `Door frames` are doors.
_NAMES: tuple[tuple[Role, str], ...] = (
    ("note", r"dim|anno|iden|tags?\b|patt|grid|ax[ie]s|achse|defpoints|bemass|cot[ae]|demo|cl?ng\b|ceil|roof|elec"),
    ("opening", rf"(?=.*\b({_DOOR}))(?=.*\b({_WINDOW}))|opening|oe?ffnung|menuiserie|ouverture|carpinteria"),
    ("door", _DOOR),
    ("window", _WINDOW),
    ("stairs", r"stair|strs|treppe|escal|scala\b|trap\b"),
    ("furniture", r"furn|moe?bel|meuble|mobil|mueble|arred|fixt|pfix|sanit|plumb|equip|eqpm|casework|cabinet|appl"),
    (
        "wall",
        r"wall|\w*wae?nde?\b|mauer|murs?\b|mur[oi]|pared|paret|cloison|muur|muren|partition|col(umn)?s?\b|стен|墙|壁",
    ),
    ("room", r"rooms?\b|space|area|rae?ume?\b|pieces?\b|local|zone|habitaci|stanz|ruimte|помещ|房间|部屋"),
    ("note", r"title|frame|border|sheet|text|note|label|name|hatch|north|legend|symb|scale|light|site|tree|rahmen"),
)
MOST_BYTES, MOST_POINTS, MOST_DEPTH = 32 * 2**20, 300_000, 16
_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE", "SOLID", "TRACE"}
# Nothing of the building is lost with these.
_IDLE = {"DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER", "POINT", "ATTDEF", "VIEWPORT", "XLINE", "RAY", "HATCH"}
# Simple programs leave out the marker of these types' data, which ezdxf needs.
_MARKERS = {"LWPOLYLINE": "AcDbPolyline", "MTEXT": "AcDbMText", "SPLINE": "AcDbSpline", "ELLIPSE": "AcDbEllipse"}
# The codes of what all entities have, such as a layer.
_COMMON = (5, 6, 8, 60, 62, 67, 330)
_FARTHEST = 1e12


@lru_cache(1024)
def role_of(name: str) -> Role:
    words = " ".join([*words_in(name), *re.findall(r"[^\0-\u024f]+", name[:200].lower())])
    return next((role for role, pattern in _NAMES if re.search(rf"(?<![a-z])({pattern})", words)), "")


class Block(NamedTuple):
    """One insertion. `turn` is anticlockwise, in radians."""

    number: int
    name: str
    turn: float


class Stroke(NamedTuple):
    """A line through points, which ends where it starts if it is closed. `blocks` hold it, from the outermost."""

    points: np.ndarray
    role: Role
    layer: str
    width: float = 0.0
    blocks: tuple[Block, ...] = ()


class Document:
    """`code` is the number of the units that it states, or 0."""

    def __init__(self, path: Path) -> None:
        try:
            import ezdxf
        except ImportError:
            raise missing_extra(f"{path}: reading DXF needs ezdxf", "dxf") from None
        # It would print what it repairs, in terms that mean nothing to a user.
        logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
        self.strokes, self.texts = list[Stroke](), list[tuple[np.ndarray, str]]()
        self._left_out, self._hidden, self._work = Counter[str](), set[str](), 0
        raw = read_bytes(path, MOST_BYTES)
        try:
            drawing = ezdxf.document.Drawing.load(_mended(list(_tags(raw))))
            # ezdxf makes up a header if there is none.
            self.code = int(drawing.units) if b"$INSUNITS" in raw.replace(b"\0", b"") else 0
            self._off = {x.dxf.name.casefold() for x in drawing.layers if x.is_off() or x.is_frozen()}
            space = drawing.modelspace()
            self._add(space if len(space) else drawing.active_layout(), ezdxf.math.Matrix44(), "0", "", ())
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        except Exception as error:  # ezdxf raises errors of every kind on a damaged file.
            line = re.search(r"line \d+", str(error))
            where = f" near {line[0]}" if line else ""
            raise InputError(f"{path}: it is no DXF, or is damaged{where}. Save it as DXF again.") from None

    def notes(self) -> Iterator[str]:
        if self._left_out:
            yield f"These are not read: {listing([f'{count:,} {kind}' for kind, count in self._left_out.items()])}."
        if self._hidden:
            yield f"Layers that are off or frozen are left out: {listing(sorted(self._hidden))}."

    def _add(self, entities: Iterable[Any], matrix: Any, outer: str, role: Role, blocks: tuple[Block, ...]) -> None:
        """What is on the layer 0 of a block is on the `outer` layer. A block's `role` holds for all that is in it."""
        for entity in entities:
            self._count(1)
            try:
                layer = outer if entity.dxf.layer == "0" else entity.dxf.layer
                if layer.casefold() in self._off:
                    self._hidden.add(layer)
                elif not entity.dxf.get("invisible"):
                    self._add_one(entity, matrix, layer, role, blocks)
            except InputError:
                raise
            except Exception:
                self._left_out[f"{entity.dxftype()} (damaged or unknown)"] += 1

    def _add_one(self, entity: Any, matrix: Any, layer: str, role: Role, blocks: tuple[Block, ...]) -> None:
        from ezdxf import decode_dxf_unicode, path

        kind, own = entity.dxftype(), role_of(layer) if role_of(layer) == "note" else role or role_of(layer)
        if kind == "INSERT":
            self._add(entity.attribs, matrix, layer, role, blocks)
            self._count(entity.mcount)
            for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                self._add_block(each, matrix, layer, role, blocks)
        elif kind in ("TEXT", "MTEXT", "ATTRIB"):
            at, text = _middle_of(entity), decode_dxf_unicode(entity.plain_text()[:1000])
            if _is_sound(point := np.array(matrix.transform(at).xyz[:2])):
                self.texts += [(point, text)] * (own not in ("furniture", "door", "window", "opening"))
        elif kind == "MLINE":
            self._add((x for x in entity.virtual_entities() if x.dxftype() != "HATCH"), matrix, layer, role, blocks)
        elif kind in _CURVES or (kind == "HATCH" and own in ("wall", "room")):
            self._count(getattr(entity, "control_point_count", int)() + getattr(entity, "fit_point_count", int)())
            for curve in path.from_hatch(entity) if kind == "HATCH" else [path.make_path(entity)]:
                self._count(len(curve) * (8 if curve.has_curves else 1))
                points = np.array([x.xyz[:2] for x in curve.transform(matrix).approximate(8)])
                if not _is_sound(points):
                    raise ValueError
                width = entity.dxf.const_width * matrix.ux.magnitude if kind == "LWPOLYLINE" else 0.0
                self.strokes += [Stroke(points, own, layer, width, blocks)] * (len(points) > 1)
        elif kind not in _IDLE:
            self._left_out[kind] += 1

    def _add_block(self, insert: Any, matrix: Any, layer: str, role: Role, blocks: tuple[Block, ...]) -> None:
        if len(blocks) == MOST_DEPTH:
            raise InputError(f"its blocks are nested over {MOST_DEPTH} deep, or hold themselves. Explode them.")
        name, inner, content = insert.dxf.name, insert.matrix44() @ matrix, insert.block()
        if content.block_record.is_xref:
            self._left_out[f"external reference {name}"] += 1
        # A `wall cabinet` is no wall, and `Room 1` holds more than an outline.
        named = role_of(name) if role_of(name) in ("door", "window", "opening", "stairs") else ""
        named = "" if role_of(layer) == "furniture" else named
        self._add(content, inner, layer, role or named, (*blocks, Block(self._work, name, inner.ux.angle)))

    def _count(self, work: int) -> None:
        self._work += work
        if self._work > MOST_POINTS:
            raise InputError(f"it has over {MOST_POINTS:,} entities and points, which is the limit. Export one plan.")


def _is_sound(points: np.ndarray) -> bool:
    return bool((np.abs(points) < _FARTHEST).all())


def _middle_of(text: Any) -> Any:
    """A point in the text. That at which it is anchored may lie in a wall, or in the next room."""
    from ezdxf.math import Vec3

    if text.dxftype() == "MTEXT":
        return text.dxf.insert
    align, start, _ = text.get_placement()
    half = Vec3(0.3 * len(text.dxf.text[:20]), 0.5) * text.dxf.height if align.name == "LEFT" else Vec3()
    return text.ocs().to_wcs(start + half.rotate_deg(text.dxf.rotation))


def _tags(raw: bytes) -> Iterator[Any]:
    from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
    from ezdxf.tools.codepage import toencoding

    if raw.startswith(b"AutoCAD Binary DXF"):
        return binary_tags_loader(raw)
    text = decoded(raw)
    if encoding_of(raw) == "utf-8" and (page := re.search(r"\$DWGCODEPAGE\s+3\s+(\w+)", text[:5000])):
        with suppress(UnicodeError):
            is_legacy = raw.decode(errors="ignore").encode() != raw
            text = raw.decode(toencoding(page[1].upper()), "replace").replace("\r", "") if is_legacy else text
    return ascii_tags_loader(io.StringIO(text.strip() + "\n"))


def _mended(tags: list[Any]) -> Iterator[Any]:
    """Simple programs write newer entities into a file of the oldest version, and leave out their markers."""
    make = type(tags[0])
    starts = [k for k, tag in enumerate(tags) if tag.code == 0]
    entities = [[make(0, tags[a].value.strip().upper()), *tags[a + 1 : b]] for a, b in pairwise([*starts, len(tags)])]
    is_newer = any(entity[0].value in _MARKERS for entity in entities)
    if is_newer and make(2, "HEADER") not in entities[0]:
        entities[:0] = [[make(0, "SECTION"), make(2, "HEADER")], [make(0, "ENDSEC")]]
    if is_newer and not any(tag.code == 1 and re.fullmatch(r"AC10[1-9]\d", tag.value) for tag in entities[0]):
        entities[0] += [make(9, "$ACADVER"), make(1, "AC1015")]
    for first, *rest in entities:
        if first.value in _MARKERS and all(tag.code != 100 for tag in rest):
            common, own = ([tag for tag in rest if (tag.code in _COMMON) == wanted] for wanted in (True, False))
            rest = [make(100, "AcDbEntity"), *common, make(100, _MARKERS[first.value]), *own]
        yield from (first, *rest)
