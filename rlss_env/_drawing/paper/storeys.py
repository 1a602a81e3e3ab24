"""One storey on paper: its rooms, its furniture, and their names and keys."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._drawing.colours import FLOOR, INK, MUTED, Tint, mix
from rlss_env._drawing.furniture import draw_piece, drawn_shapes, main_pieces
from rlss_env._drawing.labels import Label, draw_label, middle_of, named_label, names_of, outdoors_of, placed
from rlss_env._drawing.plan import ceiling_of, shell_of
from rlss_env._drawing.stairs import draw_well
from rlss_env._drawing.surface import View
from rlss_env._drawing.upright import turned
from rlss_env._drawing.vectors import Vectors
from rlss_env._geometry import Extent, staircases, to_plan
from rlss_env._scene import Piece, Room, has_tags, levels_of, lies_flat, on_level

# What hangs on a wall and has no side as long as this is left out.
_TINY = 0.3
# A key stands within the first of these distances from its piece at which there is space, in points.
_KEY_REACHES = (25, 70, 400)
_KEY = 5.0


def _is_printed(piece: Piece) -> bool:
    """Our own pictures and curtains would only crowd the plan."""
    return piece.fixed or not (has_tags(piece, "hung") and (has_tags(piece, "decor") or max(piece.size) < _TINY))


def storeys_of(rooms: Sequence[Room], turn: float) -> list["Storey"]:
    """From the lowest up, turned clockwise by so many degrees."""
    rooms = [turned(room, turn) for room in rooms] if turn else rooms
    return [Storey(rooms, level) for level in levels_of(rooms) or [0]]


def view_of(page: Vectors, box: Extent, scale: float, bounds: Extent) -> View:
    """At `scale` points to the metre, with the middle of `bounds` in that of the box."""
    x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
    origin = x - (bounds[0] + bounds[2]) / 2 * scale, y + (bounds[1] + bounds[3]) / 2 * scale
    return View(page, origin, scale, min(0.2 + scale / 200, 0.5))


class Storey:
    """The rooms of one level. `pieces` has for each of them what is printed, lowest first."""

    def __init__(self, rooms: Sequence[Room], level: int) -> None:
        indices = on_level(rooms, level)
        self.level, self.outlines = level, [rooms[k].outline for k in indices]
        self.room_names = list(map(names_of(rooms).__getitem__, indices))
        self.shell = shell_of(self.outlines)
        shown = [[pair for pair in main_pieces(rooms[k].pieces) if _is_printed(pair[0])] for k in indices]
        self.pieces = [[piece for piece, _ in pairs] for pairs in shown]
        self._tints = [(piece, Tint.of(hue)) for pairs in shown for piece, hue in pairs]
        self._stairs = [each for each in staircases(rooms, ceiling_of(rooms)) if each.upper in indices]
        wells = shapely.union_all([each.well for each in self._stairs])
        self._floors = [floor.difference(wells) for floor in self.shell.floors]

    def draw(self, view: View) -> None:
        view.region(self.shell.floor, FLOOR)
        self.shell.draw_openings(view, False)
        for stairs in self._stairs:
            draw_well(view, stairs)
        for piece, tint in self._tints:
            draw_piece(view, piece, tint)
        self.shell.draw_walls(view)

    def names(self, view: View, figures: Sequence[Sequence[str]], lettering: float) -> Iterator[Label | None]:
        """Each room's name over its figures, or None if its free floor is too small."""
        for name, floor, pieces, lines in zip(self.room_names, self._floors, self.pieces, figures, strict=True):
            yield named_label(view, name, lines, floor, pieces, self.shell, lettering)

    def annotate(self, view: View, figures: Sequence[Sequence[str]], keys: Mapping[Piece, int]) -> list[Label]:
        """Write the names, and a key beside each piece. What has no free floor in its room stands outdoors."""
        labels, lettering = list[Label](), min(3.6 + view.scale / 16, 7.2)
        outdoors = outdoors_of(view, self.shell).intersection(shapely.box(*self.shell.bounds).buffer(14 / view.scale))
        outdoors = outdoors.difference(shapely.union_all(drawn_shapes([piece for piece, _ in self._tints])))
        rows = zip(self.room_names, self._floors, self.pieces, self.names(view, figures, lettering), strict=True)
        for room_name, floor, pieces, name in rows:
            shapes = drawn_shapes(pieces)
            free = floor.difference(shapely.union_all(shapes[[not lies_flat(piece) for piece in pieces]]))
            if not name and floor.area:
                middle = middle_of(floor)
                name = placed(view, [(room_name[:24].upper(), INK)], 0.8 * lettering, outdoors, middle, 4)
                name = name and name._replace(leader=tuple(middle))
            if name:
                draw_label(view, name)
                labels.append(name)
                free, outdoors = free.difference(name.box), outdoors.difference(name.box)
            for k in (k for k, piece in enumerate(pieces) if piece in keys):
                seen = shapes[k].difference(shapely.union_all(shapes[k + 1 :]))
                seen = seen if seen.area > shapes[k].area / 20 else shapes[k]
                if key := _draw_key(view, str(keys[pieces[k]]), pieces[k], seen, [free, outdoors]):
                    labels.append(key)
                    free, outdoors = free.difference(key.box), outdoors.difference(key.box)
        return labels


def _draw_key(view: View, text: str, piece: Piece, seen: BaseGeometry, places: Sequence[BaseGeometry]) -> Label | None:
    """A number near the piece's front, with a line to the part of the piece that is `seen`."""
    size = _KEY if view.scale > 40 else 0.8 * _KEY
    (front,) = to_plan(piece, [(0, piece.size[1] / 2 + (size + 1) / view.scale)])
    patches = (x.intersection(shapely.Point(front).buffer(far / view.scale)) for far in _KEY_REACHES for x in places)
    key = next(filter(None, (placed(view, [(text, INK)], size, x, np.array(front)) for x in patches)), None)
    if key and seen.area:
        target = next(x for x in (seen.buffer(-4 / view.scale), seen.buffer(-1.5 / view.scale), seen) if x.area)
        end = shapely.shortest_line(key.box.centroid, target).coords[-1]
        view.stroke(shapely.shortest_line(key.box, shapely.Point(end)).coords, mix(INK, MUTED, 0.5), 0.6)
        [(x, y)] = view.pixels([end])
        view.canvas.box((x - 0.7, y - 0.7), (1.4, 1.4), INK, 0.7)
    if key:
        draw_label(view, key)
    return key
