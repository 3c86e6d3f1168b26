"""What the instances and cases of a bucket have besides their order: times and attributes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import tzinfo
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..quantities import Kind
from .cases import NO_START, Cases
from .grouping import Bools, Ints
from .runner import Handle

MISSING = -1
MOST_TICKS = 2**61  # leaves room to subtract two times, and to double the difference
_DAY = 86400
BUILT_IN = "\x1e"
"""In front of `id` and `activity`, so that they are not taken for columns of these names."""


class Attribute(NamedTuple):
    """What a log has of an attribute."""

    kind: Kind
    of_case: bool
    present: int
    """How many instances have a value; or, for an attribute of cases, how many cases."""
    share: float
    values: tuple[str, ...]
    """A few of the commonest."""


class SourceType(IntEnum):
    """What a source says that a value is. Only text is interpreted; a number, a date and a truth
    value are written as Python or XML writes them."""

    TEXT = 0
    NUMBER = 1
    DATE = 2
    TRUTH = 3
    NESTED = 4
    """A list or a record, written as JSON."""
    REPEATED = 5
    """The first of several values that an event or a trace has under one key."""


class Stored(NamedTuple):
    """An attribute in a bucket: its distinct values in writing, and who has which."""

    texts: list[str]
    types: Ints
    """The `SourceType` of each text."""
    of_instances: Ints
    """Positions in `texts`, or MISSING."""
    of_cases: Ints
    varying: str | None = None
    """A case whose events have two different values, if there is one."""
    flaws: Sequence[str] = ()
    """What is wrong with some values in the source."""
    doubtful_words: Sequence[str] = ()
    """Values such as NULL in the whole log, which may be real or may mean that there is none."""

    def codes(self, of_case: bool) -> Ints:
        return self.of_cases if of_case else self.of_instances


class Column(NamedTuple):
    """An attribute of each instance of a bucket, or of each case, as values of one type."""

    codes: Ints
    """Positions in `values`, or MISSING."""
    values: Sequence[Any]
    """Text, truth values, or Decimals (of seconds, for times). None where one is unreadable."""


class Compared(NamedTuple):
    """What a query compares an attribute with."""

    text: str | None
    """None for a literal of another kind, or for another instance's value."""
    fits: Callable[[str, str], bool] | None = None
    """If the text is a pattern, whether it fits a value."""

    @property
    def is_pattern(self) -> bool:
        return self.fits is not None


class Typed(NamedTuple):
    """An attribute, read as one type."""

    name: str
    kind: Kind
    columns: list[Handle]
    """The `Column` of each bucket."""
    warnings: Sequence[str] = ()
    misfits: Callable[[Sequence[Compared]], list[str]] = lambda compared: []
    """Warnings that what a query compares it with does not fit its values."""
    namesakes: Sequence[str] = ()
    """Other columns that had the same name in the source."""


class Attributes(Protocol):
    """The attributes of a log, which are loaded when they are first named."""

    @property
    def zone(self) -> tzinfo:
        """For a date with no offset."""

    def in_zone(self, name: str) -> Attributes:
        """What is loaded so far, as it would be read with this `--timezone`."""

    def prepare(self, names: Sequence[str]) -> None:
        """Load whatever these names may mean, in one reading."""

    def typed(self, name: str, of_case: bool, kind: Kind | None) -> Typed:
        """With no kind, equal values get equal codes. A name that fits none is a `QueryError`."""


class Clock:
    """The times of some cases as whole ticks since 1970, so that gaps are exact.

    `start` and `complete` are for measuring lengths: if the cases are `in_days`, every day has 24
    hours there. `ticks` gives the true instants.
    """

    def __init__(self, cases: Cases) -> None:
        start, complete = cases.times[:, :2], cases.times[:, 2:]
        start = np.where(start[:, 1:] == NO_START, complete, start)
        tick = int(np.gcd.reduce(np.concatenate([[10**9], start[:, 1], complete[:, 1]])))
        self.per_second = 10**9 // tick
        farthest = max(int(np.abs(each[:, 0]).max(initial=0)) for each in (start, complete))
        # Python's integers are slow, but only a log of nanoseconds over centuries needs them.
        kind = np.int64 if (farthest + 1) * self.per_second < MOST_TICKS else object
        self._instants = [
            each[:, 0].astype(kind) * self.per_second + (each[:, 1] // tick).astype(kind)
            for each in (start, complete)
        ]
        self.start, self.complete = self._instants
        if cases.in_days:
            first = self.complete[:1]
            self.start, self.complete = (_whole_days(each, first) for each in self._instants)
        self._offsets = cases.offsets

    @cached_property
    def filled(self) -> Bools:
        """Which cases have an instance, and so have times."""
        return np.diff(self._offsets) > 0

    def ticks(self, name: str, of_case: bool, rows: Ints) -> NDArray[Any]:
        """The `start`, `complete` or `duration` of some instances or cases."""
        if name == "duration":
            return self._case_lengths[rows] if of_case else self.complete[rows] - self.start[rows]
        start, complete = self._case_instants if of_case else self._instants
        return (start if name == "start" else complete)[rows]

    @cached_property
    def _case_instants(self) -> list[NDArray[Any]]:
        return self._of_cases(*self._instants)

    @cached_property
    def _case_lengths(self) -> NDArray[Any]:
        start, complete = self._of_cases(self.start, self.complete)
        return complete - start  # type: ignore[no-any-return]

    def _of_cases(self, starts: NDArray[Any], completes: NDArray[Any]) -> list[NDArray[Any]]:
        start, complete = np.zeros((2, len(self.filled)), dtype=starts.dtype)
        firsts = self._offsets[:-1][self.filled]
        start[self.filled] = np.minimum.reduceat(starts, firsts)
        complete[self.filled] = np.maximum.reduceat(completes, firsts)
        return [start, complete]


def _whole_days(midnights: NDArray[Any], first: NDArray[Any]) -> NDArray[Any]:
    """Each midnight of a zone, in seconds, moved to the nearest whole number of days from one."""
    return first + (midnights - first + _DAY // 2) // _DAY * _DAY  # type: ignore[no-any-return]
