"""Generating, watching, playing and training on sampled rooms.

Design shares these hooks, and passes `may_mix`: with no room type named, the rooms are then of all types.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from agents._pipelines.files.saving import check_folder, lived_in, save_rooms
from agents._pipelines.options import agent_for, brief_for, chosen_rooms, for_one_room_type, names_a_room, setup_for
from agents._pipelines.sampled import generate_each, generate_mixed
from agents._pipelines.tasks.orders import Order
from agents._policies import Agent, Designer, LikenessBonus, TrainConfig, fingerprint, room_keys, task_of
from rlss_env._design import numbered_outlines
from rlss_env._formats import DrawnRoom
from rlss_env._mdp import sample_numbered_outline
from rlss_env._pipelines import JobReport, output_for
from rlss_env._scene import Outline, Room
from substructures import InputError, RuleBook
from substructures._files import file_stems

if TYPE_CHECKING:
    from agents._pipelines.playing import Game


def generate(order: Order, may_mix: bool = False) -> JobReport:
    options = for_one_room_type(order.options, order.agent)
    setup = setup_for(options, order.agent, format=order.format, clutter=order.clutter)
    brief = brief_for(options, order.require, order.exclude, order.brief, order.density)
    load, kind = cache(partial(agent_for, options, setup, order.agent)), brief.room_type
    if may_mix and not (names_a_room(options) or kind):
        results = generate_mixed(load, order.count, order.seed, order.attempts, order.gif, brief)
    else:
        agent = load(None if names_a_room(options) else kind)
        results = generate_each(agent, order.count, order.seed, order.attempts, order.gif, brief)
    check_folder(order.out, output := output_for(order.format, order.seed, options.catalog))
    rooms = ((file_stems([each.outline.id])[0], each) for each in lived_in(results, setup, brief, order.seed))
    report = JobReport("room", order.count, wishes=tuple(map(str, brief.wishes)))
    return save_rooms(rooms, order.out, output, order.png, report, order.on_progress)


def _sampled(
    order: Order, may_mix: bool, format: str | None = None
) -> tuple[Iterator[Outline], Callable[[str], Agent], str | None]:
    """Endless outlines, the agent for each room type, and the type if there is only one."""
    options = for_one_room_type(order.options, order.agent)
    load = partial(agent_for, options, setup_for(options, order.agent, format=format), order.agent)
    if may_mix and not names_a_room(options):
        return numbered_outlines(order.seed), cache(load), None
    rules = (agent := load()).rules
    return (sample_numbered_outline(rules, order.seed, number) for number in count()), lambda _: agent, rules.room_type


def watch(order: Order, may_mix: bool = False) -> tuple[Iterator, None]:
    """Each episode is seeded like the first attempt of `generate`."""
    outlines, agents, _ = _sampled(order, may_mix)
    episodes = (agents(x.room_type).play([x], [(*room_keys([x], order.seed)[0], 0)], True)[0].frames for x in outlines)
    # The first is played at once, so that a bad option is refused before a window opens.
    return chain([next(episodes)], episodes), None


def play(order: Order, may_mix: bool = False) -> "Game":
    from agents._pipelines.playing import RoomGame
    from agents._pipelines.tasks.design.playing import DesignGame

    outlines, agents, kind = _sampled(order, may_mix, order.format)
    rooms: Iterable[DrawnRoom] = (DrawnRoom(Room(outline)) for outline in outlines)
    if order.rooms is not None:
        options = replace(for_one_room_type(order.options, order.agent), room=kind)
        rooms = [each for each, _ in chosen_rooms(Path(order.rooms), options)]
    if kind is None or isinstance(agents(kind), Designer):
        return DesignGame(agents, rooms, order.seed, order.out, order.overwrite)
    if order.rooms is not None and any(each.unplaced for each in rooms):
        raise InputError(f"{order.rooms} has objects with no `center`. To place them, play with --task design.")
    return RoomGame(agents(kind), (each.room.outline for each in rooms), order.seed, order.out, order.overwrite)


def training(config: TrainConfig, rules: RuleBook) -> tuple[Any, str]:
    from agents._training import TrainingVecEnv

    bonus = LikenessBonus(rules, config.likeness, config.catalog)
    return TrainingVecEnv(task_of(config, rules), config.settings()["envs"], bonus, config.threads), fingerprint(rules)
