import subprocess
import sys

import pytest


@pytest.mark.parametrize("arguments", [["--help"], ["generate", "--help"], ["houses", "-h"]])
def test_help_imports_nothing_slow(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "rlss_cli", *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "Usage: rlss" in done.stdout and "cyclopts" in imported
    assert imported.isdisjoint({"gymnasium", "numba", "numpy", "torch"})
