"""The paper's ten rewriting rules (section 4.2), which reduce Definition 3 to Definition 4.

>>> from poql import parse
>>> print(rewrite(parse("ANY{'A', 'B'} isS")))
'A' isS >= 1 OR 'B' isS >= 1

The compiler does not use them. It encodes sets directly, so each can check the other.
"""

from dataclasses import replace

from .conditions import Scope
from .parser import as_query
from .tree import And, Implies, LabelSet, Leaf, Not, Or, Query, Side


def rule_for(leaf: Leaf) -> int | None:
    """The number of the rule that applies to a leaf, in the paper's order."""
    counted = leaf.cardinality is not None
    if left := _listed(leaf.left):
        first = 6 if leaf.operator.is_binary else 2
        return first + 2 * counted + (left.quantifier == "ALL")
    if counted or isinstance(leaf.left, LabelSet):
        return None
    if not leaf.operator.is_binary:
        return 1
    right = _listed(leaf.right)
    return 10 if right and right.quantifier == "ALL" else None


def apply_rule(leaf: Leaf) -> Query:
    """One step: the right side of the rule that applies, or the leaf if none does."""
    rule = rule_for(leaf)
    if rule is None:
        return leaf
    if left := _listed(leaf.left):
        return _joined(left, [replace(leaf, left=label) for label in left.labels])
    if right := _listed(leaf.right):
        return _joined(right, [replace(leaf, right=label) for label in right.labels])
    return leaf.at_least(1)


def rewrite(query: Query | str) -> Query:
    """Apply the rules until none applies. `~` sets and empty sets, which they omit, stay.

    A selector acts as a label, and a qualifier holds for each member of a set, so the rules stay
    true of them. What stands in the brackets of a condition is left as it is.
    """
    if isinstance(node := as_query(query), Leaf):
        return node if rule_for(node) is None else rewrite(apply_rule(node))
    return with_children(node, list(map(rewrite, node.children)))


def with_children(node: Query, children: list[Query]) -> Query:
    """The same node over other children."""
    if isinstance(node, And | Or):
        return type(node)(tuple(children))
    if isinstance(node, Not | Scope):
        return replace(node, operand=children[0])
    return Implies(*children) if isinstance(node, Implies) else node


def _listed(side: Side | None) -> LabelSet | None:
    return side if isinstance(side, LabelSet) and side.labels and not side.complement else None


def _joined(labels: LabelSet, leaves: list[Leaf]) -> Query:
    if len(leaves) == 1:
        return leaves[0]
    return Or(tuple(leaves)) if labels.quantifier == "ANY" else And(tuple(leaves))
