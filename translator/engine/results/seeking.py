"""The instances that are sought, each with its nearest partner, and their values in one bucket."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ...language.needs import GAP, Need, needs
from ...language.semantics import Meaning
from ...language.sought import Sought
from ...language.tree import Leaf, Member, members
from ...traces.attributes import MISSING, Column
from ...traces.cases import Bucket, Pick
from ...traces.contents import Choice
from ...traces.grouping import Ints
from ..binding import Bound
from ..data import Data
from ..engine import Engine
from ..fast.instances import Instances
from ..fast.partners import NO_PARTNER
from .surprising import warnings_on

T = TypeVar("T")


class SoughtRows(NamedTuple):
    """Instances of a bucket, by their rows outside all scopes and in ascending order."""

    sought: Sought
    data: Data
    bucket: Bucket
    cases: Ints
    rows: Ints
    partners: Ints | None

    @property
    def lengths(self) -> NDArray[Any]:
        """In ticks: the gaps; or with no partners, the durations."""
        if self.partners is None:
            return self.data.clock.ticks("duration", False, self.rows)
        past = self.sought.leaf.operator.is_past
        start, complete = self.data.ends(past, self.partners)[0], self.data.ends(past, self.rows)[1]
        return start - complete  # type: ignore[no-any-return]

    def values(self, need: Need, of_partners: bool = False) -> Column:
        rows = self.partners if of_partners and self.partners is not None else self.rows
        return values_at(self.data, need, self.cases if need.of_case else rows)


class Seeking(NamedTuple):
    """What is sought in a log, and in which of its cases."""

    engine: Engine
    sought: Sought
    meaning: Meaning
    among: Choice

    def bind(self, more: Sequence[Need] = ()) -> Bound:
        gap = [Need(GAP, False, None)] if self.sought.has_partners else []
        return self.engine.bind(
            [*gap, *needs(self.sought.query), *(n for n in more if not n.is_label)]
        )

    def warnings(self, bound: Bound) -> list[str]:
        found = [*bound.warnings, *self.engine.own_warnings(self.meaning)]
        return [*warnings_on(self.engine, self.sought.query, self.meaning), *dict.fromkeys(found)]

    def each(self, bound: Bound, work: Callable[..., T], *arguments: Any) -> list[T]:
        """`work(found, *arguments)` for each bucket, wherever that is."""
        asked = (self.sought, work, arguments)
        return self.engine.on_cases(bound, self.meaning, _on_found, *asked, among=self.among)


def _on_found(
    instances: Instances,
    bucket: Bucket,
    sought: Sought,
    work: Callable[..., T],
    arguments: Sequence[Any],
    pick: Pick,
) -> T:
    return work(found(instances, bucket, sought, bucket.chosen(pick)), *arguments)


def found(instances: Instances, bucket: Bucket, sought: Sought, cases: Ints) -> SoughtRows:
    """Those of some cases."""
    scoped, leaf, partners = instances, sought.leaf, None
    for scope in sought.scopes:
        scoped = scoped.inside(scope)
    traces, outside = scoped.traces, scoped.data.outside
    rows = union(scoped, members(leaf.left, traces.activities))
    if len(cases) < len(traces):
        rows = rows[np.isin(traces.owner[rows], cases)]
    if sought.has_partners:
        rows = rows[scoped.satisfying(leaf, rows)]
        partners = _nearest(scoped, leaf, rows)
        rows, partners = rows[partners != NO_PARTNER], outside(partners[partners != NO_PARTNER])
    return SoughtRows(sought, instances.data, bucket, traces.owner[rows], outside(rows), partners)


def _nearest(instances: Instances, leaf: Leaf, rows: Ints) -> Ints:
    """For each instance its partner with the least gap, among all members of the right side."""
    candidates = union(instances, members(leaf.right, instances.traces.activities))
    return instances.neighbourhood(leaf, rows, candidates).nearest()


def union(instances: Instances, selectors: Sequence[Member]) -> Ints:
    """The instances that some selector picks, in ascending order."""
    if len(selectors) == 1:
        return instances.selected(selectors[0])
    return np.unique(np.concatenate([np.zeros(0, np.int64), *map(instances.selected, selectors)]))


def values_at(data: Data, need: Need, rows: Ints) -> Column:
    """Of some instances or cases. A time is in seconds, as the values of an attribute are."""
    if not need.is_time:
        codes, values = data.column(need)
        return Column(codes[rows], values)
    clock = data.clock
    ticks, codes = np.unique(clock.ticks(need.name.text, need.of_case, rows), return_inverse=True)
    if need.of_case:
        codes[~clock.filled[rows]] = MISSING
    return Column(codes, [Decimal(each) / clock.per_second for each in ticks.tolist()])
