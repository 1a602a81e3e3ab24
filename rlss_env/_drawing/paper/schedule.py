"""The list of a storey's furniture, with a key for each sort of piece."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rlss_env._drawing.colours import INK, MUTED, RULE
from rlss_env._drawing.paper.page import Measures, times
from rlss_env._drawing.paper.storeys import Storey
from rlss_env._drawing.vectors import Vectors
from rlss_env._geometry import Extent, is_stairs
from rlss_env._scene import Piece

WIDTH, GAP, LINE = 160, 14, 9.0
_HEADING, _LETTERING = 16, 6.2


class Row(NamedTuple):
    """One that has no `key` is a room's heading."""

    key: int | None
    name: str
    size: str


def rows_of(storey: Storey, sizes: Sequence[str], measures: Measures) -> tuple[list[Row], dict[Piece, int]]:
    """The rows, and the key of each piece. Of equal chairs at a table, only one is keyed. `sizes` are the rooms'."""
    rows, keys, key = list[Row](), dict[Piece, int](), 0
    for room_name, pieces, size in zip(storey.room_names, storey.pieces, sizes, strict=True):
        rows.append(Row(None, room_name.upper(), re.sub(r"(?<=\d)(?= max$|$)", " m", size)))
        sorts = defaultdict(list)
        for piece in sorted(pieces, key=lambda x: -x.size[0] * x.size[1]):
            if not is_stairs(piece):
                sorts[_name(piece), measures.size(piece.size)].append(piece)
        for (name, size), alike in sorts.items():
            rows.append(Row(key := key + 1, name + f" ({len(alike)})" * (len(alike) > 1), size))
            keys |= {piece: key for k, piece in enumerate(alike) if not k or piece.relation != "tucked"}
    return rows, keys


def _name(piece: Piece) -> str:
    name = (piece.id if piece.category == "other" and piece.id else piece.category).replace("_", " ")
    return "TV" + name[2:] if name.split(" ")[0] == "tv" else name[:1].upper() + name[1:]


def columns_of(rows: Sequence[Row], height: float) -> list[list[Row]]:
    """The rows in columns of this height. None ends in a heading."""
    most, columns = max(int((height - _HEADING) / LINE), 2), [list[Row]()]
    for row in rows:
        if len(columns[-1]) >= most - (row.key is None):
            columns.append([])
        columns[-1].append(row)
    return columns


def places_in(box: Extent) -> Iterator[tuple[float, float]]:
    """The top left corner of each column that fits in the box."""
    return ((box[0] + k * (WIDTH + GAP), box[1]) for k in range(int((box[2] - box[0] + GAP + 0.01) / (WIDTH + GAP))))


def draw_column(page: Vectors, rows: Sequence[Row], corner: tuple[float, float], measures: Measures) -> None:
    (left, top), right = corner, corner[0] + WIDTH
    page.text("FURNITURE", (left, top + 5), 7.5)
    page.text(f"{times(*'WDH')}, {'cm' if measures.is_metric else 'inches'}", (right, top + 5), 5.5, MUTED, "right")
    page.stroke([(left, top + 12), (right, top + 12)], INK, 0.6)
    for k, (key, name, size) in enumerate(rows):
        y, start = top + _HEADING + (k + 0.5) * LINE, left + (2 if key is None else 17)
        if key is None:
            page.box((left, y - LINE / 2), (WIDTH, LINE), RULE)
        else:
            page.text(str(key), (left + 12, y), _LETTERING, INK, "right")
            page.stroke([(left, y + LINE / 2), (right, y + LINE / 2)], RULE, 0.25)
        page.text(name, (start, y), _LETTERING, fit=right - start - page.text_width(size, _LETTERING) - 6)
        page.text(size, (right - 2, y), _LETTERING, INK, "right")
