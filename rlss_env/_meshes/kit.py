"""The tools with which a model is written: each call adds a named part, and by default a collider for it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from random import Random
from typing import Literal, NamedTuple

import numpy as np

from rlss_env._meshes import cloth, solids
from rlss_env._meshes.model import Collider, Joint, Light, Model, Part, Space
from rlss_env._meshes.sketching import coarse, plain_box
from rlss_env._meshes.solids import Mesh, Ring, Span, Vector
from rlss_env._meshes.surfaces.looks import Look
from rlss_env._meshes.surfaces.palette import SketchPalette
from rlss_env._meshes.surfaces.pictures import SHEETS
from rlss_env._scene import around as around, divided as divided, inset as inset, middle as middle

SIDES = (-1, 1)
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
# A box in a model's frame, as its spans in x, y and z.
Block = tuple[Span, Span, Span]


class Order(NamedTuple):
    """All that decides a model's shape, so that equal orders can share one model.

    `surface` is where the catalog puts things: a height, and the left, back, right and front of a rectangle.
    `taken` has the other pieces that reach into its box, such as a tucked chair, or a book on an inner shelf.
    For a wall cabinet it has those before its doors.
    `variant` is a style that the catalog names.
    """

    category: str
    size: Vector
    style: int = 0
    variant: str = ""
    surface: tuple[float, float, float, float, float] | None = None
    taken: tuple[Block, ...] = ()
    is_on: bool = False
    is_dirty: bool = False
    openness: float | None = None
    color: Vector | None = None


def border(outer: tuple[Span, Span], inner: tuple[Span, Span]) -> list[tuple[Span, Span]]:
    """The frame between two rectangles, as its left and right sides and then the two bars between them."""
    (xs, ys), (across, along) = outer, inner
    sides = [((xs[0], across[0]), ys), ((across[1], xs[1]), ys)]
    return [*sides, (across, (ys[0], along[0])), (across, (along[1], ys[1]))]


def _center_and_half(*spans: Span) -> tuple[Vector, Vector]:
    x, y, z = map(middle, spans)
    a, b, c = (max(abs(high - low) / 2, 2e-4) for low, high in spans)
    return (x, y, z), (a, b, c)


class Kit:
    """A model in the making. Its box spans `xs`, `ys` and the heights 0 to `h`. Its front is at `y`, its right at `x`.

    A `look` argument is a role of the palette, such as `wood`. A span may be given from either end.
    """

    def __init__(self, order: Order, palette: Mapping[str, Look]) -> None:
        self.order, self.style, self._palette = order, order.style, palette
        self.is_sketch = isinstance(palette, SketchPalette)
        self.w, self.d, self.h = order.size
        self.x, self.y = self.w / 2, self.d / 2
        self.xs, self.ys = (-self.x, self.x), (-self.y, self.y)
        self.rng = Random(f"{order.category}|{order.size}|{order.style}".encode(errors="replace"))
        self._meshes: dict[tuple[str, str, int | None], list[Mesh]] = {}
        self._colliders: list[Collider] = []
        self._joints: list[Joint] = []
        self._lights: list[Light] = []
        self._spaces: list[Space] = []
        self._joint: int | None = None
        self._frame: tuple[np.ndarray, np.ndarray] | None = None

    def top(self, usual: float) -> float:
        """The height of the catalog's surface, or else `usual`."""
        return self.order.surface[0] if self.order.surface else min(usual, self.h)

    def is_free(self, *spans: Span) -> bool:
        """Whether no other piece reaches into this block."""
        return not any(
            all(max(a) > b[0] and min(a) < b[1] for a, b in zip(spans, block, strict=True))
            for block in self.order.taken
        )

    def add(self, name: str, look: str, mesh: Mesh) -> None:
        if self.is_sketch:
            mesh = coarse(mesh)
        else:
            mesh = mesh.with_uv() if self._palette[look].texture else mesh._replace(uv=None)
        self._meshes.setdefault((name, look, self._joint), []).append(mesh.moved(*self._frame) if self._frame else mesh)

    def solid(self, xs: Span, ys: Span, zs: Span, shape: Literal["box", "cylinder", "sphere"] = "box") -> None:
        """A collider with nothing to see."""
        center, half = _center_and_half(xs, ys, zs)
        turn = None
        if self._frame:
            turn, shift = self._frame
            center = tuple((turn @ center + shift).tolist())
        self._colliders.append(Collider(shape, center, half, self._joint, turn))

    def as_handle(self) -> None:
        """Make the last collider the handle of its joint."""
        self._colliders[-1] = self._colliders[-1]._replace(is_handle=True)

    def space(self, xs: Span, ys: Span, zs: Span) -> None:
        """The room for things over a shelf or, inside `moving`, in a drawer. It must not be turned."""
        name = "shelf" if self._joint is None else "drawer"
        number = sum(each.joint is None for each in self._spaces) if self._joint is None else self._joint
        self._spaces.append(Space(f"{name}_{number}", *_center_and_half(xs, ys, zs), self._joint))

    def box(self, name: str, look: str, xs: Span, ys: Span, zs: Span, radius: float = 0.002) -> None:
        self.trim(name, look, xs, ys, zs, radius)
        self.solid(xs, ys, zs)

    def trim(self, name: str, look: str, xs: Span, ys: Span, zs: Span, radius: float = 0.002) -> None:
        """A box with no collider."""
        self.add(name, look, (plain_box if self.is_sketch else solids.box)(*_center_and_half(xs, ys, zs), radius))

    def ball(self, name: str, look: str, center: Vector, half: Vector) -> None:
        self.add(name, look, solids.ellipsoid(center, half))

    def pillow(self, name: str, look: str, xs: Span, ys: Span, zs: Span) -> None:
        block = _center_and_half(xs, ys, zs)
        self.add(name, look, solids.pillow(*block) if self.is_sketch else cloth.pillow(*block, self.rng))

    def cushion(
        self, name: str, look: str, block: Block, radius: float, crown: float, lean: float | None = None
    ) -> None:
        """A padded box with no collider. Its top bulges by `crown`. With a `lean` in degrees, its front does."""
        center, (x, y, z) = _center_and_half(*block)
        if self.is_sketch:
            self.trim(name, look, *block, radius)
        elif lean is None:
            self.add(name, look, cloth.padded((x, y, z), radius, crown, self.rng).moved(np.eye(3), center))
        else:
            mesh = cloth.padded((x, z, y), radius, crown, self.rng).with_uv()
            self.add(name, look, mesh.moved(solids.rotation(X, lean - 90), center))

    def turnery(self, name: str, look: str, profile: Sequence[Span], at: Span = (0, 0)) -> None:
        """As `lathe`, with the profile's gentle corners rounded."""
        points = 0 if self.is_sketch or max(r for r, _ in profile) < 0.06 else 28
        self.add(name, look, solids.lathe(at, profile if self.is_sketch else solids.rounded(profile), around=points))

    def lathe(
        self, name: str, look: str, profile: Sequence[Span], at: Span = (0, 0), squash: float = 1, shape: float = 0
    ) -> None:
        """A turned part with no collider. `solids.lathe` explains the arguments."""
        self.add(name, look, solids.lathe(at, profile, squash, shape))

    def loft(self, name: str, look: str, rings: Sequence[Ring]) -> None:
        self.add(name, look, solids.loft(rings))

    def disc(self, name: str, look: str, radius: float, zs: Span, at: Span = (0, 0), squash: float = 1) -> None:
        """An upright cylinder. One that is squashed gets a box for a collider."""
        self.lathe(name, look, [(0, zs[0]), (radius, zs[0]), (radius, zs[1]), (0, zs[1])], at, squash)
        shape: Literal["cylinder", "box"] = "cylinder" if abs(squash - 1) < 0.02 else "box"
        self.solid(around(at[0], 2 * radius), around(at[1], 2 * radius * squash), zs, shape)

    def pipe(self, name: str, look: str, path: Sequence[Vector], radius: float, end: float | None = None) -> None:
        """A round bar with no collider. It tapers to the radius `end`."""
        self.add(name, look, solids.tube(path, np.linspace(radius, end or radius, len(path)).tolist()))

    def leg(self, look: str, at: Span, zs: Span, width: float, turned: bool = False) -> None:
        """A square leg, or a round one that tapers to the floor."""
        if turned:
            self.lathe("legs", look, [(0, zs[0]), (0.3 * width, zs[0]), (width / 2, zs[1]), (0, zs[1])], at)
            self.solid(around(at[0], width), around(at[1], width), zs)
        else:
            self.box("legs", look, around(at[0], width), around(at[1], width), zs)

    def legs(self, look: str, height: float, width: float, margin: float = 0.0, turned: bool = False) -> None:
        """One leg in each corner, `margin` in from the sides."""
        x, y = self.x - margin - width / 2, self.y - margin - width / 2
        for at in ((-x, -y), (x, -y), (-x, y), (x, y)):
            self.leg(look, at, (0, height), width, turned)

    def picture(self, name: str, look: str, xs: Span, y: float, zs: Span, cell: int = 0) -> None:
        """A flat face towards the front, over which the look's texture is stretched once, or one `cell` of a sheet."""
        corners = [(xs[1], y, zs[0]), (xs[0], y, zs[0]), (xs[0], y, zs[1]), (xs[1], y, zs[1])]
        self.printed(name, look, solids.quad(corners, [(0, 0), (1, 0), (1, 1), (0, 1)]), cell)

    def printed(self, name: str, look: str, mesh: Mesh, cell: int) -> None:
        """A mesh whose `uv` runs from 0 to 1. If the look's texture is a sheet, it shows that cell."""
        count = SHEETS.get(str(self._palette[look].texture), 1)
        row, column = divmod(cell % count**2, count)
        self.add(name, look, mesh._replace(uv=(0.005 + 0.99 * np.asarray(mesh.uv) + (column, count - 1 - row)) / count))

    def facing_up(self, height: float) -> AbstractContextManager[None]:
        """A `picture` at y = 0 inside the block lies at this height, with its top at the back."""
        return self.turned(X, 90, to=(0, 0, height))

    def light(self, position: Vector, candela: float) -> None:
        self._lights.append(Light("light", position, candela))

    @contextmanager
    def moving(
        self, name: str, kind: Literal["hinge", "slide"], origin: Vector, axis: Vector, limit: float, start: float = 0
    ) -> Iterator[None]:
        """What is added inside the block moves with a new joint."""
        if self._frame:
            turn, shift = self._frame
            origin, axis = tuple((turn @ origin + shift).tolist()), tuple((turn @ axis).tolist())
        self._joint = len(self._joints)
        self._joints.append(Joint(f"{name}_{self._joint}", kind, origin, axis, limit, start))
        yield
        self._joint = None

    @contextmanager
    def inside_the_box(self) -> Iterator[None]:
        """New parts from inside the block are stretched about the upright axis, until they reach each side."""
        known = set(self._meshes)
        yield
        added = [meshes for key, meshes in self._meshes.items() if key not in known]
        points = np.concatenate([mesh.vertices for meshes in added for mesh in meshes])
        ahead, behind = (
            np.array([*((self.x, self.y) / np.abs(ends[:2])), 1]) for ends in (points.max(0), points.min(0))
        )
        for meshes in added:
            meshes[:] = [x._replace(vertices=x.vertices * np.where(x.vertices > 0, ahead, behind)) for x in meshes]

    @contextmanager
    def turned(
        self, axis: Vector, degrees: float, about: Vector = (0, 0, 0), to: Vector | None = None
    ) -> Iterator[None]:
        """What is added inside the block is turned about a point, which is then moved `to` another."""
        outer, turn = self._frame, solids.rotation(axis, degrees)
        shift = (about if to is None else to) - turn @ about
        self._frame = (outer[0] @ turn, outer[0] @ shift + outer[1]) if outer else (turn, shift)
        yield
        self._frame = outer

    def model(self) -> Model:
        finished = (lambda mesh: mesh) if self.is_sketch else _without_slivers
        parts = (
            Part(name, self._palette[look], finished(solids.joined(meshes)), joint)
            for (name, look, joint), meshes in self._meshes.items()
        )
        kept = tuple(part for part in parts if len(part.mesh.faces))
        others = tuple(self._colliders), tuple(self._joints), tuple(self._lights), tuple(self._spaces)
        return Model(self.order.category, kept, *others)


def _without_slivers(mesh: Mesh) -> Mesh:
    a, b, c = mesh.vertices[mesh.faces.T]
    return mesh._replace(faces=mesh.faces[np.abs(solids.cross(b - a, c - a)).sum(1) > 1e-11])
