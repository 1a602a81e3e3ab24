"""Writing houses to a folder, one file each, or to one stream of JSON lines."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from rlss_env._formats import file_content, is_stream, save_json
from substructures._files import InputError, writing_atomically


def check_destination(out: Path, overwrite: bool) -> None:
    """Refuse an `out` that is neither a folder nor a stream, and a stream that exists."""
    if out.suffix.lower() in (".json", ".gz") and not (is_stream(out) or out.is_dir()):
        raise InputError(f"--out is {out}. Name a folder, or a file that ends in .jsonl or .jsonl.gz.")
    if out.is_file() and not overwrite:
        raise InputError(f"{out} exists already. Pass --overwrite, or another --out.")


@contextmanager
def house_saver(out: Path, inputs: Iterable[Path]) -> Iterator[Callable[[str, dict[str, Any]], None]]:
    """Yield a function that writes a house, given its file stem. It refuses to write over one of `inputs`.

    In a folder, `<stem>.json` is written at once. A stream appears when the block ends, if it got any house.
    """
    protected = set(map(_identity, inputs)) - {None}

    def unprotected(path: Path) -> Path:
        if _identity(path) in protected:
            raise InputError(f"{path} is an input, and would be overwritten. Pass another --out.")
        return path

    if not is_stream(out):
        yield lambda stem, data: save_json(data, unprotected(out / f"{stem}.json"))
        return
    unprotected(out)
    with ExitStack() as stack:
        write = None

        def append(_: str, data: dict[str, Any]) -> None:
            nonlocal write
            write = write or stack.enter_context(writing_atomically(out))
            write(file_content(data, out))

        yield append


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for every name and link that a file has."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino
