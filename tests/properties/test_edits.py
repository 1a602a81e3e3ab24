"""Any sequence of edits leaves a house that saves and loads unchanged."""

from collections import Counter
from random import Random

import pytest

import rlss
from support import ROOT

WORDS = ("sofa", "desk", "chair", "table lamp", "mug", "tv", "rug", "wardrobe", "plant", "radiator", "stairs", "Küche")


@pytest.fixture(scope="module")
def homes():
    furnished = rlss.furnish(rlss.load(ROOT / "examples/two-storeys.json"), clutter="low")
    return [furnished, rlss.load(ROOT / "examples/moving.json"), rlss.load(ROOT / "tests/stored/v1/house.json")]


def edited(house, rng):
    """The kind of edit, and the house after it."""
    ids = [piece.id for piece in (*house.pieces, *house.unplaced)] or ["nothing"]
    large = [piece.id for piece in house.pieces if piece.size[0] > 0.4] or ids
    id, other, outline = rng.choice(rng.choice([ids, large])), rng.choice(large), rng.choice(house.rooms).outline
    a, b = rng.sample(outline.polygon, 2)
    center = tuple(p + rng.uniform(-0.1, 1.1) * (q - p) + rng.uniform(-0.5, 0.5) for p, q in zip(a, b, strict=True))
    yaw, size = rng.choice([None, 90, -30.5, 720.25]), [round(rng.uniform(0.05, 2.2), 2) for _ in range(3)]
    edits = {
        "add": lambda: house.add(
            rng.choice(WORDS), center, yaw=yaw, size=rng.choice([None, size]), level=outline.level
        ),
        "add on": lambda: house.add(rng.choice(WORDS), on=other),
        "copy": lambda: house.add(rng.choice(house.pieces or WORDS), center, level=outline.level),
        "move": lambda: house.move(id, center, yaw=yaw, level=outline.level, together=rng.random() < 0.5),
        "move on": lambda: house.move(id, on=other),
        "lift": lambda: house.move(id, elevation=rng.uniform(0, 2)),
        "resize": lambda: house.resize(id, size),
        "remove": lambda: house.remove(id),
        "vary": lambda: rlss.vary(house, seed=rng.randrange(9), only=[rng.choice(["states", "look", "clutter"])]),
    }
    kind = rng.choice(list(edits))
    return kind, edits[kind]()


def test_edited_houses_save_and_load_unchanged(homes, tmp_path):
    done = Counter()
    for seed in range(9):
        rng, house = Random(seed), homes[seed % len(homes)]
        for step in range(20):
            try:
                kind, house = edited(house, rng)
            except rlss.InputError:
                continue
            done[kind] += 1
            if step % 4 == 3:
                rlss.save(house, tmp_path / "house.json")
                assert rlss.load(tmp_path / "house.json") == house.with_ids(), (seed, step)
        assert all(finding.message for finding in rlss.validate(house))
    assert len(done) == 9 and min(done.values()) >= 5
