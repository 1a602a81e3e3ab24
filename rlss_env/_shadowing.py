"""`agents` and `rewards` are common import names. Say so when another package has taken one."""

from importlib.util import find_spec
from pathlib import Path


def check_not_shadowed(*packages: str) -> None:
    for package in packages:
        spec = find_spec(package)
        origin = Path(spec.origin) if spec and spec.origin else None
        # Two distributions can write to one folder, so the file's place does not tell whose it is.
        if origin is None or not origin.is_file() or not origin.read_bytes().startswith(b'"""RLSS: '):
            raise ImportError(
                f"RLSS's package {package!r} is shadowed by {origin or 'a folder of that name'}. "
                "Rename that, or install RLSS in a virtual environment of its own."
            )
