"""Generating, watching and playing sampled rooms. With no room type named, they are of all types."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from agents._pipelines.options import for_one_room_type, rule_book_for
from agents._pipelines.tasks import furniture
from agents._pipelines.tasks.orders import Order
from agents._policies import DESIGN, EFFORT, check_design_edition, is_sampler, runs_among
from rlss_env._pipelines import JobReport
from substructures import InputError


def as_design(order: Order) -> Order:
    """The order with an effort, which makes a baseline play Design too."""
    for agent in (each for each in order.agents if not callable(each)):
        if is_sampler(agent) or any(run.config.task != DESIGN for run in runs_among(agent).values()):
            raise InputError(f"{agent} does not play the task design. Choose another --agent, or leave --task out.")
    options = for_one_room_type(order.options, *order.agents)
    if options.rules:
        check_design_edition(rule_book_for(options), "The task design", "--rules")
    return replace(order, options=replace(options, effort=EFFORT if options.effort is None else options.effort))


def generate(order: Order) -> JobReport:
    return furniture.generate(as_design(order), may_mix=True)


def watch(order: Order) -> tuple[Iterator, None]:
    return furniture.watch(as_design(order), may_mix=True)


def play(order: Order) -> Any:
    return furniture.play(as_design(order), may_mix=True)
