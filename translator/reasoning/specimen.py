"""A trace that a search has found, and the log that it is saved as."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, pairwise, product
from typing import TYPE_CHECKING

import numpy as np

from ..engine.fast.answers import Answers
from ..engine.fast.evaluation import evaluate
from ..engine.fast.prepared import of_variants
from ..engine.fast.relations import Relations
from ..engine.program.trace import Pairs, Trace
from ..errors import LogError, PoqlError, QueryError
from ..language.needs import needs
from ..language.parser import as_query
from ..language.semantics import AnySemantics, Meaning, named
from ..language.tree import Query
from ..traces.spans import Span, Traces
from .saving import Sample, SavedRow, answers, made_log
from .timing import Times

if TYPE_CHECKING:
    from ..writing.made_log import MadeLog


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
        meaning: Meaning,
        activities: Sequence[str],
        copies: Sequence[int] = (),
        *,
        times: Times | None = None,
        values: Sequence[Mapping[str, str]] = (),
        case_values: Mapping[str, str] | None = None,
    ) -> None:
        self._shape, self._copies = Trace(labels, precedes), list(copies or [1] * len(labels))
        each = zip(self._shape.labels.values(), self._copies, strict=True)
        super().__init__([label for label, times in each for _ in range(times)])
        self.holds, self.semantics, self.activities = holds, meaning.name, tuple(activities)
        self._meaning, self._times = meaning, times
        self._values, self._case_values = values or [{}] * len(labels), case_values or {}

    @cached_property
    def spans(self) -> tuple[Span, ...] | None:
        """The instances on integer levels, or None if no times give this order."""
        return None if self._sample is None else tuple(row.span for row in self._sample.rows)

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
        semantics: AnySemantics | Meaning = "paper",
        *,
        activities: Iterable[str] = (),
    ) -> bool:
        """Whether the query holds. `~` sets range over the trace's labels and `activities`.

        Time and data are asked of the log that the trace would be saved as.
        """
        asked = as_query(query)
        if needs(asked, named(semantics).own) and self._sample is not None:
            log = made_log([self._sample], [*self.holds, asked], list(activities))
            return answers(log, [asked], named(semantics))[0][asked]
        if len(self) == len(self._shape) or self.spans is None:
            return self._shape.satisfies(asked, semantics, activities=activities)
        # Too long for pairs of instances, so it is asked as the variant of a log would be.
        alphabet = tuple(sorted({*self.labels.values(), *activities}))
        first, last, label = np.array([(f, t, alphabet.index(a)) for f, t, a in self.spans]).T
        variants = Traces(alphabet, np.array([0, len(self)]), first, last, label)
        instances = of_variants(Relations(variants), Answers(), named(semantics))
        return bool(evaluate(instances, asked, early_termination=False).matches[0])

    @cached_property
    def _sample(self) -> Sample | None:
        earlier: dict[int, set[int]] = {instance: set() for instance in self._shape.labels}
        for one, other in self._shape.closure:
            earlier[other].add(one)
        # Times exist exactly when the sets of predecessors nest. Each set is then a level.
        levels = sorted(set(map(frozenset, earlier.values())), key=len)
        if not all(low < high for low, high in pairwise(levels)):
            return None
        rows = []
        for i, label in self._shape.labels.items():
            first, last = levels.index(frozenset(earlier[i])), sum(i not in v for v in levels) - 1
            ends = self._times.ends[i] if self._times else None
            rows += [SavedRow(Span(first, last, label), ends, self._values[i])] * self._copies[i]
        return Sample(sorted(rows, key=lambda row: row[:2]), self._case_values)

    def _multiplied(self, pairs: Pairs) -> Pairs:
        twins = [range(*ends) for ends in pairwise(accumulate(self._copies, initial=0))]
        return frozenset(pair for one, other in pairs for pair in product(twins[one], twins[other]))


def saved(specimens: Sequence[Specimen]) -> MadeLog:
    """The traces of one search as a log, on which an ordinary query agrees with their `holds`.

    It has the case `alphabet` if a query would otherwise lack a column, or `~` an activity.
    """
    first, samples = specimens[0], [each._sample for each in specimens]
    if not all(samples):
        raise LogError("no timestamps give this order, so no log has it")
    queries = list(first.holds)
    for activities in (None, first.activities):
        log = made_log(list(filter(None, samples)), queries, activities)
        try:
            found = answers(log, queries, first._meaning)
        except QueryError:
            if activities is not None:
                raise
        else:
            if found[: len(specimens)] == [each.holds for each in specimens]:
                return log
    raise PoqlError(f"the search found {first!r}, but a query on its log does not confirm it")
