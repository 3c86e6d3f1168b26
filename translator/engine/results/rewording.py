"""A query under another ordinary reading, written as a query of the language.

What a note offers is thus the very query that was asked to find it.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from enum import Enum
from itertools import product
from typing import NamedTuple

from ...errors import QueryError
from ...language.conditions import Case, Scope, Test
from ...language.operators import Cardinality, Operator
from ...language.rewriting import with_children
from ...language.semantics import Meaning
from ...language.tree import (
    And,
    Implies,
    LabelSet,
    Leaf,
    Member,
    Not,
    Or,
    Query,
    Selector,
    Side,
    This,
    members,
)
from ...language.values import Literal, Name, Pairing, Qualifier, Window, literal, literal_of

_MOST_WAYS = 27  # each pairing with missing values triples them


class Whom(Enum):
    """What a condition speaks of, if not the instances of one label."""

    ANY_INSTANCE, CASE = range(2)


Tested = str | Whom


class Rewording:
    """Walks a query, conditions included. A subclass says what changes, and notes it in `about`."""

    def __init__(self, activities: Collection[str], meaning: Meaning) -> None:
        self.activities, self.meaning = activities, meaning
        self.about: dict[str, None] = {}

    def test(self, test: Test, tested: Tested) -> Query:
        return test

    def relation(self, test: Leaf, tested: Tested) -> Query:
        """For a binary operator as a test of one instance. The same object, if nothing changes."""
        return test

    def of(self, node: Query, tested: Tested = Whom.ANY_INSTANCE) -> Query:
        if isinstance(node, Test):
            return self.test(node, tested)
        if isinstance(node, Case):
            return Case(self.of(node.condition, Whom.CASE))
        if isinstance(node, Scope):
            node = replace(node, selectors=tuple(map(self._member, node.selectors)))
        if not isinstance(node, Leaf):
            return with_children(node, [self.of(child, tested) for child in node.children])
        leaf = self._with_sides(node)
        if not leaf.qualifiers:
            return leaf
        return self.relation(leaf, tested) if leaf.is_condition else self._counted(leaf)

    def of_gaps(self, node: Query) -> list[Query]:
        """For a leaf whose gaps are listed, perhaps in scopes: leaves that give them together."""
        if isinstance(node, Scope):
            node = replace(node, selectors=tuple(map(self._member, node.selectors)))
            return [replace(node, operand=each) for each in self.of_gaps(node.operand)]
        assert isinstance(node, Leaf)
        leaf = self._with_sides(node)
        if not (tests := self._tests(leaf)):
            return [leaf]
        return [each for member, test in tests for each in self.pairs(leaf, member, test)]

    def pairs(self, leaf: Leaf, member: Member, test: Query) -> Iterator[Leaf]:
        """The leaves that pair a member of the left side, if `test` stands for the operator."""
        yield replace(leaf, left=_where(member, test))

    def _with_sides(self, leaf: Leaf) -> Leaf:
        right = None if leaf.right is None else self._side(leaf.right)
        return replace(leaf, left=self._side(leaf.left), right=right)

    def _side(self, side: Side) -> Side:
        if isinstance(side, LabelSet):
            return replace(side, labels=tuple(map(self._member, side.labels)))
        return self._member(side)

    def _member(self, member: Member) -> Member:
        if isinstance(member, str) or member.condition is None:
            return member
        return replace(member, condition=self.of(member.condition, _tested(member)))

    def _tests(self, leaf: Leaf) -> list[tuple[Member, Query]]:
        """What an instance of each member on the left has to pass; nothing if none changes."""
        test = replace(leaf, left=This(), cardinality=None)
        left = members(leaf.left, self.activities)
        tests = [(member, self.relation(test, _tested(member))) for member in left]
        return tests if any(each is not test for _, each in tests) else []

    def _counted(self, leaf: Leaf) -> Query:
        """`'A' isEF 'B' >= 2` is `'A'[isEF 'B'] isC >= 2`, where any test can stand."""
        counted: list[Query] = []
        for member, test in self._tests(leaf):
            if leaf.cardinality:
                count = None if leaf.cardinality == Cardinality(">=", 1) else leaf.cardinality
                counted.append(Leaf(_where(member, test), Operator.CONTAINED, None, count))
                continue
            every = _contained(_where(member, ~test)).exactly(0)
            counted.append(every if self.meaning.vacuous else every & _contained(member))
        return _joined(_asks_all(leaf.left), counted) if counted else leaf


class WholeDays(Rewording):
    """`complete <= 2024-01-31` as `date(complete) <= 2024-01-31`."""

    def test(self, test: Test, tested: Tested) -> Query:
        days = tuple(each for each in test.literals if each.day)
        # Before a day is before its midnight, so `<` and `>=` mean the same either way.
        if not days or test.name.part or test.comparison in ("<", ">="):
            return test
        self.about |= dict.fromkeys(map(str, days))
        by_day = Test(test.name.in_part("date"), test.comparison, days)
        rest = tuple(each for each in test.literals if not each.day)
        return by_day | replace(test, literals=rest) if rest else by_day


class NearestPartner(Rewording):
    """`isEF 'B' AFTER 3h` as `isEF 'B' AND NOT(isEF 'B' WITHIN 3h)`."""

    def __init__(self, activities: Collection[str], meaning: Meaning, per_second: int) -> None:
        super().__init__(activities, meaning)
        self._per_second = per_second

    def relation(self, test: Leaf, tested: Tested) -> Query:
        far = [each for each in test.windows if each.least and (each.least.value or not each.most)]
        if not far:
            return test
        self.about |= dict.fromkeys(map(str, far))
        kept = tuple(each for each in test.qualifiers if isinstance(each, Pairing) or each.most)
        some = _any_of(members(test.right, self.activities), test.right)
        nearer = (
            replace(test, right=some, qualifiers=(self._short_of(each), *test.pairings))
            for each in far
        )
        return And((replace(test, qualifiers=kept), *map(Not, nearer)))

    def _short_of(self, window: Window) -> Window:
        """The gaps that are too short. A range has its least, so they end a tick before it."""
        assert window.least
        if not window.most:
            return Window(None, window.least)
        amount = Decimal(math.ceil(window.least.value * self._per_second) - 1) / self._per_second
        return Window(None, _length(amount, window.least))


def _length(amount: Decimal, like: Literal) -> Literal:
    if like.kind != "duration":
        return literal_of(f"{amount:f}")
    minutes, seconds = divmod(amount, 60)
    hours, minutes = divmod(minutes, 60)
    parts = zip((*divmod(hours, 24), minutes, seconds), "dhms", strict=True)
    return literal_of("".join(f"{n:f}{unit}" for n, unit in parts if n) or "0s")


class Coverage(NamedTuple):
    """Who has a value of an attribute, and who has none: labels, or `Whom.CASE`."""

    having: frozenset[Tested]
    lacking: frozenset[Tested]


class Lenient(Rewording):
    """`Age > 35` as `Age > 35 OR NOT(Age LIKE '*')`, and pairings likewise."""

    def __init__(
        self,
        activities: Collection[str],
        meaning: Meaning,
        coverage: Mapping[tuple[Name, bool], Coverage],
    ) -> None:
        super().__init__(activities, meaning)
        self._coverage = coverage

    def test(self, test: Test, tested: Tested) -> Query:
        asks_for_one = test.comparison == "LIKE" and test.literals[0].value == "*"
        lacks = None if asks_for_one else self._lacks(test.name, tested)
        return test if lacks is None else test | lacks

    def relation(self, test: Leaf, tested: Tested) -> Query:
        if not (right := members(test.right, self.activities)):
            return test
        groups = [(each,) for each in right] if _asks_all(test.right) else [right]
        ways = [list(self._ways(test, tested, group)) for group in groups]
        if not any(each[1:] for each in ways):
            return test
        if max(map(len, ways)) > _MOST_WAYS:
            raise QueryError("too many pairings meet missing values")
        either = ([_joined(True, [*own, leaf]) for own, leaf in each] for each in ways)
        return _joined(True, [_joined(False, each) for each in either])

    def pairs(self, leaf: Leaf, member: Member, test: Query) -> Iterator[Leaf]:
        for own, way in self._ways(leaf, _tested(member), members(leaf.right, self.activities)):
            yield replace(way, left=_where(member, _joined(True, [test, *own])))

    def _ways(
        self, leaf: Leaf, tested: Tested, partners: Sequence[Member]
    ) -> Iterator[tuple[list[Query], Leaf]]:
        """Each pairing holds, or the instance has no value, or the partner has none. For each such
        way: the tests on the instance itself, and the leaf with what is left."""
        for choice in product(("holds", "own", "theirs"), repeat=len(leaf.pairings)):
            own: list[Query | None] = []
            others = list(partners)
            qualifiers: list[Qualifier] = [*leaf.windows]
            for pairing, way in zip(leaf.pairings, choice, strict=True):
                if way == "holds":
                    qualifiers.append(pairing)
                elif way == "own":
                    own.append(self._lacks(pairing.name, tested))
                else:
                    tests = ((each, self._lacks(pairing.name, _tested(each))) for each in others)
                    others = [_where(each, lacks) for each, lacks in tests if lacks is not None]
            tests_of_own = [each for each in own if each is not None]
            if others and len(tests_of_own) == len(own):
                right = _any_of(others, leaf.right)
                yield tests_of_own, replace(leaf, right=right, qualifiers=tuple(qualifiers))

    def _lacks(self, name: Name, tested: Tested) -> Query | None:
        """The test for a value that is missing although others of its label have one."""
        found = self._coverage.get((name.whole, tested is Whom.CASE))
        patchy = found.having & found.lacking if found else frozenset()
        if not found or not (patchy if tested is Whom.ANY_INSTANCE else tested in patchy):
            return None
        self.about[str(name.whole)] = None
        lacks = ~Test(name.whole, "LIKE", (literal("*"),))
        if tested is not Whom.ANY_INSTANCE or patchy == found.lacking:
            return lacks
        labels = tuple(map(literal, sorted(map(str, patchy))))
        return lacks & Test(Name("activity"), "IN", labels)


def universals(
    query: Query, negated: bool = False
) -> Iterator[tuple[Leaf, bool, tuple[Scope, ...]]]:
    """Each leaf about every instance, whether it is under NOT, and its scopes, innermost first."""
    pending: list[tuple[Query, bool, tuple[Scope, ...]]] = [(query, negated, ())]
    while pending:
        node, negated, scopes = pending.pop()
        if isinstance(node, Leaf) and node.is_universal:
            yield node, negated, scopes
        scopes = (node, *scopes) if isinstance(node, Scope) else scopes
        pending += reversed([(*each, scopes) for each in _below(node, negated)])


def insisting(query: Query, activities: Collection[str], negated: bool = False) -> Query:
    """The query in which each leaf about every instance also asks for one. Under NOT, a case with
    none of the leaf's labels breaks no rule, so there the leaf stays true of it.

    >>> from poql import parse
    >>> print(insisting(parse("ANY{'A', 'B'} isEF 'C' OR NOT('D' isEF 'C')"), "ABCD"))
    ('A' isEF 'C' AND 'A' isC) OR ('B' isEF 'C' AND 'B' isC) OR NOT('D' isEF 'C')
    """
    if not isinstance(query, Leaf):
        below = _below(query, negated)
        return with_children(query, [insisting(each, activities, under) for each, under in below])
    left = members(query.left, activities)
    if not query.is_universal or len(left) < (2 if negated else 1):
        return query
    if _asks_all(query.left):
        strict = query & _contained(query.left)
    else:
        strict = _joined(False, [replace(query, left=each) & _contained(each) for each in left])
    return strict | _contained(LabelSet("ALL", left)).exactly(0) if negated else strict


def _below(node: Query, negated: bool) -> list[tuple[Query, bool]]:
    """A premise is no rule that a case could break, so no NOT around it excuses what it lacks."""
    if isinstance(node, Implies):
        return [(node.premise, False), (node.conclusion, negated)]
    return [(child, negated != isinstance(node, Not)) for child in node.children]


def _tested(member: Member) -> Tested:
    label = member if isinstance(member, str) else member.label
    return Whom.ANY_INSTANCE if label is None else str(label)


def _where(member: Member, condition: Query) -> Selector:
    return (Selector(member) if isinstance(member, str) else member).where(condition)


def _contained(side: Side) -> Leaf:
    return Leaf(side, Operator.CONTAINED)


def _asks_all(side: Side | None) -> bool:
    return isinstance(side, LabelSet) and side.quantifier == "ALL"


def _any_of(some: Sequence[Member], side: Side | None) -> Side:
    """Some members as a side, written as `side` is if that says the same."""
    are_labels = all(isinstance(each, str) for each in some)
    if isinstance(side, LabelSet) and side.complement and are_labels:
        return replace(side, quantifier="ANY")
    return some[0] if len(some) == 1 else LabelSet("ANY", tuple(some))


def _joined(by_and: bool, parts: Sequence[Query]) -> Query:
    return parts[0] if len(parts) == 1 else (And if by_and else Or)(tuple(parts))
