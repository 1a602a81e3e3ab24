"""Files to take away. The latest of each format is kept in memory, for the page to fetch."""

import io
import mimetypes
import tempfile
import zipfile
from pathlib import Path
from typing import Literal, NamedTuple

import rlss
from rlss_studio._draft import Draft

Export = Literal["pdf", "svg", "png", "scene", "thor", "glb", "html", "mjcf", "usd"]
_ENDINGS = {"scene": "json", "thor": "thor.json", "mjcf": "xml"}


class File(NamedTuple):
    name: str
    content: bytes
    kind: str


class Exports:
    def __init__(self) -> None:
        self._files: dict[str, File] = {}

    def get(self, format: str) -> File | None:
        return self._files.get(format)

    def add(self, draft: Draft, name: str, format: Export) -> None:
        """A format of several files gives one ZIP file."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"{name}.{_ENDINGS.get(format, format)}")
            if format in ("pdf", "svg"):
                rlss.save(draft.home, path, units=draft.notes.units)
            else:
                rlss.save(draft.home, path, format="thor" if format == "thor" else None)
            # A glTF file needs what is beside it only in Habitat.
            paths = [path] if format == "glb" else sorted(x for x in Path(folder).rglob("*") if x.is_file())
            name = paths[0].name if len(paths) == 1 else f"{name}.{format}.zip"
            content = paths[0].read_bytes() if len(paths) == 1 else _zipped(paths, folder)
        self._files[format] = File(name, content, mimetypes.guess_type(name)[0] or "application/octet-stream")


def _zipped(paths: list[Path], folder: str) -> bytes:
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for path in paths:
            archive.writestr(
                zipfile.ZipInfo(path.relative_to(folder).as_posix()), path.read_bytes(), zipfile.ZIP_DEFLATED
            )
    return content.getvalue()
