"""The manual stays true: its examples print what it says, its links lead somewhere, and it lists the public names."""

import importlib
import re
import shutil
import subprocess

import pytest

from manual import PAGES, examples, not_printed
from support import ROOT


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page, "python")], ids=lambda page: page.name)
def test_python_examples_print_what_the_page_says(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    names = {}
    for example, expected in examples(page, "python"):
        code = compile(example, page.name, "exec")
        # The simulator cannot run in a test.
        if "ai2thor" not in example:
            exec(code, names)
            printed = capsys.readouterr().out
            assert bool(expected) == bool(printed) and not_printed(expected, printed) == [], printed


def test_output_is_compared_line_by_line():
    printed = "Wrote 1 house to out.\n  success   9.5%\n"
    assert not_printed(["Wrote 1 house to out.", "success ..."], printed) == []
    assert not_printed(["Wrote 1,000 houses to out."], printed, any_numbers=True) == []
    assert not_printed(["Wrote 2 houses to out."], printed) and not_printed(["Wrote 1 house"], printed)
    assert not_printed(["Wrote 2 rooms to out."], printed, any_numbers=True)
    assert not_printed(["success ...", "Wrote ..."], printed) == ["Wrote ..."]


def test_the_manual_stays_short():
    assert sum(len(page.read_text("utf-8").split()) for page in PAGES) <= 25_000


def test_every_page_and_picture_is_linked():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text("utf-8")] == []
    assert [each.name for each in (ROOT / "docs/images").iterdir() if f"images/{each.name}" not in text] == []


def test_the_pages_that_the_source_names_exist():
    found = subprocess.run(["git", "grep", "-ohE", r"docs/[a-z0-9-]+\.md"], cwd=ROOT, capture_output=True, text=True)
    assert {name for name in found.stdout.split() if not (ROOT / name).exists()} == set()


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
    listed, module = re.findall(r"`(\w+)`", section), importlib.import_module(package)
    assert sorted(listed) == sorted(module.__all__) and all(getattr(module, name) for name in listed)
