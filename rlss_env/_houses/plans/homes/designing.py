"""One storey, from its programme to its outlines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from random import Random

from rlss_env._geometry import REAL_DOOR, Extent
from rlss_env._houses.plans.connections import DOOR_WALL, FRONT_DOOR, NARROW_DOOR, REAL_FRAMES, door_models, sample_kind
from rlss_env._houses.plans.homes.floors import balcony_for, floors_of, halved, has_a_slit, squared_off
from rlss_env._houses.plans.homes.manners import OUTSIDE, Manner, manners, roles
from rlss_env._houses.plans.homes.openings import JAMB, Openings, Way
from rlss_env._houses.plans.homes.parts import FAULT, LEAST_ARM, Part, Patch, contact
from rlss_env._houses.plans.homes.programme import Wanted
from rlss_env._houses.plans.homes.rows import Aims, Arranger, Frame
from rlss_env._houses.plans.homes.shells import Shell
from rlss_env._houses.plans.partitions import PARTITION
from rlss_env._houses.plans.spec import HouseSpec
from rlss_env._houses.setups import Setup
from rlss_env._scene import LONGEST_LEAF, Outline
from substructures._catalogs import Split, room_is, room_record

# A room under this area that leads nowhere keeps its size.
_SMALL = 6.5
_ROOM_FOR_A_DUCT, _LONGEST_DUCT = 3.0, 0.9
_ROOMY_ARM = 1.3
# A room of more than this area needs a second window.
_TWO_WINDOWS = 25.0
# A bedroom or an office is at most this many times as long as it is wide on average.
_LONGEST_BEDROOM = 2.8
_CORRIDORS = 1.1, 1.45
_BALCONY_DOOR, _WIDEST_DOOR = 1.5, 2.7
# The manner whose outlines a spec's homes have.
_FOR_SPECS = "corridor-flat"
_TRIALS, _TRIALS_PER_SUITE = 18, 7


def _touch(patches: Sequence[Patch], one: int, other: int) -> bool:
    return any(contact(a, b) > DOOR_WALL for j, a in patches if j == one for k, b in patches if k == other)


@dataclass(frozen=True)
class Design:
    """`rooms` has one storey's rooms, by their index in the house. Unless it `has_windows`, a later stage cuts them."""

    spec: HouseSpec
    rooms: dict[int, Wanted]
    setup: Setup
    split: Split
    has_windows: bool
    rng: Random

    @cached_property
    def _manner(self) -> Manner:
        return manners()[self.spec.manner or _FOR_SPECS]

    @cached_property
    def wall(self) -> float:
        if self.setup.for_thor or not self.spec.style.real_doors:
            return 0.0
        return self._manner.wall if self.spec.manner else PARTITION

    @cached_property
    def _is_tight(self) -> bool:
        """Whether doors and corridors are as narrow as the real ones."""
        return bool(self.spec.manner and self.spec.is_tight)

    @cached_property
    def entrance(self) -> int:
        return next(k for k, room in self.rooms.items() if room.parent is None)

    @cached_property
    def _halls(self) -> list[int]:
        """The hub, and any further halls that are parts of the same corridor."""
        return [k for k, x in self.rooms.items() if k == self.entrance or (self.spec.manner and x.role == "hallway")]

    def corridor(self) -> float:
        """Draw the width of a corridor, between the middles of its walls."""
        if self._is_tight and "corridor" in self._manner.spreads:
            width = max(self._manner.measure(0.8 * self.rng.random(), "corridor"), roles()["hallway"].narrowest)
        else:
            width = self.rng.uniform(*_CORRIDORS) if self.spec.is_tight else room_record("hallway").sizes.narrowest
        return width + self.wall

    def _least_door(self, room: Wanted) -> float:
        if self._is_tight:
            return roles()[room.role].door
        return REAL_DOOR if self.spec.style.real_doors and self.wall else DOOR_WALL - 2 * JAMB

    def _hub(self) -> int:
        """The entrance, or else a room behind it from which more of the home opens."""

        def load(hub: int) -> float:
            return math.fsum(x.area for x in self.rooms.values() if x.parent == hub and x.area > _SMALL)

        second = max((k for k, x in self.rooms.items() if x.parent == self.entrance), key=load, default=self.entrance)
        # As a suite, a hall can take only a few rooms.
        others = [x for k, x in self.rooms.items() if x.parent == self.entrance and k != second]
        is_busier = (
            load(second) * self.rng.uniform(0.5, 2) > load(self.entrance) - self.rooms[second].area and len(others) <= 3
        )
        return second if is_busier and load(second) and len(self._halls) == 1 else self.entrance

    def _part(self, index: int, before: int | None = None, may_step: bool = False) -> Part:
        """The suite of a room, as it is reached from the room `before` it on the way from the hub."""
        room, wall = self.rooms[index], self.wall
        below = [
            k
            for k, x in self.rooms.items()
            if (x.parent == index or k == room.parent) and k not in (before, *self._halls[1:])
        ]
        indoors = [k for k in below if not room_is(self.rooms[k].room_type, "outdoors")]
        short = max(math.sqrt(room.area / room.aspect), room.narrowest)
        light = FAULT if room_is(room.room_type, "daylight") or below != indoors else 0.6 * bool(room.windows)
        return Part(
            index,
            short + wall,
            max(room.area / short, short) + wall,
            room.narrowest + wall,
            self._least_door(room) + 2 * JAMB + wall + 0.03,
            (LEAST_ARM if self.spec.is_tight else _ROOMY_ARM) + wall,
            light,
            is_small=room.area < _SMALL and room_is(room.room_type, "dead_end"),
            is_rectangular=self._manner.happens(self.rng, "rectangular", room.role) and self._is_tight,
            is_closet=room.role == "storage",
            purpose=room_record(room.room_type).purpose,
            is_entrance=room.parent is None,
            may_step=may_step,
        ).adopt(self._part(k, index, may_step) for k in indoors)

    def patches(self, frame: Frame | None = None, effort: int = 1) -> list[Patch] | None:
        """The floors of the rooms, or None if this try found none."""
        rng, manner, first = self.rng, self._manner, self.entrance if frame else self._hub()
        bedrooms = min([room.role for room in self.rooms.values()].count("bedroom"), 3)
        rank, is_hall = rng.random(), room_is(self.rooms[first].room_type, "circulation")
        fill, corners = manner.measure(rank, "fill", bedrooms), manner.measure(1 - rank, "corners", bedrooms)
        length, is_stepped = (
            manner.measure(rng.random(), "length", bedrooms),
            not frame and fill < rng.uniform(0.8, 0.92),
        )
        hub = self._part(first, None, is_stepped)
        arms = int(manner.choose(rng, "arms", self.rooms[first].role, len(hub.children) > 2) or 0)
        aims = Aims(fill, length, corners, self.corridor(), is_stepped, arms)
        found = Arranger(hub, is_hall, aims, frame).search(
            effort * (_TRIALS + _TRIALS_PER_SUITE * len(hub.children)), rng
        )
        patches = floors_of(found, hub, is_hall, frame, rng) if found.cost < FAULT else None
        if patches and not all(_touch(patches, k, x.partner) for k, x in self.rooms.items() if x.partner is not None):
            return None
        patches = patches and squared_off(
            patches, {part.room: part for part in hub.tree()}, fill * bool(self.spec.manner)
        )
        for other in self._halls[1:]:
            patches = patches and halved(patches, other, rng)
        for index, room in self.rooms.items():
            if patches and room_is(room.room_type, "outdoors") and room.parent is not None:
                is_shared = self._is_tight and manner.happens(rng, "loop", "balcony+bedroom")
                beside = {k for k, x in self.rooms.items() if is_shared and room_is(x.room_type, "sleeping", "sitting")}
                balcony = balcony_for(self._part(index, room.parent), room.parent, patches, beside, rng)
                patches = [*patches, balcony] if balcony else None
        return None if not patches or has_a_slit(patches) else patches

    def _way(self, room: Wanted, parent: Wanted | None) -> Way:
        rng, least, above = self.rng, self._least_door(room), parent.role if parent else OUTSIDE
        is_outdoors = room_is(room.room_type, "outdoors")
        if self._is_tight:
            is_open = (
                bool(parent)
                and room_is(room.room_type, "common")
                and self._manner.happens(rng, "open", room.role, above)
            )
            width = max(self._manner.measure(rng.random(), "gap" if is_open else "door", room.role, above), least)
            is_closet = room.role == "storage" and room.area < 2.5
            width = max(width, self._manner.measure(0.8, "door", room.role)) if is_closet else width
            width = min(
                width,
                LONGEST_LEAF if not parent or room.role in ("bathroom", "wc") else 4 if is_open else _WIDEST_DOOR,
            )
            return Way(width, least, not (is_closet or is_outdoors), is_open)
        kind = sample_kind(room.room_type, parent.room_type, rng) if parent else "Doorway"
        kind = "Doorframe" if is_outdoors else kind
        if kind == "open":
            return Way(math.inf, least, is_open=True)
        if not self.spec.style.real_doors:
            model = rng.choice(door_models(kind, self.split, LONGEST_LEAF))
            return Way(model.size[0], model.size[0], kind == "Doorway", asset_id=model.id)
        if kind == "Doorframe":
            return Way(_BALCONY_DOOR if is_outdoors else rng.choice(REAL_FRAMES), least, has_leaf=False)
        width = FRONT_DOOR if not parent else NARROW_DOOR if room_is(room.room_type, "dead_end") else REAL_DOOR
        return Way(width, min(width, least))

    def outlines(
        self,
        shell: Shell,
        names: Sequence[str],
        level: int = 0,
        stairs: Sequence[Extent] = (),
        landings: Sequence[Extent] = (),
    ) -> dict[int, Outline] | None:
        """The rooms with their openings, or None if one is too long or has a neck, or an opening finds no place."""
        rooms, types = self.rooms, {k: room.room_type for k, room in self.rooms.items()}
        if any(shell.stretch(k) > _LONGEST_BEDROOM for k, kind in types.items() if room_is(kind, "private", "work")):
            return None
        openings = Openings(shell, types, bool(self.spec.is_tight), self.rng, stairs, landings)
        for index, room in sorted(rooms.items(), key=lambda item: -item[1].area):
            if room.parent is not None:
                halls = [k for k in self._halls if k < index or index not in self._halls]
                if not openings.join(
                    index, halls if room.parent in halls else [room.parent], self._way(room, rooms[room.parent])
                ):
                    return None
        for index, room in rooms.items():
            if room.partner is not None and not openings.join(
                index, [room.partner], self._way(room, rooms[room.partner])
            ):
                return None
        if not level and not openings.enter(self._halls, self._way(rooms[self.entrance], None)):
            return None
        if self._is_tight:
            self._add_loops(openings)
            self._add_ducts(openings)
        for index, room in rooms.items():
            if openings.has_a_neck(index) or not self._has_light(openings, index, room):
                return None
        return {index: openings.outline(index, names[index], level) for index in rooms}

    def _add_loops(self, openings: Openings) -> None:
        """Some neighbours have a door that no route needs, such as a second one onto a balcony."""
        rooms = [item for item in self.rooms.items() if room_is(item[1].room_type, "daylight", "cooking")]
        for (j, one), (k, other) in combinations(rooms, 2):
            pair = "+".join(sorted((one.role, other.role)))
            if one.parent != k and other.parent != j and self._manner.happens(self.rng, "loop", pair):
                openings.join(k, [j], self._way(other, one)._replace(has_leaf=False))

    def _add_ducts(self, openings: Openings) -> None:
        """Columns and ducts stand in some corners of the larger rooms."""
        rng, manner = self.rng, self._manner
        for index, room in self.rooms.items():
            for _ in range(int(manner.choose(rng, "ducts", room.role) or 0) * (room.area > _ROOM_FOR_A_DUCT)):
                depth = manner.measure(0.8 * rng.random(), "duct-depth")
                length = min(manner.measure(0.6 * rng.random(), "duct-length"), _LONGEST_DUCT)
                openings.add_duct(index, round(depth, 2), round(length, 2))

    def _has_light(self, openings: Openings, index: int, room: Wanted) -> bool:
        if room_is(room.room_type, "outdoors"):
            return True
        has_balcony = any(x.parent == index and room_is(x.room_type, "outdoors") for x in self.rooms.values())
        is_needed = room_is(room.room_type, "daylight") and not has_balcony
        if not self.has_windows:
            return not is_needed or any(wall.length >= DOOR_WALL for wall in openings.shell.outside(index))
        least = is_needed * (1 + (openings.shell.areas[index] > _TWO_WINDOWS))
        count, usual = max(room.windows, least), room_record(room.room_type).windows.widths
        if self.spec.manner:
            widths = [
                max(self._manner.measure(self.rng.random(), "window", room.role), 0.8 * is_needed) for _ in range(count)
            ]
        else:
            widths = [self.rng.choice(usual[:2]) for _ in range(count if usual else 0)]
        return not widths or openings.glaze(index, widths) >= is_needed
