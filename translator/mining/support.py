"""How well a log bears out a rule. A rule that is only vacuously true has no support.

>>> from poql import parse
>>> print(activation(parse("ALL{'A', 'B'} isEF 'C' OR 'D' isE")))
ANY{'A', 'B'} isC
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from ..language.conditions import Scope
from ..language.operators import Operator
from ..language.tree import Implies, LabelSet, Leaf, Or, Query, Selector, Side


class Measures(NamedTuple):
    cases: int
    activated: int
    support: float
    confidence: float | None

    @staticmethod
    def of(cases: int, activated: int, both: int, total: int) -> "Measures":
        confidence = both / activated if activated else None
        return Measures(cases, activated, both / max(total, 1), confidence)


def activation(rule: Query) -> Query | None:
    """The query that a case satisfies if the rule has a say on it; None if it has on all."""
    if isinstance(rule, Implies):
        return rule.premise
    found = tuple(dict.fromkeys(_presences(rule)))
    return Or(found) if found[1:] else found[0] if found else None


def _presences(node: Query) -> Iterator[Query]:
    if isinstance(node, Leaf) and node.operator.is_binary:
        left = node.left
        some = replace(left, quantifier="ANY") if isinstance(left, LabelSet) else left
        yield Leaf(some, Operator.CONTAINED)
    for child in node.children:
        for found in _presences(child):
            matters = isinstance(node, Scope) and not _spares(node, found)
            yield replace(node, operand=found) if matters else found  # type: ignore[type-var]


def _spares(scope: Scope, presence: Query) -> bool:
    """Whether the scope keeps all that a presence asks for, and so need not be derived for it."""
    left: Side | Any = presence.left if isinstance(presence, Leaf) else None
    is_bare = not isinstance(left, Selector) or left.condition is None
    return scope.keeps and is_bare and left in scope.selectors
