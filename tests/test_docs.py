"""The manual stays true: its examples run, its links lead somewhere, and it lists the public names."""

import importlib
import inspect
import re

import pytest

import agents
import rlss_env
from substructures import read_rule_book
from support import ROOT, errors_in

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rlss_env.save_json(*agents.generate("office"), "train.jsonl.gz")
    for example in blocks(page, "python"):
        # The simulator cannot run in a test.
        code = compile(example, page.name, "exec")
        if "ai2thor" not in example:
            exec(code, {})
            assert capsys.readouterr().out or len(list(tmp_path.iterdir())) > 1


def test_the_example_rule_book_furnishes(tmp_path):
    (tmp_path / "book.toml").write_text(blocks(ROOT / "docs/rule-books.md", "toml")[0])
    [room] = agents.generate(agents.load_agent(read_rule_book(tmp_path / "book.toml"), "greedy"))
    assert room.pieces[0].category == "armchair" and errors_in(room) == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("package", ["rlss_env", "agents", "rewards", "substructures", "rlss_cli"])
def test_the_api_page_lists_exactly_the_public_names(package):
    section = (ROOT / "docs/api.md").read_text().split(f"## {package}\n")[1].split("\n## ")[0]
    listed = {
        name for cell in re.findall(r"(?m)^\| (`.*?) \|", section) for name in re.findall(r"(?:^|, )`(\w+)", cell)
    }
    module = importlib.import_module(package)
    assert listed == set(module.__all__) and all(getattr(module, name) for name in listed)
    for name, documented in re.findall(r"`(\w+)\(([^)`.]*)\)`", section):
        if name in listed:
            assert re.findall(r"\w+", documented) == list(inspect.signature(getattr(module, name)).parameters), name
