"""Queries as questions to counters: does this one get to k, and does that one miss an instance?

>>> from poql import parse
>>> from poql.reasoning.space import SATISFY
>>> print(Counting(Space([parse("'A'[isS] isDF 'B' <= 2")]), SATISFY).program())
activity("A/1"). activity("A/2"). activity("B"). activity("other").
% "A/1" is 'A' with isS
% "A/2" is 'A' with NOT(isS)
always(1). % isS
never(2). % isS
reflexive.
<BLANKLINE>
% 1: 'A'[isS] isDF 'B' <= 2
part(1,1) :- reaches(3,0), not reaches(3,3).
holds(1,0) :- part(1,1).
<BLANKLINE>
query(0) :- holds(1,0).
trace(0).
goal :- query(0).
sought :- goal.
<BLANKLINE>
% The counters
counter(1,isS(anything)). counts(1,"A/1").
counter(2,isS(anything)). counts(2,"A/2").
counter(3,isDF(anything)). counts(3,"A/1"). needs(3,1). member(3,1,"B"). threshold(3,3).
scope(anything).
reaches(C,0) :- counter(C,_).
"""

from collections.abc import Iterator

from ...compiler import selectors
from ...compiler.rules import Node, connective_rules, numbered
from ...compiler.terms import comment, string
from ...language.conditions import Case, anything
from ...language.needs import Need
from ...language.operators import Operator
from ...language.tree import LabelSet, Leaf, members
from ..space import Goal, Space
from ..ways import ways
from .alphabet import alphabet, counts_of, survives_merging
from .colours import SEES_ITS_SCOPE, Colouring, Labels, Scopes, scoped, tests_by_name
from .counters import Counter, Counters, Demand
from .pair_kinds import PairKinds

_IN_THE_MIRROR = "The counters. Time runs the other way here, so each operator is its mirror image"


