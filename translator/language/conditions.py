"""The nodes beyond the paper's: tests on values, `CASE[…]` and scopes.

>>> from poql import activity
>>> high = activity("CRP").where((attribute("CRP") > 200) & ~this().is_end())
>>> print(without(["Leucocytes"], high.is_directly_followed("IV").within("1h")))
WITHOUT{'Leucocytes'}('CRP'[CRP > 200 AND NOT(isE)] isDF 'IV' WITHIN 1h)
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, cast

from ..errors import QueryError
from .places import fault
from .tree import Activity, Leaf, Member, Own, Query, Selector, This, any_of, printed
from .values import CalendarPart, Literal, Name, literal

_NUMBERED: dict[CalendarPart, tuple[range, str]] = {
    "year": (range(1, 10_000), "a year is a whole number, such as 2014"),
    "month": (range(1, 13), "months run from 1 to 12"),
    "weekday": (range(1, 8), "weekdays run from 1, for Monday, to 7"),
    "hour": (range(24), "hours run from 0 to 23"),
}


@dataclass(frozen=True, eq=False, repr=False)
class Test(Query):
    """A value against a literal, or with `IN` against any number of them."""

    name: Name
    comparison: str
    literals: tuple[Literal, ...]
    is_condition = True

    def __post_init__(self) -> None:
        for each in self.literals:
            if self.comparison == "LIKE" and each.kind != "text":
                raise fault(each.place, "LIKE takes text in quotes, as in LIKE 'A*'")
            if self.name.part and self.comparison != "LIKE":
                self._check_part(self.name.part, each)
            if self.comparison[0] in "<>" and each.kind in ("text", "truth"):
                hint = "use =, != or IN; numbers, dates and durations go without quotes"
                raise fault(each.place, f"{self.comparison} cannot compare with {each}", hint)

    def _check_part(self, part: CalendarPart, given: Literal) -> None:
        if part == "date":
            fits, hint = given.day is not None, "write a day with no clock or quotes, as 2014-01-31"
        else:
            numbers, hint = _NUMBERED[part]
            is_bound = self.comparison[0] in "<>"
            fits = given.kind == "number" and (is_bound or given.value in numbers)
        if not fits:
            raise fault(given.place, f"{self.name} is never {given}", hint)

    def __str__(self) -> str:
        literals = ", ".join(map(str, self.literals))
        return f"{self.name} {self.comparison} " + (
            f"{{{literals}}}" if self.comparison == "IN" else literals
        )


@dataclass(frozen=True, eq=False, repr=False)
class Case(Query):
    condition: Query

    def __post_init__(self) -> None:
        is_condition = getattr(self.condition, "is_condition", False)
        for node in self.condition.walk() if is_condition else ():
            if isinstance(node, Own):
                hint = f"{node} alone is a leaf about the case"
                raise fault(node.place, f"{node} does not go in CASE[…]", hint)
        if not is_condition or any(isinstance(node, Leaf) for node in self.condition.walk()):
            raise QueryError("CASE[…] takes tests on the values of a case, and no operator")
        self._measure(self.conditions, nested=True)

    @property
    def conditions(self) -> tuple[Query, ...]:
        return (self.condition,)

    def __str__(self) -> str:
        return f"CASE[{self.condition}]"


@dataclass(frozen=True, eq=False, repr=False)
class Scope(Query):
    """`ONLY{…}(operand)` if it `keeps` the selected instances, and else `WITHOUT{…}(operand)`."""

    keeps: bool
    selectors: tuple[Member, ...]
    operand: Query

    def __post_init__(self) -> None:
        if not isinstance(self.operand, Query) or self.operand.is_condition:
            raise QueryError("a scope holds a query; turn text into one with poql.parse")
        self._measure((self.operand, *self.conditions), nested=True)

    @property
    def children(self) -> tuple[Query, ...]:
        return (self.operand,)

    @property
    def spelled(self) -> tuple[Member, ...]:
        return self.selectors

    @property
    def heading(self) -> str:
        return f"{'ONLY' if self.keeps else 'WITHOUT'}{{{', '.join(map(printed, self.selectors))}}}"

    def _own(self) -> tuple[Any, ...]:
        return self.keeps, self.selectors

    def __str__(self) -> str:
        return f"{self.heading}({self.operand})"


class Comparand:
    """A name. Comparing it with a value of Python makes a test."""

    def __init__(self, name: Name) -> None:
        self._name = name

    def __eq__(self, value: object) -> Query:  # type: ignore[override]
        return self._test("=", value)

    def __ne__(self, value: object) -> Query:  # type: ignore[override]
        return self._test("!=", value)

    def __lt__(self, value: object) -> Query:
        return self._test("<", value)

    def __le__(self, value: object) -> Query:
        return self._test("<=", value)

    def __gt__(self, value: object) -> Query:
        return self._test(">", value)

    def __ge__(self, value: object) -> Query:
        return self._test(">=", value)

    def is_in(self, *values: object) -> Query:
        return self._test("IN", *values)

    def like(self, pattern: str) -> Query:
        return self._test("LIKE", pattern)

    def _test(self, comparison: str, *values: object) -> Query:
        return Test(self._name, comparison, tuple(map(literal, values)))


def attribute(name: str, *, part: str | None = None) -> Comparand:
    """Begin a test on a name, or on a calendar `part` of it, such as "weekday".

    In backquotes, a built-in name such as `duration` means a column.
    """
    return Comparand(Name.literally(name, part))


def anything() -> Selector:
    """`*`: the instances of every activity."""
    return Selector(None)


def this() -> This:
    """Begin a test on how the instance at hand stands to others."""
    return This()


def case(condition: Query | str) -> Query:
    """`CASE[…]`; or for the text `@name`, that leaf."""
    if isinstance(condition, str) and condition.startswith("@"):
        return Own(condition)
    return Case(cast("Query", condition))


def only(selectors: Iterable[Member | Activity], query: Query) -> Query:
    """`ONLY{…}(query)`."""
    return Scope(True, _listed(selectors), query)


def without(selectors: Iterable[Member | Activity], query: Query) -> Query:
    """`WITHOUT{…}(query)`."""
    return Scope(False, _listed(selectors), query)


def _listed(selectors: Iterable[Member | Activity]) -> tuple[Member, ...]:
    alone = isinstance(selectors, str | Activity | Selector)
    return any_of(*([selectors] if alone else selectors)).labels
