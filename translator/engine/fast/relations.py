"""Which instances stand in a relation to a label: derived by levels.lp, on demand, and kept.

The rules read little of a trace. So each question takes three steps, and clingo sees a few hundred
facts for a log's hundred thousand. To learn who is eventually followed by a `B` in `A A B C B D`:

1. **Cut down.** The rules read the `B`s, and where one other instance lies among them. Begin a new
   level only where a `B` starts or has ended. The instances then lie on the levels 0 0 1 2 3 4.
2. **Group.** Every trace with two `B`s in a row has this pattern, with `B`s on 1 and 3. Instances
   on the same level of the same pattern are one class: here the two `A`s, and those of other
   traces.
3. **Ask.** clingo gets each pattern and one instance of each class. It shows those on 0, 1 and 2.

`isDP` and `isEP` are `isDF` and `isEF` on the traces read backwards.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...compiler.encodings import encoding
from ...compiler.facts import column_facts
from ...compiler.rules import PREDICATES
from ...language.operators import Operator
from ...traces.grouping import (
    Bools,
    Classes,
    Ints,
    classes,
    offsets_of,
    owners,
    rows_of,
    run_classes,
)
from ...traces.spans import Traces
from ..solving import solver
from .horizons import horizons

_CACHE_BYTES = 64 * 2**20


class Relations:
    def __init__(self, traces: Traces) -> None:
        self.traces = traces
        self._cached = lru_cache(max(8, _CACHE_BYTES // (len(traces.label) + 1000)))(self._derive)

    def __reduce__(self) -> tuple[Any, ...]:
        return Relations, (self.traces,)  # what is kept can be derived again, and need not travel

    def instances(self, label: str) -> Ints:
        """The instances that have a label, in ascending order."""
        return self._by_label.get(label, np.zeros(0, dtype=np.int64))

    def holding(self, operator: Operator, target: str | None, reflexive: bool, rows: Ints) -> Bools:
        """For some instances, whether they satisfy the operator with this label on the right."""
        if operator.is_past:
            mirror, place = self._mirror
            return mirror.holding(operator.forwards, target, False, place[rows])
        return self._cached(operator, target, reflexive and operator is Operator.PARALLEL)[rows]

    def horizon(self, past: bool, rows: Ints) -> Ints:
        """The horizons of some instances; for the past, among the levels counted from the top."""
        if past:
            mirror, place = self._mirror
            return mirror.horizon(False, place[rows])
        return self._horizons[rows]

    @cached_property
    def _horizons(self) -> Ints:
        return horizons(self.traces) if len(self.traces.label) else self.traces.label

    @cached_property
    def _mirror(self) -> tuple[Relations, Ints]:
        traces, place = self.traces.mirrored()
        return Relations(traces), place

    @cached_property
    def _by_label(self) -> dict[str, Ints]:
        activities, label = self.traces.activities, self.traces.label
        order = np.argsort(label.astype(np.min_scalar_type(len(activities))), kind="stable")
        ends = np.bincount(label, minlength=len(activities)).cumsum()
        return dict(zip(activities, np.split(order, ends), strict=False))

    def _derive(self, operator: Operator, target: str | None, reflexive: bool) -> Bools:
        if target is None:
            return _unary(self.traces, operator)
        holding = np.zeros(len(self.traces.label), dtype=bool)
        if len(partners := self.instances(target)):
            direct = operator is Operator.DIRECTLY_FOLLOWED
            cut = _cut_down(self.traces, partners, self._horizons if direct else self.traces.last)
            holding[cut.rows] = _binary(cut, operator, reflexive)
        return holding


class Repeated(Relations):
    """Traces among which many are equal. The relations are derived for the distinct ones."""

    def __init__(self, distinct: Relations, which: Ints) -> None:
        super().__init__(distinct.traces.take(which))
        self._distinct, self._rows = distinct, rows_of(distinct.traces.offsets, which)[0]

    @staticmethod
    def of(traces: Traces) -> Repeated:
        found = run_classes([traces.first, traces.last, traces.label], traces.offsets)
        return Repeated(Relations(traces.take(found.representatives)), found.of)

    def holding(self, operator: Operator, target: str | None, reflexive: bool, rows: Ints) -> Bools:
        return self._distinct.holding(operator, target, reflexive, self._rows[rows])

    def horizon(self, past: bool, rows: Ints) -> Ints:
        return self._distinct.horizon(past, self._rows[rows])


class _CutDown(NamedTuple):
    """The instances of the traces that have the target, on levels that only its instances part."""

    rows: Ints
    trace: Ints
    """Counting only these traces."""
    first: Ints
    last: Ints
    horizon: Ints
    partners: Ints
    """Which of them are the target's, and where those of each trace begin."""
    partner_offsets: Ints


