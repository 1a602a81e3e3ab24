import gc
import pickle

import msgspec
import pytest

from rlss_env._houses.plans.spec import HouseSpec, Node, built_in_specs, load_spec
from substructures import InputError
from support import ROOT


def load(tmp_path, text):
    path = tmp_path / "my-flat.toml"
    path.write_text(text)
    return load_spec(path)


def test_the_built_in_specs_have_one_to_ten_rooms_and_about_four_on_average():
    specs = built_in_specs()
    assert len({spec.name for spec in specs}) == len(specs) >= 16
    assert {len(spec.room_types) for spec in specs} == set(range(1, 11))
    assert sum("office" in spec.room_types for spec in specs) >= 3
    mean = sum(spec.weight * len(spec.room_types) for spec in specs) / sum(spec.weight for spec in specs)
    assert mean == pytest.approx(4, abs=0.2)


def test_a_spec_survives_pickle_and_json():
    for spec in built_in_specs():
        assert hash(pickle.loads(pickle.dumps(spec))) == hash(spec)
        assert msgspec.json.decode(msgspec.json.encode(spec), type=HouseSpec) == spec


def test_a_built_in_name_is_read_in_any_spelling_and_a_slip_gets_a_suggestion():
    assert load_spec("Living Room").room_types == ("living_room",)
    with pytest.raises(InputError, match="Did you mean 'studio'"):
        load_spec("studoi")


def test_a_file_mixes_names_lists_and_tables(tmp_path):
    spec = load(
        tmp_path,
        'version = 1\nwidth = [9, 11]\ndepth = 8\nrooms = ["Living Room", ["kitchen"],'
        '["bedroom", {type = "office", growth = 2, private = true}]]',
    )
    # The types of width and depth once crashed the collector.
    gc.collect()
    suite = Node(5, rooms=(Node(3, "bedroom"), Node(2, "office", private=True)))
    rooms = Node(5, "living_room"), Node(2.25, "kitchen"), suite
    assert spec == HouseSpec("my-flat", rooms, dimensions=((9, 11), (8, 8)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('rooms = ["kitchen", ["office", "bedrom"]]', r"rooms\[1\]\[1\]: .*Did you mean 'bedroom'"),
        ('rooms = [{type = "kitchen", grwth = 2}]', r"rooms\[0\]: .*Did you mean 'growth'"),
        ('rooms = [{type = "kitchen", growth = 0}]', r"rooms\[0\]: growth: expected a number >="),
        ("rooms = [{growth = 1}]", "either 'type'"),
        ("rooms = [3]", "3 is no room"),
        ("rooms = []", "empty"),
        ('rooms = ["bathroom", "bathroom"]', "no way in"),
        ('rooms = [[[[["kitchen"]]]]]', "at most 4 deep"),
        (f"rooms = {['office'] * 13}", "13 rooms, and the limit is 12"),
        ('rooms = ["kitchen"]\nwidth = 4', "both or neither"),
        ('rooms = ["kitchen"]\nwidth = 400\ndepth = 300', "width: expected a number <= 40"),
    ],
)
def test_a_bad_file_is_refused_by_its_key(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, f"version = 1\n{text}")


def test_a_later_version_is_refused(tmp_path):
    with pytest.raises(InputError, match="version: 2 is not allowed"):
        load(tmp_path, 'version = 2\nrooms = ["kitchen"]')


def test_the_manuals_example_loads(tmp_path):
    page = (ROOT / "docs" / "houses.md").read_text()
    for block in page.split("```toml")[1:]:
        assert load(tmp_path, block.split("```")[0]).room_types
