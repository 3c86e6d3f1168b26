"""A log once it is read: its variants, its cases, and a report on the reading."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from ..errors import PoqlError
from ..text import listed, quoted
from .cases import NO_START, Bucket, Cases, Instance, Pick, Time, buckets_of
from .grouping import Bools, Ints, offsets_of
from .runner import Handle, InMemory, Runner
from .spans import Traces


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
    timed: bool = True
    """False if the log has no times, and its order is that of its rows."""
    ties: str = "parallel"
    tied: dict[str, int] = field(default_factory=dict)
    """For `touching` and `rows`, how many cases would have another order than they have."""
    given: list[str] = field(default_factory=list)
    """The options that were given, as keywords of `read_log`."""
    granularity: str | None = None
    offsets: list[int] = field(default_factory=list)
    """The offsets of the times in seconds, ascending: their own, or those of `timezone`."""
    shifting_midnights: bool = False
    """Whether all times are local midnights, but under several offsets. Some days then have 23 or
    25 hours, unless the granularity is `day`."""
    fractional: bool = False
    """Whether some time is not a whole second, or a whole number."""
    like_excel_days: bool = False
    """Whether the times are plain numbers that could all be Excel's days."""
    sheet: str | None = None
    """Of a workbook, the sheet that was read."""


class Choice(NamedTuple):
    """Some cases of a log."""

    counts: Ints
    """How many of each variant."""
    masks: Sequence[Bools] | None = None
    """Which cases of each bucket, among those of the counted variants. None for all of them."""


@dataclass(frozen=True, eq=False)
class Contents:
    """The variants are here. The cases stay in their buckets until someone asks for them."""

    variants: Traces
    counts: Ints
    """The number of cases of each variant, in descending order."""
    report: Report
    runner: Runner
    buckets: list[Handle]
    numbers: list[Ints]
    """For each bucket, the log's number of each of its variants."""

    @staticmethod
    def of(bucket: Bucket, report: Report) -> Contents:
        numbers = [np.arange(len(bucket.counts))]
        return Contents(bucket.variants, bucket.counts, report, InMemory(), [bucket], numbers)

    @staticmethod
    def of_buckets(runner: Runner, buckets: list[Handle], report: Report) -> Contents:
        """The log of buckets that have the same alphabet."""
        variants, counts, numbers = _merged(runner.map("Merging variants", _variants, buckets))
        return Contents(variants, counts, report, runner, buckets, numbers)

    @property
    def everything(self) -> Choice:
        return Choice(self.counts)

    @property
    def activities(self) -> dict[str, int]:
        """The number of instances of each activity."""
        variants = self.variants
        counts = np.bincount(variants.label, self.counts[variants.owner], len(variants.activities))
        return dict(zip(variants.activities, counts.astype(np.int64).tolist(), strict=True))

    def picks(self, choice: Choice) -> list[tuple[Handle, Pick]]:
        """Each bucket with its share of a choice."""
        masks: Sequence[Bools | None] = choice.masks or [None] * len(self.buckets)
        return [
            (bucket, Pick(choice.counts[numbers] > 0, mask))
            for bucket, numbers, mask in zip(self.buckets, self.numbers, masks, strict=True)
        ]

    def less(self, choice: Choice, other: Choice) -> Choice:
        """The cases of one choice that are not in the other."""
        if other.masks is None:
            return Choice(choice.counts * (other.counts == 0), choice.masks)
        pairs = zip(self.picks(choice), self.picks(other), strict=True)
        rows = ((*own, theirs) for own, (_, theirs) in pairs)
        masks, parts = zip(*self.runner.starmap("Comparing", Bucket.less, rows), strict=True)
        counts = np.bincount(np.concatenate(self.numbers), np.concatenate(parts), len(self.counts))
        return Choice(counts.astype(np.int64), masks)

    def of_variant(self, choice: Choice, variant: int) -> Choice:
        return Choice(choice.counts * (np.arange(len(self.counts)) == variant), choice.masks)

    def ids(self, choice: Choice, most: int | None = None) -> list[str]:
        """The ids of some cases, in the log's order."""
        names, positions = zip(*self._ask(Bucket.ids, choice, most), strict=True)
        if len(names) > 1:
            names = (np.concatenate(names)[np.argsort(np.concatenate(positions))[:most]],)
        ids: list[str] = names[0].tolist()
        return ids

    def select(self, choice: Choice) -> Cases:
        """Some cases, in the log's order."""
        found, positions = zip(*self._ask(Bucket.select, choice), strict=True)
        cases = Cases(
            np.concatenate([each.names for each in found]),
            np.concatenate([n[each.variant] for n, each in zip(self.numbers, found, strict=True)]),
            offsets_of(np.concatenate([np.diff(each.offsets) for each in found])),
            np.concatenate([each.times for each in found]),
            found[0].in_days,
        )
        return cases.take(np.argsort(np.concatenate(positions)))

    def home(self, case_id: str) -> int:
        """The bucket that has the case, if any has."""
        return int(buckets_of([case_id.encode(errors="replace")], len(self.buckets))[0])

    def find(self, case_id: str) -> Cases:
        """The case with this id, alone."""
        home = self.home(case_id)
        found = self.runner.one("Finding the case", Bucket.named, self.buckets[home], case_id)
        if not len(found):
            first = listed(self.ids(self.everything, most=3))
            raise PoqlError(f"the log has no case {quoted(case_id)}; its first ids are {first}")
        return replace(found, variant=self.numbers[home][found.variant])

    def instances(self, cases: Cases, case: int) -> list[Instance]:
        spans = self.variants.spans(cases.variant[case])
        rows = cases.times[cases.offsets[case] : cases.offsets[case + 1]].tolist()
        time = self.time
        return [
            Instance(span.label, None if row[1] == NO_START else time(*row[:2]), time(*row[2:]))
            for span, row in zip(spans, rows, strict=True)
        ]

    def time(self, second: int, nano: int) -> Time | None:
        if not self.report.timed:
            return None
        if self.report.numeric:
            return second + nano / 10**9 if nano else second
        # An offset can push the last hours of the year 9999 past what datetime holds.
        second = min(max(second, -62_135_596_800), 253_402_300_799)
        return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(0, second, nano // 1000)

    def _ask(self, method: Callable[..., Any], choice: Choice, *more: Any) -> list[Any]:
        rows = ((*each, *more) for each in self.picks(choice))
        return list(self.runner.starmap("Collecting cases", method, rows))


def _variants(bucket: Bucket) -> tuple[Traces, Ints]:
    return bucket.variants, bucket.counts


def _merged(of_buckets: Iterator[tuple[Traces, Ints]]) -> tuple[Traces, Ints, list[Ints]]:
    """The log's variants and their counts, and the log's number for each variant of each bucket."""
    seen: dict[bytes, int] = {}
    weights: Counter[int] = Counter()
    numbers = []
    for traces, counts in of_buckets:
        found = [seen.setdefault(key, len(seen)) for key in traces.packed()]
        weights.update(dict(zip(found, counts.tolist(), strict=True)))
        numbers.append(np.array(found, dtype=np.int64))
    totals = np.array([weights[number] for number in range(len(seen))], dtype=np.int64)
    variants, counts, final = Traces.unpacked(traces.activities, list(seen)).variants(totals)
    return variants, counts, [final[each] for each in numbers]
