"""Many different variants that satisfy a query, with times and values if it reads any."""

import random
from itertools import groupby
from typing import NamedTuple

from clingo import Function, Number, parse_term

from .. import progress
from ..compiler.terms import string
from ..engine.solving import background
from ..engine.solving.solver import Search
from ..traces.spans import canonical
from .space import SATISFY, SATISFY_NON_EMPTY, Space, of_size
from .specimen import Specimen, saved


class Generated(NamedTuple):
    traces: list[Specimen]
    space: Space
    """The one that they come from. All traces of a log share its activities, so it is closed."""


def generate(space: Space, count: int, seed: int, bound: int, deadline: float) -> Generated:
    def among(labels: list[str]) -> Generated:
        closed = Space(space.queries, space.meaning, labels=labels, closed=True, variety=count)
        return Generated(_variants(closed, count, seed, bound), closed)

    def work() -> Generated:
        found = among(space.labelling.with_others(1 + space.labelling.pairs_activities))
        if found.traces or not space.labelling.is_open:
            return found
        # The query asks for a log with more activities than that, or with fewer.
        smallest = space.smallest(SATISFY_NON_EMPTY, bound).witness
        return found if smallest is None else among(list(smallest.activities))

    found = background.run(work, deadline)
    if found.traces and not space.is_plain:
        saved(found.traces)  # which confirms them
    return found


def _variants(space: Space, count: int, seed: int, bound: int) -> list[Specimen]:
    search = space.search(SATISFY, bound)
    chance = random.Random(seed)
    found: list[Specimen] = []
    sizes = list(range(1, bound + 1))
    chance.shuffle(sizes)
    while sizes and len(found) < count:
        progress.report("Generating", len(found) / count)
        size = sizes.pop(0)
        required, wishes = of_size(search, size, size), _random_trace(search, space, size, chance)
        wishes += _random_data(search, size, chance)
        # Come as near to the random trace as the query allows, by giving up what stands in the way.
        while (shown := search.solve(required + wishes)) is None:
            if not (culprits := sorted(set(search.conflict).intersection(wishes))):
                break
            given_up = set(chance.sample(culprits, (len(culprits) + 1) // 2))
            wishes = [wish for wish in wishes if wish not in given_up]
        if shown is not None:
            found.append(space.witness(shown, turn=len(found)))
            sizes.append(size)
            # generate.lp numbers a variant in one way only, so this rules out the whole variant.
            true = {search.literal(atom) for atom in shown if atom.name in ("label", "precedes")}
            arcs = (_arc(search, one, other) for other in range(size) for one in range(other))
            search.forbid([*required, *sorted(true), *(-arc for arc in arcs if arc not in true)])
    return found


def _random_trace(search: Search, space: Space, size: int, chance: random.Random) -> list[int]:
    """Assumptions that spell out a trace, somewhere between a chain and all parallel."""
    overlap = chance.choice([0, 1, 2, 4])
    spans = canonical(
        [(chance.choice(space.activities), n, n + chance.randint(0, overlap)) for n in range(size)]
    )
    wishes = []
    for other, span in enumerate(spans):
        wishes.append(search.literal(parse_term(f"label(0,{other + 1},{string(span.label)})")))
        for one in range(other):
            wishes.append(_arc(search, one, other) * (1 if spans[one].last < span.first else -1))
    return wishes


def _random_data(search: Search, size: int, chance: random.Random) -> list[int]:
    """Likewise for the values, and for the times of instances and between neighbours."""
    holders = {"case", *(each for n in range(1, size + 1) for each in (f"{n}", f"({n - 1},{n})"))}
    wishes = []
    for name in ("has_way", "beyond_limit"):
        for (_, holder), group in groupby(search.atoms(name, 3), lambda atom: atom.arguments[:2]):
            if str(holder) in holders:
                atoms = list(group)
                weights = [0.2 if str(atom.arguments[2]) == "missing" else 1 for atom in atoms]
                wishes += chance.choices(atoms, weights)
    return list(map(search.literal, wishes))


def _arc(search: Search, one: int, other: int) -> int:
    return search.literal(Function("precedes", [Number(0), Number(one + 1), Number(other + 1)]))
