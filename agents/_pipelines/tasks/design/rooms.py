"""Designing sampled rooms. With no room type named, they are of all types."""

from dataclasses import replace
from functools import cache, partial
from itertools import islice

from agents._pipelines.files.saving import check_folder, lived_in, save_rooms
from agents._pipelines.furnishing import furnish_requests, requests_for
from agents._pipelines.options import agent_for, brief_for, for_one_room_type, names_a_room, rule_book_for, setup_for
from agents._pipelines.tasks import furniture
from agents._pipelines.tasks.orders import Order
from agents._policies import BATCH_SIZE, DESIGN, EFFORT, check_design_edition, is_sampler, runs_among
from rlss_env._design import numbered_outlines
from rlss_env._pipelines import JobReport, output_for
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
    options = (order := as_design(order)).options
    brief = brief_for(options, order.require, order.exclude, order.brief, order.density)
    if names_a_room(options) or brief.room_type:
        return furniture.generate(order)
    setup = setup_for(options, order.agent, format=order.format, clutter=order.clutter)
    agents = cache(partial(agent_for, options, setup, order.agent))
    check_folder(order.out, output := output_for(order.format, order.seed, options.catalog))
    outlines = islice(numbered_outlines(order.seed), max(order.count, 0))
    parts = iter(lambda: list(islice(outlines, BATCH_SIZE)), [])
    requests = (requests_for(part, order.seed, brief) for part in parts)
    rooms = (room for each in requests for room in furnish_requests(each, agents, order.attempts, order.gif))
    results = ((each.outline.id, each) for each in lived_in(rooms, setup, brief, order.seed))
    report = JobReport("room", order.count, wishes=tuple(map(str, brief.wishes)))
    return save_rooms(results, order.out, output, order.png, report, order.on_progress)
