import numba
import pytest

from rlss_cli import main
from rlss_env._kernel.compiling.versions import IS_TRIED


def pytest_terminal_summary(terminalreporter):
    if numba.config.BOUNDSCHECK and not IS_TRIED:
        terminalreporter.write_line(
            f"The bounds check is weaker with the untried Numba {numba.__version__}: negative indices pass."
        )


@pytest.fixture
def rlss(capsys):
    """Run the command in this process: its exit code, standard output and standard error."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run
