"""Which variants a list shows, in which order, and how."""

from collections.abc import Callable, Collection, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import PoqlError
from ...text import listed, quoted, suggestion
from ...traces.contents import Contents
from ...traces.gists import Gists
from ...traces.grouping import Bools, Ints
from ...traces.spans import Span, Traces

NOTHING_SPOKEN = "(no instance that the query speaks of)"
GROUPED = "Each row has only the instances that the query speaks of; others may lie between them."
SORTS = ("commonest", "rarest", "longest", "shortest")

_INSTANCES_A_ROW = 60  # on average, so that a page of long traces stays light


Reducer = Callable[[Sequence[Span]], Collection[tuple[int, int]]]
"""Gives the arcs of a variant's transitive reduction, which no view derives for itself."""


class ListedVariant(NamedTuple):
    variant: int
    """Its number; or in a grouped list, that of the gist."""
    cases: int
    """How many of its cases are listed."""
    total: int
    spans: tuple[Span, ...]
    spoken: Set[int] | None
    """The instances that the query speaks of, if there is a query."""
    variants: int | None = None
    """In a grouped list, how many variants the row stands for."""

    @property
    def listed(self) -> str:
        """The number of cases, as `3` or as `3 of 46`."""
        return f"{self.cases:,} of {self.total:,}" if self.cases < self.total else f"{self.cases:,}"


@dataclass(frozen=True, eq=False)
class Listing:
    log: Contents
    counts: Ints
    """For each variant, how many of its cases to list."""
    spoken: Bools | None = None
    """For each instance of the log's variants, whether a query speaks of it."""
    sort: str = "commonest"
    hidden: frozenset[str] = frozenset()
    fold: bool = True
    gists: Gists | None = None
    """If they are given, the list is grouped: it has a row for each gist instead."""
    reduce: Reducer = field(kw_only=True)

    def __post_init__(self) -> None:
        if self.sort not in SORTS:
            raise PoqlError(f"variants can be sorted as {listed(SORTS)}")
        activities = self.log.variants.activities
        for label in sorted(map(str, self.hidden.difference(activities))):
            close = suggestion(label, activities)
            raise PoqlError(f"the log has no activity {quoted(label)} to hide{close}")

    @cached_property
    def variants(self) -> Ints:
        """The number of each row's variant, or gist."""
        cases = self.counts if self.gists is None else self.gists.counts
        lengths = np.diff(self._traces.offsets)
        keys = dict(zip(SORTS, (-cases, cases, -lengths, lengths), strict=True))
        order = np.lexsort((-cases, keys[self.sort]))
        return order[cases[order] > 0]

    def rows(self, most: int) -> list[ListedVariant]:
        return list(map(self._row, self.variants[:most].tolist()))

    def page(self, most: int, offset: int = 0) -> list[ListedVariant]:
        """Up to `most` rows, and fewer if they are long."""
        variants = self.variants[offset : offset + most]
        instances = np.cumsum(np.diff(self._traces.offsets)[variants])
        fitting = np.searchsorted(instances, most * _INSTANCES_A_ROW, "right")
        return list(map(self._row, variants[: fitting + 1].tolist()))

    @property
    def noun(self) -> str:
        """What a row is."""
        return "variant" if self.gists is None else "group"

    @property
    def _traces(self) -> Traces:
        return self.log.variants if self.gists is None else self.gists.traces

    def _row(self, variant: int) -> ListedVariant:
        if (gists := self.gists) is not None:
            spans, cases = gists.traces.spans(variant), int(gists.counts[variant])
            everything, variants = set(range(len(spans))), int(gists.variant_counts[variant])
            return ListedVariant(variant, cases, cases, spans, everything, variants)
        counts = int(self.counts[variant]), int(self.log.counts[variant])
        own = slice(*self.log.variants.offsets[variant : variant + 2])
        spoken = None if self.spoken is None else set(np.flatnonzero(self.spoken[own]).tolist())
        return ListedVariant(variant, *counts, self.log.variants.spans(variant), spoken)
