"""The models of a Sweet Home 3D library, which are read only when a piece needs one."""

import io
import warnings
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rlss_env._meshes.model import Model
from rlss_env._meshes.own.archives import Archive, open_archive
from rlss_env._meshes.own.obj import parse_obj
from rlss_env._meshes.own.parts import Patch, model_of
from rlss_env._meshes.solids import Vector
from substructures._files import InputError, decoded

# Sweet Home 3D has y up, and fronts towards +z.
_UPRIGHT = np.array([[-1, 0, 0], [0, 0, 1], [0, 1, 0]])


class Item(NamedTuple):
    """A model in a `library`, for pieces of these `categories`. `rotation` has the rows of a matrix that rights it.

    `checksum` changes with the library's content.
    """

    library: Path
    checksum: str
    member: str
    rotation: tuple[float, ...]
    size: Vector
    categories: tuple[str, ...]
    credit: str


def _patches(archive: Archive, member: str) -> list[Patch]:
    def fetch(name: str) -> bytes:
        """As in Sweet Home 3D, a part whose texture or material is missing has a plain colour."""
        try:
            found = archive.find(name, member)
        except InputError:
            raise FileNotFoundError(name) from None
        content = archive.read(found)
        return decoded(content).encode() if name.strip().lower().endswith(".mtl") else content

    return parse_obj(decoded(archive.read(member)), fetch, set())


def _unpacked(archive: Archive, member: str) -> list[Patch]:
    if member.lower().endswith(".obj"):
        return _patches(archive, member)
    with open_archive(io.BytesIO(archive.read(member))) as inner:
        for name in (name for name in inner.members if name.lower().endswith(".obj")):
            return _patches(inner, name)
        raise InputError("it holds no OBJ file. Export the model as one.")


@lru_cache(maxsize=96)
def model_in(item: Item) -> Model | None:
    """A model that is damaged gives a warning."""
    if not item.library.is_file():
        raise InputError(f"{item.library} is missing. Every worker needs the library at that path.")
    frame = np.eye(4)
    frame[:3, :3] = _UPRIGHT @ np.reshape(item.rotation, (3, 3))
    try:
        with warnings.catch_warnings(action="ignore"), open_archive(item.library) as archive:
            patches = _unpacked(archive, item.member)
            two_sided = [patch._replace(look=patch.look._replace(is_two_sided=True)) for patch in patches]
            return model_of(item.categories[0], two_sided, frame)
    except InputError as error:
        warnings.warn(f"{item.library}: The model {item.member[:100]!r} is not used: {error}", stacklevel=1)
        return None
