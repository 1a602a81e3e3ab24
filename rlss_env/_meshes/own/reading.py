"""Reading the glTF and OBJ files that a catalog names."""

import difflib
import warnings
from pathlib import Path

import numpy as np

from rlss_env._meshes.model import Model
from rlss_env._meshes.own.gltf.reading import read_gltf
from rlss_env._meshes.own.obj import read_obj
from rlss_env._meshes.own.parts import MOST_BYTES, model_of
from rlss_env._meshes.solids import cross
from substructures._catalogs import MeshFile, read_catalog, read_mesh_files, records
from substructures._files import InputError, errors_at, note_input, os_reason

_READERS = {".glb": read_gltf, ".gltf": read_gltf, ".obj": read_obj}
_MOST_NAMED = 20


def _direction(name: str) -> np.ndarray:
    return np.eye(3)["xyz".index(name[-1])] * (-1 if name[0] == "-" else 1)


def _model(path: Path, entry: MeshFile, left_out: set[str]) -> Model:
    if path.suffix.lower() not in _READERS:
        raise InputError(f"name a file that ends in {', '.join(_READERS)}.")
    if not path.is_file() or path.stat().st_size > MOST_BYTES:
        raise InputError(f"it is missing, or over {MOST_BYTES >> 20} MiB. A path starts at the catalog's folder.")
    note_input(path)
    patches, frame = _READERS[path.suffix.lower()](path, left_out), np.eye(4)
    front, up = _direction(entry.front), _direction(entry.up)
    frame[:3, :3] = cross(front, up), front, up
    return model_of(path.stem, patches, frame)


def _read(path: Path, entry: MeshFile) -> Model:
    """A warning names what the model has and we do not keep."""
    left_out: set[str] = set()
    try:
        with warnings.catch_warnings(action="ignore"):
            model = _model(path, entry, left_out)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"it cannot be read: {os_reason(error)}.") from None
    except Exception:  # A damaged file gives errors of every kind.
        raise InputError(f"it is damaged, or not a {path.suffix.lower()} file. Export it again.") from None
    if names := sorted(left_out):
        more = "; and more" if names[_MOST_NAMED:] else ""
        warnings.warn(f"{path}: Left out of this model: {'; '.join(names[:_MOST_NAMED])}{more}.", stacklevel=1)
    return model


def read_own_models(catalog: Path, edition: int) -> dict[str, tuple[Model, ...]]:
    """The models that a catalog file lists under `meshes`. Any category may have some."""
    own: dict[str, tuple[Model, ...]] = {}
    for name, entries in read_mesh_files(catalog).items():
        is_known = name in records() or name in read_catalog(catalog, edition)
        if not is_known and (close := difflib.get_close_matches(name[:100], records(), 1, 0.85)):
            raise InputError(
                f"{catalog}: categories.{name[:100]}: there is no such category. Did you mean {close[0]!r}?"
            )
        for index, entry in enumerate(entries):
            with errors_at(f"{catalog}: categories.{name}.meshes[{index}]: {entry.file[:200]}"):
                own[name] = (*own.get(name, ()), _read(catalog.parent / entry.file.replace("\\", "/"), entry))
    return own
