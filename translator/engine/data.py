"""The values that a query reads, and how each compares with a literal."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, tzinfo
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..language.conditions import Test
from ..language.needs import Need
from ..language.tree import Leaf
from ..language.values import CalendarPart, Literal, Name
from ..language.wildcards import like
from ..quantities import Kind
from ..traces.attributes import MISSING, MOST_TICKS, Clock, Column
from ..traces.grouping import Bools, Ints
from .calendar_parts import parts
from .own.derived import Derived

Key = tuple[Name, bool, Kind | None]
"""A name, whether it is the case's, and the type that it is read as."""

_COMPARE: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "IN": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "LIKE": lambda value, pattern: like(pattern, value),
}


@dataclass(frozen=True)
class Data:
    """Of variants, only the labels are known. Cases have times, and the columns asked for."""

    labels: Column
    timing: Callable[[], Clock] | None = None
    columns: Mapping[Key, Column] = field(default_factory=dict)
    zone: tzinfo = UTC
    origin: Ints | None = None
    """In a scope, the row that each instance has outside all scopes."""
    derived: Derived | None = None
    """What rules of one's own derive for the traces outside all scopes."""
    _parts: dict[tuple[Name, bool], Column] = field(default_factory=dict)

    @property
    def clock(self) -> Clock:
        assert self.timing
        return self.timing()

    @property
    def own(self) -> Derived:
        assert self.derived, "needs(query, own) says whether to ask about variants or cases"
        return self.derived

    def cut(self, rows: Ints) -> Data:
        return replace(self, origin=self.outside(rows))

    def outside(self, rows: Ints) -> Ints:
        return rows if self.origin is None else self.origin[rows]

    def meets(self, test: Test, of_case: bool, rows: Ints) -> Bools:
        """For some instances or cases, whether they have a value that is as the test asks."""
        rows = rows if of_case else self.outside(rows)
        meets = np.zeros(len(rows), dtype=bool)
        for kind in {literal.kind for literal in test.literals}:
            need = Need(test.name, of_case, kind)
            literals = [each for each in test.literals if each.kind == kind]
            compare = self._times if need.is_time else self._values
            meets |= compare(need, test.comparison, literals, rows)
        return meets

    def codes(self, name: Name, rows: Ints) -> Ints:
        """For some instances, numbers that are equal where their values are; or MISSING."""
        need, rows = Need(name, False, None), self.outside(rows)
        if need.is_time:
            return np.unique(self.clock.ticks(name.text, False, rows), return_inverse=True)[1]
        return self.column(need).codes[rows]

    def ends(self, past: bool, rows: Ints) -> tuple[NDArray[Any], NDArray[Any]]:
        """Starts and completions; for the past, on a clock that runs backwards."""
        start, complete = (
            self.clock.start[self.outside(rows)],
            self.clock.complete[self.outside(rows)],
        )
        return (-complete, -start) if past else (start, complete)

    def gaps(self, leaf: Leaf) -> tuple[int, int]:
        """The least and the most ticks that all of a leaf's windows allow."""
        endless = 2 * MOST_TICKS if self.clock.start.dtype != object else 10**2000
        least, most = 0, endless
        for window in leaf.windows:
            if window.least:
                ticks = self._ticks(window.least)
                least = max(least, math.ceil(ticks) if window.most else math.floor(ticks) + 1)
            if window.most:
                most = min(most, math.floor(self._ticks(window.most)))
        return min(least, endless), most

    def column(self, need: Need) -> Column:
        """For each case, or for each instance outside all scopes. Times have none, but their
        calendar parts do: numbers or days, or on request their text."""
        if not (part := need.name.part):
            return self.labels if need.is_label else self.columns[need[:3]]
        if (key := (need.name, need.of_case)) not in self._parts:
            self._parts[key] = self._calendar(part, need.source)
        codes, values = self._parts[key]
        return Column(codes, list(map(str, values)) if need.kind == "text" else values)

    def _calendar(self, part: CalendarPart, whole: Need) -> Column:
        if whole.is_time:
            clock = self.clock
            present = clock.filled if whole.of_case else np.ones(len(clock.start), dtype=bool)
            ticks = clock.ticks(whole.name.text, whole.of_case, np.flatnonzero(present))
            seconds = (ticks // clock.per_second).astype(np.int64)
        else:
            of_date, dates = self.column(whole)
            present = np.array([*(each is not None for each in dates), False])[of_date]
            seconds = np.array([math.floor(each or 0) for each in dates], dtype=np.int64)
            seconds = seconds[of_date[present]]
        codes = np.full(len(present), MISSING)
        codes[present], values = parts(part, seconds, self.zone)
        return Column(codes, values)

    def _values(self, need: Need, comparison: str, literals: list[Literal], rows: Ints) -> Bools:
        codes, values = self.column(need)
        compare, by_day = _COMPARE[comparison], need.name.part and need.kind == "date"
        wanted = {each.day if by_day else each.measured(self.zone) for each in literals}
        if comparison == "IN":
            compare, wanted = lambda value, among: value in among, {frozenset(wanted)}
        (literal,) = wanted
        table = np.zeros(len(values) + 1, dtype=bool)  # MISSING is the last
        table[codes[rows]], table[MISSING] = True, False
        used = np.flatnonzero(table).tolist()
        table[used] = [values[n] is not None and compare(values[n], literal) for n in used]
        return table[codes[rows]]

    def _times(self, need: Need, comparison: str, literals: list[Literal], rows: Ints) -> Bools:
        present = self.clock.filled[rows] if need.of_case else np.ones(len(rows), dtype=bool)
        if comparison == "LIKE":  # only '*' gets here
            return present
        # In half ticks, an odd number stands for a literal between two ticks.
        halves = 2 * self.clock.ticks(need.name.text, need.of_case, rows)
        meets = np.zeros(len(rows), dtype=bool)
        for ticks in map(self._ticks, literals):
            meets |= _COMPARE[comparison](halves, math.floor(ticks) + math.ceil(ticks))
        return meets & present

    def _ticks(self, literal: Literal) -> Fraction:
        return Fraction(literal.measured(self.zone)) * self.clock.per_second
