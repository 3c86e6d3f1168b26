"""A trace that a search has found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise, product

from ..compiler.facts import alphabet_facts, level_facts
from ..compiler.program import level_encoding
from ..compiler.rules import query_rules, semantics_facts
from ..engine import solver
from ..engine.trace import Pairs, Trace
from ..language.parser import as_query
from ..language.semantics import named
from ..language.tree import Query
from ..traces.spans import Span, canonical


class Specimen(Trace):
    """`holds` says, for each query of the search, whether it holds here.

    With `copies`, each instance is there that many times. Thousands of such twins have millions
    of pairs, so the order is kept for one of each alone.
    """

    def __init__(
        self,
        labels: Sequence[str],
        precedes: Iterable[tuple[int, int]],
        holds: dict[Query, bool],
        semantics: str,
        activities: Sequence[str],
        copies: Sequence[int] = (),
    ) -> None:
        self._shape, self._copies = Trace(labels, precedes), list(copies or [1] * len(labels))
        each = zip(self._shape.labels.values(), self._copies, strict=True)
        super().__init__([label for label, times in each for _ in range(times)])
        self.holds, self.semantics, self.activities = holds, semantics, tuple(activities)

    @cached_property
    def spans(self) -> tuple[Span, ...] | None:
        """The instances with integer times, or None if no times give this order."""
        earlier: dict[int, set[int]] = {instance: set() for instance in self._shape.labels}
        for one, other in self._shape.closure:
            earlier[other].add(one)
        # Times exist exactly when the sets of predecessors nest. Each set is then a level.
        levels = sorted(set(map(frozenset, earlier.values())), key=len)
        if not all(low < high for low, high in pairwise(levels)):
            return None
        instances = []
        for i, label in self._shape.labels.items():
            first, last = levels.index(frozenset(earlier[i])), sum(i not in v for v in levels) - 1
            instances += [(label, first, last)] * self._copies[i]
        return canonical(instances)

    @cached_property
    def closure(self) -> Pairs:
        """Every pair of an earlier and a later instance."""
        return self._multiplied(self._shape.closure)

    @cached_property
    def reduction(self) -> Pairs:
        """The pairs of the closure with no instance between them."""
        return self._multiplied(self._shape.reduction)

    def satisfies(
        self, query: Query | str, semantics: str = "paper", *, activities: Iterable[str] = ()
    ) -> bool:
        """Whether the query holds. `~` sets range over the trace's labels and `activities`."""
        if len(self) == len(self._shape) or self.spans is None:
            return self._shape.satisfies(query, semantics, activities=activities)
        asked = as_query(query)
        program = [
            level_encoding(asked),
            semantics_facts(named(semantics)),
            query_rules(asked),
            alphabet_facts({*self.labels.values(), *activities}),
            level_facts(0, self.spans),
            "#show T : holds(1,T).",
        ]
        return bool(solver.numbers("\n".join(program)))

    def _multiplied(self, pairs: Pairs) -> Pairs:
        twins = [range(*ends) for ends in pairwise(accumulate(self._copies, initial=0))]
        return frozenset(pair for one, other in pairs for pair in product(twins[one], twins[other]))
