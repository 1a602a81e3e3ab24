"""The model of a piece: its recipe, built in the house's style and fitted to the piece's box."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import cache, lru_cache
from random import Random
from typing import TypeVar

import numpy as np
from msgspec import structs

from rlss_env._geometry import arms, bends, box_of, footprint, to_local, wings_of
from rlss_env._meshes.kit import Block, Kit, Order
from rlss_env._meshes.model import UP, Collider, Model, Part, Space
from rlss_env._meshes.models import belongings, seats, storage
from rlss_env._meshes.models.table import RECIPES, STYLES, UNKNOWN, Recipe
from rlss_env._meshes.solids import Vector, rotation
from rlss_env._meshes.surfaces.looks import linear
from rlss_env._meshes.surfaces.palette import Palette, SketchPalette, draw_palette
from rlss_env._scene import RESTING, Piece, asset_of, record_of
from substructures._catalogs import room_is

# A larger piece is built at this size and stretched, which bounds the number of its parts.
_LARGEST = 6.0
_SMALLEST = 0.001
# A sketch is built at a size that is a power of this.
_SIZE_STEP = 1.2
_DEEPEST_STRAIGHT_SOFA = 1.35
# A sink or a stove that is no higher than this is set into a worktop, and has no cabinet of its own.
_HIGHEST_INSET = 0.3
_INSETS: dict[str | None, str] = {"kitchen_sink": "inset_sink", "stove": "hob"}
# How high a tucked seat reaches under its table, without arms and with them.
_SEAT, _ARMS = 0.5, 0.64
# No door of a wall cabinet is wider.
_SWING = 0.7
# A third of a turn about this axis takes left to ahead, and ahead to up.
_ON_END = (3**-0.5, -(3**-0.5), -(3**-0.5))
_Block = TypeVar("_Block", Collider, Space)


def _vector(values: np.ndarray) -> Vector:
    x, y, z = values.tolist()
    return x, y, z


def recipe_of(piece: Piece) -> Recipe:
    """The recipe of the model in the piece's record. A piece of an unknown category is a plain box."""
    model = record_of(piece).model
    model = _INSETS.get(model, model) if piece.size[2] <= _HIGHEST_INSET else model
    model = "leaning_pillow" if model == "pillow" and piece.size[2] > piece.size[1] else model
    recipe = RECIPES[model] if model else UNKNOWN
    return RECIPES["corner_sofa"] if recipe.build is seats.sofa and piece.size[1] > _DEEPEST_STRAIGHT_SOFA else recipe


def stretched(model: Model, scale: np.ndarray, shift: np.ndarray) -> Model:
    def block(each: _Block) -> _Block:
        factors = scale if each.turn is None else np.linalg.norm(scale[:, None] * each.turn, axis=0)
        return each._replace(center=_vector(each.center * scale + shift), half=_vector(factors * each.half))

    joints = (
        x._replace(
            origin=_vector(x.origin * scale + shift),
            limit=x.limit * (float(np.abs(x.axis) @ scale) if x.kind == "slide" else 1),
        )
        for x in model.joints
    )
    return Model(
        model.name,
        tuple(part._replace(mesh=part.mesh.stretched(scale, shift)) for part in model.parts),
        tuple(map(block, model.colliders)),
        tuple(joints),
        tuple(x._replace(position=_vector(x.position * scale + shift)) for x in model.lights),
        tuple(map(block, model.spaces)),
    )


def filling(model: Model, size: Vector) -> Model:
    """The model stretched so that it fills a box exactly."""
    low, high = model.bounds
    scale = size / np.maximum(high - low, 1e-9)
    return stretched(model, scale, -scale * ((low[0] + high[0]) / 2, (low[1] + high[1]) / 2, low[2]))


def _tinted(model: Model, color: Vector) -> Model:
    """The colour goes to the look that covers most of the model."""
    areas: dict[str, float] = {}
    for part in model.parts:
        areas[part.look.name] = areas.get(part.look.name, 0.0) + part.mesh.area
    main = max(areas, key=areas.__getitem__)
    parts = (x._replace(look=x.look._replace(color=linear(color))) if x.look.name == main else x for x in model.parts)
    return replace(model, parts=tuple(parts))


