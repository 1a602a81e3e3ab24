import itertools
import re

import pytest

from rlss_env import Brief, make_brief, read_brief
from rlss_env._formats.briefs import merged, write_brief
from rlss_env._planning.brief import Count, Edge, Node
from substructures import InputError
from substructures._catalogs.catalog import Category, load_catalog
from support import ROOT

EXAMPLE = re.search(r"```toml\n(.*?)```", (ROOT / "docs/briefs.md").read_text(), re.DOTALL)[1]


def said(**keys):
    return [str(wish) for wish in make_brief(**keys).wishes]


def test_every_form_of_edge_is_read_back(tmp_path):
    a, b, sides = Node("tv_stand", 2), Node("side_table"), (None, "front", "back", "left", "right")
    places = list(itertools.product(("adjacent", "proximal", "distant"), sides))
    edges = [Edge(a, "on", b), Edge(a, "facing", b), Edge(a, "facing", Node("door"))]
    edges += [Edge(a, "at", b, None, side) for side in sides[1:]]
    edges += [Edge(a, "at", target, *place) for target in (b, Node("wall")) for place in places]
    edges += [Edge(Node(name), "on", Node(name, 2)) for name in load_catalog("full").categories]
    for part in (edges[:60], edges[60:]):
        brief = Brief((Count("desk", 2),), edges=tuple(part), density="full", room_type="office")
        write_brief(brief, tmp_path / "brief.toml", ["two\nlines = \0"])
        assert read_brief(tmp_path / "brief.toml") == brief


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("A Desk under a window, a lamp on it.", ["back of desk adjacent to window", "lamp on desk"]),
        ("the  BED is far from the door", ["bed distant from door"]),
        ("another night stand to the left of the bed", ["nightstand 2 left of bed"]),
        ("a sofa with its back against the wall", ["back of sofa adjacent to wall"]),
        ("two shelves near the TVStand", ["shelf proximal to tv_stand", "shelf 2 proximal to tv_stand"]),
        ("lamps on the side-tables", ["lamp on side_table", "lamp 2 on side_table 2"]),
    ],
)
def test_people_s_wordings(written, meant):
    assert said(relations=written) == meant


@pytest.mark.parametrize(
    "require",
    ["desk,armchair:2", [" Desk ", "two armchairs"], {"desk": 1, "Armchair": 2}, "desk,desk,armchairs"],
)
def test_forms_of_counts(require):
    assert said(require=require, exclude="Apples") == ["at least 1 desk", "at least 2 armchair", "no apple"]


def test_a_users_names_may_hold_the_words_of_relations():
    categories = {"clip_on_lamp": Category("lamp"), "desk_2": Category("desk")}
    assert said(relations="clip on lamp on desk 2", categories=categories) == ["clip_on_lamp on desk_2"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_like_a_clean_one(tmp_path, encoding):
    (tmp_path / "clean.toml").write_text(EXAMPLE)
    (tmp_path / "saved.toml").write_text(EXAMPLE.upper(), encoding, newline="\r\n")
    assert read_brief(tmp_path / "saved.toml") == read_brief(tmp_path / "clean.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('require = "armchiar"', "require: .*Did you mean 'armchair'"),
        ('exclude = ["plnt"]', "exclude: .*Did you mean 'plant'"),
        ('relations = ["sofa facing a windw"]', "relations: .*Did you mean 'window'"),
        ('relations = ["sofa adjacnt to wall"]', "Did you mean 'adjacent"),
        ('requires = "desk"', "Did you mean 'require'"),
        ('density = "ful"', "density: .*Did you mean 'full'"),
        ('require = "desk:1.5"', "whole number"),
        ('require = "desk:0"', "exclude it"),
        ('require = "window"', "outline"),
        ('require = "desk:60, chair:60"', "limit is 100"),
        ('relations = "a lamp on it"', "there is none"),
        ('relations = "chair beside chair"', "'chair 2'"),
        ('relations = "tv on the wall"', "facing a wall"),
        ('relations = "back of chair adjacent to desk"', "own side"),
        ('relations = "desk by window 2"', "no number"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_remedy(tmp_path, text, message):
    (tmp_path / "brief.toml").write_text(text)
    with pytest.raises(InputError, match=f"brief.toml: .*{message}"):
        read_brief(tmp_path / "brief.toml")


def test_merging_keeps_each_wish_once_and_the_greater_count():
    a = make_brief(require="chair:3,desk", exclude="bin", density="sparse", room_type="Living Room")
    both = merged(a, make_brief(require="chair:2,desk:2", exclude="bin,plant"))
    assert both == make_brief(require="chair:3,desk:2", exclude="bin,plant", density="sparse", room_type="living_room")
    with pytest.raises(InputError, match="office"):
        merged(a, make_brief(room_type="office"))
