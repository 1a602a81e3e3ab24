"""A category of furniture: its models, and the space that it needs to be used."""

from typing import Annotated, Literal

import msgspec

from substructures._catalogs.assets import Asset, Surface
from substructures._catalogs.tags import Tag

Side = Literal["front", "back", "left", "right"]
Metres = Annotated[float, msgspec.Meta(ge=0, le=20)]
Range = tuple[Metres, Metres]
_Length = Annotated[float, msgspec.Meta(ge=0.001, le=20)]
Size = tuple[_Length, _Length, _Length]
_Words = Annotated[tuple[Annotated[str, msgspec.Meta(min_length=1, max_length=60)], ...], msgspec.Meta(max_length=50)]
_ANY: Range = (0.0, 20.0)


class Selection(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """The THOR assets of one type whose size lies in the ranges and whose id holds one of `named`."""

    type: str
    width: Range = _ANY
    depth: Range = _ANY
    height: Range = _ANY
    named: tuple[str, ...] = ("",)
    not_named: tuple[str, ...] = ()

    def admits(self, asset: Asset) -> bool:
        if asset.type != self.type:
            return False
        name, ranges = asset.id or "", (self.width, self.depth, self.height)
        return (
            all(low <= length <= high for length, (low, high) in zip(asset.size, ranges, strict=True))
            and any(part in name for part in self.named)
            and not any(part in name for part in self.not_named)
        )


class OwnAsset(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A model in a user's own build of THOR. A `surface` that is only a height spans the whole box."""

    id: Annotated[str, msgspec.Meta(min_length=1)]
    size: Size
    # No bounds here: msgspec crashes on a union of a bounded number and a fixed tuple.
    surface: float | tuple[float, float, float, float, float] | None = None

    def __post_init__(self) -> None:
        if surface := self.model("").surface:
            (width, depth, height), (level, x0, z0, x1, z1) = self.size, surface
            inside = -width / 2 <= x0 < x1 <= width / 2 and -depth / 2 <= z0 < z1 <= depth / 2
            if not (inside and 0 < level <= height):
                raise ValueError(
                    f"`surface` is not within the box. Give a height up to {height:g}, "
                    "or [height, x0, z0, x1, z1] measured from the middle"
                )

    def model(self, category: str) -> Asset:
        x, z = self.size[0] / 2, self.size[1] / 2
        surface = (self.surface, -x, -z, x, z) if isinstance(self.surface, float) else self.surface
        return Asset(self.id, category, self.size, None, Surface(*surface) if surface else None)


class Companion(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """What a piece belongs with. `to` lists tags and categories, the best first, and `within` is the widest gap.

    A seat stands `at` a table. `beside` is in one row, `before` is at the other's front, and `near` is any way round.
    What is `opposite` hangs on the wall that the other faces. For what lies `under`, `within` is how far it sticks out.
    """

    relation: Literal["at", "beside", "before", "facing", "near", "on", "over", "under", "opposite"]
    to: Annotated[tuple[str, ...], msgspec.Meta(min_length=1, max_length=50)]
    within: Metres = 0.0


class Names(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """What people call a category in English, French, German, Spanish and Italian."""

    en: _Words = ()
    fr: _Words = ()
    de: _Words = ()
    es: _Words = ()
    it: _Words = ()


class Category(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A kind of piece. docs/rule-books.md explains the fields. Those that may be None are left out of files."""

    symbol: str = "plain"
    thor: Selection | None = None
    assets: tuple[str | OwnAsset, ...] = ()
    sizes: tuple[Size, ...] = ()
    use: Annotated[tuple[Side, ...], msgspec.Meta(max_length=4)] = ()
    clearance: Metres = 0.0
    head: Metres = 0.0
    elbow_room: Metres = 0.0
    role: Literal["seat", "table"] | None = None
    aliases: tuple[str, ...] = ()
    fallback: str | None = None
    access: Metres | None = None
    cut: Metres | None = None
    widest: Metres | None = None
    see_through: bool | None = None
    names: Names | None = None
    tags: tuple[Tag, ...] | None = None
    label: str | None = None
    model: str | None = None
    group: str | None = None
    stand_in: str | None = None
    hangs_at: Metres | None = None
    companions: Annotated[tuple[Companion, ...], msgspec.Meta(max_length=20)] | None = None
    coco: str | None = None

    def own_models(self, name: str) -> dict[str, Asset]:
        """The user's own models, which stock THOR lacks, by id. `name` is the category's name."""
        return {each.id: each.model(name) for each in self.assets if isinstance(each, OwnAsset)}