def build(recipe: Recipe, order: Order, palette: Palette) -> Model:
    size = np.clip(order.size, recipe.least or 0.05, _LARGEST)
    scale = order.size / size
    kit = Kit(order if (scale == 1).all() else _enlarged(order, 1 / scale), palette)
    is_on_end = recipe.stands and order.size[0] < order.size[2] / 2
    with kit.turned(_ON_END, 120) if is_on_end else nullcontext():
        recipe.build(kit)
    model = kit.model()
    if not model.parts:
        return model
    if recipe.least is None:
        model = filling(model, order.size)
        x, y, z = (length / 2 for length in order.size)
        model = replace(model, colliders=model.colliders or (Collider(recipe.hull, (0, 0, z), (x, y, z)),))
    elif (scale != 1).any():
        model = stretched(model, scale, np.zeros(3))
    # At odd proportions a recipe may overshoot.
    reach = np.abs(model.bounds).max(0) * (2, 2, 1)
    if (too_long := reach > np.add(order.size, 0.005)).any():
        model = stretched(model, np.where(too_long, order.size / reach, 1), np.zeros(3))
    return _tinted(model, order.color) if order.color else model


def _enlarged(order: Order, factors: np.ndarray) -> Order:
    x, y, z = _vector(factors)
    taken = tuple(((a * x, b * x), (c * y, d * y), (e * z, f * z)) for (a, b), (c, d), (e, f) in order.taken)
    top = order.surface and tuple(
        length * factor for length, factor in zip(order.surface, (z, x, y, x, y), strict=True)
    )
    return order._replace(size=_vector(order.size * factors), taken=taken, surface=top)  # type: ignore[arg-type]


def _taken(piece: Piece, children: Sequence[Piece]) -> Iterator[Block]:
    for child in children:
        low, height = child.elevation - piece.elevation, child.size[2]
        if child.relation == "tucked":
            height = min(height, _ARMS if recipe_of(child).build is seats.office_chair else _SEAT)
        if child.relation in ("on", "tucked") and low < piece.size[2] - 0.02:
            xs, ys = zip(*(to_local(piece, corner) for corner in footprint(child)), strict=True)
            yield (min(xs), max(xs)), (min(ys), max(ys)), (low, low + height)


def _before(piece: Piece, others: Sequence[Piece]) -> Iterator[Block]:
    """What hangs or stands where its doors would swing, as in the corner of a kitchen."""
    box, (width, depth, height) = box_of(piece), piece.size
    solid = (box_of(other) for other in others if other.relation not in RESTING)
    level = (other for other in solid if other.bottom < box.top and other.top > box.bottom)
    swept = 0.01 - width / 2, depth / 2 + 0.01, width / 2 - 0.01, depth / 2 + _SWING
    for (left, back, right, front), _ in box.meetings(level, swept):
        yield (left, right), (back, front), (0.0, height)


def _clashes(model: Model, taken: Sequence[Block]) -> int:
    spans, blocks = np.array(taken), model.blocks[:, None]
    low, high = blocks[..., :3] - blocks[..., 3:], blocks[..., :3] + blocks[..., 3:]
    return int(((low < spans[..., 1]) & (high > spans[..., 0])).all(-1).sum())


def is_in_the_way(model: Model, piece: Piece, children: Sequence[Piece]) -> bool:
    """Whether the model reaches into a seat that is tucked under the piece."""
    tucked = tuple(_taken(piece, [child for child in children if child.relation == "tucked"]))
    return bool(tucked and _clashes(model, tucked))


@cache
def _any_palette() -> SketchPalette:
    return SketchPalette(draw_palette(Random(0)))


@lru_cache(3000)
def _shared_sketch(recipe: Recipe, order: Order) -> Model:
    return build(recipe, order, _any_palette())


def _sketch(recipe: Recipe, order: Order, palette: Palette) -> Model:
    """Houses share their sketches, and only paint them anew. So that more do, most are stretched from a near size."""
    size = order.size if order.taken else _vector(_SIZE_STEP ** np.round(np.log(order.size) / np.log(_SIZE_STEP)))
    scale = np.divide(order.size, size)
    near = _enlarged(order, 1 / scale)
    top = near.surface and (round(near.surface[0], 2), *(round(x, 1) for x in near.surface[1:]))
    model = _shared_sketch(recipe, near._replace(size=size, surface=top, color=None))  # type: ignore[arg-type]
    parts = (
        Part(x.name, palette[x.look.name], x.mesh._replace(vertices=x.mesh.vertices * scale), x.joint)
        for x in model.parts
    )
    model = replace(stretched(replace(model, parts=()), scale, np.zeros(3)), parts=tuple(parts))
    return _tinted(model, order.color) if order.color and model.parts else model


