"""Furnishing and stitching houses from a library of rooms."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import TYPE_CHECKING

from agents._pipelines.houses.stages import HouseStages, Outlines, Scale
from agents._policies import Agent, Player
from rlss_env._geometry import rehung
from rlss_env._houses import HouseSpec, Setup, connect, floor_plan, with_partitions
from rlss_env._pipelines import HouseError
from substructures._catalogs import Split
from substructures._files import InputError

if TYPE_CHECKING:
    from agents._roominoes import Library, RoomGraph, Stitcher

NO_NETWORK, _GRAPHS_TRIED = "none", 5


def borrowing(library: "Library", agent: Agent) -> Agent:
    """The agent that takes its layouts from the library, and leaves to `agent` the rooms that it cannot furnish."""
    from agents._roominoes import Borrower

    if not isinstance(agent, Player) or not agent.task.book.catalog.is_made_to_measure:
        raise InputError(
            "--library needs the catalog `real`, and a trained agent or a baseline. Leave --catalog and --agent out."
        )
    return Borrower(library, agent)


@dataclass(frozen=True)
class _Stitching:
    """The stage `floor_plan`. With no `graphs`, a house has the graph of a plan that its spec would get."""

    stitcher: "Stitcher"
    graphs: Sequence["RoomGraph"]
    has_thick_walls: bool

    def __call__(self, spec: HouseSpec, rng: Random, scale: Scale) -> Outlines:
        from agents._roominoes import graph_of, plan_with
        from agents._weights import one_thread

        for _ in range(_GRAPHS_TRIED):
            graph = (
                rng.choice(self.graphs)
                if self.graphs
                else graph_of(plan_with(connect(spec, floor_plan(spec, rng, scale), rng, "train")))[0]
            )
            with one_thread():
                if outlines := self.stitcher.stitched(graph, rng):
                    return rehung(with_partitions(outlines) if self.has_thick_walls else outlines)
        raise HouseError(
            f"The library's rooms could not be joined into: {', '.join(graph.types)}. Give a larger library."
        )


def _as_they_are(spec: HouseSpec, outlines: Outlines, rng: Random, split: Split) -> Outlines:
    return outlines


def stitching_stages(library: "Library", graphs: str | None, retriever: str | None, setup: Setup) -> HouseStages:
    from agents._roominoes import FORMAT, SHIPPED, Header, Stitcher, check_solver, graphs_in

    check_solver()
    wanted, network = graphs_in(Path(graphs)) if graphs else (), None
    if retriever != NO_NETWORK:
        # Torch is slow to import, so a wrong file is refused first.
        FORMAT.header_in(path := Path(retriever or SHIPPED), Header)
        from agents._roominoes import read_retriever

        network = read_retriever(path)
    stage = _Stitching(Stitcher(library, network), wanted, not setup.for_thor)
    return HouseStages(floor_plan=stage, connect=_as_they_are)
