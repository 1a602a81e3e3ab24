"""The values that make up a brief. `docs/briefs.md` says what each wish means."""

from typing import Literal

from msgspec import Struct

from substructures._catalogs import Side

Distance = Literal["adjacent", "proximal", "distant"]
Density = Literal["sparse", "normal", "full"]
ARCHITECTURE = ("wall", "door", "window")

# The planner and the checker share these three figures, and no code. The first two are the widest gaps that count
# as adjacent and as proximal, in metres between footprints or segments.
ADJACENT, PROXIMAL = 0.32, 1.5
# A piece faces a target if the ray straight ahead passes within this distance of the target. The ray starts this far
# in front of the piece's centre, or a thin piece would face what stands right behind it.
FACING_SLACK = 0.3


class Node(Struct, frozen=True):
    """One end of a relation: a piece called `name`, or a wall, door or window.

    Two nodes that differ in name or number stand for two different pieces.
    """

    name: str
    number: int = 1

    def __str__(self) -> str:
        return self.name if self.number == 1 else f"{self.name} {self.number}"


class Edge(Struct, frozen=True):
    """A relation: the piece `subject` is `on` the target, `facing` it, or `at` a distance, a side or both.

    If the target is a piece, `side` is the target's side that the subject's centre lies furthest beyond.

    If the target is a wall, door or window, `side` is the subject's own side, and the distance is measured from the
    middle of that side. The distance is to the nearest target of that kind, but the subject may face any of them.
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
    """A wish for at least `least` pieces called `name`."""

    name: str
    least: int = 1

    def __str__(self) -> str:
        return f"at least {self.least} {self.name}"


class Exclusion(Struct, frozen=True):
    """A wish that no piece is called `name`."""

    name: str

    def __str__(self) -> str:
        return f"no {self.name}"


Wish = Count | Exclusion | Edge


class Brief(Struct, frozen=True):
    """What a user asks of a room: pieces that it must hold, pieces that it must not, and relations between them.

    Get one from `make_brief`, `read_brief` or `brief_of`, which check the names and the limits. Each count, exclusion
    and relation is one *wish*, and `str(wish)` gives it in words.

    Attributes:
        counts: The required pieces. Each has a `name`, and the `least` number of them.
        exclusions: The forbidden pieces. Each has a `name`.
        edges: The relations, such as "lamp on desk". Each has a `subject`, a `kind` and a `target`, and may have a
            `distance` and a `side`.
        density: How full the room should be: `sparse`, `normal` or `full`.
        room_type: The type of room that the brief is for, or None for any.
    """

    counts: tuple[Count, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    edges: tuple[Edge, ...] = ()
    density: Density = "normal"
    room_type: str | None = None

    @property
    def wishes(self) -> tuple[Wish, ...]:
        """The counts, then the exclusions, then the relations."""
        return (*self.counts, *self.exclusions, *self.edges)


NO_WISHES = Brief()


def piece_nodes(brief: Brief) -> list[Node]:
    """The distinct pieces that the relations mention, in order of first mention."""
    ends = (node for edge in brief.edges for node in (edge.subject, edge.target))
    return [node for node in dict.fromkeys(ends) if node.name not in ARCHITECTURE]


class BriefError(RuntimeError):
    """The planner found no layout that meets a brief. The message names the wishes that conflict.

    The search is bounded, so a very tight layout may exist all the same. A brief that is malformed, or has an unknown
    name, raises `InputError` instead.
    """
