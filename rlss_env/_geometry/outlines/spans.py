"""Fitting the openings of one wall side by side. Where they overlap, doors win, then open edges, then windows."""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from rlss_env._geometry.outlines.walls import EPSILON
from rlss_env._scene import Hinge, Swing
from substructures._catalogs import Narrowest

Kind = Literal["door", "window", "open_edge"]

# The least width of each kind. Anything narrower is only a remnant beside a corner or a door.
SLIVER: dict[Kind, float] = {"door": 0.3, "window": 0.25, "open_edge": 0.01}


class Span(Struct, frozen=True):
    """An opening, in metres from the start of its wall. A field that is None has not been chosen yet."""

    kind: Kind
    low: float
    high: float
    swing: Swing | None = None
    hinge: Hinge | None = None
    sill: float | None = None

    @property
    def width(self) -> float:
        return self.high - self.low


def settle(spans: Sequence[Span], length: float, narrowest: Narrowest) -> list[Span]:
    """A wall's spans, sorted, without overlaps, and widened to `narrowest` where the wall has space."""
    if not spans:
        return []
    doors = _merged(spans, "door")
    entries = _widened([*doors, *_outside(_merged(spans, "open_edge"), doors)], length, "door", narrowest.door)
    return _widened([*entries, *_outside(_merged(spans, "window"), entries)], length, "window", narrowest.window)


def _in_order(spans: Sequence[Span]) -> list[Span]:
    return sorted(spans, key=lambda span: span.low)


def _merged(spans: Sequence[Span], kind: Kind) -> list[Span]:
    """The spans of one kind. Two that overlap are merged, as they are one opening that was drawn twice."""
    merged: list[Span] = []
    for span in _in_order([span for span in spans if span.kind == kind]):
        if merged and span.low < merged[-1].high - EPSILON:
            sills = [sill for sill in (merged[-1].sill, span.sill) if sill is not None]
            merged[-1] = replace(merged[-1], high=max(merged[-1].high, span.high), sill=min(sills, default=None))
        else:
            merged.append(span)
    return merged


def _outside(spans: Sequence[Span], taken: Sequence[Span]) -> list[Span]:
    """The parts of `spans` that `taken` does not cover. `taken` must be sorted."""
    parts = []
    for span in spans:
        low = span.low
        for other in taken:
            if other.low < span.high and other.high > low:
                parts.append(replace(span, low=low, high=other.low))
                low = other.high
        parts.append(replace(span, low=low))
    return [part for part in parts if part.width >= SLIVER[part.kind] - EPSILON]


def _widened(spans: Sequence[Span], length: float, kind: Kind, least: float) -> list[Span]:
    """Each narrow span of `kind` grows evenly, or to one side where the other is short of free wall."""
    spans = _in_order(spans)
    # Start at the far end, so that no span grows into the stretch of wall that the next span needs.
    wanted: dict[int, float] = {}
    limit = length
    for index, span in reversed(list(enumerate(spans))):
        if span.kind == kind and span.width < least - EPSILON:
            limit = min(span.low, max(limit, span.high) - least)
            wanted[index] = min(limit, (span.low + span.high - least) / 2)
        else:
            limit = span.low
    for index in sorted(wanted):
        low = max(wanted[index], spans[index - 1].high if index else 0.0)
        high = min(low + least, spans[index + 1].low if index + 1 < len(spans) else length)
        spans[index] = replace(spans[index], low=low, high=high)
    return spans
