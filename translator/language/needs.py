"""What a query needs of a log beyond the order and the labels.

>>> from poql import parse
>>> [str(need.name) for need in needs(parse("'A'[activity = 'A' AND x > 1] isEF * SAME who"))]
['who', 'x']
"""

from collections.abc import Iterator
from typing import NamedTuple

from ..quantities import Kind
from .conditions import Case, Test
from .operators import Operator, OwnOperator
from .own import OwnRules, Predicate, ReadValue
from .places import Place
from .tree import Leaf, Own, Query
from .values import Literal, Name

GAP = Name("duration")
"""What a window needs is what this built-in name does."""


class Need(NamedTuple):
    name: Name
    of_case: bool
    kind: Kind | None
    """The type to read the values as; or None, if they are only compared with each other."""
    literal: Literal | None = None
    comparison: str = ""
    """Of the test that the literal stands in."""

    @property
    def is_time(self) -> bool:
        return self.name.built_in(self.of_case) in ("start", "complete", "duration")

    @property
    def source(self) -> "Need":
        """What the log has to give: for a calendar part, the date that it is a part of."""
        return Need(self.name.whole, self.of_case, "date") if self.name.part else self

    def __str__(self) -> str:
        if self.name is GAP:
            return "time (WITHIN or AFTER)"
        return f"{'time' if self.source.is_time else 'data'} ({self.name})"

    @property
    def is_label(self) -> bool:
        return self.name.built_in(self.of_case) == "activity" and self.kind in ("text", None)


ACTIVITY = Need(Name("activity"), False, "text")


def needs(query: Query, own: OwnRules | None = None) -> list[Need]:
    """Every use of time or data, by a query and by the rules of one's own that bear on it.
    A query with none is pure control flow."""
    found = [need for need in _uses(query) if not need.is_label]
    return [*found, *own_needs(own)] if own and (own.replaced or own_names(query)) else found


def own_needs(own: OwnRules) -> list[Need]:
    times = [Need(Name("start", place=own.time), False, None)] if own.time else []
    return [*times, *map(need_of, own.values)]


def need_of(value: ReadValue) -> Need:
    return Need(value.name, value.of_case, "text" if value.digits is None else "number")


def own_names(query: Query) -> dict[Predicate, Place | None]:
    """Each `@name` with the number of arguments of its predicate, and where it first stands."""
    found: dict[Predicate, Place | None] = {}
    for node in query.walk(conditions=True):
        if isinstance(node, Own):
            found.setdefault(Predicate(node.name, 2 if node.is_condition else 1), node.place)
        elif isinstance(node, Leaf) and isinstance(node.operator, OwnOperator):
            found.setdefault(Predicate(node.operator.name, 3), node.operator.place)
    return found


def is_plain(leaf: Leaf) -> bool:
    """Whether it has labels only, a built-in operator, and no qualifier."""
    is_bare = isinstance(leaf.operator, Operator) and not leaf.qualifiers
    return is_bare and all(isinstance(each, str) for each in leaf.spelled)


def with_subjects(query: Query, of_case: bool = False) -> Iterator[tuple[Query, bool]]:
    """Every node, those of conditions too, and whether it stands in `CASE[…]`."""
    for node in query.walk():
        yield node, of_case
        for condition in node.conditions if node._nesting else ():
            yield from with_subjects(condition, isinstance(node, Case))


def _uses(query: Query) -> Iterator[Need]:
    for node, of_case in with_subjects(query):
        if isinstance(node, Test):
            for literal in node.literals:
                yield Need(node.name, of_case, literal.kind, literal, node.comparison)
            if not node.literals:
                yield Need(node.name, of_case, None)
        elif isinstance(node, Leaf) and node.qualifiers:
            yield from (Need(GAP, False, b.kind, b) for each in node.windows for b in each.bounds)
            yield from (Need(each.name, False, None) for each in node.pairings)
