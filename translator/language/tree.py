"""The syntax tree of a query. Nodes are immutable, and `str` prints them back as text.

>>> late = activity("A").is_parallel(any_of("B", "C")).at_most(2)
>>> print(late & ~activity("C").is_end())
'A' isP ANY{'B', 'C'} <= 2 AND NOT('C' isE)
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import chain
from typing import Any, Literal

from ..errors import QueryError
from .operators import Cardinality, Comparison, Operator, OwnOperator, own_name
from .places import Place, fault
from .values import Gap, Name, Pairing, Qualifier, Window, gap, in_quotes

MAX_LEAVES = 10_000
MAX_DEPTH = 250  # well inside Python's recursion limit
MAX_NESTING = 20  # of conditions and scopes in one another
MAX_PAIRINGS = 6  # each doubles the kinds of partner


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

    def is_directly_preceded(self, by: Side | Activity) -> Leaf:
        return self._leaf(Operator.DIRECTLY_PRECEDED, by)

    def is_eventually_preceded(self, by: Side | Activity) -> Leaf:
        return self._leaf(Operator.EVENTUALLY_PRECEDED, by)

    def is_related(self, name: str, to: Side | Activity) -> Leaf:
        """`@name`, an operator that rules of one's own derive."""
        return self._leaf(OwnOperator.of(name), to)

    def _leaf(self, operator: Operator | OwnOperator, right: Side | Subject | None = None) -> Leaf:
        return Leaf(_side(self), operator, _side(right))


@dataclass(frozen=True)
class Activity(Subject):
    label: str

    def where(self, condition: Query) -> Selector:
        return Selector(self.label, condition)


@dataclass(frozen=True)
class Open:
    """`?name`, which stands for a label in a pattern."""

    name: str

    def __str__(self) -> str:
        return f"?{self.name}"


@dataclass(frozen=True)
class Selector(Subject):
    """The instances with a label, or with none all instances, that meet a condition."""

    label: str | Open | None
    condition: Query | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.label, str | Open | None):
            raise QueryError("a label is text")
        if self.condition is not None and not getattr(self.condition, "is_condition", False):
            raise QueryError(
                "a condition is made of tests on attribute(…) or this(), not of leaves"
            )

    def where(self, condition: Query) -> Selector:
        both = condition if self.condition is None else self.condition & condition
        return Selector(self.label, both)

    def __str__(self) -> str:
        label = "*" if self.label is None else printed(self.label)
        return label if self.condition is None else f"{label}[{self.condition}]"


@dataclass(frozen=True)
class This(Selector):
    """The instance at hand. A leaf with it on the left is a test in a condition."""

    label: None = None

    def satisfies(self, name: str) -> Query:
        """`@name`, a test that rules of one's own derive."""
        return Own(name, True)


def _side(given: Side | Subject | None) -> Any:
    return given.label if isinstance(given, Activity) else given


@dataclass(frozen=True)
class LabelSet(Subject):
    """`ANY{…}` or `ALL{…}`; with `complement`, of the activities that are not listed."""

    quantifier: Literal["ANY", "ALL"]
    labels: tuple[Member, ...]
    complement: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "labels", tuple(self.labels))
        if self.quantifier not in ("ANY", "ALL"):
            raise QueryError("a set is ANY or ALL of its labels")
        if not all(type(each) is Selector or isinstance(each, str) for each in self.labels):
            raise QueryError("labels are text, each given as an argument of its own")
        if self.complement and any(map(_selects, self.labels)):
            raise QueryError("a set behind ~ lists labels only, with no * and no condition")

    def __invert__(self) -> LabelSet:
        return replace(self, complement=not self.complement)

    def __str__(self) -> str:
        labels = ", ".join(map(printed, self.labels))
        return f"{'~' if self.complement else ''}{self.quantifier}{{{labels}}}"


Member = str | Selector
Side = Member | LabelSet


def _selects(member: Member) -> bool:
    return not isinstance(member, str) and (member.label is None or member.condition is not None)


def activity(label: str) -> Activity:
    """Begin a leaf about one activity."""
    return Activity(label)


def any_of(*labels: Member | Activity) -> LabelSet:
    """`ANY{…}`, for either side of a leaf; `~any_of(…)` is `~ANY{…}`."""
    return LabelSet("ANY", tuple(map(_side, labels)))


