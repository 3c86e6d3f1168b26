"""Which instances satisfy an operator that has no qualifier, by the rules of levels.lp.

clingo sees each instance's arrangement (`arrangements.py`). That assumes of levels.lp:

- `start` and `end` read only whether there is a level below the instance, and one above it.
- The other relations read the instance's span and horizon, and the spans of the target's instances.
- `isDP` and `isEP` are `isDF` and `isEF` on the trace read backwards.

The first question about a label costs a pass over just the instances that it names. If those are
most of them, or if the label comes up again, the answer is found for all instances, and kept.
"""

from __future__ import annotations

from functools import cache, cached_property, partial
from typing import Any, assert_never

import numpy as np

from ...compiler.encodings import encoding
from ...compiler.rules import PREDICATES
from ...language.operators import Operator
from ...traces.grouping import Bools, Ints, rows_of
from ...traces.spans import Traces
from . import arrangements
from .answers import Answers
from .arrangements import FOLLOWING, ITSELF, PARALLEL, Placed, SomeRows
from .horizons import horizons

_CACHE_BYTES = 64 * 2**20
_NOBODY = np.zeros(0, dtype=np.int64)
_ALONE = "level(T,1..2) :- trace(T). span(T,0,1,2) :- trace(T)."
_BELOW_AND_ABOVE = ("level({0},0).", "level({0},3).")


class Relations:
    def __init__(self, traces: Traces, answers: Answers | None = None) -> None:
        self.traces, self._answers = traces, answers or Answers()
        self._everyone = cache(partial(Placed, traces, slice(None)))
        self._horizons: dict[bool, Ints] = {}
        self._asked: set[tuple[Operator, str | None]] = set()
        self._kept: dict[tuple[Operator, str | None, bool], Bools] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Relations, (self.traces,)  # what is kept can be derived again, and need not travel

    def instances(self, label: str) -> Ints:
        """The instances that have a label, in ascending order."""
        return self._by_label.get(label, _NOBODY)

    def holding(self, operator: Operator, target: str | None, reflexive: bool, rows: Ints) -> Bools:
        """For some instances, whether they satisfy the operator with this label on the right."""
        target = target if target in self._by_label else None  # all that are lacking are alike
        if (kept := self._kept.get((operator, target, reflexive))) is None:
            candidates = _NOBODY if target is None else self.instances(target)
            if (operator, target) not in self._asked and 2 * len(rows) < len(self.traces.label):
                self._asked.add((operator, target))
                return self.among(operator, candidates, reflexive, rows)
            if len(self._kept) > max(8, _CACHE_BYTES // (len(self.traces.label) + 1000)):
                self._kept, self._asked = {}, set()
            kept = self._derived(operator, candidates, reflexive, self._everyone(operator.is_past))
            self._kept[operator, target, reflexive] = kept
        return kept.take(rows)

    def among(self, operator: Operator, candidates: Ints, reflexive: bool, rows: Ints) -> Bools:
        """The same with any instances on the right. Nothing is kept."""
        own = Placed(self.traces, rows, operator.is_past)
        return self._derived(operator, candidates, reflexive, own)

    def horizon(self, past: bool, rows: SomeRows) -> Ints:
        """The horizons of some instances; for the past, among the levels counted from the top."""
        if past not in self._horizons:
            self._horizons[past] = horizons(self.traces, past)
        return self._horizons[past][rows]

    def _derived(self, operator: Operator, candidates: Ints, reflexive: bool, own: Placed) -> Bools:
        past, rows = operator.is_past, own.rows
        theirs = Placed(self.traces, candidates, past)
        match operator:
            case Operator.CONTAINED:
                raise ValueError("isC is no relation")
            case Operator.START | Operator.END:
                instance, atoms = _ALONE, list(_BELOW_AND_ABOVE)
                columns = [own.first > own.floor, own.after < own.ceiling]
            case Operator.PARALLEL:
                is_candidate = np.zeros(len(self.traces.label), dtype=bool)
                is_candidate[candidates] = True
                itself = is_candidate[rows]
                edges = arrangements.parallel_edges(own, theirs)
                instance = PARALLEL.instance + (" reflexive." if reflexive else "")
                atoms = [ITSELF, *PARALLEL.candidates]
                columns = [itself, *arrangements.inhabited_in_parallel(*edges, itself)]
            case (
                Operator.DIRECTLY_FOLLOWED
                | Operator.DIRECTLY_PRECEDED
                | Operator.EVENTUALLY_FOLLOWED
                | Operator.EVENTUALLY_PRECEDED
            ):
                horizon = None if operator is operator.eventual else self.horizon(past, rows)
                instance, atoms = FOLLOWING.instance, FOLLOWING.candidates
                columns = arrangements.inhabited(arrangements.following_edges(own, theirs, horizon))
            case _:
                assert_never(operator)
        arguments = 'T,0,"b"' if operator.is_binary else "T,0"
        shown = f'target("b"). #show T : {PREDICATES[operator.forwards]}({arguments}).'
        rules = "\n".join([encoding("levels"), instance, shown])
        return self._answers.of_atoms(rules, atoms, *columns)

    @cached_property
    def _by_label(self) -> dict[str, Ints]:
        activities, label = self.traces.activities, self.traces.label
        order = np.argsort(label.astype(np.min_scalar_type(len(activities))), kind="stable")
        ends = np.bincount(label, minlength=len(activities)).cumsum()
        return dict(zip(activities, np.split(order, ends), strict=False))


class Repeated(Relations):
    """Traces among which many are equal. Labels are looked up in the distinct ones."""

    def __init__(self, distinct: Relations, which: Ints) -> None:
        super().__init__(distinct.traces.take(which), distinct._answers)
        self._distinct, self._rows = distinct, rows_of(distinct.traces.offsets, which)[0]

    def holding(self, operator: Operator, target: str | None, reflexive: bool, rows: Ints) -> Bools:
        return self._distinct.holding(operator, target, reflexive, self._rows[rows])

    def horizon(self, past: bool, rows: SomeRows) -> Ints:
        return self._distinct.horizon(past, self._rows[rows])
