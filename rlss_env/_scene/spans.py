"""Stretches along one axis, each as its two ends."""

from itertools import pairwise

Span = tuple[float, float]


def around(middle: float, length: float) -> Span:
    return middle - length / 2, middle + length / 2


def inset(span: Span, margin: float) -> Span:
    return span[0] + margin, span[1] - margin


def divided(span: Span, count: int, gap: float = 0.0) -> list[Span]:
    """Equal parts of a span, each with half of `gap` taken off both ends."""
    cuts = [span[0] + (span[1] - span[0]) * step / count for step in range(count + 1)]
    return [inset(pair, gap / 2) for pair in pairwise(cuts)]


def middle(span: Span) -> float:
    return (span[0] + span[1]) / 2
