"""A question whose answer is instances: those that a selector picks, or that have a partner.

>>> sought = Sought.instances("WITHOUT{'X'}('A'[isDF 'B'])")
>>> print(sought, "as a query is", sought.query)
WITHOUT{'X'}('A'[isDF 'B']) as a query is WITHOUT{'X'}('A'[isDF 'B'] isC)
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..errors import QueryError
from ..text import shortened, visible
from .conditions import Scope
from .operators import Operator
from .parser import as_query, parse_selector
from .tree import LabelSet, Leaf, Query, Subject, printed

_WITH_A_GAP = (
    Operator.DIRECTLY_FOLLOWED,
    Operator.EVENTUALLY_FOLLOWED,
    Operator.DIRECTLY_PRECEDED,
    Operator.EVENTUALLY_PRECEDED,
)


@dataclass(frozen=True)
class Sought:
    """The instances on the left of a leaf that satisfy it. For a selector, the leaf is `isC`."""

    leaf: Leaf
    scopes: tuple[Scope, ...] = ()
    """Those that it stands in, the outermost first."""

    @staticmethod
    def instances(given: Subject | Query | str) -> Sought:
        """A selector or an `ANY` set. The builder's scopes take it with `is_contained()`."""
        if isinstance(given, Subject):
            given = given.is_contained()
        query = given if isinstance(given, Query) else parse_selector(given)
        sought = Sought._of(as_query(query))
        if not sought or sought.leaf.operator is not Operator.CONTAINED or sought.leaf.cardinality:
            raise QueryError("instances takes a selector, such as 'A' or 'A'[isEF 'B']")
        left = sought.leaf.left
        if isinstance(left, LabelSet) and left.quantifier == "ALL":
            meant = visible(shortened(str(replace(left, quantifier="ANY")), 200))
            raise QueryError(f"an instance has one label; for the instances of each, write {meant}")
        return sought

    @staticmethod
    def gaps(given: Query | str) -> Sought:
        sought = Sought._of(as_query(given))
        if not sought or sought.leaf.operator not in _WITH_A_GAP:
            raise QueryError(
                "gaps takes one leaf with isDF, isEF, isDP or isEP, such as 'A' isEF 'B'"
            )
        if count := sought.leaf.cardinality:
            raise QueryError(f"gaps lists instances and counts none; leave out {count}")
        return sought

    @staticmethod
    def _of(query: Query) -> Sought | None:
        scopes = []
        while isinstance(query, Scope):
            scopes.append(query)
            query = query.operand
        return Sought(query, tuple(scopes)) if isinstance(query, Leaf) else None

    @property
    def has_partners(self) -> bool:
        return self.leaf.right is not None

    @property
    def query(self) -> Query:
        """The leaf in its scopes."""
        query: Query = self.leaf
        for scope in reversed(self.scopes):
            query = replace(scope, operand=query)
        return query

    @property
    def mirrored(self) -> Sought:
        """The gaps that lead from each partner back to its own nearest instance."""
        left, right = (
            replace(side, quantifier="ANY") if isinstance(side, LabelSet) else side
            for side in (self.leaf.left, self.leaf.right)
        )
        assert right is not None
        operator = self.leaf.built_in.mirror
        return replace(self, leaf=replace(self.leaf, left=right, operator=operator, right=left))

    def __str__(self) -> str:
        inner = str(self.leaf) if self.has_partners else printed(self.leaf.left)
        return "".join(f"{each.heading}(" for each in self.scopes) + inner + ")" * len(self.scopes)
