"""The hooks of the task that builds Science Birds levels."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import Any

from agents._blocks import FINGERPRINT, build, built_levels, load_builder
from agents._evaluation import Comparison, comparison, evaluate_builder
from agents._pipelines.tasks.orders import Order
from agents._policies import TrainConfig
from rlss_env._blocks import BlocksTask, Level, LevelDriver, level_xml
from rlss_env._pipelines import JobReport, check_stems, counted, notify, write_with_picture
from substructures import InputError

_LEVEL = "level-{:04}"


def generate(order: Order) -> JobReport:
    policy = load_builder(order.agent, order.options.temperature)
    out, tell, report = order.out, order.on_progress, JobReport("level", order.count)
    if out.suffix.lower() in (".xml", ".png", ".json") and not out.is_dir():
        raise InputError(f"--out is {out}, but levels are written to a file each. Name a folder.")
    check_stems(out, (".xml", ".png", ".gif"), lambda: map(_LEVEL.format, range(order.count)))
    for number, built in enumerate(built_levels(policy, order.count, order.seed, order.attempts, order.gif)):
        name, report.done = _LEVEL.format(number), number + 1
        if built.flaw:
            report.failed += 1
            notify(tell, report, f"{name}: not built in {counted(order.attempts, 'attempt')}: {built.flaw}.")
            continue
        write_with_picture(out, {f"{name}.xml": level_xml(built.level)}, partial(_png, built.level, name), order.png)
        if built.frames:
            from rlss_env._blocks import draw_level_frame
            from rlss_env._drawing import save_gif

            save_gif(built.frames, out / f"{name}.gif", draw_level_frame)
        report.written += 1
        notify(tell, report)
    return report


def _png(level: Level, title: str) -> bytes:
    from rlss_env._blocks import draw_level
    from rlss_env._drawing import png_bytes

    return png_bytes(draw_level(level, title=title))


def evaluate(order: Order) -> Comparison:
    policies = [(str(name), load_builder(name, order.options.temperature)) for name in order.agents]
    columns = [(name, evaluate_builder(policy, order.episodes or 1000, order.seed)) for name, policy in policies]
    return comparison(None, columns, {"task": "blocks"}, unit="levels")


def watch(order: Order) -> tuple[Iterator, Callable]:
    from rlss_env._blocks import draw_level_frame

    policy = load_builder(order.agent, order.options.temperature)
    return (build(policy, [number], order.seed, record=True)[0].frames for number in count()), draw_level_frame


def training(config: TrainConfig, rules: None) -> tuple[Any, str]:
    from agents._training import TallyingVecEnv

    return TallyingVecEnv(LevelDriver(BlocksTask(), config.settings()["envs"], None, config.threads)), FINGERPRINT
