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

from collections.abc import Iterator

from ...compiler.facts import graph_facts
from ...compiler.rules import Node, connective_rules, numbered
from ...compiler.selectors import key, like_facts, selector_rules
from ...compiler.terms import comment, string
from ...engine.solving import solver
from ...language.operators import Operator
from ...language.semantics import named
from ...language.tree import LabelSet, Leaf, Member, members
from ..space import Goal, Space
from .alphabet import alphabet, counts_of, survives_merging
from .counters import Compared, Counter, Counters, every

_IN_THE_MIRROR = "The counters. Time runs the other way here, so each operator is its mirror image"


class Counting:
    """The counters of some queries, and rules that derive `sought` from what they count."""

    def __init__(self, space: Space, goal: Goal, exact: bool = False) -> None:
        self.alphabet, self.counters = alphabet(space, exact), Counters()
        self._semantics = named(space.semantics)
        self._picked: dict[Member, tuple[str, ...]] = {}
        # The mirror image of a trace is a trace, and isDF is far cheaper than isDP.
        uses = [leaf.operator for leaf in space.leaves].count
        past, future = uses(Operator.DIRECTLY_PRECEDED), uses(Operator.DIRECTLY_FOLLOWED)
        self._mirrored = past > future and not exact

        self._rules = list(self._query_rules(space))
        everything = Counter(tuple(self.alphabet.activities))
        size = [self.counters.reaches(everything, goal.least)] if goal.least else []
        self._rules[-1] += f"\n{goal.rules}\nsought :- {', '.join(['goal', *size])}."

    def program(self, cap: int = 0) -> str:
        facts = [" ".join(f"activity({string(label)})." for label in self.alphabet.activities)]
        facts += [f"optional({string(label)})." for label in self.alphabet.optional]
        facts += [f"lump({string(self.alphabet.lump)})."] if self.alphabet.lump else []
        facts += ["reflexive."] * self._semantics.reflexive
        heading = comment(_IN_THE_MIRROR if self._mirrored else "The counters")
        counters = "\n".join([heading, *self.counters.facts(cap)])
        return "\n\n".join(["\n".join(facts), *self._rules, counters])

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
        operator = leaf.built_in.mirror if self._mirrored else leaf.built_in
        counter, total = Counter(labels, operator, self._groups(leaf)), Counter(labels)
        reaches = self.counters.reaches
        if leaf.is_universal:
            some = [] if self._semantics.vacuous else [reaches(total, 1)]
            return [*some, f"not {self.counters.beyond(total, counter)}"]
        least, most = counts_of(leaf)
        too_many = [] if most is None else [f"not {reaches(counter, most + 1)}"]
        return [reaches(counter, least), *too_many]

    def _groups(self, leaf: Leaf) -> frozenset[Compared]:
        right = members(leaf.right, self.alphabet.activities)
        groups = [frozenset(map(string, self._labels(member))) for member in right]
        if isinstance(leaf.right, LabelSet) and leaf.right.quantifier == "ANY":
            return frozenset([frozenset().union(*groups)])
        return frozenset(
            frozenset(map(every, group)) if member in self.alphabet.optional else group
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
