"""Run by `test_other_machines.py`: prints a digest of many results, after swapping in the `sum` that is named."""

import builtins
import gc
import hashlib
import math
import sys
from pathlib import Path

PACKAGES = ("agents", "rewards", "rlss_cli", "rlss_env", "substructures")
plain_sum, float_sums = builtins.sum, set()


def compensated_sum(values, /, start=0):
    """Like that of Python 3.12, it loses no digits of floats on the way. It also notes who gave it floats."""
    values = list(values)
    if not any(type(value) is float for value in values) or not all(type(x) in (float, int, bool) for x in values):
        return plain_sum(values, start)
    caller = sys._getframe(1)
    if caller.f_globals["__name__"].split(".")[0] in PACKAGES:
        float_sums.add(f"{caller.f_code.co_filename}:{caller.f_lineno}")
    return math.fsum([start, *values])


if sys.argv[1] == "compensated":
    builtins.sum = compensated_sum

from rlss_cli import main  # noqa: E402

gc.set_threshold(100_000)  # As the command does.
for command in (
    "houses --count 6 --out out/large",
    "houses --count 12 --edition 1 --out out/earlier",
    "houses --count 6 --scale real --require apple:2 --out out/real",
    "furnish out/real --keep bed --out out/again",
    "generate --room living_room --count 2 --gif --out out/rooms",
    "generate --room bedroom --agent procthor --count 4 --out out/procthor",
    "generate --task blocks --count 2 --out out/levels",
    "calibrate out/large --room bedroom --out out/rules.toml",
    "fit-grammar out/rooms --out out/grammar.json",
    "generate --agent out/grammar.json --out out/grammar",
    "graph out/rooms --out out/briefs",
):
    assert main(command.split()) == 0, command
files = sorted(path for path in Path("out").rglob("*") if path.is_file())
print(hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest(), *sorted(float_sums))
