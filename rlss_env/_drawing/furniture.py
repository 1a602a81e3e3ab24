"""Drawing a room's pieces: the symbol and the hue of each, and the order to draw them in."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np
import shapely
from msgspec.structs import replace

from rlss_env._drawing.colours import ACCENT, FLOOR, Colour, Tint, mix
from rlss_env._drawing.pen import Pen
from rlss_env._drawing.surface import View
from rlss_env._drawing.symbols import SYMBOLS, Symbol
from rlss_env._drawing.symbols.fittings import counter_bend
from rlss_env._geometry import arms, bends, plan_shapes, to_plan
from rlss_env._scene import Piece, has_tags, record_of

# Imported pieces hover or sink a little. A piece this close to the floor counts as standing on it.
_ON_THE_FLOOR = 0.05
_PAINTING_DEPTH = 0.07
# A small thing with no side as long as this is clutter, unless it is a lamp.
_CLUTTER = 0.45


def symbol_of(piece: Piece) -> Symbol:
    """The symbol in its record. A piece of an unknown category may be named after a symbol, and is otherwise plain."""
    known = record_of(piece)
    return SYMBOLS[known.name if known.symbol == "plain" and known.name in SYMBOLS else known.symbol]


def _legible(piece: Piece) -> Piece:
    """Deepen a thin painting or mirror, which would otherwise be invisible against its wall."""
    width, depth, height = piece.size
    if symbol_of(piece) is not SYMBOLS["painting"] or not piece.elevation or depth >= _PAINTING_DEPTH:
        return piece
    (center,) = to_plan(piece, [(0, (_PAINTING_DEPTH - depth) / 2)])
    return replace(piece, center=center, size=(width, _PAINTING_DEPTH, height))


def _hues(pieces: Sequence[Piece]) -> list[Colour]:
    """The hue of each piece. A piece with a parent takes its parent's."""
    hues: list[Colour] = []
    for piece in pieces:
        hues.append(symbol_of(piece).hue if piece.parent is None else hues[piece.parent])
    return hues


def _is_in_bed_symbol(piece: Piece, pieces: Sequence[Piece]) -> bool:
    """Whether this is a pillow on a bed. The bed's symbol has pillows already."""
    is_pillow = symbol_of(piece) is SYMBOLS["pillow"]
    return is_pillow and piece.parent is not None and record_of(pieces[piece.parent]).is_slept_in


def _layer(piece: Piece) -> tuple[int, float]:
    """The drawing order: rugs, seats (so that tables cover them), other floor pieces by size, and then upward."""
    if piece.elevation > _ON_THE_FLOOR:
        return 3, piece.elevation
    if piece.size[2] <= _ON_THE_FLOOR:
        return 0, 0
    is_seat = piece.relation == "tucked" or (has_tags(piece, "seat") and not has_tags(piece, "lounge"))
    return 1 if is_seat else 2, -piece.size[0] * piece.size[1]


def _draw_halo(view: View, pieces: Iterable[Piece]) -> None:
    reach = 5 * view.weight / view.scale
    halo = shapely.union_all(shapely.buffer(plan_shapes(list(pieces)), reach, quad_segs=4))
    view.region(halo, ACCENT)
    view.region(halo.buffer(-reach / 3), mix(ACCENT, FLOOR, 0.75))


def _in_order(pieces: Sequence[Piece]) -> list[tuple[Piece, Colour]]:
    """The pieces with their hues, lowest first. The worktop over an appliance would hide what that is."""
    return [
        (x, hue)
        for x, hue in sorted(zip(pieces, _hues(pieces), strict=True), key=lambda pair: _layer(pair[0]))
        if not (x.relation == "on" and has_tags(x, "worktop") and not has_tags(x, "kitchen_unit"))
    ]


def _is_clutter(piece: Piece) -> bool:
    if piece.relation == "in" or symbol_of(piece) is SYMBOLS["pillow"]:
        return True
    is_small = max(piece.size) < _CLUTTER and (piece.relation == "on" or has_tags(piece, "small"))
    return is_small and not has_tags(piece, "lamp")


def main_pieces(pieces: Sequence[Piece]) -> list[tuple[Piece, Colour]]:
    """What a plan without clutter shows, lowest first, each with its hue."""
    return [pair for pair in _in_order(pieces) if not _is_clutter(pair[0])]


def drawn_shapes(pieces: Sequence[Piece]) -> np.ndarray:
    """What each piece's symbol covers."""
    return plan_shapes([_legible(piece) for piece in pieces])


def draw_piece(view: View, piece: Piece, tint: Tint) -> None:
    for bend in bends(piece):
        counter_bend(Pen(view, bend, tint))
    for arm in arms(piece):
        symbol_of(piece).draw(Pen(view, _legible(arm), tint))


def draw_furniture(view: View, pieces: Sequence[Piece], highlighted: Collection[Piece]) -> None:
    _draw_halo(view, highlighted)
    for piece, hue in _in_order(pieces):
        is_unseen = piece.relation == "in" or _is_in_bed_symbol(piece, pieces)
        if is_unseen and piece not in highlighted:
            continue
        tint = Tint.of(hue)
        if piece in highlighted:
            tint = tint._replace(line=mix(ACCENT, tint.line, 0.3))
            # The support was drawn over this piece's halo, so draw the halo again.
            if piece.relation == "on" and piece.parent is not None and pieces[piece.parent] not in highlighted:
                _draw_halo(view, [piece])
        draw_piece(view, piece, tint)
