"""Cases with their ids and times, and buckets of them."""

from __future__ import annotations

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .grouping import Bools, Ints, rows_of
from .spans import Span, Traces

NO_START = -1
"""In place of the nanoseconds of a start that the log does not give."""

Time = datetime | int | float


class Instance(NamedTuple):
    """One execution of an activity. Times are in UTC, or numbers if the log has numbers."""

    activity: str
    start: Time | None
    complete: Time | None
    """None only in a log with no times."""


class Detail(NamedTuple):
    """One case with all that is known of it."""

    case_id: str
    instances: list[Instance]
    spans: tuple[Span, ...]
    values: list[dict[str, str]]
    """The attributes of each instance."""
    of_case: dict[str, str]


@dataclass(frozen=True, eq=False)
class Cases:
    """Cases in memory. The instances of each are in the order of its variant's spans."""

    names: NDArray[Any]
    variant: Ints
    offsets: Ints
    times: Ints
    """For each instance: second and nanosecond of its start, then of its completion."""
    in_days: bool = False
    """Whether the times were cut down to days, so that lengths are whole calendar days."""

    def __len__(self) -> int:
        return len(self.names)

    def take(self, cases: Ints) -> Cases:
        rows, offsets = rows_of(self.offsets, cases)
        names, variant = self.names[cases], self.variant[cases]
        return Cases(names, variant, offsets, self.times[rows], self.in_days)


class Pick(NamedTuple):
    """The cases of a bucket that have one of these variants and, if there is one, pass a mask."""

    variants: Bools
    mask: Bools | None


@dataclass(frozen=True, eq=False)
class Bucket:
    """Whole cases with variants of their own. A log that fits in memory is one bucket."""

    variants: Traces
    counts: Ints
    cases: Cases
    positions: Ints | None = None
    """Among several buckets, where each case first appears in the log."""
    listed: NDArray[np.int32] | None = None
    """For each instance, the place of its row among the bucket's: the order of `--ties rows`."""

    def over(self, activities: tuple[str, ...]) -> Bucket:
        """The same with the whole log's alphabet, over which `~` ranges."""
        code = {label: n for n, label in enumerate(activities)}
        codes = np.array([code[label] for label in self.variants.activities], dtype=np.int64)
        label = codes[self.variants.label]
        return replace(self, variants=replace(self.variants, activities=activities, label=label))

    def chosen(self, pick: Pick) -> Ints:
        chosen = pick.variants[self.cases.variant]
        return np.flatnonzero(chosen if pick.mask is None else chosen & pick.mask)

    def less(self, pick: Pick, other: Pick) -> tuple[Bools, Ints]:
        """The cases of one pick that are not in the other, and how many each variant has."""
        mask = np.zeros(len(self.cases), dtype=bool)
        mask[self.chosen(pick)], mask[self.chosen(other)] = True, False
        return mask, np.bincount(self.cases.variant[mask], minlength=len(self.counts))

    def ids(self, pick: Pick, most: int | None = None) -> tuple[NDArray[Any], Ints]:
        chosen = self.chosen(pick)[:most]
        return self.cases.names[chosen], self.positions_of(chosen)

    def select(self, pick: Pick) -> tuple[Cases, Ints]:
        chosen = self.chosen(pick)
        return self.cases.take(chosen), self.positions_of(chosen)

    def find(self, case_id: str) -> Ints:
        """The number of the case with this id, or no number."""
        return np.flatnonzero(self.cases.names == np.array(case_id, dtype=object))

    def named(self, case_id: str) -> Cases:
        return self.cases.take(self.find(case_id))

    def positions_of(self, chosen: Ints) -> Ints:
        return chosen if self.positions is None else self.positions[chosen]

    def __sizeof__(self) -> int:
        """Tells Dask when to move buckets to disk."""
        return self.cases.times.nbytes + 100 * len(self.cases) + 3 * self.variants.label.nbytes


def buckets_of(case_ids: Iterable[bytes], buckets: int) -> Ints:
    # Unlike hash() and polars' hash, this is the same in every process and version.
    return np.fromiter(map(zlib.crc32, case_ids), np.int64) % buckets
