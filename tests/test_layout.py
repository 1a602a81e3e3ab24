"""What import-linter's layers cannot say about the source's layout."""

import ast
import importlib
import re
from collections import Counter

from rlss_env._kernel.compiling.caching import watched_sources
from support import ROOT

PACKAGES = ("agents", "rewards", "rlss", "rlss_cli", "rlss_env", "rlss_studio", "substructures")
SOURCES = [path.relative_to(ROOT) for package in PACKAGES for path in (ROOT / package).rglob("*.py")]


def imports_of(path):
    for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] in PACKAGES:
            yield tuple(node.module.split(".")), [alias.name for alias in node.names]


def test_a_subpackage_is_used_through_its_init():
    reaching = [
        (str(path), ".".join(module))
        for path in SOURCES
        for module, names in imports_of(path)
        if module[:2] != path.parts[:2]
        # This folder has an `__init__` of its own, so that `lint-imports` can keep it from the validator.
        if module != ("rlss_env", "_geometry", "walking")
        # Compiled code may borrow from a file that its cache watches.
        if path.parent.name != "compiled" or ROOT / f"{'/'.join(module)}.py" not in watched_sources(ROOT / path.parent)
        if len(module) > 2 or any(ROOT.joinpath(*module, f"{name}.py").exists() for name in names if len(module) == 2)
    ]
    assert reaching == []


def test_the_commands_and_the_studio_import_only_public_names():
    private = [
        f"{'.'.join(module)}.{name}"
        for path in SOURCES
        for module, names in imports_of(path)
        if module[0] != path.parts[0] in ("rlss_cli", "rlss_studio")
        for name in names
        if len(module) > 1 or name not in importlib.import_module(module[0]).__all__
    ]
    # This one runs before `agents` is imported, to find out whether that package is ours.
    assert private == ["rlss_env._shadowing.check_not_shadowed"]
    text = "".join(
        (ROOT / path).read_text(encoding="utf-8") for path in SOURCES if path.parts[0] in ("rlss_cli", "rlss_studio")
    )
    assert re.findall(r"\b(?:agents|rewards|rlss_env|substructures)\._\w+", text) == ["rlss_env._shadowing"]


def test_a_folder_takes_the_place_of_a_shared_prefix():
    stems = (path for path in SOURCES if "_" in path.stem.strip("_"))
    prefixes = Counter((path.parent, path.stem.strip("_").partition("_")[0]) for path in stems)
    assert [prefix for prefix, count in prefixes.items() if count > 1] == []


def test_an_edit_to_any_compiled_function_compiles_it_again():
    compiled = [ROOT / path for path in SOURCES if "\n@jit\n" in (ROOT / path).read_text(encoding="utf-8")]
    # Numba itself watches the file of an entry point, and the blocks task has no other.
    unwatched = [path for path in compiled if path not in watched_sources(path.parent)]
    assert len(compiled) > 15 and unwatched == [ROOT / "rlss_env/_blocks/kernel.py"]
    assert all(path.is_file() for path in watched_sources(ROOT))
