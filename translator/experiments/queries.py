"""Seeded random queries."""

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .. import progress
from ..errors import PoqlError
from ..language.operators import OF_THE_PAPER, Cardinality, Operator
from ..language.parser import OPERATORS
from ..language.semantics import AnySemantics, named
from ..language.tree import MAX_LEAVES, And, LabelSet, Leaf, Or, Query, Side
from ..library.log import Log, engine_of
from ..text import listed, plural, quoted

_PATIENCE = 2000  # rejected queries in a row
_NEGATED = 0.2


@dataclass
class QueryMaker:
    """Draws queries over some labels, whatever a log says of them."""

    chance: random.Random
    labels: Sequence[str]
    operators: Sequence[Operator] = OF_THE_PAPER
    sets: float = 0.3
    cardinalities: float = 0.5
    max_k: int = 5

    def query(self, leaves: int) -> Query:
        query: Query
        if leaves == 1:
            query = self._leaf()
        else:
            split = self.chance.randrange(1, leaves)
            query = self.chance.choice([And, Or])((self.query(split), self.query(leaves - split)))
        return ~query if self.chance.random() < _NEGATED else query

    def _leaf(self) -> Leaf:
        chance = self.chance
        operator = chance.choice(self.operators)
        sides: list[Side] = [chance.choice(self.labels) for _ in range(1 + operator.is_binary)]
        if chance.random() < self.sets:
            labels = tuple(chance.sample(self.labels, min(chance.randint(2, 3), len(self.labels))))
            sides[chance.randrange(len(sides))] = LabelSet(chance.choice(("ANY", "ALL")), labels)
        count = None
        if chance.random() < self.cardinalities:
            count = Cardinality(chance.choice(("<=", ">=", "=")), chance.randint(0, self.max_k))
        return Leaf(sides[0], operator, sides[1] if operator.is_binary else None, count)


def generate_queries(
    log: Log,
    count: int,
    semantics: AnySemantics = "paper",
    *,
    seed: int = 0,
    leaves: int | tuple[int, int] = (1, 8),
    operators: Iterable[str] = OF_THE_PAPER,
    sets: float = 0.3,
    cardinalities: float = 0.5,
    max_k: int = 5,
) -> list[Query]:
    """Different random queries, each satisfied by some cases of the log but not by all.

    `leaves` is their number of leaves, or the least and the most. `sets` and `cardinalities` are
    the chance that a leaf has one.
    """
    least, most = (leaves, leaves) if isinstance(leaves, int) else leaves
    if not 1 <= least <= most <= MAX_LEAVES:
        raise PoqlError(f"--leaves must lie from 1 to {MAX_LEAVES:,}, the lesser number first")
    if not (0 <= sets <= 1 and 0 <= cardinalities <= 1):
        raise PoqlError("--sets and --cardinalities are chances, from 0 to 1")
    if count < 0 or max_k < 0:
        raise PoqlError("--count and --max-k cannot be negative")
    if len(log.variants) < 2:
        variants = plural(len(log.variants), "variant")
        raise PoqlError(
            f"the log has {variants}, so no query is satisfied by some cases but not all"
        )

    chance = random.Random(seed)
    maker = QueryMaker(
        chance, list(log.activities), _operators(operators), sets, cardinalities, max_k
    )
    kept: dict[Query, None] = {}
    rejected = 0
    engine, meaning = engine_of(log), named(semantics)
    while len(kept) < count:
        progress.report("Generating queries", len(kept) / count)
        query = maker.query(chance.randint(least, most))
        if query not in kept and 0 < engine.answer(query, meaning).matches.counts.sum() < len(log):
            kept[query], rejected = None, 0
        elif (rejected := rejected + 1) == _PATIENCE:
            raise PoqlError(
                f"found only {len(kept):,} of {count:,} different queries that some cases "
                f"satisfy but not all, and no more in {_PATIENCE:,} tries; "
                "allow more leaves or operators"
            )
    return list(kept)


def _operators(names: Iterable[str]) -> list[Operator]:
    chosen = [name.strip() for name in (names.split(",") if isinstance(names, str) else names)]
    for name in chosen or [""]:
        if name.casefold() not in OPERATORS:
            raise PoqlError(f"{quoted(name)} is not an operator; choose from {listed(Operator)}")
    return [OPERATORS[name.casefold()] for name in chosen]