class Counting:
    """The counters of some queries, and rules that derive `sought` from what they count.

    If `exact`, each label is one activity. Unless it `may_mirror`, each operator is kept as it is.
    """

    def __init__(
        self, space: Space, goal: Goal, exact: bool = False, may_mirror: bool = True
    ) -> None:
        self._space, self._semantics = space, space.meaning
        self.alphabet = alphabet(space, exact)
        self.colouring = Colouring(space.queries, self.alphabet.activities)
        leaves = [node for node in dict.fromkeys(space.nodes) if isinstance(node, Leaf)]
        self._kinds = PairKinds(leaf.qualifiers for leaf in leaves)
        self._everything = self.colouring.picked(anything())
        compared = self.alphabet.activities if self._kinds.compares_activities else []
        self.counters = Counters(self._everything, list(map(self.colouring.picked, compared)))
        # The mirror image of a trace is a trace, and isDF is far cheaper than isDP.
        uses = [leaf.operator for leaf in leaves].count
        past, future = uses(Operator.DIRECTLY_PRECEDED), uses(Operator.DIRECTLY_FOLLOWED)
        self._mirrored = past > future and may_mirror

        self._rules = ["\n".join(self._label_facts()), *self._case_rules(), *self._query_rules()]
        size = [self.counters.reaches(Counter(self._everything), goal.least)] if goal.least else []
        self._rules[-1] += f"\n{goal.rules}\nsought :- {', '.join(['goal', *size])}."
        self.guesses_partners = bool(self.alphabet.lump) or any(each.qualifiers for each in leaves)
        if self.guesses_partners:
            activities = {each: self.colouring.activity(each) for each in self.colouring.labels}
            facts = self._kinds.facts(activities, space.named)
            self._rules.append("\n".join([comment("The kinds of pair"), *facts]))

    def program(self, cap: int = 0) -> str:
        heading = comment(_IN_THE_MIRROR if self._mirrored else "The counters")
        return "\n\n".join([*self._rules, "\n".join([heading, *self.counters.facts(cap)])])

    def term(self, activity: str) -> str:
        """What the rules call an activity, with all its colours."""
        return self.counters.term(self.colouring.picked(activity))

    def _label_facts(self) -> Iterator[str]:
        yield " ".join(f"activity({string(label)})." for label in self.colouring.labels)
        yield from map(comment, self.colouring.legend())
        for test, scopes, passes, labels in self.colouring.promises():
            number = self.counters.number(self._counter(test, labels, scopes))
            yield f"{'always' if passes else 'never'}({number}). {comment(str(test))}"
        yield from (f"optional({self.term(activity)})." for activity in self.alphabet.optional)
        if self._semantics.reflexive:
            yield "reflexive."

    def _case_rules(self) -> Iterator[str]:
        """Each value of the case is a guess, among the ways in which one can meet its tests."""
        for name, tests in tests_by_name(self._space.queries, of_case=True).items():
            found, when = [way.meets for way in ways(tests, of_case=True)], ""
            if Need(name, True, None).is_time:  # the first way is to have none
                found = found[1:]
                when = f" :- {self.counters.reaches(Counter(self._everything), 1)}"
            found, term = list(dict.fromkeys(found)), string(str(name))
            rules = [comment(f"The {name} of the case")]
            rules += [f"{{ way({term},1..{len(found)}) }} = 1{when}."]
            for test in tests:
                numbers = [n for n, meets in enumerate(found, 1) if test in meets]
                rules += [
                    f"meets({selectors.key(test)},0,case) :- way({term},{n})." for n in numbers
                ]
            yield "\n".join(rules)

    def _query_rules(self) -> Iterator[str]:
        root, roots = 1, []
        for number, query in enumerate(self._space.queries):
            nodes = numbered(query, root)
            for node, (_, scopes) in zip(nodes, scoped(query), strict=True):
                yield "\n".join(self._node_rules(node, scopes))
            roots.append(f"query({number}) :- holds({root},0).")
            root += len(nodes)
        yield "\n".join([*roots, "trace(0)."])

    def _node_rules(self, node: Node, scopes: Scopes) -> Iterator[str]:
        number, part, children = node
        if children:  # a scope is in the labels of the leaves that it holds
            yield connective_rules(node)
            return
        yield comment(f"{number}: {part}{''.join(f' in {s.heading}' for s in reversed(scopes))}")
        if isinstance(part, Case):
            yield from selectors.case_rules(number, part)
        else:
            assert isinstance(part, Leaf)
            yield from self._leaf_rules(number, part, scopes)

    def _leaf_rules(self, number: int, leaf: Leaf, scopes: Scopes) -> Iterator[str]:
        each = isinstance(leaf.left, LabelSet) and leaf.left.quantifier == "ALL"
        parts = []
        for place, member in enumerate(members(leaf.left, self.alphabet.activities), 1):
            if member == self.alphabet.lump and not survives_merging(leaf, each):
                continue  # had one of its activities decided the leaf, a spare would be that one
            parts.append(part := f"part({number},{place})")
            counter = self._counter(leaf, self.colouring.picked(member, scopes), scopes)
            body = self._condition(leaf, counter)
            if isinstance(member, str) and member in self.alphabet.optional:
                absent = f"absent({self.term(member)})"
                if each:
                    yield f"{part} :- {absent}."
                body.append(f"not {absent}")
            yield f"{part} :- {', '.join(body)}."
        for body in [["trace(0)", *parts]] if each else [[part] for part in parts]:
            yield f"holds({number},0) :- {', '.join(body)}."

    def _condition(self, leaf: Leaf, counter: Counter) -> list[str]:
        """When the leaf holds for the instances that the counter looks at."""
        total, reaches = Counter(counter.labels), self.counters.reaches
        if leaf.is_universal:
            some = [] if self._semantics.vacuous else [reaches(total, 1)]
            return [*some, f"not {self.counters.beyond(total, counter)}"]
        least, most = counts_of(leaf)
        too_many = [] if most is None else [f"not {reaches(counter, most + 1)}"]
        return [reaches(counter, least), *too_many]

    def _counter(self, leaf: Leaf, labels: Labels, scopes: Scopes) -> Counter:
        operator = leaf.built_in.mirror if self._mirrored else leaf.built_in
        scope = self.colouring.picked(anything(), scopes) if SEES_ITS_SCOPE[operator] else None
        groups = sorted(dict.fromkeys(self._groups(leaf, scopes)), key=lambda g: sorted(g.labels))
        return Counter(labels, operator, tuple(groups), scope)

    def _groups(self, leaf: Leaf, scopes: Scopes) -> Iterator[Demand]:
        right = members(leaf.right, self.alphabet.activities)
        picked = [self.colouring.picked(member, scopes) for member in right]
        if isinstance(leaf.right, LabelSet) and leaf.right.quantifier == "ANY":
            yield Demand(frozenset().union(*picked), leaf.qualifiers)
            return
        for member, labels in zip(right, picked, strict=True):
            activity = self.colouring.picked(member) if member in self.alphabet.optional else None
            yield Demand(labels, leaf.qualifiers, activity)
            if member == self.alphabet.lump:
                yield Demand(labels, leaf.qualifiers, activity, each=True)
