"""Writing and reading a network's weights, and running it repeatably."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec
import safetensors.torch
import torch
from torch import nn

from agents._weights.headers import ModelFormat
from substructures._files import write_atomically

_LARGEST_WEIGHT = 1e3


def save_weights(network: nn.Module, header: msgspec.Struct, path: Path, format: ModelFormat) -> None:
    write_atomically(
        path, safetensors.torch.save(network.state_dict(), {format.key: msgspec.json.encode(header).decode()})
    )


def load_weights(network: nn.Module, path: Path, format: ModelFormat) -> None:
    try:
        network.load_state_dict(safetensors.torch.load_file(path))
    except (RuntimeError, KeyError, safetensors.SafetensorError):
        raise format.damaged(path) from None
    if not all((tensor.abs() < _LARGEST_WEIGHT).all() for tensor in network.parameters()):
        raise format.damaged(path)


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Layers that are made inside the block start from this seed. The caller's random numbers are left alone."""
    with torch.random.fork_rng([]):
        torch.manual_seed(seed % 2**63)
        yield


@contextmanager
def one_thread() -> Iterator[None]:
    """These networks are too small to gain from more, and results would depend on their number."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)
