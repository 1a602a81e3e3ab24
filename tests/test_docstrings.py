"""Every public name has a docstring that is enough in an editor."""

import ast
import dataclasses
import importlib
import inspect
import re
import textwrap

import pytest

import rlss_env
from rlss_env._blocks import BlocksTask
from rlss_env._mdp import Task

PACKAGES = ("agents", "rewards", "rlss", "rlss_cli", "rlss_env", "rlss_studio", "substructures")
# A constant can have no docstring. The API page describes it.
PUBLIC = [f"{x}.{name}" for x in PACKAGES for name in importlib.import_module(x).__all__ if not name.isupper()]


def definition_of(value):
    """From the source, since `__doc__` may be inherited, or made up by a dataclass or a named tuple."""
    return ast.parse(textwrap.dedent(inspect.getsource(value))).body[0]


def arguments_of(value):
    if inspect.isclass(value) and (getattr(value, "_is_protocol", False) or issubclass(value, Exception)):
        return []
    return list(inspect.signature(value).parameters)


def undescribed(names, docstring):
    """A name is described by an entry `name: ...`, or by a sentence that has it in backticks."""
    return [name for name in names if not re.search(rf"(?m)^[\s*-]*{name}:|`\**{name}[`=]", docstring)]


@pytest.mark.parametrize("path", PUBLIC)
def test_a_public_name_describes_itself_and_each_argument(path):
    package, name = path.split(".")
    value = getattr(importlib.import_module(package), name)
    docstring = ast.get_docstring(definition_of(value))
    assert docstring, "It has no docstring."
    assert undescribed(arguments_of(value), docstring) == []


@pytest.mark.parametrize(("env", "task"), [(rlss_env.RoomEnv, Task), (rlss_env.BlocksEnv, BlocksTask)])
def test_an_environment_describes_its_options_and_its_info(env, task):
    assert undescribed([field.name for field in dataclasses.fields(task)], env.__doc__) == []
    assert undescribed(env().reset(seed=0)[1], env.__doc__) == []
    assert undescribed(["Actions", "Observations", "Reward", "Endings"], env.__doc__) == []
