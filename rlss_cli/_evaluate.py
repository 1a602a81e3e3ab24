"""`rlss evaluate`"""

import json as json_format
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from rlss_cli import _blocks as blocks
from rlss_cli._console import DONE, plain
from rlss_cli._furnish import chosen_rooms
from rlss_cli._options import NO_OPTIONS, AgentOptions, Count, Seed

if TYPE_CHECKING:
    from agents._evaluation import Evaluation, Figure

_ROWS = {
    "success_rate": ("first-attempt success", ".1%"),
    "essentials_rate": ("with essentials", ".1%"),
    "violation_rate": ("with violations", ".1%"),
    "score": ("score", ".2f"),
    "pieces": ("pieces", ".1f"),
    "median_footprint": ("median footprint", ".1%"),
    "completed_substructures": ("completed substructures", ".2f"),
    "distinct_sets": ("distinct sets", ".0f"),
    "distinct_sets_per_250": ("distinct sets per 250", ".0f"),
    "category_kl": ("category KL", ".3f"),
    "beds_with_side_table": ("beds with side table", ".0%"),
    "desks_with_seat": ("desks with seat", ".0%"),
    "tvs_facing_seat": ("TVs facing a seat", ".0%"),
    "ms_per_room": ("CPU ms per room", ".2f"),
}
_Columns = list[tuple[str, "Evaluation"]]
_Several = Parameter(consume_multiple=True)


def _cell(figure: "Figure | None", form: str) -> str:
    if figure is None:
        return "-"
    value, low, high = (format(number, form) for number in figure)
    return value if low == high else f"{value} ({low.rstrip('%')}-{high.rstrip('%')})"


def _print_json(subject: dict[str, str], seed: int, columns: _Columns) -> None:
    results = [{"agent": name} | evaluation.as_json() for name, evaluation in columns]
    print(json_format.dumps({**subject, "seed": seed, **results[0], "agents": results}))


def _print_table(title: str, noun: str, rows: dict[str, tuple[str, str]], columns: _Columns) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(title=Text(title), caption="95 % confidence intervals in brackets", box=None)
    for heading in ("", *(name for name, _ in columns)):
        table.add_column(Text(plain(heading)), overflow="fold")
    table.add_row(noun, *(str(evaluation.rooms) for _, evaluation in columns))
    for key, (label, form) in rows.items():
        if any(evaluation.figures[key] for _, evaluation in columns):
            table.add_row(label, *(_cell(evaluation.figures[key], form) for _, evaluation in columns))
    console = Console()
    (console if console.is_terminal else Console(width=1000)).print(table)


def evaluate(
    *,
    task: blocks.Task = None,
    options: AgentOptions = NO_OPTIONS,
    agent: Annotated[list[str] | None, _Several] = None,
    houses: Annotated[list[Path] | None, _Several] = None,
    rooms: Path | None = None,
    episodes: Count | None = None,
    seed: Seed = 0,
    json: bool = False,
) -> int:
    """Measure agents on the same rooms, one attempt each, beside existing houses.

    Args:
        agent: One or more of `pretrained` (the default), a run's folder, a checkpoint, `grammar`, a grammar
            file, `random`, `masked-random`, `greedy` and `procthor`.
        houses: House files, folders or `.jsonl` streams to score, a column each.
        rooms: A rooms file whose outlines to furnish, without its objects, in place of sampled rooms.
        episodes: How many. By default 1,000 sampled rooms or levels, or each room of the file once.
        json: Print one object: the first column's figures, and every column's under `agents`.
    """
    if blocks.is_for_blocks(task, options, *agent or ()):
        blocks.refuse_furniture_flags(houses=houses, rooms=rooms)
        columns = blocks.evaluate_builders(agent or ["pretrained"], options, episodes or 1000, seed)
        if json:
            _print_json({"task": "blocks"}, seed, columns)
        else:
            _print_table(f"blocks, seed {seed}", "levels", blocks.ROWS, columns)
        return DONE

    import agents
    from agents._evaluation import evaluate_houses
    from agents._policies import is_grammar
    from rlss_env import sample_outlines

    options = options.for_agents(*agent or ())
    book = options.rule_book()
    names = agent or ([] if houses else ["pretrained"])
    # Tidiness is for the grammars alone, and refused only if there is none.
    others = replace(options, tidiness=None) if any(map(is_grammar, names)) else options
    players = [(name, (options if is_grammar(name) else others).load(name)) for name in names]
    scored = [(str(path), evaluate_houses(path, book)) for path in houses or []]
    if rooms is not None:
        outlines = [room.outline for room, _ in chosen_rooms(rooms, replace(options, room=book.room_type))]
        outlines = [outlines[index % len(outlines)] for index in range(episodes or len(outlines))]
    else:
        outlines = sample_outlines(book, (episodes or 1000) if players else 0, seed=seed)
    columns = [(name, agents.evaluate(player, outlines, seed=seed)) for name, player in players] + scored
    if json:
        _print_json({"room": book.room_type}, seed, columns)
    else:
        _print_table(f"{book.room_type}, seed {seed}", "rooms", _ROWS, columns)
    return DONE
