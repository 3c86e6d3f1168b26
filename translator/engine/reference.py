"""The definitions, transcribed literally and slowly. It exists to check everything else.

It shares nothing with the compiler, and no answer that poql gives comes from here.
"""

import operator
from collections.abc import Callable, Collection, Sequence

from ..language.tree import And, Implies, LabelSet, Leaf, Not, Query

Pairs = set[tuple[int, int]]

_COMPARE = {
    "<=": operator.le,
    ">=": operator.ge,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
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
    query: Query, labels: Sequence[str], before: Pairs, activities: Collection[str], semantics: str
) -> bool:
    """Definition 4, on a trace whose order `before` is transitive."""
    trace = range(len(labels))

    def evaluate(node: Query) -> bool:
        if isinstance(node, Leaf):
            return quantify(node.left, lambda label: leaf_holds(node, label))
        values = list(map(evaluate, node.children))
        if isinstance(node, Not):
            return not values[0]
        if isinstance(node, Implies):
            return not values[0] or values[1]
        return all(values) if isinstance(node, And) else any(values)

    def quantify(side: str | LabelSet, test: Callable[[str], bool]) -> bool:
        if isinstance(side, str):
            return test(side)
        chosen = set(activities) - set(side.labels) if side.complement else set(side.labels)
        return any(map(test, chosen)) if side.quantifier == "ANY" else all(map(test, chosen))

    def leaf_holds(leaf: Leaf, label: str) -> bool:
        instances = [a for a in trace if labels[a] == label]
        count = sum(satisfies(leaf, a) for a in instances)
        if leaf.cardinality is not None:
            return bool(_COMPARE[leaf.cardinality.comparison](count, leaf.cardinality.k))
        if leaf.right is None:
            return count >= 1
        return count == len(instances) and (semantics == "paper" or count >= 1)

    def satisfies(leaf: Leaf, a: int) -> bool:
        if leaf.right is not None:
            partners = {labels[b] for b in trace if related(leaf.operator, a, b)}
            return quantify(leaf.right, lambda label: label in partners)
        if leaf.operator == "isS":
            return not any((b, a) in before for b in trace)
        if leaf.operator == "isE":
            return not any((a, b) in before for b in trace)
        return True

    def related(name: str, a: int, b: int) -> bool:
        if name == "isEF":
            return (a, b) in before
        if name == "isDF":
            return (a, b) in before and not any(
                (a, c) in before and (c, b) in before for c in trace
            )
        return (a, b) not in before and (b, a) not in before and (a != b or semantics == "paper")

    return evaluate(query)
