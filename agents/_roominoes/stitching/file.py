"""The header of a model for stitching, which can be read without torch."""

from pathlib import Path
from typing import Annotated, Literal

import msgspec

from agents._weights import ModelFormat

SHIPPED = Path(__file__).parent / "homes.safetensors"
FORMAT = ModelFormat("rlss-roominoes", "Roominoes", "rlss fit-roominoes")


class Header(msgspec.Struct, frozen=True):
    version: Literal[1]
    room_types: Annotated[tuple[str, ...], msgspec.Meta(max_length=512)]
