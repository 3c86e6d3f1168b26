"""A leaf with every label on its left at once: one pass over the instances, counted by cell.

For `?x isDF 'B'`, an instance's end and its horizon cut the `B`s of its trace into three stretches.
The rules cannot tell two `B`s of one stretch apart, so there are eight pictures in all, whatever
the label. clingo answers for each of them once.
"""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..compiler.encodings import encoding
from ..compiler.rules import PREDICATES
from ..engine.instances import Instances
from ..engine.leaves import enough
from ..language.operators import Operator
from ..language.tree import Leaf, Selector
from ..traces.grouping import Bools, Ints, offsets_of, rows_of
from .situations import Situations

_FOLLOWS = (Operator.DIRECTLY_FOLLOWED, Operator.EVENTUALLY_FOLLOWED)
_PICTURE = """target(b).
level(T,0..2)  :- trace(T).
span(T,0,0,0)  :- trace(T).
horizon(T,0,1) :- trace(T)."""
_STRETCHES = [f"label({{0}},{n + 1},b). span({{0}},{n + 1},{n},{n})." for n in range(3)]


class Counts(NamedTuple):
    """For some cells, the instances that a leaf's left side selects, and those that satisfy it."""

    total: Ints
    satisfying: Ints

    def verdicts(self, seen: Instances, leaf: Leaf) -> Bools:
        return enough(seen, leaf, *self)


class Sweeper:
    def __init__(self, situations: Situations, seen: Instances) -> None:
        self._size, self._seen = len(situations.code), seen
        self._cell = situations.cell[seen.data.outside(np.arange(len(seen.traces.label)))]
        self._total = np.bincount(self._cell, minlength=self._size)
        self._lines: dict[Operator, tuple[Ints, list[Ints]]] = {}

    def counts(self, seen: Instances, leaf: Leaf, traces: Ints, cells: Ints) -> Counts:
        """For the cells of some traces, with each cell's label on the leaf's left."""
        rows, total = rows_of(seen.traces.offsets, traces)[0], self._total
        if isinstance(leaf.left, Selector) and leaf.left.condition is not None:
            rows = rows[seen.passing(leaf.left.condition, rows)]
            total = np.bincount(self._cell[rows], minlength=self._size)
        if (
            leaf.operator.forwards in _FOLLOWS
            and isinstance(leaf.right, str)
            and not leaf.qualifiers
        ):
            holding = self._followed(leaf.operator, seen.selected(leaf.right), rows)
        else:
            holding = seen.satisfying(leaf, rows)
        satisfying = np.bincount(self._cell[rows[holding]], minlength=self._size)
        return Counts(total[cells], satisfying[cells])

    def _followed(self, operator: Operator, partners: Ints, rows: Ints) -> Bools:
        if operator not in self._lines:
            self._lines[operator] = self._line(operator)
        start, bounds = self._lines[operator]
        below = np.bincount(start[partners] + 1, minlength=len(start) + 1).cumsum()
        edges = [below[bound[rows]] for bound in bounds]
        inhabited = (upper > lower for lower, upper in pairwise(edges))
        return self._seen.answers.of_atoms(_rules(operator.forwards), _STRETCHES, *inhabited)

    def _line(self, operator: Operator) -> tuple[Ints, list[Ints]]:
        """On levels numbered through all traces: each instance's start, and where its stretches
        begin and end. For the past, the levels of a trace count from its top."""
        traces = self._seen.traces
        floor, depth = offsets_of(traces.depth)[traces.owner], traces.depth[traces.owner]
        first, last, horizon = traces.first, traces.last, depth - 1
        if operator.is_past:
            first, last = depth - 1 - last, depth - 1 - first
        if operator.forwards is Operator.DIRECTLY_FOLLOWED:
            horizon = self._seen.relations.horizon(operator.is_past, np.arange(len(first)))
        return floor + first, [floor, floor + last + 1, floor + horizon + 1, floor + depth]


@cache
def _rules(operator: Operator) -> str:
    """The instance is number 0. It ends on level 0, and its horizon is level 1."""
    return f"{encoding('levels')}\n{_PICTURE}\n#show T : {PREDICATES[operator]}(T,0,b)."
