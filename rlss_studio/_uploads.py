"""A file that a user brings: a picture or a PDF to trace, or anything that RLSS reads."""

import io
import re
import tempfile
import warnings
from pathlib import Path

import pypdfium2
from msgspec.structs import replace
from PIL import Image, ImageOps

import rlss
from rlss import InputError
from rlss_studio._draft import Draft, Notes, Picture

LARGEST_UPLOAD = 100 * 2**20
_MOST_PIXELS, _LONGEST_SIDE = 120_000_000, 2600
_PICTURES = ("PNG", "JPEG", "WEBP", "GIF", "BMP", "TIFF")
# Until its scale is set, a picture is this many metres across.
_USUAL_WIDTH = 12.0
_ENDING = re.compile(r"(\.jsonl\.gz|\.[a-z0-9]{1,8})$")


def from_file(draft: Draft, path: Path) -> Draft:
    """For the file that the studio was started with."""
    try:
        content = path.read_bytes() if path.is_file() and path.stat().st_size <= LARGEST_UPLOAD else b""
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    image = _picture_in(content, str(path), 1)
    return _with_picture(draft, image) if image else _with_home(draft, rlss.load(path))


def opened(draft: Draft, name: str, content: bytes, page: int) -> tuple[Draft, bool]:
    """The draft with this page of a PDF or this home of a file, and whether the file has several homes.

    Only the name's ending is used, and only if it is plain. Messages give the name that the user knows.
    """
    name = name[-200:] or "The file"
    if image := _picture_in(content, name, page):
        return _with_picture(draft, image), False
    ending = _ENDING.search(name.lower())
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        (path := Path(folder, f"home{ending[0] if ending else ''}")).write_bytes(content)
        try:
            house = rlss.load(path, home=page - 1 if page > 1 else None)
        except InputError as error:
            if f"has no home {page - 1}." in str(error):
                raise InputError(f"{name} has no more homes.") from None
            raise InputError(str(error).replace(str(path), name)) from None
    for each in caught:
        note = str(each.message).removeprefix(f"{path}: ").replace(str(path), name)
        warnings.warn(note.replace("Pass `home=`", "Choose Next home"), each.category, stacklevel=1)
    return _with_home(draft, house), page > 1 or any("holds several homes" in str(each.message) for each in caught)


def _with_home(draft: Draft, house: rlss.House) -> Draft:
    house = house.with_ids()
    return Draft(house, Notes(units=draft.notes.units, goal=draft.notes.goal, own=house.unplaced))


def _with_picture(draft: Draft, image: Image.Image) -> Draft:
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    image.save(content := io.BytesIO(), "PNG", compress_level=3)
    width, height = (_USUAL_WIDTH * side / max(image.size) for side in image.size)
    return replace(draft.with_notes(picture=Picture((0, 0), (width, height))), image=content.getvalue())


def _picture_in(content: bytes, name: str, page: int) -> Image.Image | None:
    if content.lstrip()[:5] == b"%PDF-":
        return _page_of(content, name, page)
    too_large = InputError(f"{name} has over {_MOST_PIXELS // 10**6} million pixels. Save it smaller.")
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(content), formats=_PICTURES)
            if image.width * image.height > _MOST_PIXELS:
                raise too_large
            # A phone's photograph says which way is up, and a drawing may have no background.
            upright = ImageOps.exif_transpose(image).convert("RGBA")
        return Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright).convert("RGB")
    except Image.UnidentifiedImageError:
        if content[4:12] in (b"ftypheic", b"ftypmif1"):
            raise InputError(f"{name} is a HEIC picture. Save it as JPEG or PNG.") from None
        return None
    except Image.DecompressionBombError:
        raise too_large from None
    except InputError:
        raise
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise InputError(f"{name} is a damaged picture: {error}. Save it again.") from None


def _page_of(content: bytes, name: str, number: int) -> Image.Image:
    try:
        document = pypdfium2.PdfDocument(content)
        if not 1 <= number <= len(document):
            raise InputError(f"{name} has no page {number}. Its last is page {len(document)}.")
        if len(document) > 1:
            warnings.warn(
                f"This is page {number} of {len(document)}. You can choose another under Picture.", stacklevel=1
            )
        page = document[number - 1]
        return page.render(scale=_LONGEST_SIDE / max(*page.get_size(), 1)).to_pil().convert("RGB")
    except pypdfium2.PdfiumError:
        raise InputError(f"{name} is a damaged PDF, or has a password. Save it again, or take a screenshot.") from None
