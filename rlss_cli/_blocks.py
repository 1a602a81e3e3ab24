"""What `generate`, `evaluate`, `watch` and `render` do with `--task blocks`."""

import itertools
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from cyclopts import Parameter

from rlss_cli._console import BAD_INPUT, DONE, SOME_FAILED, counted, progress_bar, report, say

if TYPE_CHECKING:
    from agents import Policy
    from agents._evaluation import Evaluation
    from rlss_cli._options import AgentOptions

Task = Annotated[
    Literal["furniture", "blocks"] | None,
    Parameter(help="`blocks` is for Science Birds levels. By default what the run or the files are for, or furniture."),
]
ROWS = {
    "success_rate": ("first-attempt success", ".1%"),
    "pig_rate": ("with a pig", ".1%"),
    "score": ("score", ".2f"),
    "steps": ("steps", ".1f"),
    "blocks": ("blocks", ".1f"),
    "closed_structures": ("closed structures", ".1f"),
    "pigs": ("pigs", ".1f"),
    "height": ("height", ".1f"),
    "distinct_levels": ("distinct successful levels", ".0f"),
    "distinct_sets": ("distinct sets of blocks", ".0f"),
    "ms_per_level": ("CPU ms per level", ".2f"),
}


def is_for_blocks(task: str | None, options: "AgentOptions", *agents: str) -> bool:
    """Without `--task` and `--room`, the first run among the agents knows."""
    from agents._policies import read_checkpoint
    from substructures import InputError

    if task is not None or options.is_given:
        return task == "blocks"
    run = next((Path(name) for name in agents if Path(name).exists()), None)
    try:
        return run is not None and read_checkpoint(run).config.task == "blocks"
    except InputError:
        return False  # It may be a grammar. If not, loading it will say what is wrong.


def are_levels(task: str | None, paths: Sequence[Path]) -> bool:
    """Without `--task`, whether there is XML to draw and no house."""
    if task is not None:
        return task == "blocks"
    files = itertools.chain.from_iterable(path.iterdir() if path.is_dir() else [path] for path in paths)
    suffixes = {file.suffix.lower() for file in files}
    return ".xml" in suffixes and not suffixes & {".json", ".jsonl", ".gz"}


def refuse_furniture_flags(*groups: Any, **flags: object) -> None:
    """`groups` are dataclasses of flags, of which only the temperature has a meaning here."""
    from substructures import InputError

    for group in groups:
        flags |= {f.name: True for f in fields(group) if getattr(group, f.name) != getattr(type(group)(), f.name)}
    for name, value in flags.items():
        if value is not None and name != "temperature":
            raise InputError(f"--{name.replace('_', '-')} is for furniture, and the task is blocks. Leave it out.")


def builder(agent: str, options: "AgentOptions") -> "Policy":
    from agents._blocks import load_builder

    refuse_furniture_flags(options)
    return load_builder(agent, options.temperature)


def generate_levels(policy: "Policy", out: Path, count: int, seed: int, attempts: int, png: bool, gif: bool) -> int:
    from agents._blocks import built_levels
    from rlss_env import save_level
    from substructures import InputError

    if out.suffix.lower() in (".xml", ".png", ".json") and not out.is_dir():
        raise InputError(f"--out is {out}, but levels are written to a file each. Name a folder.")
    failed = 0
    with progress_bar("building", count) as update:
        for number, built in enumerate(built_levels(policy, count, seed, attempts, gif)):
            name = f"level-{number:04}"
            update(number + 1, "")
            if built.flaw:
                failed += 1
                say(f"{name}: not built in {counted(attempts, 'attempt')}: {built.flaw}.")
                continue
            save_level(built.level, out / f"{name}.xml")
            if png or gif:
                from rlss_env._blocks import draw_level, draw_level_frame
                from rlss_env._drawing import save_gif, save_png

                if png:
                    save_png(draw_level(built.level, title=name), out / f"{name}.png")
                if gif:
                    save_gif(built.frames, out / f"{name}.gif", draw_level_frame)
    note = f" {counted(failed, 'level')} could not be built." if failed else ""
    report(f"Wrote {counted(count - failed, 'level')} to {out}.{note}")
    return SOME_FAILED if failed else DONE


def evaluate_builders(
    names: Sequence[str], options: "AgentOptions", count: int, seed: int
) -> "list[tuple[str, Evaluation]]":
    from agents._evaluation import evaluate_builder

    # All are loaded first, so that a wrong name costs no wait.
    policies = [(name, builder(name, options)) for name in names]
    return [(name, evaluate_builder(policy, count, seed)) for name, policy in policies]


def watch_levels(policy: "Policy", seed: int, episodes: int | None, fps: float) -> int:
    from agents._blocks import build
    from rlss_env._blocks import draw_level_frame
    from rlss_env._drawing import watch

    numbers = range(episodes) if episodes else itertools.count()
    watch((build(policy, [number], seed, record=True)[0].frames for number in numbers), fps=fps, draw=draw_level_frame)
    return DONE


def render_levels(paths: Sequence[Path], out: Path, size: int | None, limit: int) -> int:
    from rlss_env import draw_level, read_level
    from rlss_env._blocks import level_files
    from rlss_env._drawing import draw_sheet, save_png
    from substructures import InputError

    files, levels = [file for path in paths for file in level_files(path)], []
    for file in files[:limit]:
        try:
            levels.append((file.stem, read_level(file)))
        except InputError as error:
            say(f"error: {error}")
    if not levels:
        return BAD_INPUT
    if len(files) > limit:
        say(f"Drawing the first {counted(len(levels), 'level')}. There are more.")
    if len(levels) > 1:
        save_png(draw_sheet(levels, tile=size or 320, draw=draw_level), out)
    else:
        save_png(draw_level(levels[0][1], size=size or 900, title=levels[0][0]), out)
    report(f"Drew {counted(len(levels), 'level')} in {out}.")
    return DONE if len(levels) == len(files[:limit]) else BAD_INPUT
