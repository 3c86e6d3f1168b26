"""Deciding a leaf on many variants, by solving its rules once for each case they can tell apart.

A leaf has two rules. One reads the relations of a single instance, the other how many instances
there are and how many satisfy the first. Neither cares what the labels are called, so clingo's
answers are kept under neutral labels and serve later leaves too.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..compiler.rules import PREDICATES, count_rules, instance_rule, semantics_facts, set_members
from ..language.semantics import Semantics
from ..language.tree import Cardinality, LabelSet, Leaf, Operator, members
from ..traces.grouping import Bools, Ints, classes
from ..traces.spans import Traces
from . import solver
from .relations import Relations

_MOST_KEPT_BYTES = 16 * 2**20

Row = tuple[int, ...]


class Leaves:
    def __init__(self, traces: Traces) -> None:
        self.traces = traces
        self.relations = Relations(traces)
        self._codes = {label: code for code, label in enumerate(traces.activities)}
        self.forget()

    def __reduce__(self) -> tuple[Any, ...]:
        return Leaves, (self.traces,)  # what is kept can be derived again, and need not travel

    def forget(self) -> None:
        """Drop clingo's answers about leaves. The relations stay."""
        self._answers: dict[str, dict[Row, bool]] = {}
        self._kept_bytes = 0

    def instances(self, label: str) -> Ints:
        code = self._codes.get(label)
        return np.zeros(0, dtype=np.int64) if code is None else self.relations.instances(code)

    def met(self, leaf: Leaf, label: str, semantics: Semantics, active: Bools) -> Bools:
        """The active variants on which the leaf holds with `label` for its left side."""
        rows = self.instances(label)
        rows = rows[active[self.traces.owner[rows]]]
        owner = self.traces.owner[rows]
        satisfying = owner[self._satisfies(leaf, rows, semantics)]
        counts = [np.bincount(each, minlength=len(active))[active] for each in (owner, satisfying)]

        def facts(trace: int, row: Row) -> str:
            return (
                f'trace({trace}). label({trace},1..{row[0]},"a"). satisfies(0,{trace},1..{row[1]}).'
            )

        rules = _count_rules(leaf.cardinality, semantics if leaf.is_universal else None)
        met = np.zeros(len(active), dtype=bool)
        met[active] = self._solve(rules, counts, facts)
        return met

    def _satisfies(self, leaf: Leaf, rows: Ints, semantics: Semantics) -> Bools:
        if not len(rows):
            return np.zeros(0, dtype=bool)
        # Each column says whether one atom about the instance is a fact.
        atoms, columns = ['label({},0,"a").'], [np.ones(len(rows), dtype=bool)]
        if leaf.operator in (Operator.START, Operator.END):
            atoms.append(PREDICATES[leaf.operator] + "({},0).")
            columns.append(self.relations.holding(leaf.operator, None, False)[rows])
        targets = members(leaf.right, self.traces.activities)
        for place, target in enumerate(targets):
            if (code := self._codes.get(target)) is not None:
                holding = self.relations.holding(leaf.operator, code, semantics.reflexive)[rows]
            else:
                holding = np.zeros(len(rows), dtype=bool)
            atoms.append(f'{PREDICATES[leaf.operator]}({{}},0,"{place}").')
            columns.append(holding)

        def facts(trace: int, row: Row) -> str:
            return " ".join(atom.format(trace) for atom, on in zip(atoms, row, strict=True) if on)

        quantifier = leaf.right.quantifier if isinstance(leaf.right, LabelSet) else None
        return self._solve(_instance_rules(leaf.operator, quantifier, len(targets)), columns, facts)

    def _solve(
        self, rules: str, columns: list[NDArray[Any]], facts: Callable[[int, Row], str]
    ) -> Bools:
        """For each row, whether the rules show the trace that `facts` makes of it."""
        found = classes(columns)
        rows = list(
            zip(*(column[found.representatives].tolist() for column in columns), strict=True)
        )
        if self._kept_bytes > _MOST_KEPT_BYTES:
            self.forget()
        # Threads may share this table: entries are only added, and any two would agree.
        answers = self._answers.setdefault(rules, {})
        if new := [row for row in rows if row not in answers]:
            program = [rules, *(facts(trace, row) for trace, row in enumerate(new))]
            shown = set(solver.numbers("\n".join(program)))
            answers.update({row: trace in shown for trace, row in enumerate(new)})
            self._kept_bytes += len(rules) + len(new) * (150 + 8 * len(columns))
        return np.array([answers[row] for row in rows], dtype=bool)[found.of]


@lru_cache(maxsize=256)
def _instance_rules(
    operator: Operator, quantifier: Literal["ANY", "ALL"] | None, targets: int
) -> str:
    labels = tuple(map(str, range(targets)))
    right = LabelSet(quantifier, labels) if quantifier else next(iter(labels), None)
    rules = instance_rule(0, Leaf("a", operator, right)) + "#show T : satisfies(0,T,_)."
    return set_members("right", 0, right) + rules if isinstance(right, LabelSet) else rules


@lru_cache(maxsize=256)
def _count_rules(cardinality: Cardinality | None, universal: Semantics | None) -> str:
    """The operator matters here only in that a binary one, uncounted, speaks of every instance."""
    if universal:
        rules = count_rules(0, Leaf("a", Operator.PARALLEL, "b")) + semantics_facts(universal)
    else:
        rules = count_rules(0, Leaf("a", Operator.CONTAINED, None, cardinality))
    return rules + "#show T : holds(0,T)."
