import gc
import hashlib
import importlib
import os
import pickle
import re
from functools import lru_cache

import numba
import pytest

from rlss_cli import main
from rlss_env._kernel.compiling.versions import IS_TRIED
from rlss_env._mdp import pool
from substructures import newest_edition
from support import ROOT


def pytest_configure():
    # At Python's threshold of 700, a twelfth of the tests' time goes into looking for garbage.
    gc.set_threshold(30_000)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.get_closest_marker("long"))
    gc.freeze()


def pytest_sessionfinish(session):
    """`make bounds` fails unless its tests have run every compiled entry point."""
    if session.config.option.markexpr != "bounds" or session.config.args != ["tests"] or session.config.option.keyword:
        return
    for path in (path for package in ("agents", "rlss_env") for path in (ROOT / package).rglob("*.py")):
        for name in re.findall(r"^@entry_point.*\ndef (\w+)", path.read_text(encoding="utf-8"), re.MULTILINE):
            module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
            if not getattr(module, name).signatures:
                print(f"\nNo test that is marked `bounds` runs {module.__name__}.{name}.")
                session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter):
    if numba.config.BOUNDSCHECK and not IS_TRIED:
        terminalreporter.write_line(
            f"The bounds check is weaker with the untried Numba {numba.__version__}: negative indices pass."
        )


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """The robot's worlds are not kept in the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RLSS_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def training_rooms_sampled_once(pytestconfig, tmp_path_factory):
    """A type's training rooms take seconds to sample, and the tests use more types than RLSS keeps in memory.

    So each is kept in a file for the length of this run, which all workers share.
    """
    folder, sample = tmp_path_factory.getbasetemp(), pool._training_rooms.__wrapped__
    folder = folder.parent if hasattr(pytestconfig, "workerinput") else folder

    @lru_cache(maxsize=16)
    def stored(source):
        path = folder / f"rooms-{hashlib.sha256(repr(source).encode()).hexdigest()}.pickle"
        if path.exists():
            return pickle.loads(path.read_bytes())
        (own := path.with_suffix(f".{os.getpid()}")).write_bytes(pickle.dumps(rooms := sample(source)))
        own.replace(path)
        return rooms

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pool, "_training_rooms", stored)
        yield


@pytest.fixture(params=[1, newest_edition()], ids="edition {}".format)
def edition(request):
    """For a promise that holds both for the agents of each room type and for the one agent of Design."""
    return request.param


@pytest.fixture
def rlss(capsys):
    """Run the command in this process: its exit code, standard output and standard error."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run
