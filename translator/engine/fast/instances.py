"""Which instances a selector picks, and which satisfy an operator or pass a condition."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ...errors import QueryError
from ...language.conditions import Scope, Test
from ...language.operators import Operator, OwnOperator
from ...language.own import Predicate
from ...language.semantics import Meaning
from ...language.tree import LabelSet, Leaf, Member, Open, Own, Query, members
from ...traces.grouping import Bools, Ints
from ...traces.spans import Traces
from ..data import Data
from ..own.partnering import own_pairs
from .answers import Answers
from .connectives import connected
from .partners import Neighbourhood
from .relations import Relations


@dataclass(eq=False)
class Instances:
    """Some traces as one query sees them. An instance is known by its row in `traces`."""

    relations: Relations
    answers: Answers
    semantics: Meaning
    data: Data
    _selected: dict[Member, Ints] = field(default_factory=dict)

    @property
    def traces(self) -> Traces:
        return self.relations.traces

    def selected(self, member: Member) -> Ints:
        """The instances of a label or a selector, in ascending order."""
        if isinstance(member, str):
            return self.relations.instances(member)
        if isinstance(member.label, Open):
            raise QueryError(f"{member.label} is an open label; fill it first")
        if (rows := self._selected.get(member)) is None:
            every = member.label is None
            rows = np.arange(len(self.traces.label)) if every else self.selected(str(member.label))
            if member.condition is not None:
                rows = rows[self.passing(member.condition, rows)]
            self._selected[member] = rows
        return rows

    def satisfying(self, leaf: Leaf, rows: Ints) -> Bools:
        """Whether each of these instances satisfies the leaf's operator, before any counting."""
        everyone = np.ones(len(rows), dtype=bool)
        if leaf.operator is Operator.CONTAINED or not len(rows):
            return everyone
        if not isinstance(right := leaf.right, LabelSet):
            return self.related(leaf, right, rows)
        return connected(
            self.answers,
            right.quantifier,
            members(right, self.traces.activities),
            lambda member, active: self.related(leaf, member, rows),
            everyone,
        )

    def related(self, leaf: Leaf, right: Member | None, rows: Ints) -> Bools:
        """The same with one label or selector for the right side."""
        reflexive = self.semantics.reflexive
        if isinstance(leaf.operator, OwnOperator):
            assert right is not None
            pairs = own_pairs(self.answers, self.data, leaf, rows, self.selected(right))
            return np.bincount(pairs.instance[pairs.is_partner], minlength=len(rows)) > 0
        if leaf.qualifiers:
            assert right is not None
            return self.neighbourhood(leaf, rows, self.selected(right)).partnered()
        if isinstance(right, str | None):
            return self.relations.holding(leaf.built_in, right, reflexive, rows)
        return self.relations.among(leaf.built_in, self.selected(right), reflexive, rows)

    def neighbourhood(self, leaf: Leaf, rows: Ints, candidates: Ints) -> Neighbourhood:
        reflexive = self.semantics.reflexive
        return Neighbourhood(
            self.relations, self.answers, self.data, reflexive, leaf, rows, candidates
        )

    def passing(self, condition: Query, rows: Ints, of_case: bool = False) -> Bools:
        """Whether each of these instances passes a condition; or each of these cases."""
        if isinstance(condition, Test):
            return self.data.meets(condition, of_case, rows)
        if isinstance(condition, Own):
            flags = self.data.own.flags[Predicate(condition.name, 1 if of_case else 2)]
            return flags[rows if of_case else self.data.outside(rows)]
        if isinstance(condition, Leaf):
            return self.satisfying(condition, rows)

        def value(part: Query, active: Bools) -> Bools:
            passed = np.zeros(len(rows), dtype=bool)
            passed[active] = self.passing(part, rows[active], of_case)
            return passed

        everyone = np.ones(len(rows), dtype=bool)
        return connected(self.answers, type(condition), condition.children, value, everyone)

    def inside(self, scope: Scope) -> Instances:
        """The same traces, cut down. `data.origin` leads from their rows to the outermost ones.

        This assumes that a scope leaves the order of the instances that it keeps as it is.
        """
        picked = np.zeros(len(self.traces.label), dtype=bool)
        for member in scope.selectors:
            picked[self.selected(member)] = True
        traces, rows = self.traces.induced(np.flatnonzero(picked == scope.keeps))
        relations = Relations(traces, self.answers)
        return Instances(relations, self.answers, self.semantics, self.data.cut(rows))
