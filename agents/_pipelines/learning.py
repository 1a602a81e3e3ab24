"""The jobs that learn from a user's examples: a grammar, a critic, PlanIT's networks and those of Roominoes."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice, product
from pathlib import Path

from agents._pipelines.furnishing import furnish_requests, pretrained_for, requests_for
from agents._pipelines.options import DEFAULT_OPTIONS, AgentOptions, edition_for, names_a_room, rule_book_for
from agents._policies import LAST_SAMPLED_EDITION
from rewards._critic import read_critic, write_critic
from rlss_env._design import EDITION
from rlss_env._formats import examples_in
from rlss_env._houses import Setup
from rlss_env._pipelines import catalog_choice, guarded
from rlss_env._planning import NO_WISHES
from rlss_env._scene import FurnishedRoom, Room, stands_on_floor
from substructures import InputError, room_types
from substructures._catalogs import REAL, Narrowest
from substructures._files import check_at_least, check_not_inputs, unprotected

_MOST_FOR_A_CRITIC, _MOST_FOR_PLANIT, _PLANIT_RATE = 2000, 20_000, 8e-4
# For a critic, a few outlines are furnished several times by each agent, until there are about this many rooms from it.
_ENOUGH_ROOMS, _MOST_DRAWS, _ATTEMPTS = 300, 3, 3
_FEWEST_HOMES = 3


def _check_destination(out: Path, overwrite: bool, read: Callable[[Path], object], noun: str) -> None:
    """It must be a .json file that is new, that `read` takes for an earlier result, or that may be overwritten."""
    check_not_inputs([out])
    if out.suffix.lower() != ".json" or out.is_dir():
        raise InputError(f"--out is {out}. Name a file that ends in .json.")
    try:
        if out.exists() and not overwrite:
            with unprotected():
                read(out)
    except InputError:
        raise InputError(f"{out} exists already, and is no {noun}. Pass --overwrite, or another --out.") from None


def _examples(source: str | Path, most: int) -> list[FurnishedRoom]:
    if len(found := list(islice(examples_in(Path(source), Narrowest()), most + 1))) > most:
        raise InputError(f"{source}: it has more than {most:,} rooms. Give fewer.")
    return found


@guarded
def fit_grammar(
    source: str | Path,
    out: str | Path,
    *,
    options: AgentOptions = DEFAULT_OPTIONS,
    seed: int = 0,
    overwrite: bool = False,
) -> tuple[dict[str, int], list[str]]:
    """Learn a scene grammar from furnished rooms and write it, as `rlss fit-grammar` does. `load_agent` reads it.

    Args:
        source: A rooms file whose rooms have `objects`, or houses in a file, a folder or a stream.
        out: The `.json` file to write. An earlier grammar is replaced.
        options: Its `room`, `rules`, `catalog` and `edition` select a room type. The default is every built-in type.
        seed: The same seed gives the same grammar.
        overwrite: Replace `out` even if it is another kind of file.

    Returns:
        The number of examples of each room type, and the categories that were left out because no catalog has them.

    Raises:
        InputError: A file is invalid, or the source has no room with furniture of a known category.
    """
    from agents._grammar import fit_source, read_grammar, write_grammar

    _check_destination(Path(out), overwrite, read_grammar, "grammar")
    if options.edition is None and not options.rules:
        options = replace(options, edition=LAST_SAMPLED_EDITION)
    names = [None] if names_a_room(options) else room_types(edition=edition_for(options))
    books = [rule_book_for(options, name) for name in names]
    catalog = REAL if catalog_choice(options.catalog)[0] == REAL else "full"
    grammar, left_out = fit_source(Path(source), books, seed, catalog)
    write_grammar(grammar, Path(out))
    return {room_type: room.examples for room_type, room in grammar.rooms.items()}, left_out


@guarded
def fit_critic(
    source: str | Path, out: str | Path, *, seed: int = 0, overwrite: bool = False
) -> tuple[dict[str, int], int, float | None]:
    """Learn a critic of likeness from furnished rooms and write it, as `rlss fit-critic` does. A goal file names it.

    The pretrained agents of editions 1 and 2 furnish the same outlines, and the critic learns to tell their rooms
    from yours.

    Args:
        source: A rooms file whose rooms have `objects`, or houses in a file, a folder or a stream.
        out: The `.json` file to write. An earlier critic is replaced.
        seed: The same seed gives the same critic.
        overwrite: Replace `out` even if it is another kind of file.

    Returns:
        The number of examples of each room type, the number of rooms that were left out, and the balanced accuracy
        on homes that were held out. With fewer than three homes, rooms are held out. With one room, it is None.

    Raises:
        InputError: A file is invalid, or the source has no usable room, or more than 2,000 rooms.
    """
    from agents._design import critic_from, held_out_accuracy

    check_at_least("The seed", seed, 0)
    _check_destination(Path(out), overwrite, read_critic, "critic")
    found, kinds = _examples(source, _MOST_FOR_A_CRITIC), room_types(edition=EDITION)
    usable = [
        x
        for x in found
        if x.outline_ok and x.room.outline.room_type in kinds and any(map(stands_on_floor, x.room.pieces))
    ]
    pairs = [pair for pair in zip(usable, _furnished_again([x.room for x in usable], seed), strict=True) if pair[1]]
    if not pairs:
        raise InputError(
            f"{source}: it has no furnished room that RLSS can furnish too. "
            f"Give rooms with `objects`, and with one of the types {', '.join(kinds)}."
        )
    groups = [example.home or f"room {index}" for index, (example, _) in enumerate(pairs)]
    groups = groups if len(set(groups)) >= _FEWEST_HOMES else list(map(str, range(len(pairs))))
    people = [(example.room, group) for (example, _), group in zip(pairs, groups, strict=True)]
    ours = [(room, group) for (_, rooms), group in zip(pairs, groups, strict=True) for room in rooms]
    accuracy = held_out_accuracy(people, ours) if pairs[1:] else None
    write_critic(critic_from([room for room, _ in people], [room for room, _ in ours]), Path(out))
    return dict(Counter(room.outline.room_type for room, _ in people)), len(found) - len(people), accuracy


def _furnished_again(rooms: Sequence[Room], seed: int) -> list[list[Room]]:
    """For each room, those that our agents make of its outline."""
    made: list[list[Room]] = [[] for _ in rooms]
    requests = requests_for([room.outline for room in rooms], seed, NO_WISHES)
    for edition, draw in product((1, EDITION), range(min(-(-_ENOUGH_ROOMS // max(len(rooms), 1)), _MOST_DRAWS))):
        # Rooms of different houses often share an id.
        keyed = [each._replace(key=(*each.key, index, draw)) for index, each in enumerate(requests)]
        results = furnish_requests(keyed, pretrained_for(Setup(edition, REAL)), _ATTEMPTS, hurry=True)
        for others, result in zip(made, results, strict=True):
            others += [result.room] if result.room and result.room.pieces else []
    return made


@guarded
def fit_planit(
    source: str | Path,
    out: str | Path,
    *,
    steps: int = 400,
    seed: int = 0,
    overwrite: bool = False,
    on_progress: Callable[[int, int], None] | None = None,
) -> tuple[dict[str, int], int]:
    """Learn PlanIT's networks from furnished rooms and write them, as `rlss fit-planit` does. `load_agent` reads them.

    It starts from the model that ships, so a few dozen rooms are enough.

    Args:
        source: A rooms file whose rooms have `objects`, or houses in a file, a folder or a stream.
        out: The file to write. An earlier model is replaced.
        steps: Gradient steps. Give more for thousands of rooms.
        seed: The same seed gives the same model on the same machine.
        overwrite: Replace `out` even if it is another kind of file.
        on_progress: Called with the steps done and the steps to do.

    Returns:
        The number of examples of each room type, and the number of rooms that were left out. Those have no true
        outline, no furniture that RLSS places, or a type that is not built in.

    Raises:
        InputError: A file is invalid, or the source has no usable room, or more than 20,000.
    """
    from agents._planit import FORMAT, SHIPPED, example_of, fit, read_model, write_model

    check_at_least("--steps", steps, 1)
    FORMAT.check_destination(Path(out), overwrite)
    found, model = _examples(source, _MOST_FOR_PLANIT), read_model(SHIPPED)
    usable = (x.room for x in found if x.outline_ok and x.room.outline.room_type in model.header.room_types)
    if not (rooms := [room for room in map(example_of, usable) if room.pieces]):
        raise InputError(f"{source}: no room has furniture and one of the types {', '.join(model.header.room_types)}.")
    fit(model, [(rooms, 1.0)], steps, _PLANIT_RATE, seed, on_progress)
    write_model(model, Path(out))
    return dict(Counter(room.outline.room_type for room in rooms)), len(found) - len(rooms)


@guarded
def fit_roominoes(
    source: str | Path,
    out: str | Path,
    *,
    steps: int = 300,
    seed: int = 0,
    overwrite: bool = False,
    on_progress: Callable[[int, int], None] | None = None,
) -> int:
    """Train the networks that choose rooms for stitching, as `rlss fit-roominoes` does. It starts from those that ship.

    Args:
        source: Whole homes: a rooms file whose rooms have a `home`, or houses. They need no furniture.
        out: The file to write. An earlier model is replaced.
        steps: Gradient steps.
        seed: The same seed gives the same model on the same machine.
        overwrite: Replace `out` even if it is another kind of file.
        on_progress: Called with the steps done and the steps to do.

    Returns:
        The number of homes that it learnt from.

    Raises:
        InputError: A file is invalid, or the source has fewer than two homes.
    """
    from agents._roominoes import FORMAT, SHIPPED, fit, homes_in, read_retriever

    check_at_least("--steps", steps, 1)
    FORMAT.check_destination(Path(out), overwrite)
    if len(homes := homes_in(Path(source))) < 2:
        raise InputError(f"{source}: it has one home, and learning compares several. Give more.")
    fit(network := read_retriever(SHIPPED), homes, steps, seed, on_progress)
    network.write(Path(out))
    return len(homes)
