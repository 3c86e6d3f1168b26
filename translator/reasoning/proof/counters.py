"""Queries as questions to counters: does this one get to k, and does that one miss an instance?

>>> from poql import parse
>>> from poql.reasoning.space import SATISFY
>>> print(Counting(Space([parse("'A' isDF 'B' <= 2")]), SATISFY).program())
activity("A"). activity("B"). activity("other").
reflexive.
<BLANKLINE>
% 1: 'A' isDF 'B' <= 2
part(1,1) :- reaches(1,0), not reaches(1,3).
holds(1,0) :- part(1,1).
<BLANKLINE>
query(0) :- holds(1,0).
trace(0).
goal :- query(0).
sought :- goal.
<BLANKLINE>
% The counters
counter(1,isDF). counts(1,"A"). needs(1,1). member(1,1,"B"). threshold(1,3).
reaches(C,0) :- counter(C,_).
"""

import collections
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from ...compiler.conditions import key, like_facts, selector_rules
from ...compiler.facts import graph_facts
from ...compiler.rules import Node, connective_rules, numbered
from ...compiler.terms import comment, string
from ...engine import solver
from ...language.semantics import named
from ...language.tree import LabelSet, Leaf, Member, Operator, members
from ..space import Goal, Space
from .alphabet import alphabet, counts_of, survives_merging

_MOST_IN_SUMS = 6  # counters of a label; with more, their triples would swamp the state
_OPPOSITES = {"isS": "isE", "isDF": "isDP", "isEF": "isEP"}
_MIRROR = {Operator(a): Operator(b) for pair in _OPPOSITES.items() for a, b in (pair, pair[::-1])}
_IN_THE_MIRROR = "The counters. Time runs the other way here, so each operator is its mirror image"

_Sets = dict[tuple[Operator, frozenset[str]], str]


class Counter(NamedTuple):
    labels: tuple[str, ...]
    operator: Operator = Operator.CONTAINED
    groups: frozenset[frozenset[str]] = frozenset()
    """An instance counts if the operator relates it to some term of each group."""


