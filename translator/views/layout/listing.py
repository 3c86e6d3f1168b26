"""Which variants a list shows, in which order, and how."""

from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import PoqlError
from ...text import listed, quoted, suggestion
from ...traces.contents import Contents
from ...traces.grouping import Bools, Ints
from ...traces.spans import Span

SORTS = ("commonest", "rarest", "longest", "shortest")

_INSTANCES_A_ROW = 60  # on average, so that a page of long traces stays light


class ListedVariant(NamedTuple):
    variant: int
    cases: int
    """How many of its cases are listed."""
    total: int
    spans: tuple[Span, ...]
    spoken: Set[int] | None
    """The instances that the query speaks of, if there is a query."""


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

    def __post_init__(self) -> None:
        if self.sort not in SORTS:
            raise PoqlError(f"variants can be sorted as {listed(SORTS)}")
        activities = self.log.variants.activities
        for label in sorted(map(str, self.hidden.difference(activities))):
            close = suggestion(label, activities)
            raise PoqlError(f"the log has no activity {quoted(label)} to hide{close}")

    @cached_property
    def variants(self) -> Ints:
        cases, lengths = self.counts, np.diff(self.log.variants.offsets)
        keys = dict(zip(SORTS, (-cases, cases, -lengths, lengths), strict=True))
        order = np.lexsort((-cases, keys[self.sort]))
        return order[cases[order] > 0]

    def rows(self, most: int) -> list[ListedVariant]:
        return list(map(self._row, self.variants[:most].tolist()))

    def page(self, most: int, offset: int = 0) -> list[ListedVariant]:
        """Up to `most` rows, and fewer if they are long."""
        variants = self.variants[offset : offset + most]
        instances = np.cumsum(np.diff(self.log.variants.offsets)[variants])
        fitting = np.searchsorted(instances, most * _INSTANCES_A_ROW, "right")
        return list(map(self._row, variants[: fitting + 1].tolist()))

    def _row(self, variant: int) -> ListedVariant:
        counts = int(self.counts[variant]), int(self.log.counts[variant])
        own = slice(*self.log.variants.offsets[variant : variant + 2])
        spoken = None if self.spoken is None else set(np.flatnonzero(self.spoken[own]).tolist())
        return ListedVariant(variant, *counts, self.log.variants.spans(variant), spoken)
