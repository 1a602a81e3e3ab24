"""The public names, flags and environment ids, in the form in which a release promises them.

To record what the earlier releases lack: python tests/interface_record.py FOLDER
That writes tests/stored/FOLDER/interface.json.
"""

import contextlib
import importlib
import inspect
import io
import json
import os
import re
import sys

import gymnasium

import rlss_env
from rlss_cli import main
from rlss_cli._app import _COMMANDS
from support import ROOT

PACKAGES = ("rlss", "rlss_env", "agents", "rewards", "substructures", "rlss_cli", "rlss_studio")
RELEASES = {
    path.parent.name: json.loads(path.read_text()) for path in sorted(ROOT.glob("tests/stored/*/interface.json"))
}


def arguments_of(value):
    """None for what a user does not call, such as a constant or an exception."""
    if not (inspect.isfunction(inspect.unwrap(value)) or inspect.isclass(value)):
        return None
    if inspect.isclass(value) and issubclass(value, BaseException):
        return None
    named = [x for x in inspect.signature(value).parameters.values() if x.kind != x.VAR_KEYWORD]
    return {
        "in_order": [x.name for x in named if x.kind <= x.POSITIONAL_OR_KEYWORD],
        "by_name": [x.name for x in named if x.kind == x.KEYWORD_ONLY],
        "required": [x.name for x in named if x.default is x.empty],
    }


def flags_of(command):
    with contextlib.redirect_stdout(shown := io.StringIO()):
        main([command, "--help"])
    flags = re.findall(r"(?m)^\W{1,6}(?:[A-Z_-]+ )?(--[a-z][a-z-]*)", shown.getvalue())
    return [flag for flag in dict.fromkeys(flags) if flag != "--help"]


def additions(earlier):
    names = {package: {} for package in PACKAGES}
    for package, found in names.items():
        module, promised = importlib.import_module(package), [x["names"].get(package, {}) for x in earlier]
        for name in sorted(module.__all__):
            now = arguments_of(getattr(module, name))
            if not any(name in each and each[name] in (None, now) for each in promised):
                found[name] = now
    flags = {
        command: [x for x in flags_of(command) if not any(x in each["flags"].get(command, ()) for each in earlier)]
        for command in _COMMANDS
    }
    gymnasium.register_envs(rlss_env)
    ids = {id for id in gymnasium.registry if id.startswith("RLSS/")}.difference(*(x["environments"] for x in earlier))
    return names, flags, sorted(ids)


def braced(entries, depth):
    """A JSON object with one entry to a line, whose values are JSON already."""
    lines = ",\n".join(f'{" " * depth} "{key}": {value}' for key, value in entries.items())
    return f"{{\n{lines}\n{' ' * depth}}}"


if __name__ == "__main__":
    os.environ["COLUMNS"] = "300"
    names, flags, ids = additions([promised for release, promised in RELEASES.items() if release != sys.argv[1]])
    packages = {key: braced({k: json.dumps(x) for k, x in found.items()}, 2) for key, found in names.items() if found}
    commands = {command: json.dumps(new) for command, new in flags.items() if new}
    record = {"names": braced(packages, 1), "flags": braced(commands, 1), "environments": json.dumps(ids)}
    (ROOT / "tests/stored" / sys.argv[1] / "interface.json").write_text(braced(record, 0) + "\n")
