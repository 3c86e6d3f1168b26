"""The syntax tree of a query. Nodes are immutable, and `str` prints them back as text.

>>> late = activity("A").is_parallel(any_of("B", "C")).at_most(2)
>>> print(late & ~activity("C").is_end())
'A' isP ANY{'B', 'C'} <= 2 AND NOT('C' isE)
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, Literal

from ..errors import QueryError

MAX_LEAVES = 10_000
MAX_DEPTH = 250  # well inside Python's recursion limit
MAX_K = 1_000_000_000  # clingo's integers wrap at 32 bits

Comparison = Literal["<=", ">=", "=", "<", ">"]
COMPARISONS: tuple[Comparison, ...] = ("<=", ">=", "=", "<", ">")


class Operator(StrEnum):
    CONTAINED = "isC"
    START = "isS"
    END = "isE"
    DIRECTLY_FOLLOWED = "isDF"
    EVENTUALLY_FOLLOWED = "isEF"
    PARALLEL = "isP"

    @property
    def long_name(self) -> str:
        return "is" + self.name.title().replace("_", "")

    @property
    def is_binary(self) -> bool:
        return self in ("isDF", "isEF", "isP")


@dataclass(frozen=True)
class Cardinality:
    comparison: Comparison
    k: int

    def __post_init__(self) -> None:
        if self.comparison not in COMPARISONS:
            raise QueryError(f"a comparison is one of {', '.join(COMPARISONS)}")
        if isinstance(self.k, bool) or not hasattr(self.k, "__index__") or not 0 <= self.k <= MAX_K:
            raise QueryError(f"k must be a whole number from 0 to the limit of {MAX_K:,}")

    def __str__(self) -> str:
        return f"{self.comparison} {self.k}"


class Subject:
    """What can stand on the left of a leaf: its methods build the leaf."""

    def is_contained(self) -> Leaf:
        return self._leaf(Operator.CONTAINED)

    def is_start(self) -> Leaf:
        return self._leaf(Operator.START)

    def is_end(self) -> Leaf:
        return self._leaf(Operator.END)

    def is_directly_followed(self, by: Side | Activity) -> Leaf:
        return self._leaf(Operator.DIRECTLY_FOLLOWED, by)

    def is_eventually_followed(self, by: Side | Activity) -> Leaf:
        return self._leaf(Operator.EVENTUALLY_FOLLOWED, by)

    def is_parallel(self, to: Side | Activity) -> Leaf:
        return self._leaf(Operator.PARALLEL, to)

    def _leaf(self, operator: Operator, right: Side | Subject | None = None) -> Leaf:
        return Leaf(_side(self), operator, _side(right))


@dataclass(frozen=True)
class Activity(Subject):
    label: str


def _side(given: Side | Subject | None) -> Any:
    return given.label if isinstance(given, Activity) else given


@dataclass(frozen=True)
class LabelSet(Subject):
    """`ANY{…}` or `ALL{…}`; with `complement`, of the activities that are not listed."""

    quantifier: Literal["ANY", "ALL"]
    labels: tuple[str, ...]
    complement: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "labels", tuple(self.labels))
        if self.quantifier not in ("ANY", "ALL"):
            raise QueryError("a set is ANY or ALL of its labels")
        if not all(isinstance(label, str) for label in self.labels):
            raise QueryError("labels are text, each given as an argument of its own")

    def __invert__(self) -> LabelSet:
        return replace(self, complement=not self.complement)

    def __str__(self) -> str:
        labels = ", ".join(map(_printed, self.labels))
        return f"{'~' * self.complement}{self.quantifier}{{{labels}}}"


Side = str | LabelSet


def activity(label: str) -> Activity:
    """Begin a leaf about one activity."""
    return Activity(label)


def any_of(*labels: str) -> LabelSet:
    """`ANY{…}`, for either side of a leaf; `~any_of(…)` is `~ANY{…}`."""
    return LabelSet("ANY", labels)


def all_of(*labels: str) -> LabelSet:
    """`ALL{…}`, for either side of a leaf; `~all_of(…)` is `~ALL{…}`."""
    return LabelSet("ALL", labels)


def members(side: Side | None, activities: Iterable[str] = ()) -> tuple[str, ...]:
    """The distinct labels that a side stands for, in a log with these activities."""
    if not isinstance(side, LabelSet):
        return () if side is None else (side,)
    named = dict.fromkeys(side.labels)
    if side.complement:
        return tuple(label for label in activities if label not in named)
    return tuple(named)


def _printed(side: Side) -> str:
    return "'" + side.replace("'", "''") + "'" if isinstance(side, str) else str(side)


class Query:
    """A query. Two queries are equal when they print alike."""

    _depth = 0
    _leaf_count = 1

    @property
    def children(self) -> tuple[Query, ...]:
        return ()

    def walk(self) -> Iterator[Query]:
        """Every node, each before its children, left to right."""
        pending: list[Query] = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.children))

    @cached_property
    def leaves(self) -> tuple[Leaf, ...]:
        return tuple(node for node in self.walk() if isinstance(node, Leaf))

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The distinct labels that the query spells out."""
        sides = (side for leaf in self.leaves for side in (leaf.left, leaf.right))
        named = (side.labels if isinstance(side, LabelSet) else members(side) for side in sides)
        return tuple(dict.fromkeys(label for labels in named for label in labels))

    def implies(self, conclusion: Query) -> Query:
        return Implies(self, conclusion)

    def __and__(self, other: Query) -> Query:
        return And((self, other))

    def __or__(self, other: Query) -> Query:
        return Or((self, other))

    def __invert__(self) -> Query:
        return Not(self)

    def __bool__(self) -> bool:
        raise TypeError("a query has no truth value; compose with &, | and ~, not and, or and not")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Query) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __repr__(self) -> str:
        return f"poql.parse({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickling a deep tree node by node would exhaust the stack.
        flat = [(type(node), len(node.children) or _fields(node)) for node in self.walk()]
        return _assembled, (flat,)

    def __post_init__(self) -> None:
        if not all(isinstance(child, Query) for child in self.children):
            raise QueryError("only queries compose; turn text into one with poql.parse")
        object.__setattr__(self, "_depth", 1 + max(child._depth for child in self.children))
        object.__setattr__(self, "_leaf_count", sum(child._leaf_count for child in self.children))
        if self._depth > MAX_DEPTH:
            raise QueryError(f"the query nests deeper than the limit of {MAX_DEPTH} levels")
        if self._leaf_count > MAX_LEAVES:
            raise QueryError(f"the query has more than the limit of {MAX_LEAVES:,} leaves")

    def _joined(self, word: str) -> str:
        parts = []
        for child in self.children:
            text = child.__str__()  # str() would spend twice the stack on each level
            # AND inside OR needs no brackets, but reads better with them.
            parts.append(f"({text})" if len(child.children) > 1 else text)
        return f" {word} ".join(parts)


