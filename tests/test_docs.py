"""The manual stays true: its examples run, its links lead somewhere, and it lists the public names."""

import importlib
import inspect
import re
import shutil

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
    shutil.copytree(ROOT / "examples", "examples")
    names = {}
    for example in blocks(page, "python"):
        # The simulator cannot run in a test.
        code = compile(example, page.name, "exec")
        if "ai2thor" not in example:
            exec(code, names)
            assert capsys.readouterr().out or len(list(tmp_path.iterdir())) > 2


def test_the_example_rule_book_furnishes(tmp_path):
    (tmp_path / "book.toml").write_text(blocks(ROOT / "docs/rule-books.md", "toml")[0])
    [room] = agents.generate(agents.load_agent(read_rule_book(tmp_path / "book.toml"), "greedy"))
    assert room.pieces[0].category == "armchair" and errors_in(room) == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def prose(page):
    """The page without its code blocks, where a `#` starts a comment and not a heading."""
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text("utf-8"))


def anchors(page):
    """The anchors that GitHub gives the page's headings. A repeated heading gets `-1`, `-2` and so on."""
    headings = re.findall(r"(?m)^#{1,6} +(.*?) *$", prose(page))
    slugs = [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]
    return {f"{slug}-{n}" if (n := slugs[:index].count(slug)) else slug for index, slug in enumerate(slugs)}


def broken_anchors(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]*)\)", prose(page))
    return [f"{path}#{name}" for path, name in links if name not in anchors(page.parent / (path or page.name))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_headings_resolve(page):
    assert broken_anchors(page) == []


def test_a_link_to_a_missing_heading_is_found(tmp_path):
    (tmp_path / "other.md").write_text("# `rlss graph`: a brief\n## Limits\n## Limits\n```sh\n# comment\n```\n")
    good = ["#top", "other.md#rlss-graph-a-brief", "other.md#limits", "other.md#limits-1"]
    bad = ["#limits", "other.md#top", "other.md#limits-2", "other.md#comment"]
    (tmp_path / "page.md").write_text("# Top\n" + "".join(f"[link]({target})\n" for target in good + bad))
    assert broken_anchors(tmp_path / "page.md") == bad


@pytest.mark.parametrize(
    "package", ["rlss", "rlss_env", "agents", "rewards", "substructures", "rlss_cli", "rlss_studio"]
)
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
