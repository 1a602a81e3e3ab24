"""Recognising, by their first bytes, the files in which people keep plans and which RLSS cannot read."""

import re
from pathlib import Path

from substructures._files.errors import InputError

HEAD_BYTES = 4096

_TYPE = "type the rooms' corners, doors and windows into a rooms file (see docs/rooms-files.md)"
_TRACE = f"If it shows a floor plan, run `rlss studio {{}}` and trace it there, or {_TYPE}."
_SHOOT = f"If it shows a floor plan, save that as a PNG or a PDF and trace it in `rlss studio`, or {_TYPE}."
_RENAME = f"If it is a floor plan, give it the ending .dxf, or {_TYPE}."
_SAVE = f"Save it as DXF, or {_TYPE}."
_EXPORT = f"If it holds a floor plan, export it as IFC or DXF, or {_TYPE}."
_RESCAN = f"If it is a RoomPlan scan, export its JSON from the same app. Otherwise export IFC, or {_TYPE}."
_PROLOG = rb"(?:\xef\xbb\xbf)?\s*(?:<[?!][^>]*>\s*)*+"
# A zip archive gives the name of its first entry after 30 bytes.
_ZIP = rb"PK\x03\x04.{26}"

# What a file starts with, what it then is, and what to do.
_SIGNS = (
    (rb"\x89PNG\r?\n", "a PNG picture", _TRACE),
    (rb"\xff\xd8\xff", "a JPEG picture", _TRACE),
    (rb"GIF8[79]a", "a GIF picture", _TRACE),
    (rb"BM.{4}\0\0\0\0", "a BMP picture", _TRACE),
    (rb"II\*\0[^\0]|MM\0\*", "a TIFF picture", _SHOOT),
    (rb"RIFF.{4}WEBP", "a WebP picture", _TRACE),
    (rb".{4}ftyp(?:hei[cxms]|m[is]f1|avif)", "a HEIC or AVIF picture", _SHOOT),
    (rb"8BPS\0", "a Photoshop picture", _SHOOT),
    (_PROLOG + rb"<svg[\s>]", "an SVG picture", _TRACE),
    (rb"(?:\xef\xbb\xbf)?\s*%PDF-\d", "a PDF", _TRACE),
    (rb"%!PS|\xc5\xd0\xd3\xc6", "a PostScript drawing", _SHOOT),
    (rb"AutoCAD Binary DXF|(?:\xef\xbb\xbf)?\s*(?:999\s*\n[^\n]*\n\s*)*+0\s*\n\s*SECTION\s", "a DXF drawing", _RENAME),
    (rb"AC10\d\d\0", "a DWG drawing", _SAVE),
    (rb"\(DWF V", "a DWF drawing", _EXPORT),
    (rb"\xff\xfe\xff\x0eS\0k\0e\0t\0c\0h\0U\0p", "a SketchUp model", _EXPORT),
    (rb"3D Geometry File Format", "a Rhino model", _EXPORT),
    (rb"ROF FDB", "an Archicad project", _EXPORT),
    (rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "a Revit, Visio or Office file", _EXPORT),
    (_ZIP + rb"(?:\[Content_Types\]\.xml|_rels/|mimetypeapplication/vnd\.oasis)", "a Visio or Office file", _SHOOT),
    (_ZIP + rb"[^\0]{1,200}?\.usd[acz]?\b", "a USDZ model", _RESCAN),
    (rb"PXR-USDC|#usda \d", "a USD model", _RESCAN),
    (rb"glTF[\x01\x02]\0", "a glTF model", _RESCAN),
    (rb"Kaydara FBX|; FBX \d", "an FBX model", _EXPORT),
    (rb"BLENDER[-_\d]", "a Blender file", _EXPORT),
    (_PROLOG + rb"<COLLADA\s", "a COLLADA model", _EXPORT),
    (rb"solid [^\n]*\n\s*facet ", "an STL model", _EXPORT),
    (rb"ply\r?\nformat |ASTM-E57|LASF", "a 3D scan", _RESCAN),
)
# A catalog may name these, so they are foreign only where JSON is wanted.
_MODEL = rb"(?:\s*(?:#|mtllib |[og] )[^\n]*+\n)*+\s*v\s+-?\d"


def refuse_foreign_file(head: bytes, path: Path, models_too: bool = False) -> None:
    """Raise an error that says what to do, if a file that starts so is a picture, a drawing or a 3D model."""
    for sign, kind, remedy in (*_SIGNS, *[(_MODEL, "an OBJ model", _RESCAN)] * models_too):
        if re.match(sign, head[:HEAD_BYTES], re.DOTALL) and not (remedy is _RENAME and path.suffix.lower() == ".dxf"):
            name = f'"{path}"' if " " in str(path) else path
            raise InputError(f"{path}: this is {kind}, which RLSS does not read here. {remedy.format(name)}")
