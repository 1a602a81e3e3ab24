"""A spoilt file is used, or refused with a message. It never ends in a traceback or in an invalid room."""

from random import Random

import pytest
from properties.formats import FORMATS, use_spoilt

# Training takes too long for more, and so do the five commands that a house goes through.
ROUNDS = {"training config": 2, "run's checkpoint": 2, "run's log": 2, "house": 2, "room with a catalog": 2}


@pytest.mark.parametrize("kind", FORMATS)
def test_a_spoilt_file(kind, tmp_path, monkeypatch, capsys):
    for seed in range(ROUNDS.get(kind, 4)):
        (folder := tmp_path / str(seed)).mkdir()
        monkeypatch.chdir(folder)
        codes = use_spoilt(kind, Random(f"{kind} {seed}"), folder)
        assert set(codes) <= {0, 1, 2} and capsys.readouterr().err.count("error: ") >= codes.count(2), seed