def _cut_down(traces: Traces, partners: Ints, horizon: Ints) -> _CutDown:
    holders, sizes = np.unique(traces.owner[partners], return_counts=True)
    rows, packed = rows_of(traces.offsets, holders)
    trace, own = owners(packed), np.flatnonzero(traces.label[rows] == traces.label[partners[0]])
    partner_offsets = offsets_of(sizes)

    # Number the levels through all traces, and count the partners' starts and ends up to each.
    floors = offsets_of(traces.depth[holders] + 1)
    floor, of_earlier_traces = floors[trace], 2 * partner_offsets[trace]
    first, last, horizon = (each[rows] + floor for each in (traces.first, traces.last, horizon))
    passed = np.bincount(np.concatenate([first[own], last[own] + 1]), None, floors[-1]).cumsum()
    first, last, horizon = (passed[each] - of_earlier_traces for each in (first, last, horizon))
    return _CutDown(rows, trace, first, last, horizon, own, partner_offsets)


def _binary(cut: _CutDown, operator: Operator, reflexive: bool) -> Bools:
    _, trace, first, last, horizon, partners, offsets = cut
    patterns = run_classes([first[partners], last[partners]], offsets)
    pattern = patterns.of[trace]
    shown = partners[rows_of(offsets, patterns.representatives)[0]]

    if operator is Operator.PARALLEL:
        # An instance of the target is asked about in person: it may be its own partner.
        nth = np.full(len(trace), -1)
        nth[partners] = np.arange(len(partners)) - offsets[trace[partners]]
        asked = classes([pattern, first, last, nth])
        strangers, names = np.flatnonzero(nth[asked.representatives] < 0), asked.of[shown]
    else:
        asked = classes([pattern, last, horizon])
        strangers, names = np.arange(len(asked.representatives)), -1 - np.arange(len(shown))

    at, top = asked.representatives[strangers], 2 * np.diff(offsets)[patterns.representatives]
    of_target = (pattern[shown], names, first[shown], last[shown])
    facts = [
        "target(b). reflexive." if reflexive else "target(b).",
        column_facts("level({},0..{}).", np.arange(len(top)), top),
        column_facts("span({0},{1},{2},{3}). label({0},{1},b).", *of_target),
        column_facts("span({},{},{},{}).", pattern[at], strangers, first[at], last[at]),
    ]
    if operator is Operator.DIRECTLY_FOLLOWED:
        facts.append(column_facts("horizon({},{},{}).", pattern[at], strangers, horizon[at]))
    return _ask(f"{PREDICATES[operator]}(_,I,b), I >= 0", facts, asked)


def _unary(traces: Traces, operator: Operator) -> Bools:
    """`start` and `end` read how many levels there are, and one end of a span."""
    depth = traces.depth[traces.owner]
    level = traces.first if operator is Operator.START else traces.last
    asked = classes([depth, level])
    depth, level = depth[asked.representatives], level[asked.representatives]
    facts = [
        column_facts("level({0},0..{0}-1).", np.unique(depth)),
        column_facts("span({0},{1},{2},{2}).", depth, np.arange(len(depth)), level),
    ]
    return _ask(f"{PREDICATES[operator]}(_,I)", facts, asked)


def _ask(body: str, facts: Iterable[str], asked: Classes) -> Bools:
    """For each row, whether `body` holds with its class for I."""
    holding = np.zeros(len(asked.representatives), dtype=bool)
    holding[solver.numbers("\n".join([encoding("levels"), *facts, f"#show I : {body}."]))] = True
    return holding[asked.of]
