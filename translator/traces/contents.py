"""A log once it is read: its variants, its cases, and a report on the reading."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .grouping import Bools, Ints, rows_of
from .spans import Traces

NO_START = -1
"""In place of the nanoseconds of a start that the log does not give."""

Time = datetime | int | float


class Instance(NamedTuple):
    """One execution of an activity. Times are in UTC, or numbers if the log has numbers."""

    activity: str
    start: Time | None
    complete: Time


@dataclass(frozen=True)
class Report:
    format: str
    columns: dict[str, str]
    """The column that was taken for each role."""
    time_format: str
    numeric: bool
    events: int
    ignored: dict[str, int]
    """How many events made no instance, by the reason."""
    notices: list[str]


class CaseStore(Protocol):
    def ids(self, variants: Bools, most: int | None = None) -> list[str]:
        """The ids of the cases of some variants, in the log's order."""

    def select(self, variants: Bools) -> Cases:
        """The cases of some variants, in the log's order."""

    def find(self, case_id: str) -> Cases:
        """The case with this id, or no case."""


@dataclass(frozen=True, eq=False)
class Cases:
    """Cases in memory. The instances of each are in the order of its variant's spans."""

    names: NDArray[Any]
    variant: Ints
    offsets: Ints
    times: Ints
    """For each instance: second and nanosecond of its start, then of its completion."""

    def __len__(self) -> int:
        return len(self.names)

    def ids(self, variants: Bools, most: int | None = None) -> list[str]:
        ids: list[str] = self.names[np.flatnonzero(variants[self.variant])[:most]].tolist()
        return ids

    def select(self, variants: Bools) -> Cases:
        return self.take(np.flatnonzero(variants[self.variant]))

    def find(self, case_id: str) -> Cases:
        return self.take(np.flatnonzero(self.names == np.array(case_id, dtype=object)))

    def take(self, cases: Ints) -> Cases:
        rows, offsets = rows_of(self.offsets, cases)
        return Cases(self.names[cases], self.variant[cases], offsets, self.times[rows])


@dataclass(frozen=True, eq=False)
class Contents:
    variants: Traces
    counts: Ints
    """The number of cases of each variant, in descending order."""
    cases: CaseStore
    report: Report

    def instances(self, cases: Cases, case: int) -> list[Instance]:
        spans = self.variants.spans(cases.variant[case])
        rows = cases.times[cases.offsets[case] : cases.offsets[case + 1]].tolist()
        time = self.time
        return [
            Instance(span.label, None if row[1] == NO_START else time(*row[:2]), time(*row[2:]))
            for span, row in zip(spans, rows, strict=True)
        ]

    def time(self, second: int, nano: int) -> Time:
        if self.report.numeric:
            return second + nano / 10**9 if nano else second
        # An offset can push the last hours of the year 9999 past what datetime holds.
        second = min(max(second, -62_135_596_800), 253_402_300_799)
        return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(0, second, nano // 1000)
