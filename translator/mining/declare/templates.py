"""Each template of Declare as a query. On a sequence, the two agree."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from ...errors import QueryError
from ...language.conditions import Test, only
from ...language.operators import Operator
from ...language.tree import Leaf, Member, Query, Selector, This, all_of, any_of
from ...language.values import Window, literal
from .data_conditions import Clause, both, either

EF, DF = Operator.EVENTUALLY_FOLLOWED, Operator.DIRECTLY_FOLLOWED
EP, DP = Operator.EVENTUALLY_PRECEDED, Operator.DIRECTLY_PRECEDED

_TICK = Decimal("1e-9")  # seconds; no log has finer times


@dataclass(frozen=True)
class Constraint:
    """What stands in a template's brackets and behind them."""

    label: str
    other: str
    """The target's label, if there is one."""
    count: int
    condition: Query | None
    clauses: Sequence[Clause]
    window: Window | None

    @property
    def activation(self) -> Member:
        return _selector(self.label, self.condition)

    @property
    def is_simple(self) -> bool:
        """Whether a selector and qualifiers can say what a target is."""
        return len(self.clauses) == 1 and self.clauses[0].own is None

    @property
    def target(self) -> Member:
        return _selector(self.other, self.clauses[0].partner)

    @property
    def is_unqualified(self) -> bool:
        return self.is_simple and not self.clauses[0].pairings and self.window is None

    @property
    def allows_no_gap(self) -> bool:
        return self.window is None or self.window.least is None

    def reaching(self, left: Member, operator: Operator, clause: Clause) -> Leaf:
        windows = [self.window] if self.window and operator is not Operator.PARALLEL else []
        right = _selector(self.other, clause.partner)
        return Leaf(left, operator, right, None, (*windows, *clause.pairings))

    def timed(self, label: str) -> Selector:
        """Where there is no target, time counts from the beginning of the case."""
        if self.window is None:
            return Selector(label, self.condition)
        first = This().is_start()
        later = Leaf(This(), EP, Selector(None, first), None, (self.window,))
        return Selector(label, both(self.condition, first | later if self.allows_no_gap else later))

    def swapped(self) -> Constraint:
        """For the precedence templates, whose activation is the second activity."""
        return replace(self, label=self.other, other=self.label)

    def turned(self) -> Constraint:
        """For the second half of a mutual template. Each condition stays with its activity."""
        targets = [each.partner for each in self.clauses if each.partner is not None]
        condition = either(*targets) if len(targets) == len(self.clauses) else None
        clauses = [
            Clause(partner if self.clauses[1:] else None, both(self.condition, own), pairings)
            for own, partner, pairings in self.clauses
        ]
        return replace(self.swapped(), condition=condition, clauses=clauses)


def _selector(label: str, condition: Query | None) -> Member:
    return label if condition is None else Selector(label, condition)


def _occurs(member: Member, operator: Operator = Operator.CONTAINED) -> Leaf:
    bare = isinstance(member, Selector) and member.condition is None
    return Leaf(str(member.label) if bare else member, operator)  # type: ignore[union-attr]


def _related(c: Constraint, operators: Sequence[Operator], wanted: bool = True) -> Query:
    """Each activation has a target in one of these relations; or, if that is not wanted, none."""
    if c.is_simple and len(operators) == 1:
        leaf = c.reaching(c.activation, operators[0], c.clauses[0])
        return leaf if wanted else leaf.exactly(0)
    tests = []
    for clause in c.clauses:
        test = either(*(c.reaching(This(), operator, clause) for operator in operators))
        tests.append(test if clause.own is None else clause.own & test)
    breaking = Selector(c.label, both(c.condition, ~either(*tests) if wanted else either(*tests)))
    return _occurs(c.activation).implies(_occurs(breaking).exactly(0))


def _responded(c: Constraint, wanted: bool = True) -> Query:
    if c.is_unqualified:
        there = _occurs(c.target)
        return _occurs(c.activation).implies(there if wanted else there.exactly(0))
    return _related(c, [EF, EP, Operator.PARALLEL] if c.allows_no_gap else [EF, EP], wanted)


def _coexisting(c: Constraint) -> Query:
    if c.is_unqualified:
        pair = (c.activation, c.target)
        return any_of(*pair).is_contained().implies(all_of(*pair).is_contained())
    return _responded(c) & _responded(c.turned())


