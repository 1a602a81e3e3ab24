import gzip
import json
import math
import tracemalloc

import pytest

from house_examples import export, study
from rlss_env import read_houses
from rlss_env._formats.export import save_json
from rlss_env._formats.sources import StoredHouse, stored_houses
from rlss_env._pipelines.saving import house_saver
from substructures._files import InputError
from support import SHARED, needs_shared


def house(number):
    return {"walls": [], "number": number, "note": "é\u2028"}


def lines(*numbers):
    return "".join(json.dumps(house(number), ensure_ascii=False) + "\n" for number in numbers).encode()


def outcomes(path, content):
    path.write_bytes(content)
    return [each.data["number"] if isinstance(each, StoredHouse) else str(each) for each in stored_houses(path)]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.jsonl", lines(0, 1, 2)),
        ("no-end.jsonl", lines(0, 1, 2).rstrip()),
        ("A.JSONL.GZ", gzip.compress(lines(0, 1, 2))),
        ("members.jsonl.gz", gzip.compress(lines(0)) + gzip.compress(lines(1, 2))),
        ("unpacked.jsonl.gz", lines(0, 1, 2)),
        ("joined.jsonl", b"\xef\xbb\xbf" + lines(0) + b" \n\xef\xbb\xbf" + lines(1, 2)),
        ("windows.jsonl", lines(0, 1, 2).decode().replace("\n", "\r\n").encode("utf-16")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_stream_is_read_however_it_was_saved(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert list(read_houses(str(tmp_path / name))) == [house(0), house(1), house(2)]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (b'{"walls": [', "line ends too soon"),
        (b'{"walls": NaN}', "finite number"),
        (b'{"walls": [], "walls": []}', "given twice"),
        (b'{"walls": "\xe9"}', "0xE9"),
        (b"[" * 100_000, "nested deeper"),
        (b'{"polygon": []}', "not a house"),
        (b'[{"walls": []}]', "list of houses"),
        (b"x" * (2**24 + 1), "longer than 16 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_line_is_named_and_its_neighbours_are_read(tmp_path, bad, message):
    before, error, after = outcomes(tmp_path / "a.jsonl", lines(0) + bad + b"\n" + lines(2))
    assert (before, after) == (0, 2) and "a.jsonl, line 2" in error and message in error
    houses = read_houses(tmp_path / "a.jsonl")
    assert next(houses) == house(0)
    with pytest.raises(InputError, match="line 2"):
        next(houses)


@pytest.mark.parametrize(
    ("tail", "message"),
    [
        (gzip.compress(lines(2))[:-20], "line 3: the gzip ends too soon"),
        (b"not a gzip member", "line 3: the gzip is damaged"),
        (gzip.compress(b"0" * 2**20) * 4000, "line 3: the gzip unpacks to more than 200 times"),
        (gzip.compress(b"\n" * 2**20) * 4000, "lines in a row are blank"),
        (gzip.compress(b"{}\n" * 2**18) * 4000, "20 lines in a row are not houses"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_or_ballooning_gzip_ends_after_its_good_houses(tmp_path, tail, message):
    found = outcomes(tmp_path / "a.jsonl.gz", gzip.compress(lines(0, 1)) + tail)
    assert found[:2] == [0, 1] and message in found[-1] and len(found) < 30


def test_an_empty_stream_is_an_error(tmp_path):
    assert outcomes(tmp_path / "a.jsonl.gz", gzip.compress(b"\n")) == [f"{tmp_path / 'a.jsonl.gz'}: the file is empty."]


def test_a_stream_is_not_held_in_memory(tmp_path):
    line = json.dumps(export(study())).encode() + b"\n"
    (tmp_path / "a.jsonl.gz").write_bytes(gzip.compress(line) * 300)
    tracemalloc.start()
    count = sum(1 for _ in read_houses(tmp_path / "a.jsonl.gz"))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert count == 300 and peak < 100 * len(line)


def test_the_houses_of_a_folder_have_distinct_stems(tmp_path):
    for name in ("a-00001.json", "b.json", "b.jsonl", "._b.json"):
        (tmp_path / name).write_bytes(lines(0))
    (tmp_path / "a.jsonl").write_bytes(lines(0, 1))
    assert [each.stem for each in stored_houses(tmp_path)] == [
        "a-00001",
        "a-00000",
        "a-00001_",
        "b",
        "b-2-00000",
    ]


@pytest.mark.parametrize("name", ["a.json", "a.jsonl", "a.jsonl.gz"])
def test_writing_keeps_key_order_and_number_types(tmp_path, name):
    data = {"z": [1, 1.0, -0.0, 1e-07, 2**70, None, True], "walls": [], "a": {"é": "\n\u2028"}}
    save_json(data, tmp_path / name)
    assert repr(list(read_houses(tmp_path / name))) == repr([data])
    with pytest.raises(InputError, match="not JSON"):
        save_json({"walls": math.nan}, tmp_path / name)


@needs_shared
def test_procthors_houses_round_trip(tmp_path):
    folder = SHARED / "houses/procthor"
    originals = [json.loads(path.read_bytes()) for path in sorted(folder.iterdir())]
    for out in (tmp_path / "folder", tmp_path / "all.jsonl.gz"):
        with house_saver(out, []) as write:
            for _, stem, data in stored_houses(folder):
                write(stem, data)
        assert len(originals) == 51 and list(map(repr, read_houses(out))) == list(map(repr, originals))


def test_a_stream_is_written_whole_or_not_at_all(tmp_path):
    out = tmp_path / "a.jsonl"
    out.write_bytes(lines(0))
    with pytest.raises(KeyboardInterrupt), house_saver(out, []) as write:
        write("", house(1))
        raise KeyboardInterrupt
    with house_saver(out, []):
        pass
    assert list(tmp_path.iterdir()) == [out] and out.read_bytes() == lines(0)