@dataclass(frozen=True, eq=False, repr=False)
class Leaf(Query):
    left: Side
    operator: Operator
    right: Side | None = None
    cardinality: Cardinality | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.left, Side) or not isinstance(self.right, Side | None):
            raise QueryError("each side of a leaf is a label (text) or a set of labels")
        if self.operator.is_binary != (self.right is not None):
            raise QueryError(
                f"{self.operator} takes {'a' if self.right is None else 'no'} right side"
            )
        if isinstance(self.left, LabelSet) and isinstance(self.right, LabelSet):
            raise QueryError("a leaf cannot have sets on both sides")

    def at_least(self, k: int) -> Leaf:
        return self._counted(">=", k)

    def at_most(self, k: int) -> Leaf:
        return self._counted("<=", k)

    def exactly(self, k: int) -> Leaf:
        return self._counted("=", k)

    def more_than(self, k: int) -> Leaf:
        return self._counted(">", k)

    def fewer_than(self, k: int) -> Leaf:
        return self._counted("<", k)

    def _counted(self, comparison: Comparison, k: int) -> Leaf:
        if self.cardinality:
            raise QueryError("a leaf takes one cardinality; for a range, join two leaves with &")
        return replace(self, cardinality=Cardinality(comparison, k))

    @property
    def is_universal(self) -> bool:
        """Whether the leaf speaks of every instance, and so of none when there is none."""
        return self.right is not None and self.cardinality is None

    def __str__(self) -> str:
        right = None if self.right is None else _printed(self.right)
        parts = (_printed(self.left), self.operator, right, self.cardinality)
        return " ".join(str(part) for part in parts if part is not None)


@dataclass(frozen=True, eq=False, repr=False)
class Not(Query):
    operand: Query

    @property
    def children(self) -> tuple[Query, ...]:
        return (self.operand,)

    def __str__(self) -> str:
        return f"NOT({self.operand.__str__()})"


@dataclass(frozen=True, eq=False, repr=False)
class _Junction(Query):
    """A chain of one connective is one node, so that a long chain does not nest."""

    operands: tuple[Query, ...]

    def __post_init__(self) -> None:
        runs = (each.children if type(each) is type(self) else (each,) for each in self.operands)
        object.__setattr__(self, "operands", tuple(each for run in runs for each in run))
        if len(self.operands) < 2:
            raise QueryError("AND and OR join at least two queries")
        super().__post_init__()

    @property
    def children(self) -> tuple[Query, ...]:
        return self.operands


@dataclass(frozen=True, eq=False, repr=False)
class And(_Junction):
    def __str__(self) -> str:
        return self._joined("AND")


@dataclass(frozen=True, eq=False, repr=False)
class Or(_Junction):
    def __str__(self) -> str:
        return self._joined("OR")


@dataclass(frozen=True, eq=False, repr=False)
class Implies(Query):
    premise: Query
    conclusion: Query

    @property
    def children(self) -> tuple[Query, ...]:
        return (self.premise, self.conclusion)

    def __str__(self) -> str:
        return self._joined("->")


def _fields(node: Any) -> tuple[Any, ...]:
    return tuple(getattr(node, each.name) for each in fields(node))


def _assembled(flat: list[tuple[Any, Any]]) -> Query:
    """A query from its nodes in reading order, each with its number of children or its fields."""
    done: list[Query] = []
    for kind, content in reversed(flat):
        parts = tuple(done.pop() for _ in range(content)) if isinstance(content, int) else content
        done.append(kind(parts) if issubclass(kind, _Junction) else kind(*parts))
    return done[0]
