"""The doors, drawers and shelves of our own furniture, in a piece's frame: x is right, y is ahead and z is up.

They follow from the model and the size alone. So contents fit and joints stay, whatever look a house is given.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from rlss_env._scene.kinds import record_of
from rlss_env._scene.room import Piece
from rlss_env._scene.spans import Span, around, divided, inset, middle
from substructures._catalogs import Size, stock_asset

BOARD, PANEL = 0.018, 0.008
# How far a handle stands out, and the gap between two fronts.
HANDLE, GAP = 0.026, 0.004
PLINTH, WORKTOP, TOP, FRIDGE_DOOR = 0.1, 0.04, 0.02, 0.05
# A rail is this far below the board above it.
RAIL = 0.06
_LONGEST = 6.0
BayKind = Literal["shelf", "drawer", "rail", "freezer"]


class Bay(NamedTuple):
    """The empty box over a shelf, in a drawer or under a rail. Nothing hides one that `is_open`."""

    kind: BayKind
    xs: Span
    ys: Span
    zs: Span
    is_open: bool = False


class Section(NamedTuple):
    """A rectangle of a piece's front, with `rows` of drawers or shelves, and `columns` of drawers or doors.

    `grip` is the height of the doors' handles. `levels` are the heights of the shelves, if those are not evenly spaced.
    """

    kind: Literal["drawers", "doors", "hanging", "flap", "open", "fridge", "freezer"]
    xs: Span
    zs: Span
    rows: int = 1
    columns: int = 1
    grip: float | None = None
    levels: tuple[float, ...] = ()

    def drawers(self) -> list[tuple[Span, Span]]:
        """Their fronts."""
        return [(xs, zs) for xs in divided(self.xs, self.columns, GAP) for zs in divided(self.zs, self.rows, GAP)]

    def bays(self, depth: float) -> list[Bay]:
        if self.kind == "drawers":
            return [in_drawer(xs, zs, depth) for xs, zs in self.drawers()]
        xs, ys = inset(self.xs, BOARD), (PANEL - depth / 2, self.face(depth))
        floors = self.levels or [low + BOARD for low, _ in divided(self.zs, self.rows)]
        spans = zip(floors, [*floors[1:], self.zs[1]], strict=True)
        kind: BayKind = "rail" if self.kind == "hanging" else "freezer" if self.kind == "freezer" else "shelf"
        return [Bay(kind, xs, ys, (low, high - BOARD), self.kind == "open") for low, high in spans]

    def face(self, depth: float) -> float:
        """Where the carcass ends."""
        return face(depth) - (FRIDGE_DOOR - BOARD) * (self.kind in ("fridge", "freezer"))


def face(depth: float) -> float:
    """Where a carcass ends, so that its fronts and their handles stay inside the box."""
    return depth / 2 - HANDLE - BOARD - 0.001


def in_drawer(xs: Span, zs: Span, depth: float) -> Bay:
    """The inside of the drawer with this front."""
    low, high = inset(zs, BOARD + 0.003)
    return Bay("drawer", inset(xs, BOARD + 0.003 + PANEL), (0.03 + PANEL - depth / 2, face(depth)), (low + PANEL, high))


def _count(span: Span, each: float) -> int:
    return max(1, round((span[1] - span[0]) / each))


def _pick(w: float, h: float, count: int) -> int:
    """A choice that differs between sizes."""
    return (round(20 * w) + round(100 * h)) % count


def _body(w: float, h: float) -> tuple[Span, Span]:
    """A cabinet between its feet and its top."""
    return around(0, w), (min(0.07 if h > 1.3 else 0.1, 0.24 * h), h - TOP)


def _chest(w: float, d: float, h: float) -> Iterator[Section]:
    xs, zs = _body(w, h)
    yield Section("drawers", xs, zs, _count(zs, 0.22), 1 + (w > 1.05))


def _nightstand(w: float, d: float, h: float) -> Iterator[Section]:
    xs, (low, high) = _body(w, h)
    split = max(high - 0.15, middle((low, high)))
    yield Section("open" if _pick(w, h, 3) else "drawers", xs, (low, split))
    yield Section("drawers", xs, (split, high))


def _sideboard(w: float, d: float, h: float) -> Iterator[Section]:
    xs, zs = _body(w, h)
    for number, third in enumerate(divided(xs, 3)):
        yield Section("drawers", third, zs, 3) if number == 1 else Section("doors", third, zs, 2)


def _tv_stand(w: float, d: float, h: float) -> Iterator[Section]:
    xs, zs = _body(w, h)
    for number, third in enumerate(divided(xs, 3)):
        yield Section("open" if number == 1 else "doors" if _pick(w, h, 2) else "drawers", third, zs, 1 + (h > 0.55))


def _cabinet(w: float, d: float, h: float) -> Iterator[Section]:
    xs, zs = _body(w, h)
    yield Section("doors", xs, zs, _count(zs, 0.36), _count(xs, 0.46), 1.05 if h > 1.4 else None)


def _wardrobe(w: float, d: float, h: float) -> Iterator[Section]:
    """A tall one has cupboards at the top, and others may have drawers below. A wide one has shelves at one end."""
    xs, (low, high) = _body(w, h)
    leaves = max(2, round(w / 0.5))
    if h > 2.15:
        yield Section("doors", xs, (high - 0.42, high), 1, leaves, high - 0.3)
        high -= 0.42
    elif _pick(w, h, 3):
        yield Section("drawers", xs, (low, low + 0.24), 1, 1 + (w > 1.3))
        low += 0.24
    split = xs[1] - w / leaves * (leaves % 2)
    yield Section("hanging", (xs[0], split), (low, high), 1, leaves - leaves % 2, 1.08)
    if leaves % 2:
        yield Section("doors", (split, xs[1]), (low, high), _count((low, high), 0.36), 1, 1.08)


def _shelving(w: float, d: float, h: float) -> Iterator[Section]:
    """A deep one is a grid of cubes."""
    zs = min(0.05, 0.1 * h) * (d < 0.38), h
    for xs in divided(around(0, w), _count((0, w), 0.8 if d < 0.38 else 0.37)):
        yield Section("open", xs, zs, _count(zs, 0.36))


def _counter(w: float, d: float, h: float) -> Iterator[Section]:
    """Units of drawers, and cupboards with a drawer above."""
    top = h - WORKTOP
    for number, xs in enumerate(divided(around(0, w), _count((0, w), 0.62))):
        if (number + _pick(w, h, 3)) % 3 == 0:
            yield Section("drawers", xs, (PLINTH, top), 3)
        else:
            yield Section("doors", xs, (PLINTH, top - 0.16), 2, 1 + (xs[1] - xs[0] > 0.62))
            yield Section("drawers", xs, (top - 0.16, top))


def _kitchen_sink(w: float, d: float, h: float) -> Iterator[Section]:
    """A blank front hides the bowl."""
    yield Section("doors", around(0, w), (PLINTH, h - WORKTOP - 0.16), 1, 1 + (w > 0.5))


def _stove(w: float, d: float, h: float) -> Iterator[Section]:
    yield Section("drawers", around(0, w), (PLINTH, PLINTH + 0.15))


def _oven(w: float, d: float, h: float) -> Iterator[Section]:
    """A tall one is at eye level, between drawers and a cupboard."""
    if h <= 1.4:
        yield from _stove(w, d, h)
        return
    below, above = (PLINTH + share * (h - PLINTH) for share in (0.33, 0.62))
    yield Section("drawers", around(0, w), (PLINTH, below), 2)
    yield Section("doors", around(0, w), (above, h), 2, 1, above + 0.12)


def _wall_cabinet(w: float, d: float, h: float) -> Iterator[Section]:
    yield Section("doors", around(0, w), (0, h), _count((0, h), 0.34), _count((0, w), 0.46), min(0.11, h / 2))


def _dishwasher(w: float, d: float, h: float) -> Iterator[Section]:
    yield Section("flap", around(0, w), (PLINTH, h - 0.1), 2)


def _fridge(w: float, d: float, h: float) -> Iterator[Section]:
    """The freezer is below, above in a low one, and at the side in a wide one."""
    xs, split = around(0, w), h * (0.36 if h > 1.6 else 0.72)
    parts = [(half, (0.04, h)) for half in divided(xs, 2)] if w > 0.82 else [(xs, (0.04, split)), (xs, (split, h))]
    for number, (across, zs) in enumerate(parts):
        is_frozen = number == (w <= 0.82 and h <= 1.6)
        yield Section("freezer" if is_frozen else "fridge", across, zs, _count(zs, 0.32))


def _vanity(w: float, d: float, h: float) -> Iterator[Section]:
    xs, zs = around(0, w - 0.016), (PLINTH, h - 0.132)
    yield Section("drawers", xs, zs, 2) if _pick(w, h, 2) else Section("doors", xs, zs, 1, 2)


# Each model's sections, and the least size at which it is built. A smaller piece is shrunk, and holds nothing.
_MODELS: dict[str, tuple[Callable[[float, float, float], Iterator[Section]], Size]] = {
    "nightstand": (_nightstand, (0.25, 0.2, 0.35)),
    "chest": (_chest, (0.25, 0.16, 0.3)),
    "changing_table": (lambda w, d, h: _chest(w, d, h - 0.07), (0.4, 0.3, 0.5)),
    "sideboard": (_sideboard, (0.7, 0.2, 0.5)),
    "wardrobe": (_wardrobe, (0.5, 0.3, 1.5)),
    "cabinet": (_cabinet, (0.25, 0.16, 0.3)),
    "tv_stand": (_tv_stand, (0.7, 0.2, 0.3)),
    "shelving": (_shelving, (0.2, 0.1, 0.25)),
    "counter": (_counter, (0.15, 0.3, 0.6)),
    "kitchen_sink": (_kitchen_sink, (0.35, 0.45, 0.6)),
    "stove": (_stove, (0.29, 0.5, 0.75)),
    "oven": (_oven, (0.29, 0.5, 0.75)),
    "wall_cabinet": (_wall_cabinet, (0.15, 0.12, 0.2)),
    "dishwasher": (_dishwasher, (0.15, 0.3, 0.6)),
    "fridge": (_fridge, (0.4, 0.4, 1.2)),
    "sink": (_vanity, (0.25, 0.2, 0.4)),
}
# A kitchen's run that is deeper than this goes round a corner.
_DEEPEST_COUNTER = 1.0


def sections_of(model: str, size: Size) -> list[Section]:
    return list(_MODELS[model][0](*size))


def _is_a_vanity(style: str, size: Size) -> bool:
    """Whether a basin stands on a cabinet. `style` is what the catalog says, if anything."""
    return size[2] >= 0.4 and (style == "vanity" if style else size[0] > 0.62)


@lru_cache(maxsize=1024)
def _bays(model: str, size: Size, asset_id: str | None) -> tuple[Bay, ...]:
    if not all(least <= side <= _LONGEST for least, side in zip(_MODELS[model][1], size, strict=True)):
        return ()
    if model == "sink" and not _is_a_vanity(asset.style if (asset := stock_asset(asset_id, size)) else "", size):
        return ()
    if model == "counter" and size[1] > _DEEPEST_COUNTER:
        return ()
    return tuple(bay for section in sections_of(model, size) for bay in section.bays(size[1]))


def bays_of(piece: Piece) -> tuple[Bay, ...]:
    """Where things can be kept in a piece while it is shut. There are none if its inside is not known."""
    model = record_of(piece).model
    return _bays(model, piece.size, piece.asset_id) if model in _MODELS else ()


def bay_around(piece: Piece, point: tuple[float, float, float]) -> Bay | None:
    """The bay that holds a point of the piece's frame."""
    spans = ((bay, zip(bay[1:4], point, strict=True)) for bay in bays_of(piece))
    return next((bay for bay, pairs in spans if all(low <= at <= high for (low, high), at in pairs)), None)
