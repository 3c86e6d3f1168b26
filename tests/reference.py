"""The definitions, transcribed literally and slowly. It exists to check everything else.

It shares nothing with the compiler, and no answer that poql gives comes from here.
"""

import operator
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC
from functools import cache
from typing import Any

from poql.language.conditions import Case, Scope, Test
from poql.language.tree import And, Implies, LabelSet, Leaf, Member, Not, Query, Side
from poql.language.values import Name, Pairing, Qualifier

Pairs = set[tuple[int, int]]
Values = Mapping[str, Any]
"""Text, truth values and numbers by name. Times are seconds, under `start` and `complete`."""


@cache
def _like(text: str, pattern: str) -> bool:
    if not pattern:
        return not text
    if pattern[0] == "*":
        return any(_like(text[skipped:], pattern[1:]) for skipped in range(len(text) + 1))
    taken = 2 if pattern[0] == "\\" and pattern[1:] else 1
    fits = pattern[0] == "?" or text[:1] == pattern[taken - 1]
    return bool(text) and fits and _like(text[1:], pattern[taken:])


_COMPARE: dict[str, Callable[[Any, Any], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "!=": operator.ne,
    "IN": operator.eq,
    "LIKE": _like,
}


def order(times: Sequence[tuple[float | None, float]]) -> Pairs:
    """Definition 2, for instances given as (start, completion)."""
    return {
        (a, b)
        for a, (_, a_complete) in enumerate(times)
        for b, (b_start, b_complete) in enumerate(times)
        if a_complete < (b_complete if b_start is None else b_start)
    }


def holds(
    query: Query,
    labels: Sequence[str],
    before: Pairs,
    activities: Collection[str],
    semantics: str,
    values: Sequence[Values] = (),
    of_case: Values | None = None,
) -> bool:
    """Definition 4, on a trace whose order `before` is transitive."""
    instances = range(len(labels))
    return _Trace(instances, labels, before, activities, semantics, values, of_case or {}).holds(
        query
    )


@dataclass(frozen=True)
class _Trace:
    instances: Sequence[int]
    labels: Sequence[str]
    before: Pairs
    activities: Collection[str]
    semantics: str
    values: Sequence[Values]
    of_case: Values = field(default_factory=dict)

    def holds(self, node: Query) -> bool:
        if isinstance(node, Leaf):
            return self.quantify(node.left, lambda left: self.leaf_holds(node, left))
        if isinstance(node, Case):
            return self.passes(node.condition, None)
        if isinstance(node, Scope):
            picked = {a for each in node.selectors for a in self.selected(each)}
            kept = [a for a in self.instances if (a in picked) == node.keeps]
            return replace(self, instances=kept).holds(node.operand)
        return _connect(node, list(map(self.holds, node.children)))

    def quantify(self, side: Side, test: Callable[[Member], bool]) -> bool:
        if not isinstance(side, LabelSet):
            return test(side)
        others = [label for label in self.activities if label not in side.labels]
        chosen = others if side.complement else side.labels
        return any(map(test, chosen)) if side.quantifier == "ANY" else all(map(test, chosen))

    def leaf_holds(self, leaf: Leaf, left: Member) -> bool:
        instances = self.selected(left)
        count = sum(self.satisfies(leaf, a) for a in instances)
        if leaf.cardinality is not None:
            return _COMPARE[leaf.cardinality.comparison](count, leaf.cardinality.k)
        if leaf.right is None:
            return count >= 1
        return count == len(instances) and (self.semantics == "paper" or count >= 1)

    def satisfies(self, leaf: Leaf, a: int) -> bool:
        if leaf.right is not None:
            partners = [b for b in self.instances if self.related(leaf.operator, a, b)]
            for qualifier in leaf.qualifiers:
                partners = [b for b in partners if self.meets(qualifier, leaf.operator, a, b)]
            return self.quantify(
                leaf.right, lambda right: any(self.picks(right, b) for b in partners)
            )
        if leaf.operator == "isS":
            return not any((b, a) in self.before for b in self.instances)
        if leaf.operator == "isE":
            return not any((a, b) in self.before for b in self.instances)
        return True

    def related(self, name: str, a: int, b: int) -> bool:
        before = self.before
        if name == "isEF":
            return (a, b) in before
        if name == "isDF":
            between = ((a, c) in before and (c, b) in before for c in self.instances)
            return (a, b) in before and not any(between)
        if name == "isP":
            unordered = (a, b) not in before and (b, a) not in before
            return unordered and (a != b or self.semantics == "paper")
        return self.related({"isDP": "isDF", "isEP": "isEF"}[name], b, a)

    # The rest goes beyond the paper, where a selector is a label.

    def selected(self, member: Member) -> list[int]:
        return [a for a in self.instances if self.picks(member, a)]

    def picks(self, member: Member, a: int) -> bool:
        if isinstance(member, str):
            return self.labels[a] == member
        has_label = member.label in (None, self.labels[a])
        return has_label and (member.condition is None or self.passes(member.condition, a))

    def passes(self, node: Query, a: int | None) -> bool:
        """A condition on an instance, or with None on the case."""
        if isinstance(node, Leaf) and a is not None:
            return self.satisfies(node, a)
        if not isinstance(node, Test):
            return _connect(node, [self.passes(child, a) for child in node.children])
        value, compare = self.value(node.name, a), _COMPARE[node.comparison]
        return value is not None and any(compare(value, x.measured(UTC)) for x in node.literals)

    def meets(self, qualifier: Qualifier, name: str, a: int, b: int) -> bool:
        if isinstance(qualifier, Pairing):
            one, other = self.value(qualifier.name, a), self.value(qualifier.name, b)
            return one is not None and other is not None and (one == other) == qualifier.same
        earlier, later = (b, a) if name in ("isDP", "isEP") else (a, b)
        gap = self.value(Name("start"), later) - self.value(Name("complete"), earlier)
        least = qualifier.least.value if qualifier.least else 0
        return bool(least <= gap <= qualifier.most.value if qualifier.most else gap > least)

    def value(self, name: Name, a: int | None) -> Any:
        built_in = name.built_in(of_case=a is None)
        if built_in not in ("start", "complete", "duration"):
            own = self.of_case if a is None else self.values[a] if self.values else {}
            return (
                self.labels[a] if built_in == "activity" and a is not None else own.get(name.text)
            )
        # The case is not cut down by a scope.
        if not (timed := self.values if a is None else [self.values[a]]):
            return None
        start = min(each["complete"] if each["start"] is None else each["start"] for each in timed)
        complete = max(each["complete"] for each in timed)
        return {"start": start, "complete": complete, "duration": complete - start}[built_in]


def _connect(node: Query, values: list[bool]) -> bool:
    if isinstance(node, Not):
        return not values[0]
    if isinstance(node, Implies):
        return not values[0] or values[1]
    return all(values) if isinstance(node, And) else any(values)
