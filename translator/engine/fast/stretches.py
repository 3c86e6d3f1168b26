"""The four operators of following and preceding, for work that asks about each label only once.

The engine derives a label's relations for all instances and keeps them, which pays off over many
queries. Here nothing is kept. For `isDF 'B'`, an instance's end and its horizon cut the `B`s of
its trace into three stretches. The rules cannot tell two `B`s of one stretch apart, so there are
eight arrangements in all, whatever the label, and clingo answers for each of them once.

    the trace, from the A on the left    B  A | C‖B | D  B
    what clingo sees                     B  A |   B |    B
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

import numpy as np

from ...compiler.encodings import encoding
from ...compiler.rules import PREDICATES
from ...language.conditions import Scope
from ...language.operators import Operator
from ...language.tree import Leaf, Member
from ...traces.grouping import Bools, Ints, offsets_of
from .instances import Instances

_FOLLOWS = (Operator.DIRECTLY_FOLLOWED, Operator.EVENTUALLY_FOLLOWED)
_ARRANGEMENT = """target(b).
level(T,0..2)  :- trace(T).
span(T,0,0,0)  :- trace(T).
horizon(T,0,1) :- trace(T)."""
_STRETCHES = [f"label({{0}},{n + 1},b). span({{0}},{n + 1},{n},{n})." for n in range(3)]


@dataclass(eq=False)
class Stretched(Instances):
    _lines: dict[Operator, tuple[Ints, list[Ints]]] = field(default_factory=dict)

    @staticmethod
    def of(scoped: Instances) -> Stretched:
        return Stretched(scoped.relations, scoped.answers, scoped.semantics, scoped.data)

    def inside(self, scope: Scope) -> Stretched:
        return Stretched.of(super().inside(scope))

    def related(self, leaf: Leaf, right: Member | None, rows: Ints) -> Bools:
        if right is None or leaf.qualifiers or leaf.built_in.forwards not in _FOLLOWS:
            return super().related(leaf, right, rows)
        if leaf.built_in not in self._lines:
            self._lines[leaf.built_in] = self._line(leaf.built_in)
        start, bounds = self._lines[leaf.built_in]
        below = np.bincount(start[self.selected(right)] + 1, minlength=len(start) + 1)
        below = below.cumsum(dtype=np.int32)
        many = 2 * len(rows) > len(start)  # then it is quicker to pick them out afterwards
        edges = [below.take(bound if many else bound.take(rows)) for bound in bounds]
        inhabited = (upper > lower for lower, upper in pairwise(edges))
        holding = self.answers.of_atoms(_rules(leaf.built_in.forwards), _STRETCHES, *inhabited)
        return holding.take(rows) if many else holding

    def _line(self, operator: Operator) -> tuple[Ints, list[Ints]]:
        """On levels numbered through all traces: each instance's start, and where its stretches
        begin and end. For the past, the levels of a trace count from its top."""
        traces = self.traces
        floor, depth = offsets_of(traces.depth)[traces.owner], traces.depth[traces.owner]
        (first, last), horizon = traces.levels(past=operator.is_past), depth - 1
        if operator.forwards is Operator.DIRECTLY_FOLLOWED:
            horizon = self.relations.horizon(operator.is_past, np.arange(len(first)))
        return floor + first, [floor, floor + last + 1, floor + horizon + 1, floor + depth]


@cache
def _rules(operator: Operator) -> str:
    """The instance is number 0. It ends on level 0, and its horizon is level 1."""
    return f"{encoding('levels')}\n{_ARRANGEMENT}\n#show T : {PREDICATES[operator]}(T,0,b)."
