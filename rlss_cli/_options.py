"""Flags that several commands take. They are declared apart from the library, so that `--help` need not import it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter, validators

from rlss_cli._console import say

if TYPE_CHECKING:
    import agents

Seed = Annotated[int, Parameter(help="The same seed gives the same bytes.", validator=validators.Number(gte=0))]
Count = Annotated[int, Parameter(validator=validators.Number(gte=1))]
Attempts = Annotated[Count, Parameter(help="How many episodes to try in a room before giving up.")]
Png = Annotated[bool, Parameter(help="Also draw each room.")]
Gif = Annotated[bool, Parameter(help="Also animate each episode.")]
Out = Annotated[Path, Parameter(help="The folder to write to.")]
Format = Annotated[
    Literal["thor", "scene", "glb", "mjcf", "usd", "html"],
    Parameter(
        help="`thor` is house JSON for AI2-THOR, and `scene` a scene file that you can edit. "
        "In 3D, `glb` is glTF, `mjcf` is for MuJoCo, `usd` for Isaac Sim, and `html` opens in a browser."
    ),
]
Clutter = Annotated[
    Literal["low", "normal", "high"] | None,
    Parameter(
        help="How many small things lie about and fill the cupboards. Houses get `normal` by default, and single "
        "rooms none."
    ),
]
Task = Annotated[
    str | None,
    Parameter(
        help="`furniture` furnishes rooms of one type, and `design` rooms of all. `fit` gets a list of pieces into a "
        "tight room, `blocks` builds Science Birds levels, and `pointnav` and `objectnav` steer a robot. "
        "The default is the task of the run, or furniture."
    ),
]
AgentName = Annotated[
    str,
    Parameter(
        help="`pretrained` (PPO), a run's folder, a checkpoint, `grammar`, `planit`, a file of either, "
        "`random`, `masked-random`, `greedy` or `procthor`."
    ),
]


def say_if_idle(catalog: str | Path | None) -> None:
    if catalog and (Path(catalog).suffix.lower() == ".sh3f" or any(Path(catalog).glob("*.sh3f"))):
        say(f"warning: {catalog} has only 3D models, which this command does not use.")


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class RoomFlags:
    """
    Attributes:
        room: The room type, such as `bedroom`, `living_room`, `kitchen`, `bathroom` or `hallway`.
            `furnish` also takes a room's id.
        rules: A rule book file to use in place of the built-in one.
        catalog: `real` (our own furniture), `thor`, `full` (which adds boxes to `thor`), a catalog file of your own,
            or a `.sh3f` library. The default is that of the run, or `thor` for house JSON, or else `real`.
        edition: The edition of the built-in rule books. The default is that of the run, or else the newest.
    """

    room: str | None = None
    rules: Path | None = None
    catalog: str | None = None
    edition: int | None = None

    def for_library(self, writes_houses: bool = False) -> "agents.AgentOptions":
        import agents

        if not writes_houses:
            say_if_idle(self.catalog)
        return agents.AgentOptions(**vars(self))


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class AgentFlags(RoomFlags):
    """
    Attributes:
        temperature: Higher gives more variety and less success. At 0 a trained agent takes its best action.
        actions: What one action of a baseline places. A trained agent has its own setting.
        tidiness: For `--agent grammar`. At 1 its rooms are as loose as its examples, and at the default, 30, neat.
        grade: For the task Fit only: how hard its instances are. The default is `medium`.
        goal: What makes a room good: `everyday` (the default), `spacious`, `daylight`, `wheelchair` or a TOML file.
        score: A Python file whose function `score` judges rooms too. RLSS runs that file.
        effort: How many episodes the agent searches in each room, for a better one. The default is 3.
    """

    temperature: float = 1.0
    actions: Literal["substructure", "object", "pose"] | None = None
    tidiness: float | None = None
    grade: Literal["easy", "medium", "hard"] | None = None
    goal: str | None = None
    score: Path | None = None
    effort: int | None = None


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class CountFlags:
    """
    Attributes:
        require: Pieces that must be there, such as `desk,armchair:2`. A house is counted over all its rooms.
        exclude: Pieces that must not be there, such as `plant,tv`.
        brief: A TOML file of wishes. `--require` and `--exclude` add to it.
    """

    require: list[str] | None = None
    exclude: list[str] | None = None
    brief: Path | None = None


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class WishFlags(CountFlags):
    """
    Attributes:
        density: How full the room should be.
    """

    density: Literal["sparse", "normal", "full"] | None = None


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class JobFlags:
    """
    Attributes:
        workers: How many processes to use on this machine.
        shard: `I/N` makes only part I of N, counted from 0.
        scheduler: The address of a Dask scheduler to run on.
        overwrite: Replace a finished stream, or what other settings left in `--out`.
    """

    workers: Annotated[int, Parameter(validator=validators.Number(gte=1, lte=1024))] = 1
    shard: str = "0/1"
    scheduler: str | None = None
    overwrite: bool = False


NO_ROOM_FLAGS, NO_AGENT_FLAGS, NO_WISH_FLAGS, NO_JOB_FLAGS = RoomFlags(), AgentFlags(), WishFlags(), JobFlags()
NO_COUNT_FLAGS = CountFlags()


RoomTypes = Annotated[
    list[str] | None, Parameter(help="`ID=TYPE` sets the type of a room of a plan or a whole home. It may be repeated.")
]


def types_by_id(flags: list[str] | None) -> dict[str, str]:
    from substructures import InputError

    for flag in flags or ():
        if not all(flag.rpartition("=")[::2]):
            raise InputError(f"--type is {flag[:100]!r}. Give a room's id and its type, such as room-2=bedroom.")
    return {id.strip(): kind.strip() for id, _, kind in (flag.rpartition("=") for flag in flags or ())}


Overwrite = Annotated[bool, Parameter(help="Replace `--out` even if it is another kind of file.")]
# So that a script can pass the flag to every command that writes.
AlwaysOverwrites = Annotated[bool, Parameter(help="Changes nothing here: an earlier result is always replaced.")]
Houses = Annotated[
    list[Path] | None,
    Parameter(
        consume_multiple=True,
        help="For navigation: the houses to drive in, or how many to generate. The default is 10.",
    ),
]
