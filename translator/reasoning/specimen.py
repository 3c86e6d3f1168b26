"""A trace that a search has found."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

from ..engine.trace import Trace
from ..language.tree import Query
from ..traces.spans import Span, canonical


class Specimen(Trace):
    """`holds` says, for each query of the search, whether it holds here."""

    def __init__(
        self,
        labels: Sequence[str],
        precedes: Iterable[tuple[int, int]],
        holds: dict[Query, bool],
        semantics: str,
        activities: Sequence[str],
    ) -> None:
        super().__init__(labels, precedes)
        self.holds, self.semantics, self.activities = holds, semantics, tuple(activities)

    @cached_property
    def spans(self) -> tuple[Span, ...] | None:
        """The instances with integer times, or None if no times give this order."""
        earlier: dict[int, set[int]] = {instance: set() for instance in self.labels}
        for one, other in self.closure:
            earlier[other].add(one)
        # Times exist exactly when the sets of predecessors nest. Each set is then a level.
        levels = sorted(set(map(frozenset, earlier.values())), key=len)
        if not all(low < high for low, high in pairwise(levels)):
            return None
        return canonical(
            [
                (
                    label,
                    levels.index(frozenset(earlier[i])),
                    sum(i not in each for each in levels) - 1,
                )
                for i, label in self.labels.items()
            ]
        )
