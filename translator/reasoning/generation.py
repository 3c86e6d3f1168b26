"""Many different variants that satisfy a query."""

import random

from clingo import Function, Number, parse_term

from .. import progress
from ..compiler.terms import string
from ..engine.solving import background
from ..engine.solving.solver import Search
from ..traces.spans import canonical
from .space import SATISFY, Space, of_size
from .specimen import Specimen


def generate(space: Space, count: int, seed: int, bound: int, deadline: float) -> list[Specimen]:
    return background.run(lambda: _variants(space, count, seed, bound), deadline)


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
        # Come as near to the random trace as the query allows, by giving up what stands in the way.
        while (shown := search.solve(required + wishes)) is None:
            if not (culprits := sorted(set(search.conflict).intersection(wishes))):
                break
            given_up = set(chance.sample(culprits, (len(culprits) + 1) // 2))
            wishes = [wish for wish in wishes if wish not in given_up]
        if shown is not None:
            found.append(space.witness(shown))
            sizes.append(size)
            # generate.lp numbers a variant in one way only, so this rules out the whole variant.
            true = {search.literal(atom) for atom in shown}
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


def _arc(search: Search, one: int, other: int) -> int:
    return search.literal(Function("precedes", [Number(0), Number(one + 1), Number(other + 1)]))