class Counting:
    """The counters of some queries, and rules that derive `sought` from what they count."""

    def __init__(self, space: Space, goal: Goal, exact: bool = False) -> None:
        self._semantics = named(space.semantics)
        self.alphabet = alphabet(space, exact)
        # isDP takes two marks and a guess, where isDF takes one mark.
        operators = [leaf.operator for leaf in space.leaves]
        past, future = map(
            operators.count, (Operator.DIRECTLY_PRECEDED, Operator.DIRECTLY_FOLLOWED)
        )
        self._mirrored = past > future and not exact
        self._numbers: dict[Counter, int] = {}
        self._thresholds: dict[Counter, set[int]] = {}
        self._picked: dict[Member, tuple[str, ...]] = {}
        self._watched: set[str] = set()
        self._rules = list(self._query_rules(space))
        everything = Counter(tuple(self.alphabet.activities))
        size = [self._reaches(everything, goal.least)] if goal.least else []
        self._rules[-1] += f"\n{goal.rules}\nsought :- {', '.join(['goal', *size])}."

    @property
    def largest(self) -> int:
        return max((k for each in self._thresholds.values() for k in each), default=1)

    def program(self, cap: int = 0) -> str:
        """With a cap, counters count up to it, and are compared to tell about larger counts."""
        facts = [" ".join(f"activity({string(label)})." for label in self.alphabet.activities)]
        facts += [f"optional({string(label)})." for label in self.alphabet.optional]
        facts += [f"lump({string(self.alphabet.lump)})."] if self.alphabet.lump else []
        facts += ["reflexive."] * self._semantics.reflexive
        thresholds = self._with_totals() if cap else self._thresholds
        watched = {*self._watched, *(self._comparisons(thresholds) if cap else ())}
        counters = [comment(_IN_THE_MIRROR if self._mirrored else "The counters")]
        sets = self._sets()
        facts += [f"among({a},{name})." for (_, group), name in sets.items() for a in sorted(group)]
        for counter in dict.fromkeys([*self._numbers, *thresholds]):
            number, ks = self._number(counter), sorted(thresholds.get(counter, ()))
            line = [
                *_counter_facts(number, counter, sets),
                *(f"threshold({number},{k})." for k in ks),
            ]
            line += [f"cap({number},{min(cap, ks[-1])})."] if cap and ks else []
            counters.append(" ".join(line))
        counters += ["reaches(C,0) :- counter(C,_).", *(f"watched({w})." for w in sorted(watched))]
        return "\n\n".join(["\n".join(facts), *self._rules, "\n".join(counters)])

    def _query_rules(self, space: Space) -> Iterator[str]:
        root, roots = 1, []
        for number, query in enumerate(space.queries):
            nodes = numbered(query, root)
            yield from ("\n".join(self._node_rules(node)) for node in nodes)
            roots.append(f"query({number}) :- holds({root},0).")
            root += len(nodes)
        yield "\n".join([*roots, "trace(0)."])

    def _node_rules(self, node: Node) -> Iterator[str]:
        number, leaf, _ = node
        if not isinstance(leaf, Leaf):
            yield connective_rules(node)
            return
        yield comment(f"{number}: {leaf}")
        each = isinstance(leaf.left, LabelSet) and leaf.left.quantifier == "ALL"
        parts = []
        for place, member in enumerate(members(leaf.left, self.alphabet.activities), 1):
            if member == self.alphabet.lump and not survives_merging(leaf, each):
                continue  # had one of its activities decided the leaf, a spare would be that one
            parts.append(part := f"part({number},{place})")
            body = self._condition(leaf, self._labels(member))
            if isinstance(member, str) and member in self.alphabet.optional:
                absent = f"absent({string(member)})"
                yield from [f"{part} :- {absent}."] * each
                body.append(f"not {absent}")
            yield f"{part} :- {', '.join(body)}."
        for body in [["trace(0)", *parts]] if each else [[part] for part in parts]:
            yield f"holds({number},0) :- {', '.join(body)}."

    def _condition(self, leaf: Leaf, labels: tuple[str, ...]) -> list[str]:
        """When the leaf holds for the instances with these labels."""
        operator = _MIRROR.get(leaf.operator, leaf.operator) if self._mirrored else leaf.operator
        counter, total = Counter(labels, operator, self._groups(leaf)), Counter(labels)
        if leaf.is_universal:
            self._watched.add(missed := self._term("beyond", total, counter))
            return [
                f"not {missed}",
                *([] if self._semantics.vacuous else [self._reaches(total, 1)]),
            ]
        least, most = counts_of(leaf)
        too_many = [] if most is None else [f"not {self._reaches(counter, most + 1)}"]
        return [self._reaches(counter, least), *too_many]

    def _groups(self, leaf: Leaf) -> frozenset[frozenset[str]]:
        right = members(leaf.right, self.alphabet.activities)
        groups = [frozenset(map(string, self._labels(member))) for member in right]
        if isinstance(leaf.right, LabelSet) and leaf.right.quantifier == "ANY":
            return frozenset([frozenset().union(*groups)])
        return frozenset(
            frozenset(f"every({t})" for t in group) if member in self.alphabet.optional else group
            for member, group in zip(right, groups, strict=True)
        )

    def _labels(self, member: Member) -> tuple[str, ...]:
        """The labels that a selector picks, by its ordinary rules on one instance of each."""
        if isinstance(member, str):
            return (member,)
        if member not in self._picked:
            labels = self.alphabet.activities
            program = [graph_facts(0, labels, ()), "instance(0,I) :- label(0,I,_)."]
            program += [*selector_rules(member), like_facts(member.is_contained(), labels)]
            picked = solver.numbers("\n".join([*program, f"#show I : picks(0,I,{key(member)})."]))
            self._picked[member] = tuple(labels[number] for number in sorted(picked))
        return self._picked[member]

    def _sets(self) -> _Sets:
        """Labels that an operator only ever asks about together share their facts and marks."""
        asked = {(c.operator, group) for c in self._numbers for group in c.groups}
        uses = collections.Counter((op, term) for op, group in asked for term in group)
        return {
            (op, group): f"any({','.join(sorted(group))})"
            for op, group in sorted(asked, key=lambda each: (each[0], sorted(each[1])))
            if len(group) > 1
            and all(uses[op, t] == 1 and not uses[op, f"every({t})"] for t in group)
        }

    def _reaches(self, counter: Counter, k: int) -> str:
        if k:
            self._thresholds.setdefault(counter, set()).add(k)
        return f"reaches({self._number(counter)},{k})"

    def _number(self, counter: Counter) -> int:
        return self._numbers.setdefault(counter, len(self._numbers) + 1)

    def _term(self, name: str, *counters: Counter) -> str:
        return f"{name}({','.join(str(self._number(each)) for each in counters)})"

    def _with_totals(self) -> dict[Counter, set[int]]:
        """isC is judged at both ends, so it links the counters of one end to those of the other."""
        thresholds = {counter: set(ks) for counter, ks in self._thresholds.items()}
        for counter, ks in self._thresholds.items():
            if max(ks) > 1:
                thresholds.setdefault(Counter(counter.labels), set()).update(ks)
        return thresholds

    def _comparisons(self, thresholds: dict[Counter, set[int]]) -> Iterator[str]:
        """Counters are compared where they count the same labels, and one must get beyond 1."""
        for one, other in permutations(thresholds, 2):
            if set(one.labels) & set(other.labels) and max(thresholds[one] | thresholds[other]) > 1:
                yield self._term("beyond", one, other)
        for whole, ks in thresholds.items():
            parts = [c for c in thresholds if c != whole and set(c.labels) & set(whole.labels)]
            for pair in (
                combinations(parts, 2) if max(ks) > 1 and len(parts) < _MOST_IN_SUMS else ()
            ):
                yield self._term("beyond", whole, *pair)
                yield self._term("both", *pair)


def _counter_facts(number: int, counter: Counter, sets: _Sets) -> Sequence[str]:
    facts = [f"counter({number},{counter.operator})."]
    facts += [f"counts({number},{string(label)})." for label in counter.labels]
    for place, group in enumerate(sorted(counter.groups, key=sorted), 1):
        terms = [sets[asked]] if (asked := (counter.operator, group)) in sets else sorted(group)
        facts += [f"needs({number},{place}).", *(f"member({number},{place},{t})." for t in terms)]
    return facts