def all_of(*labels: Member | Activity) -> LabelSet:
    """`ALL{…}`, for either side of a leaf; `~all_of(…)` is `~ALL{…}`."""
    return LabelSet("ALL", tuple(map(_side, labels)))


def members(side: Side | None, activities: Iterable[str] = ()) -> tuple[Member, ...]:
    """The distinct labels or selectors that a side stands for, in a log with these activities."""
    if not isinstance(side, LabelSet):
        return () if side is None else (side,)
    named = dict.fromkeys(side.labels)
    if side.complement:
        return tuple(label for label in activities if label not in named)
    return tuple(named)


def printed(side: Side | Open) -> str:
    return in_quotes(side) if isinstance(side, str) else str(side)


class Query:
    """A query. Two queries are equal when they print alike."""

    is_condition = False
    """It speaks of one instance or case, and belongs in the brackets of a selector or of CASE."""
    _depth = _nesting = 0
    _leaf_count = 1

    @property
    def children(self) -> tuple[Query, ...]:
        return ()

    @property
    def spelled(self) -> tuple[Member, ...]:
        """The labels and selectors that this node itself spells out."""
        return ()

    @property
    def conditions(self) -> tuple[Query, ...]:
        """The conditions in this node's own brackets."""
        selectors = (each for each in self.spelled if isinstance(each, Selector))
        return tuple(each.condition for each in selectors if each.condition is not None)

    def walk(self, conditions: bool = False) -> Iterator[Query]:
        """Every node, each before its children, left to right; on request, in conditions too."""
        yield self
        yield from self._descend(conditions) if conditions and self._nesting else self._below

    @cached_property
    def _below(self) -> tuple[Query, ...]:
        """Kept, since answering and advising walk a query several times."""
        return tuple(self._descend(conditions=False))

    def _descend(self, conditions: bool) -> Iterator[Query]:
        pending: list[Query] = [self]
        while pending:
            node = pending.pop()
            if node is not self:
                yield node
            pending.extend(reversed(node.children))
            if conditions and node._nesting:
                pending.extend(reversed(node.conditions))

    @cached_property
    def leaves(self) -> tuple[Leaf, ...]:
        return tuple(node for node in self.walk() if isinstance(node, Leaf))

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The distinct labels that the query spells out."""
        spelled = (each for node in self.walk(conditions=True) for each in node.spelled)
        named = (each if isinstance(each, str) else each.label for each in spelled)
        return tuple(dict.fromkeys(label for label in named if isinstance(label, str)))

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
        flat = [(type(node), len(node.children), node._own()) for node in self.walk()]
        return _assembled, (flat,)

    def _own(self) -> tuple[Any, ...]:
        """The fields in front of the children."""
        return () if self.children else tuple(vars(self)[each.name] for each in fields(self))  # type: ignore[arg-type]

    def __post_init__(self) -> None:
        if not all(isinstance(child, Query) for child in self.children):
            raise QueryError("only queries compose; turn text into one with poql.parse")
        if len({child.is_condition for child in self.children}) > 1:
            raise QueryError("a test belongs in where(…) or case(…), and not beside a leaf")
        object.__setattr__(self, "is_condition", self.children[0].is_condition)
        self._measure(self.children, nested=False)

    def _step(self, part: Query) -> int:
        return 0 if isinstance(self, _Junction) and type(part) is type(self) else 1

    def _measure(self, parts: tuple[Query, ...], nested: bool) -> None:
        object.__setattr__(self, "_depth", max(part._depth + self._step(part) for part in parts))
        object.__setattr__(self, "_nesting", nested + max(part._nesting for part in parts))
        object.__setattr__(self, "_leaf_count", sum(part._leaf_count for part in parts))
        if self._nesting > MAX_NESTING:
            raise QueryError(f"conditions and scopes nest deeper than the limit of {MAX_NESTING}")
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
    operator: Operator | OwnOperator
    right: Side | None = None
    cardinality: Cardinality | None = None
    qualifiers: tuple[Qualifier, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.left, Side) or not isinstance(self.right, Side | None):
            raise QueryError("each side of a leaf is a label (text) or a set of labels")
        if self.operator.is_binary != (self.right is not None):
            raise QueryError(
                f"{self.operator} takes {'a' if self.right is None else 'no'} right side"
            )
        if isinstance(self.left, LabelSet) and isinstance(self.right, LabelSet):
            raise QueryError("a leaf cannot have sets on both sides")
        if isinstance(self.right, This):
            raise QueryError("this() stands on the left only")
        if isinstance(self.left, This):
            object.__setattr__(self, "is_condition", True)
            if self.cardinality or self.operator is Operator.CONTAINED:
                raise QueryError("a test is isS, isE or a binary operator, with no cardinality")
        if self.qualifiers:
            self._check_qualifiers()
        if conditions := self.conditions:
            self._measure(conditions, nested=True)

    def _check_qualifiers(self) -> None:
        if not self.operator.is_binary:
            raise QueryError(f"{self.operator} has no partner, so it takes no {self.qualifiers[0]}")
        if self.windows and self.operator is Operator.PARALLEL:
            hint = "WITHIN and AFTER go with isDF, isEF, isDP and isEP"
            raise fault(self.windows[0].place, "parallel instances have no gap", hint)
        if self.windows and isinstance(self.operator, OwnOperator):
            hint = "its rules can read the times, as time(T,I,S,C)"
            raise fault(self.windows[0].place, f"{self.operator} takes no window", hint)
        if len(self.pairings) > MAX_PAIRINGS:
            raise QueryError(f"a leaf has more than the limit of {MAX_PAIRINGS} SAME or DIFFERENT")

    @property
    def spelled(self) -> tuple[Member, ...]:
        left = self.left.labels if isinstance(self.left, LabelSet) else (self.left,)
        return left + (
            self.right.labels if isinstance(self.right, LabelSet) else members(self.right)
        )

    @property
    def built_in(self) -> Operator:
        """The operator, for work that has to know what it means. `@name` is refused."""
        if isinstance(self.operator, OwnOperator):
            reason = f"{self.operator} is defined by rules of one's own, which cannot be used here"
            raise fault(self.operator.place, reason)
        return self.operator

    @property
    def windows(self) -> list[Window]:
        return [each for each in self.qualifiers if isinstance(each, Window)]

    @property
    def pairings(self) -> list[Pairing]:
        return [each for each in self.qualifiers if isinstance(each, Pairing)]

    def within(self, most: Gap, *, least: Gap | None = None) -> Leaf:
        return self._qualified(Window(None if least is None else gap(least), gap(most)))

    def after(self, least: Gap) -> Leaf:
        return self._qualified(Window(gap(least), None))

    def same(self, name: str, *, part: str | None = None) -> Leaf:
        return self._qualified(Pairing(Name.literally(name, part), same=True))

    def different(self, name: str, *, part: str | None = None) -> Leaf:
        return self._qualified(Pairing(Name.literally(name, part), same=False))

    def _qualified(self, qualifier: Qualifier) -> Leaf:
        return replace(self, qualifiers=(*self.qualifiers, qualifier))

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
        left = None if self.is_condition else printed(self.left)
        right = None if self.right is None else printed(self.right)
        parts = (left, self.operator, right, *self.qualifiers, self.cardinality)
        return " ".join(str(part) for part in parts if part is not None)


@dataclass(frozen=True, eq=False, repr=False)
class Own(Query):
    """`@name`: a user's rules derive `name(T)`; or for a test, `name(T,I)`."""

    name: str
    is_condition: bool = False
    place: Place | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", own_name(self.name, self.place))

    def __str__(self) -> str:
        return f"@{self.name}"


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
        if len(self.operands) < 2:
            raise QueryError("AND and OR join at least two queries")
        super().__post_init__()
        runs = (each.children if type(each) is type(self) else (each,) for each in self.operands)
        object.__setattr__(self, "operands", tuple(chain.from_iterable(runs)))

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

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.is_condition:
            raise QueryError("tests are joined by NOT, AND and OR, not by ->")

    @property
    def children(self) -> tuple[Query, ...]:
        return (self.premise, self.conclusion)

    def __str__(self) -> str:
        return self._joined("->")


def _assembled(flat: list[tuple[Any, int, tuple[Any, ...]]]) -> Query:
    """A query from its nodes in reading order: each one's type, number of children and fields."""
    done: list[Query] = []
    for kind, count, own in reversed(flat):
        children = tuple(done.pop() for _ in range(count))
        done.append(kind(children) if issubclass(kind, _Junction) else kind(*own, *children))
    return done[0]