class Workshop:
    """Builds the models of one house. Pieces that come out alike share one model."""

    def __init__(self, palette: Palette, key: str) -> None:
        self._palette, self._key = palette, key
        self._models: dict[tuple[Recipe, Order], Model] = {}
        self._open_models: dict[tuple[Model, float], Model] = {}

    def style(self, family: str, count: int = STYLES) -> int:
        return Random(f"{self._key}|{family}".encode(errors="replace")).randrange(count)

    def built(self, recipe: Recipe, order: Order) -> Model:
        if (recipe, order) not in self._models:
            make = _sketch if isinstance(self._palette, SketchPalette) else build
            self._models[recipe, order] = make(recipe, order, self._palette)
        return self._models[recipe, order]

    def model(
        self,
        piece: Piece,
        children: Sequence[Piece] = (),
        room_type: str = "",
        on_bed: bool = False,
        others: Sequence[Piece] = (),
    ) -> Model:
        recipe, asset = recipe_of(piece), asset_of(piece)
        if recipe.build is storage.cabinet and room_is(room_type, "cooking") and not room_is(room_type, "sleeping"):
            recipe = RECIPES["larder"]
        if wings_of(piece):
            return self._opened(self._with_wings(piece), piece.openness)
        style = self.style(recipe.family) if recipe.family else self.style(str(piece.id), recipe.styles)
        # Nothing lies on a tucked seat, and some of THOR's would be too high for their table.
        surface = asset.surface if asset and piece.relation != "tucked" else None
        order = Order(
            piece.category,
            _vector(np.maximum(piece.size, _SMALLEST)),
            1 if on_bed and recipe is RECIPES["pillow"] else style,
            asset.style if asset else "",
            surface if surface and surface.height <= piece.size[2] + 1e-4 else None,
            tuple(_before(piece, others) if recipe is RECIPES["wall_cabinet"] else _taken(piece, children)),
            bool(piece.is_on),
            bool(piece.is_dirty) and not isinstance(self._palette, SketchPalette),
            piece.openness if recipe.build is belongings.laptop else None,
            piece.color,
        )
        tucked = tuple(_taken(piece, [child for child in children if child.relation == "tucked"]))
        model = self.built(recipe, order)
        for other in range(recipe.styles) if tucked and _clashes(model, tucked) else ():
            candidate = self.built(recipe, order._replace(style=other))
            model = candidate if _clashes(candidate, tucked) < _clashes(model, tucked) else model
        return self._opened(model, piece.openness) if recipe.build is not belongings.laptop else model

    def _opened(self, model: Model, openness: float | None) -> Model:
        if not (openness and model.joints):
            return model
        joints = tuple(x._replace(start=round(x.limit * min(max(openness, 0), 1), 4)) for x in model.joints)
        return self._open_models.setdefault((model, openness), replace(model, joints=joints))

    def _with_wings(self, piece: Piece) -> Model:
        """An L or a C, put together from straight units and blind corners."""
        whole = Model(piece.category, ())
        for each in (*arms(piece), *(structs.replace(bend, category="corner_counter") for bend in bends(piece))):
            model, first = self.model(structs.replace(each, openness=None)), len(whole.joints)
            turn, shift = rotation(UP, piece.yaw - each.yaw), np.array([*to_local(piece, each.center), 0])

            def joint(item: Part | Collider | Space, first: int = first) -> int | None:
                return None if item.joint is None else first + item.joint

            parts = (x._replace(mesh=x.mesh.moved(turn, shift), joint=joint(x)) for x in model.parts)
            colliders = (
                x._replace(center=_vector(turn @ x.center + shift), joint=joint(x), turn=turn) for x in model.colliders
            )
            joints = (
                x._replace(name=f"{x.kind}_{k}", origin=_vector(turn @ x.origin + shift), axis=_vector(turn @ x.axis))
                for k, x in enumerate(model.joints, first)
            )
            spaces = (
                x._replace(name=f"space_{k}", center=_vector(turn @ x.center + shift), joint=joint(x), turn=turn)
                for k, x in enumerate(model.spaces, len(whole.spaces))
            )
            whole = Model(
                piece.category,
                (*whole.parts, *parts),
                (*whole.colliders, *colliders),
                (*whole.joints, *joints),
                spaces=(*whole.spaces, *spaces),
            )
        return whole
