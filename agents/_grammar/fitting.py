"""Learning a grammar from furnished rooms: the statistics by counting, and the weights by contrastive divergence."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from agents._grammar.compiled.chain import MEASURE, SAMPLE, run_chain
from agents._grammar.compiled.layout import CONSTRAINTS, SCENE
from agents._grammar.counting import fit_statistics, footprint_of
from agents._grammar.model import VERSION, Grammar, Node, RoomGrammar, Weights
from agents._grammar.parsing import Parse, parse
from agents._grammar.scene import SECTORS, Terminal, pack_scene, set_statistics
from rlss_env._formats import examples_in
from rlss_env._kernel import NONE
from substructures import InputError, RuleBook
from substructures._rules import catalog_of

MOST_EXAMPLES = 1000
_ROUNDS, _CHAINS, _STEPS, _RATE = 50, 64, 400, 1.5
_LIGHTEST, _HEAVIEST = 0.05, 20.0
# A single example sits exactly at its own medians, which would make every weight infinite. So the weights are shrunk
# towards 1, as if this many more examples supported that value.
_PRIOR_EXAMPLES = 3
_NO_STEPS = np.zeros(0)


def learn_weights(scenes: np.ndarray, rng: np.random.Generator) -> Weights:
    """Learn the weights by contrastive divergence: the paper's equation 29, applied to their logarithms.

    A weight rises while short chains that start at the examples raise its cost. The hard constraints take no part,
    because the examples need not meet them.
    """
    logs, history = np.zeros(CONSTRAINTS), []
    run_chain(scenes, MEASURE, NONE, _NO_STEPS)
    for _ in range(_ROUNDS):
        chains = scenes[rng.permutation(len(scenes))[:_CHAINS]]
        data = chains["costs"].mean(axis=0)[:CONSTRAINTS]
        chains["weights"], chains["seed"] = np.append(np.exp(logs), 0.0), rng.integers(2**63, size=len(chains))
        run_chain(chains, SAMPLE, NONE, np.zeros(_STEPS))
        run_chain(chains, MEASURE, NONE, _NO_STEPS)
        model = chains["costs"].mean(axis=0)[:CONSTRAINTS]
        logs = np.clip(logs + _RATE * (model - data) / (model + data + 1e-9), *np.log([_LIGHTEST, _HEAVIEST]))
        history.append(logs)
    shrinkage = len(scenes) / (len(scenes) + _PRIOR_EXAMPLES)
    return Weights(*np.exp(shrinkage * np.mean(history[_ROUNDS // 2 :], axis=0)).round(3).tolist())


def _nodes(branches: Sequence[dict[str, Node]], lead: str = "") -> Iterator[tuple[str, Node]]:
    for name, node in (choice for branch in branches for choice in branch.items()):
        yield lead + name, node
        yield from _nodes(node.members, f"{lead}{name}/")


def _with_statistics(terminals: Sequence[Terminal], poses: np.ndarray, grammar: RoomGrammar) -> Iterator[Terminal]:
    """The terminals with their fitted statistics. One that the fit dropped as noise gets none, and moves no weight."""
    nodes = dict(_nodes(grammar.groups))
    for each, sector in zip(terminals, poses["place"], strict=False):
        node = nodes.get(each.path)
        if each.is_supported:
            yield each._replace(addresses=grammar.supported[each.path].addresses)
        else:
            yield each._replace(node=node) if node and (not node.places or SECTORS[sector] in node.places) else each


def fit_parses(parses: Sequence[Parse], rules: RuleBook, seed: int, catalog_name: str = "full") -> RoomGrammar:
    catalog, scenes = catalog_of(rules, catalog_name), np.zeros(len(parses), SCENE)
    for scene, each in zip(scenes, parses, strict=True):
        pack_scene(scene, each.outline, each.terminals, catalog.categories, each.has_walls)
        scene["present"] = (1 << len(each.terminals)) - 1
    run_chain(scenes, SAMPLE, NONE, _NO_STEPS)
    grammar = fit_statistics(parses, scenes, rules, catalog)
    for scene, each in zip(scenes, parses, strict=True):
        set_statistics(scene, list(_with_statistics(each.terminals, scene["poses"], grammar)))
    return replace(grammar, weights=learn_weights(scenes, np.random.default_rng(seed)))


def fit_source(
    source: Path, books: Sequence[RuleBook], seed: int = 0, catalog: str = "full"
) -> tuple[Grammar, list[str]]:
    """Fit a grammar for each room type that `source` has examples of. Also returns the categories left out."""
    rules_of = {book.room_type: book for book in books}
    parses: dict[str, list[Parse]] = defaultdict(list)
    for example in examples_in(source):
        rules = rules_of.get(example.room.outline.room_type)
        if rules and len(parses[rules.room_type]) < MOST_EXAMPLES:
            parsed = parse(example, rules, catalog_of(rules, catalog))
            parses[rules.room_type] += [parsed] if footprint_of(parsed.terminals) else []
        if all(len(parses[name]) == MOST_EXAMPLES for name in rules_of):
            break
    rooms = {name: fit_parses(parses[name], rules, seed, catalog) for name, rules in rules_of.items() if parses[name]}
    if not rooms:
        wanted = books[0].room_type if len(books) == 1 else "room"
        raise InputError(
            f"{source}: no {wanted} in it has furniture of a known category. "
            "Give rooms with `objects`, and for a room type of your own its --rules."
        )
    left_out = {name for some in parses.values() for each in some for name in each.left_out}
    return Grammar(VERSION, rooms), sorted(left_out)
