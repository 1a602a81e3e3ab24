"""The specs that a job's houses are drawn from."""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from random import Random

from msgspec.structs import replace

from rlss_env._houses.plans.homes.manners import manners
from rlss_env._houses.plans.homes.programme import drawn_rooms
from rlss_env._houses.plans.homes.sharing import check_shareable
from rlss_env._houses.plans.spec import HouseSpec, Node, built_in_specs, specs_for
from rlss_env._houses.setups import Setup
from substructures._files import InputError, canonical

# Each manner has the specs of this many draws.
_DRAWS = 400
_MOST_BEDROOMS = 6


@cache
def _manner_specs(name: str, is_tight: bool) -> tuple[HouseSpec, ...]:
    rng = Random(name)
    drawn = Counter(drawn_rooms(manners()[name], is_tight, rng) for _ in range(_DRAWS))
    return tuple(
        HouseSpec(name, tuple(Node(1.0, kind) for kind in types), count / _DRAWS, manner=name, routes=routes)
        for (types, routes), count in drawn.items()
    )


def house_specs(
    choice: str | Path | None,
    setup: Setup,
    areas: Mapping[str, tuple[float, float, float]] | None = None,
    storeys: int = 1,
    has_own_plans: bool = False,
    needs_space: bool = False,
) -> tuple[HouseSpec, ...]:
    """As `specs_for`, but with the rooms of real homes where that is possible, and enough rooms for the storeys.

    A job `needs_space` unless the pretrained agent furnishes it, since only that one can use a closet or a tiny WC.
    It `has_own_plans` if other stages than the default ones make them.
    """
    is_tight = setup.has_tiny_rooms and not needs_space
    names = [name for name in manners() if choice is None or canonical(name) == canonical(str(choice))]
    if setup.fits_plans and names and storeys == 1 and not has_own_plans:
        specs = tuple(replace(x, own_style=setup.style) for name in names for x in _manner_specs(name, is_tight))
    elif choice is not None and names:
        raise InputError(
            f"The manner {names[0]!r} is for flats of one storey at real scale, from edition 2 on. "
            "Pass --scale real, or another --spec."
        )
    elif choice is None and storeys > 1:
        style = specs_for(None, setup, areas)[0].own_style
        specs = tuple(replace(x, own_style=style) for x in built_in_specs("houses") if _suits(x, storeys, setup))
    else:
        specs = specs_for(choice, setup, areas)
    for spec in specs * (storeys > 1):
        check_shareable(spec, storeys)
    return tuple(replace(spec, is_tight=True) for spec in specs) if is_tight else specs


def with_bedrooms(spec: HouseSpec, count: int) -> HouseSpec:
    """Rooms that were drawn in a manner get the bedrooms that they lack. Any other spec stays as it is."""
    if not spec.routes:
        return spec
    more = min(count, _MOST_BEDROOMS) - spec.room_types.count("bedroom")
    return replace(
        spec, rooms=spec.rooms + (Node(1.0, "bedroom"),) * more, routes=spec.routes + (("bedroom", 0),) * more
    )


def _suits(spec: HouseSpec, storeys: int, setup: Setup) -> bool:
    """A built-in house needs two bedrooms or offices for each upper storey, and only room types of the edition."""
    upstairs = [kind for kind in spec.room_types if kind in ("bedroom", "office")]
    return len(upstairs) >= storeys + (storeys > 2) and set(spec.room_types) <= set(setup.room_types)