def _alternating(c: Constraint, operator: Operator) -> Query:
    """Each activation has a target before the next activation.

    Among activations and targets alone, a target comes next. So the scope must first shed the
    instances that are no target of the activation in front of them.
    """
    activation, (clause, *_), back = c.activation, c.clauses, DP if operator is DF else DF
    if c.is_simple and not clause.pairings:
        if not c.window or not c.window.least:
            return only([activation, c.target], c.reaching(activation, operator, clause))
        reached = Leaf(This(), EP if operator is DF else EF, activation)
        too_soon = reached.within(f"{c.window.least.value - _TICK:f}s")
        late = Clause(partner=both(clause.partner, ~too_soon))
        leaf = c.reaching(activation, operator, late)
        return only([activation, _selector(c.other, late.partner)], leaf)
    differs = [pairing.same for pairing in clause.pairings] == [False]
    if not (c.is_simple and differs and c.allows_no_gap and c.label != c.other):
        raise QueryError(
            "no query says this: an alternating template takes tests on the target, a time, and "
            "one `different` with no least time, but no `same` and no other test between the two"
        )
    # The first target that differs from the activation is the first change of value.
    has_value = Test(clause.pairings[0].name, "LIKE", (literal("*"),))
    changes = Selector(c.other, Leaf(This(), back, Selector(None), None, clause.pairings))
    leaf = c.reaching(c.label, operator, Clause(pairings=clause.pairings))
    outer = [activation, Selector(c.other, both(clause.partner, has_value))]
    return only(outer, only([c.label, changes], leaf))


def _choice(c: Constraint, exclusive: bool) -> Query:
    one, other = _occurs(c.timed(c.label)), _occurs(c.timed(c.other))
    return (one | other) & ~(one & other) if exclusive else one | other


def _absence(c: Constraint) -> Query:
    there = _occurs(c.timed(c.label))
    return there.exactly(0) if c.count == 1 else there.fewer_than(c.count)


Template = Callable[[Constraint], Query]

COUNTED: dict[str, Template] = {
    "Existence": lambda c: _occurs(c.timed(c.label)).at_least(c.count),
    "At Least": lambda c: _occurs(c.timed(c.label)).at_least(c.count),
    "At Most": lambda c: _occurs(c.timed(c.label)).at_most(c.count),
    "Absence": _absence,
    "Exactly": lambda c: _occurs(c.timed(c.label)).exactly(c.count),
}
UNARY: dict[str, Template] = {
    **COUNTED,
    "Init": lambda c: _occurs(c.timed(c.label), Operator.START),
    "End": lambda c: _occurs(c.timed(c.label), Operator.END),
}
WITHOUT_TARGET: dict[str, Template] = {
    **UNARY,
    "Choice": partial(_choice, exclusive=False),
    "Exclusive Choice": partial(_choice, exclusive=True),
}
TEMPLATES: dict[str, Template] = {
    **WITHOUT_TARGET,
    "Responded Existence": _responded,
    "Co-Existence": _coexisting,
    "Response": lambda c: _related(c, [EF]),
    "Precedence": lambda c: _related(c.swapped(), [EP]),
    "Succession": lambda c: _related(c, [EF]) & _related(c.turned(), [EP]),
    "Alternate Response": lambda c: _alternating(c, DF),
    "Alternate Precedence": lambda c: _alternating(c.swapped(), DP),
    "Alternate Succession": lambda c: _alternating(c, DF) & _alternating(c.turned(), DP),
    "Chain Response": lambda c: _related(c, [DF]),
    "Chain Precedence": lambda c: _related(c.swapped(), [DP]),
    "Chain Succession": lambda c: _related(c, [DF]) & _related(c.turned(), [DP]),
    "Not Responded Existence": lambda c: _responded(c, wanted=False),
    "Not Co-Existence": lambda c: _responded(c, wanted=False),
    "Not Response": lambda c: _related(c, [EF], wanted=False),
    "Not Precedence": lambda c: _related(c.swapped(), [EP], wanted=False),
    "Not Succession": lambda c: _related(c, [EF], wanted=False),
    "Not Chain Response": lambda c: _related(c, [DF], wanted=False),
    "Not Chain Precedence": lambda c: _related(c.swapped(), [DP], wanted=False),
    "Not Chain Succession": lambda c: _related(c, [DF], wanted=False),
}
SYNONYMS = {
    "Participation": "Existence",
    "At Least One": "At Least",
    "At Most One": "At Most",
    "Exactly One": "Exactly",
}
"""MINERful's names for a count of 1."""
