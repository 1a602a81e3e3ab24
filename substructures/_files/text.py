"""Reading text files in any Unicode encoding."""

import codecs
import os
import re
from pathlib import Path

from substructures._files.errors import InputError, os_reason
from substructures._files.foreign import refuse_foreign_file
from substructures._files.inputs import note_input
from substructures._files.typed import blanked, unfenced

MOST_BYTES = 16 * 2**20
GZIP_MARK, ZIP_MARK = b"\x1f\x8b", b"PK\x03\x04"

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Without a mark, the zero bytes of the first characters, which are ASCII, give the encoding away.
_ZEROS = {
    rb"[^\0]\0\0\0": "utf-32-le",
    rb"\0\0\0[^\0]": "utf-32-be",
    rb"[^\0]\0": "utf-16-le",
    rb"\0[^\0]": "utf-16-be",
}


def read_text(path: Path, most_bytes: int = MOST_BYTES, comments: re.Pattern[str] | None = None) -> str:
    """A file in UTF-8, UTF-16 or UTF-32, without its byte-order mark or Markdown fence, and with plain line ends.

    Bytes of a legacy code page may stand in the format's `comments`, which are then blanked.
    """
    raw = read_bytes(path, most_bytes)
    if raw.startswith((GZIP_MARK, ZIP_MARK)):
        raise InputError(f"{path}: this is a compressed archive. Unpack it first.")
    encoding = encoding_of(raw)
    try:
        text = _plain(raw.decode(encoding))
    except UnicodeDecodeError as error:
        if not comments or encoding != "utf-8":
            line = raw[: error.start].decode(encoding, errors="replace").count("\n") + 1
            raise stray_byte(path, line, raw[error.start], encoding) from None
        text = blanked(_plain(raw.decode(errors="surrogateescape")), comments)
        if stray := re.search("[\udc80-\udcff]", text):
            line = text.count("\n", 0, stray.start()) + 1
            raise stray_byte(path, line, stray[0].encode(errors="surrogateescape")[0], encoding) from None
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty.")
    return text


def decoded(raw: bytes) -> str:
    """Text of a format that may also be in Latin-1, as Java's are, with plain line ends."""
    try:
        text = raw.decode(encoding_of(raw))
    except UnicodeDecodeError:
        text = raw.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    return _plain(text)


def _plain(text: str) -> str:
    return unfenced(text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"))


def encoding_of(start: bytes) -> str:
    """Detect the encoding from a file's first four bytes."""
    marked = (name for mark, name in _MARKS.items() if start.startswith(mark))
    unmarked = (name for zeros, name in _ZEROS.items() if re.match(zeros, start))
    return next(marked, None) or next(unmarked, "utf-8")


def stray_byte(path: Path, line: int, byte: int, encoding: str) -> InputError:
    return InputError(
        f"{path}, line {line}: byte 0x{byte:02X} is not {encoding.upper()}. "
        "If the file is text in a legacy code page such as Windows-1252, save it as UTF-8."
    )


def read_bytes(path: Path, most: int) -> bytes:
    note_input(path)
    try:
        with path.open("rb") as file:
            # A pipe has no size, and asking for the limit outright would allocate it for every small file.
            raw = file.read(min(os.fstat(file.fileno()).st_size or most, most) + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {os_reason(error)}.") from None
    refuse_foreign_file(raw, path)
    if len(raw) > most:
        raise InputError(f"{path}: it is larger than the limit of {most // 2**20} MiB. Split it.")
    return raw
