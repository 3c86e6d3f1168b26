"""A trace that a search has found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise, product

import numpy as np

from ..engine.fast.answers import Answers
from ..engine.fast.evaluation import evaluate
from ..engine.fast.prepared import of_variants
from ..engine.fast.relations import Relations
from ..engine.program.trace import Pairs, Trace
from ..language.needs import needs
from ..language.parser import as_query
from ..language.semantics import AnySemantics, named
from ..language.tree import Query
from ..traces.spans import Span, Traces, canonical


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
        self,
        query: Query | str,
        semantics: AnySemantics = "paper",
        *,
        activities: Iterable[str] = (),
    ) -> bool:
        """Whether the query holds. `~` sets range over the trace's labels and `activities`."""
        asked = as_query(query)
        if len(self) == len(self._shape) or self.spans is None or needs(asked):
            return self._shape.satisfies(asked, semantics, activities=activities)
        # Too long for pairs of instances, so it is asked as the variant of a log would be.
        alphabet = tuple(sorted({*self.labels.values(), *activities}))
        first, last, label = np.array([(f, t, alphabet.index(a)) for f, t, a in self.spans]).T
        variants = Traces(alphabet, np.array([0, len(self)]), first, last, label)
        instances = of_variants(Relations(variants), Answers(), named(semantics))
        return bool(evaluate(instances, asked, early_termination=False).matches[0])

    def _multiplied(self, pairs: Pairs) -> Pairs:
        twins = [range(*ends) for ends in pairwise(accumulate(self._copies, initial=0))]
        return frozenset(pair for one, other in pairs for pair in product(twins[one], twins[other]))
