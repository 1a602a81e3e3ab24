"""Other versions of Python and Numba, and Windows, as far as they can be imitated here."""

import json
import os
import subprocess
import sys

import pytest

from rlss_env._pipelines.pools import usable_workers
from support import ROOT

UNTRIED_NUMBA = """
import numba, numba.core.codegen, numba.core.compiler
numba.__version__ = "0.999.0"
del numba.core.codegen.JITCodeLibrary
"""


def python(*arguments, cwd=ROOT, **variables):
    paths = os.pathsep.join(map(str, (ROOT, ROOT / "tests")))
    environment = os.environ | {"PYTHONPATH": paths} | {name: str(value) for name, value in variables.items()}
    return subprocess.run([sys.executable, *arguments], cwd=cwd, env=environment, capture_output=True, text=True)


@pytest.mark.long
def test_results_do_not_depend_on_how_sum_rounds(tmp_path):
    last_lines = []
    for name in ("plain", "compensated"):
        (tmp_path / name).mkdir()
        done = python(ROOT / "tests/with_another_sum.py", name, cwd=tmp_path / name)
        assert done.returncode == 0, done.stderr
        last_lines.append(done.stdout.splitlines()[-1])
    assert last_lines[0] == last_lines[1]


@pytest.mark.long
def test_an_untried_numba_plays_the_released_episodes_without_its_internals(tmp_path):
    cases = json.loads((ROOT / "tests/stored/v1/episodes.json").read_text())
    cases = [case for case in cases if not case["options"] and case["id"] in ("RLSS/Bathroom-v0", "RLSS/Blocks-v0")]
    script = f"""{UNTRIED_NUMBA}
import gc, json, sys
gc.disable()
from episode_digests import digests
print(json.dumps([digests(id, {{}}) for id in {[case["id"] for case in cases]}]))
assert "rlss_env._kernel.compiling.parts" not in sys.modules
"""
    # Without optimisation or garbage collection it compiles several times as fast.
    done = python("-c", script, NUMBA_CACHE_DIR=tmp_path, NUMBA_OPT=0)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == [case["digests"] for case in cases] and len(cases) == 2


def test_the_bounds_check_says_when_it_is_weaker():
    script = f"{UNTRIED_NUMBA}import pytest; pytest.main(['tests/rlss_env/kernel/test_compiling.py'])"
    assert "The bounds check is weaker" in python("-c", script, NUMBA_BOUNDSCHECK=1).stdout


def test_without_the_jit_a_command_says_what_to_do(tmp_path):
    done = python("-m", "rlss_cli", "generate", "--room", "office", "--out", tmp_path, NUMBA_DISABLE_JIT=1)
    assert done.returncode == 2 and "NUMBA_DISABLE_JIT is set" in done.stderr and "Traceback" not in done.stderr


def test_windows_gets_no_more_workers_than_it_can_wait_for():
    assert [usable_workers(64, "win32"), usable_workers(8, "win32"), usable_workers(64, "linux")] == [61, 8, 64]


def test_the_tests_are_collected_without_what_windows_lacks():
    script = """
import os, signal, sys, pytest, stable_baselines3
del signal.SIGKILL, signal.SIGXFSZ, os.fork
sys.modules["resource"] = None
sys.exit(pytest.main(["--collect-only", "-q"]))
"""
    done = python("-c", script)
    assert done.returncode == 0, done.stdout[-2000:]
