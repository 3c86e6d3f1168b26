"""The automaton's labels: each is an activity together with the tests that an instance passes.

Every instance of every trace has exactly one such label, so a selector is a set of them, and so is
a scope. An activity is split only as far as it takes to tell which selectors pick an instance.

>>> from poql import parse
>>> print(*Colouring([parse("'A'[isS AND NOT isE] isDF 'B'")], ["A", "B"]).legend(), sep="\\n")
"A/1" is 'A' with isS, isE
"A/2" is 'A' with isS, NOT(isE)
"A/3" is 'A' with NOT(isS)
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count
from typing import NamedTuple, assert_never

from ...compiler.facts import graph_facts
from ...compiler.selectors import is_about_the_label, key, like_facts, selector_rules
from ...compiler.terms import string
from ...engine.solving.solver import numbers
from ...errors import PoqlError
from ...language.conditions import Scope, Test, anything
from ...language.needs import with_subjects
from ...language.operators import Operator
from ...language.tree import And, Leaf, Member, Not, Or, Query, Selector, members, printed
from ...language.values import Name
from ..ways import Way, ways

MAX_COLOURS = 256

Labels = frozenset[str]
Scopes = tuple[Scope, ...]
"""The scopes around a node, from the outside in. What they hold is left out; see `scoped`."""

SEES_ITS_SCOPE = {
    Operator.CONTAINED: False,
    Operator.START: True,
    Operator.END: True,
    Operator.DIRECTLY_FOLLOWED: True,
    Operator.EVENTUALLY_FOLLOWED: False,
    Operator.PARALLEL: False,
    Operator.DIRECTLY_PRECEDED: True,
    Operator.EVENTUALLY_PRECEDED: False,
}
"""The operators that the prover covers, and whether each looks at instances beyond its sides."""

_ANYTHING = anything().is_contained()


class Trait(NamedTuple):
    """What an instance may pass: a test of its values, or an operator as a test in some scopes."""

    test: Test | Leaf
    scopes: Scopes = ()


class _Colour(NamedTuple):
    activity: str
    passes: dict[Trait, bool]


def scoped(query: Query, scopes: Scopes = ()) -> Iterator[tuple[Query, Scopes]]:
    """Every node in reading order, with the scopes that it stands in."""
    pending = [(query, scopes)]
    while pending:
        node, around = pending.pop()
        yield node, around
        if isinstance(node, Scope):
            around = (*around, Scope(node.keeps, node.selectors, _ANYTHING))
        pending.extend((child, around) for child in reversed(node.children))


def tests_by_name(queries: Sequence[Query], of_case: bool) -> dict[Name, list[Test]]:
    """The tests of the values of instances, or of the case. A label is no such value."""
    found: dict[Name, dict[Test, None]] = {}
    for node, in_case in (each for query in queries for each in with_subjects(query)):
        if isinstance(node, Test) and in_case == of_case and (of_case or not _is_of_label(node)):
            found.setdefault(node.name, {})[node] = None
    return {name: list(tests) for name, tests in found.items()}


class Colouring:
    def __init__(self, queries: Sequence[Query], activities: Sequence[str]) -> None:
        self._activities, self._tests = activities, tests_by_name(queries, of_case=False)
        self._fitting: dict[Test, Labels] = {}
        self._picked: dict[tuple[Member, Scopes], Labels] = {}
        asked = dict.fromkeys(each for query in queries for each in self._asked(query, ()))
        self._telling = [(m, scopes) for m, scopes in asked if scopes or not isinstance(m, str)]

        slash = next(s for n in count(1) if not any((s := "/" * n) in a for a in activities))
        self._colours: dict[str, _Colour] = {}
        self._of: dict[str, list[str]] = {}
        for activity in activities:
            split = self._split(activity)
            numbered = [f"{activity}{slash}{n}" for n in range(1, len(split) + 1)]
            self._of[activity] = numbered if split[1:] else [activity]
            self._colours.update(zip(self._of[activity], split, strict=True))

    @property
    def labels(self) -> list[str]:
        return list(self._colours)

    def activity(self, label: str) -> str:
        return self._colours[label].activity

    def picked(self, member: Member, scopes: Scopes = ()) -> Labels:
        """The labels of the instances that a selector picks in some scopes."""
        if (member, scopes) not in self._picked:
            labels = self._of[member] if isinstance(member, str) else self._colours
            found = {each: self._picks(member, scopes, self._colours[each]) for each in labels}
            assert not any(isinstance(each, Trait) for each in found.values())
            self._picked[member, scopes] = frozenset(each for each in found if found[each])
        return self._picked[member, scopes]

    def promises(self) -> Iterator[tuple[Leaf, Scopes, bool, Labels]]:
        """Each operator that is a test, with the labels that say it holds; and that it does not."""
        saying: dict[tuple[Trait, bool], set[str]] = {}
        for label, colour in self._colours.items():
            for said in colour.passes.items():
                saying.setdefault(said, set()).add(label)
        for ((test, scopes), passes), labels in saying.items():
            if isinstance(test, Leaf):
                yield test, scopes, passes, frozenset(labels)

    def legend(self) -> Iterator[str]:
        def said(trait: Trait, passes: bool) -> str:
            where = "".join(f" in {scope.heading}" for scope in reversed(trait.scopes))
            return f"{trait.test if passes else ~trait.test}{where}"

        for label, (activity, passes) in self._colours.items():
            if passes:
                tests = ", ".join(said(*each) for each in passes.items())
                yield f"{string(label)} is {printed(activity)} with {tests}"

    def _asked(self, query: Query, around: Scopes) -> Iterator[tuple[Member, Scopes]]:
        """The selectors whose instances the automaton has to know, each in its scopes."""
        for node, scopes in scoped(query, around):
            if isinstance(node, Leaf):
                sides = [node.right] if node.is_condition else [node.left, node.right]
                yield from ((m, scopes) for side in sides for m in members(side, self._activities))
                if SEES_ITS_SCOPE[node.built_in]:
                    yield anything(), scopes
            for condition in node.conditions:
                yield from self._asked(condition, scopes)

    def _split(self, activity: str) -> list[_Colour]:
        done, pending = [], [_Colour(activity, {})]
        while pending:
            colour = pending.pop()
            answers = (self._picks(member, scopes, colour) for member, scopes in self._telling)
            trait = next((each for each in answers if isinstance(each, Trait)), None)
            if trait is None:
                done.append(colour)
                continue
            both = ({**colour.passes, trait: passes} for passes in (False, True))
            pending += [_Colour(activity, each) for each in both if self._can_be(trait, each)]
            if len(self._colours) - len(self._of) + len(done) + len(pending) > MAX_COLOURS:
                raise PoqlError(f"tests that tell apart more than {MAX_COLOURS} kinds of instance")
        return done

    def _can_be(self, trait: Trait, passes: dict[Trait, bool]) -> bool:
        """Whether one value can pass just these tests. Operators are the automaton's to judge."""
        if not isinstance(trait.test, Test):
            return True
        name = trait.test.name
        said = {test: passes[Trait(test)] for test in self._tests[name] if Trait(test) in passes}
        return any(all((t in way.meets) == said[t] for t in said) for way in self._ways[name])

    @cached_property
    def _ways(self) -> dict[Name, list[Way]]:
        return {name: ways(tests) for name, tests in self._tests.items()}

    # The next three give True or False; or the trait that it hangs on, if the colour lacks that.

    def _picks(self, member: Member, scopes: Scopes, colour: _Colour) -> bool | Trait:
        selector = Selector(member) if isinstance(member, str) else member
        if selector.label not in (None, colour.activity):
            return False
        if (inside := self._is_inside(scopes, colour)) is not True or selector.condition is None:
            return inside
        return self._passes(selector.condition, scopes, colour)

    def _is_inside(self, scopes: Scopes, colour: _Colour) -> bool | Trait:
        if not scopes:
            return True
        outer, scope = scopes[:-1], scopes[-1]
        if (inside := self._is_inside(outer, colour)) is not True:
            return inside
        listed = _first(True, [self._picks(each, outer, colour) for each in scope.selectors])
        return listed if isinstance(listed, Trait) else listed == scope.keeps

    def _passes(self, condition: Query, scopes: Scopes, colour: _Colour) -> bool | Trait:
        assert isinstance(condition, And | Or | Not | Test | Leaf)
        operands = [self._passes(child, scopes, colour) for child in condition.children]
        match condition:
            case And() | Or():
                return _first(isinstance(condition, Or), operands)
            case Not():
                return operands[0] if isinstance(operands[0], Trait) else not operands[0]
            case Test() if _is_of_label(condition):
                return colour.activity in self._fit(condition)
            case Test():
                trait = Trait(condition)
            case Leaf():
                trait = Trait(condition, scopes)
            case _:
                assert_never(condition)
        return colour.passes.get(trait, trait)

    def _fit(self, test: Test) -> Labels:
        """The activities that pass a test of the label, by its ordinary rules."""
        if test not in self._fitting:
            labels, selector = self._activities, anything().where(test)
            program = [graph_facts(0, labels, ()), "instance(0,I) :- label(0,I,_)."]
            program += [*selector_rules(selector), like_facts(selector.is_contained(), labels)]
            shown = f"#show I : picks(0,I,{key(selector)})."
            self._fitting[test] = frozenset(
                labels[n] for n in numbers("\n".join([*program, shown]))
            )
        return self._fitting[test]


def _first(decisive: bool, operands: list[bool | Trait]) -> bool | Trait:
    """OR if True is decisive, and AND if False is."""
    if any(each is decisive for each in operands):
        return decisive
    return next((each for each in operands if isinstance(each, Trait)), not decisive)


def _is_of_label(test: Test) -> bool:
    return is_about_the_label(test, "I")
