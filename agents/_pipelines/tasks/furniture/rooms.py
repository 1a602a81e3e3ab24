"""Generating, watching, playing and training on sampled rooms."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from agents._pipelines.files.saving import check_folder, lived_in, save_rooms
from agents._pipelines.furnishing import generate_each
from agents._pipelines.options import agent_for, brief_for, chosen_rooms, for_one_room_type, names_a_room, setup_for
from agents._pipelines.tasks.orders import Order
from agents._policies import Agent, Designer, LikenessBonus, TrainConfig, fingerprint, room_keys, task_of
from rlss_env._formats import DrawnRoom
from rlss_env._mdp import sample_numbered_outline
from rlss_env._pipelines import JobReport, output_for
from rlss_env._scene import Frame, Outline, Room
from substructures import InputError, RuleBook
from substructures._files import file_stems

if TYPE_CHECKING:
    from agents._pipelines.playing import Game


def generate(order: Order) -> JobReport:
    options = for_one_room_type(order.options, order.agent)
    setup = setup_for(options, order.agent, format=order.format, clutter=order.clutter)
    brief = brief_for(options, order.require, order.exclude, order.brief, order.density)
    agent = agent_for(options, setup, order.agent, None if names_a_room(options) else brief.room_type)
    check_folder(order.out, output := output_for(order.format, order.seed, options.catalog))
    results = generate_each(agent, order.count, order.seed, order.attempts, order.gif, brief)
    rooms = ((file_stems([each.outline.id])[0], each) for each in lived_in(results, setup, brief, order.seed))
    report = JobReport("room", order.count, wishes=tuple(map(str, brief.wishes)))
    return save_rooms(rooms, order.out, output, order.png, report, order.on_progress)


def _outlines(agent: Agent, seed: int) -> Iterator[Outline]:
    return (sample_numbered_outline(agent.rules, seed, number) for number in count())


def frames_in(outline: Outline, agent: Agent, seed: int) -> tuple[Frame, ...]:
    """The episode is seeded like the first attempt of `generate`."""
    return agent.play([outline], [(*room_keys([outline], seed)[0], 0)], True)[0].frames


def watch(order: Order) -> tuple[Iterator, None]:
    options, seed = for_one_room_type(order.options, order.agent), order.seed
    agent = agent_for(options, setup_for(options, order.agent), order.agent)
    return (frames_in(outline, agent, seed) for outline in _outlines(agent, seed)), None


def play(order: Order) -> "Game":
    from agents._pipelines.playing import RoomGame
    from agents._pipelines.tasks.design.playing import DesignGame

    options = for_one_room_type(order.options, order.agent)
    agent = agent_for(options, setup_for(options, order.agent, format=order.format), order.agent)
    rooms: Iterable[DrawnRoom] = (DrawnRoom(Room(outline)) for outline in _outlines(agent, order.seed))
    if order.rooms is not None:
        chosen = chosen_rooms(Path(order.rooms), replace(options, room=agent.rules.room_type))
        rooms = [each for each, _ in chosen]
        if not isinstance(agent, Designer) and any(each.unplaced for each in rooms):
            raise InputError(f"{order.rooms} has objects with no `center`. To place them, play with --task design.")
    if isinstance(agent, Designer):
        return DesignGame(lambda _: agent, rooms, order.seed, order.out, order.overwrite)
    return RoomGame(agent, (each.room.outline for each in rooms), order.seed, order.out, order.overwrite)


def training(config: TrainConfig, rules: RuleBook) -> tuple[Any, str]:
    from agents._training import TrainingVecEnv

    bonus = LikenessBonus(rules, config.likeness, config.catalog)
    return TrainingVecEnv(task_of(config, rules), config.settings()["envs"], bonus, config.threads), fingerprint(rules)
