import pickle

import numpy as np
import pytest
import safetensors.numpy
from msgspec.structs import replace

from agents import load_agent
from agents._policies.agent import PRETRAINED
from agents._policies.checkpoint import read_checkpoint, write_checkpoint
from substructures import InputError, load_rule_book

GOOD = PRETRAINED / "v0/bedroom.safetensors"


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda data: data[: len(data) // 2], "cannot be read"),
        (lambda data: b"", "cannot be read"),
        (lambda data: data[:-1] + bytes([data[-1] ^ 1]), "checksum is wrong"),
        (lambda data: data.replace(b"wishes", b"wishez"), "checksum is wrong"),
        (lambda data: data.replace(b'version\\":1', b'version\\":7'), "from a newer RLSS"),
        (lambda data: pickle.dumps({"weights": [1]}), "not an RLSS checkpoint"),
        (lambda data: safetensors.numpy.save({"other": np.ones(2)}), "not an RLSS checkpoint"),
    ],
)
def test_a_damaged_checkpoint_is_refused_with_the_reason(spoil, reason, tmp_path):
    (tmp_path / "best.safetensors").write_bytes(spoil(GOOD.read_bytes()))
    with pytest.raises(InputError, match=f"best.safetensors: .*{reason}"):
        load_agent("bedroom", tmp_path)


@pytest.mark.parametrize("bias", [np.zeros(3, np.float32), np.full(1, np.nan, np.float32)], ids=["shape", "nan"])
def test_unusable_tensors_are_refused(bias, tmp_path):
    good = read_checkpoint(GOOD)
    write_checkpoint(good._replace(tensors=good.tensors | {"action_net.bias": bias}), tmp_path / "odd")
    with pytest.raises(InputError, match="damaged"):
        load_agent("bedroom", tmp_path / "odd")


def test_another_room_type_or_rule_book_is_refused():
    with pytest.raises(InputError, match="trained for bedroom, not office"):
        load_agent("office", GOOD)
    book = load_rule_book("bedroom")
    with pytest.raises(InputError, match="another bedroom rule book"):
        load_agent(replace(book, maximum=book.maximum | {"plant": 5}), GOOD)


def test_a_new_threshold_keeps_the_agent_usable():
    book = load_rule_book("bedroom")
    recalibrated = replace(book, threshold=replace(book.threshold, score=2.0))
    assert load_agent(recalibrated, GOOD).rules.threshold.score == 2.0
