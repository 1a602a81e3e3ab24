"""Checking, drawing and photographing a house."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import rlss_env
from rewards import Goal
from rlss_env import Finding, House, Piece
from rlss_env._formats import warning_of_notes
from rlss_env._pipelines import checked_house, draw_house, findings_in, nearest_legal

if TYPE_CHECKING:
    import numpy as np


def validate(house: House, *, advice: bool = False, goal: str | Path | Goal | None = None) -> list[Finding]:
    """Check the hard constraints in each room of a `house`, and that every room can be reached.

    Rooms that an edit left alone are not checked again, so it is quick to call this after each edit.

    Args:
        house: The house.
        advice: Also say where each room falls short of the guidelines, in findings of the severity `advice`.
        goal: The goal that the advice is for: `everyday` (the default), `spacious`, `daylight`, `wheelchair` or a TOML
            file. Naming one turns `advice` on. A room that does not meet what the goal requires gets an error.

    Returns:
        Everything that is wrong. Each finding has a `message`, and the ids of its `room` and its `pieces`. The house
        is valid if none has the `severity` `error`.

    Raises:
        InputError: There is no such goal, or its file is invalid.
    """
    return findings_in(checked_house(house), advice, goal)


def nearest_place(house: House, id: str, *, together: bool = False) -> Piece | None:
    """Find the nearest place in its room at which a piece breaks no hard constraint. The house is not changed.

    Args:
        house: The house.
        id: The piece's id.
        together: Judge it with what belongs next to it, as `House.move` moves that.

    Returns:
        The piece with the `center` and `yaw` to give to `House.move`, or None if a short search finds no such place.
        One that breaks nothing is returned as it is.

    Raises:
        InputError: No piece has that id.
    """
    return nearest_legal(checked_house(house), id, together)


def draw(house: House, path: str | Path | None = None, *, size: int = 900, title: str | None = None) -> "np.ndarray":
    """Draw a house from above, as an architect's plan.

    Args:
        house: The house.
        path: A `.png` file to write the plan to as well.
        size: The side of the square picture in pixels, from 64 to 4096.
        title: A line of text above the plan.

    Returns:
        An RGB array of shape (size, size, 3) and type uint8.

    Raises:
        InputError: The size is out of range, or the file cannot be written.
    """
    with warning_of_notes() as notes:
        return draw_house(checked_house(house), None if path is None else Path(path), notes, size, title)


def photograph(
    house: House,
    settings: Mapping[str, Any] | str | Path | None = None,
    *,
    seed: int = 0,
    catalog: str | Path | None = None,
    **more: Any,
) -> "Iterator[rlss_env.Photo]":
    """Photograph a house, with depth, normals, a class and an instance for every pixel.

    Args:
        house: The house.
        settings: A dictionary such as `{"camera.lens": "fisheye"}`, or a TOML file. docs/photographs.md lists the keys.
        seed: It chooses the house's look and the views.
        catalog: A catalog file whose `meshes` name 3D models, a `.sh3f` library, or a folder of libraries.
        more: Settings as arguments, such as `views=4` or `quality="draft"`. They override `settings`.

    Returns:
        Each view in turn, rendered when it is asked for.

    Raises:
        InputError: A setting is invalid, or the quality is `photo`, the default, and the extra `render` is missing.
    """
    return rlss_env.photograph(checked_house(house), [settings or {}, more], seed=seed, catalog=catalog)
