"""A brief: counts, exclusions, a partial relation graph and a density. `docs/briefs.md` gives the meanings."""

from typing import Literal

from msgspec import Struct

from substructures._catalogs import Side

Distance = Literal["adjacent", "proximal", "distant"]
Density = Literal["sparse", "normal", "full"]
ARCHITECTURE = ("wall", "door", "window")

# The planner and the check share these figures and no code. Metres, between footprints or segments.
ADJACENT, PROXIMAL = 0.32, 1.5
# A piece faces what a ray passes within this distance of. It runs straight ahead, from this far
# before the centre, so that a thin piece does not face what is at its back.
FACING_SLACK = 0.3


class Node(Struct, frozen=True):
    """A piece that goes by `name`, or a wall, door or window. Nodes that differ stand for different pieces."""

    name: str
    number: int = 1

    def __str__(self) -> str:
        return self.name if self.number == 1 else f"{self.name} {self.number}"


class Edge(Struct, frozen=True):
    """`subject`, a piece, is `on` the target, or `facing` it, or `at` a distance, a side or both.

    With a piece as the target, `side` is the target's side that the subject's centre lies furthest beyond. With
    architecture it is the subject's own side, from whose middle the distance is then measured. A distance to
    architecture is to the nearest of its kind, and any one of its kind may be faced.
    """

    subject: Node
    kind: Literal["on", "facing", "at"]
    target: Node
    distance: Distance | None = None
    side: Side | None = None

    def __str__(self) -> str:
        if self.kind != "at":
            return f"{self.subject} {self.kind} {self.target}"
        if self.side and self.target.name not in ARCHITECTURE:
            place = {"front": "in front of", "back": "behind", "left": "left of", "right": "right of"}[self.side]
            return " ".join(str(word) for word in (self.subject, self.distance, place, self.target) if word)
        subject = f"{self.side} of {self.subject}" if self.side else self.subject
        return f"{subject} {self.distance} {'from' if self.distance == 'distant' else 'to'} {self.target}"


class Count(Struct, frozen=True):
    """At least `least` pieces go by `name`."""

    name: str
    least: int = 1

    def __str__(self) -> str:
        return f"at least {self.least} {self.name}"


class Exclusion(Struct, frozen=True):
    name: str

    def __str__(self) -> str:
        return f"no {self.name}"


Wish = Count | Exclusion | Edge


class Brief(Struct, frozen=True):
    """`room_type` is None in a brief for any room."""

    counts: tuple[Count, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    edges: tuple[Edge, ...] = ()
    density: Density = "normal"
    room_type: str | None = None

    @property
    def wishes(self) -> tuple[Wish, ...]:
        return (*self.counts, *self.exclusions, *self.edges)


NO_WISHES = Brief()


class BriefError(RuntimeError):
    """No layout was found. The message names the wishes that conflict."""
