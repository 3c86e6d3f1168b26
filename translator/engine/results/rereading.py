"""The log as other reading options would give it, made from the buckets and not from the source."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta, tzinfo
from functools import cached_property
from operator import getitem
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...quantities import Kind
from ...traces import ties
from ...traces.attributes import Attributes, Column, Typed
from ...traces.cases import NO_START, Bucket, Cases
from ...traces.contents import Contents
from ...traces.grouping import Bools, Ints, offsets_of, rows_of, run_classes
from ...traces.runner import Handle, Runner
from ...traces.spans import to_levels
from ..engine import Engine

_DAY = 86_400


class Reread(NamedTuple):
    """Some cases of a log under another reading. The other cases would stay as they are."""

    engine: Engine
    origins: list[Handle] | None = None
    """For each bucket, the number that each case has in the log's own. None if all are here."""


class Rereadings:
    """Each is made when it is first asked for, and then serves every query of the log."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._in_days: dict[str | None, Contents] = {}
        self._reordered: dict[str, Reread] = {}

    @cached_property
    def tied_labels(self) -> dict[str, frozenset[str]]:
        """For each mode of `--ties`, the labels that it would order otherwise somewhere."""
        contents = self.engine.contents
        parts = list(contents.runner.map("Finding ties", _tied_labels, self._ties))
        return {mode: frozenset().union(*(each[mode] for each in parts)) for mode in parts[0]}

    def with_ties(self, mode: str) -> Reread:
        """The cases that this mode orders otherwise than the default does."""
        if mode not in self._reordered:
            contents, runner = self.engine.contents, self.engine.contents.runner
            pairs = zip(contents.buckets, self._ties, strict=True)
            made = runner.keep("Ordering ties", [runner.call(_reordered, *p, mode) for p in pairs])
            buckets, cases, rows = ([runner.call(getitem, m, n) for m in made] for n in range(3))
            attributes = _Taken(self.engine.attributes, runner, cases, rows)
            engine = Engine(_with_buckets(contents, buckets), attributes)
            self._reordered[mode] = Reread(engine, cases)
        return self._reordered[mode]

    def in_zone(self, zone: str) -> Reread:
        """The same instants, on the calendar of another zone."""
        return Reread(Engine(self.engine.contents, self.engine.attributes.in_zone(zone)))

    def in_days(self, zone: str | None) -> Reread:
        """With `--granularity day`, for a log of midnights; and at a fixed offset, if given."""
        contents, attributes = self.engine.contents, self.engine.attributes
        attributes = attributes if zone is None else attributes.in_zone(zone)
        if zone not in self._in_days:
            offset = None if zone is None else attributes.zone.utcoffset(None)
            runner = contents.runner
            calls = [runner.call(_in_days, bucket, offset) for bucket in contents.buckets]
            self._in_days[zone] = replace(contents, buckets=runner.keep("Counting days", calls))
        return Reread(Engine(self._in_days[zone], attributes))

    @cached_property
    def _ties(self) -> list[Handle]:
        runner, buckets = self.engine.contents.runner, self.engine.contents.buckets
        return runner.keep("Finding ties", [runner.call(_ties, bucket) for bucket in buckets])


def _with_buckets(contents: Contents, buckets: list[Handle]) -> Contents:
    runner = contents.runner
    if isinstance(contents.buckets[0], Bucket):
        return Contents.of(next(runner.values("Comparing", buckets)), contents.report)
    return Contents.of_buckets(runner, buckets, contents.report)


@dataclass(frozen=True)
class _Taken:
    """The attributes of some cases, whose instances stand in another order."""

    whole: Attributes
    runner: Runner
    cases: list[Handle]
    rows: list[Handle]

    @property
    def zone(self) -> tzinfo:
        return self.whole.zone

    def in_zone(self, name: str) -> Attributes:
        return replace(self, whole=self.whole.in_zone(name))

    def prepare(self, names: Sequence[str]) -> None:
        self.whole.prepare(names)

    def typed(self, name: str, of_case: bool, kind: Kind | None) -> Typed:
        typed = self.whole.typed(name, of_case, kind)
        pairs = zip(typed.columns, self.cases if of_case else self.rows, strict=True)
        return typed._replace(columns=[self.runner.call(_taken, *pair) for pair in pairs])


# The rest works on one bucket, wherever that is.


def _taken(column: Column, rows: Ints) -> Column:
    return column._replace(codes=column.codes[rows])


def _in_days(bucket: Bucket, offset: timedelta | None) -> Bucket:
    times = bucket.cases.times.copy()
    if offset is not None:
        times[:, ::2] -= (times[:, ::2] + offset // timedelta(seconds=1)) % _DAY
    return replace(bucket, cases=replace(bucket.cases, times=times, in_days=True))


class _Ties(NamedTuple):
    """For each instance of each case of a bucket."""

    starts_last: Bools
    """No instance starts later on its first level."""
    completes_then: Bools
    """It completes at the moment of the last start on its last level."""
    moved: dict[str, Bools]
    """For each mode, whether it orders this instance with one that is parallel by default."""
    labels: dict[str, frozenset[str]]


def _ties(bucket: Bucket) -> _Ties:
    """On a level, all starts come before all completions. So if a completion meets a start, it
    meets the level's last start, and finding the ties takes no sorting."""
    traces, times = bucket.variants.take(bucket.cases.variant), bucket.cases.times
    floors = offsets_of(bucket.variants.depth[bucket.cases.variant])
    first, last = (level + floors[traces.owner] for level in (traces.first, traces.last))
    begins = np.flatnonzero(np.diff(first, prepend=-1))  # each level has a start

    def at_last_start(start: Ints, complete: Ints) -> tuple[Bools, Bools]:
        latest = np.maximum.reduceat(start, begins)
        return start == latest[first], complete == latest[last]

    has_start = times[:, 1] != NO_START
    second, nano = (np.where(has_start, times[:, n], times[:, n + 2]) for n in (0, 1))
    starts, completes = at_last_start(second, times[:, 2])
    exact_starts, exact_ends = at_last_start(np.where(starts, nano, -1), times[:, 3])
    starts, completes = starts & exact_starts, completes & exact_ends

    # What happens at that moment: lasting instances complete or start, and points do both.
    is_point = starts & completes & (first == last)
    ending, starting = completes & ~is_point, starts & ~is_point
    ends, points, openings = (
        np.bincount(level[which], minlength=floors[-1])
        for level, which in ((last, ending), (first, is_point), (first, starting))
    )
    touching = (
        (ending & (points + openings > 0)[last])
        | (is_point & (ends + openings > 0)[first])
        | (starting & (ends + points > 0)[first])
    )
    moved = {"touching": touching, "rows": touching | (is_point & (points > 1)[first])}
    labels = {
        mode: frozenset(traces.activities[n] for n in np.flatnonzero(np.bincount(traces.label[at])))
        for mode, at in moved.items()
    }
    return _Ties(starts, completes, moved, labels)


def _tied_labels(found: _Ties) -> dict[str, frozenset[str]]:
    return found.labels


def _reordered(bucket: Bucket, found: _Ties, mode: str) -> tuple[Bucket, Ints, Ints]:
    """The cases that a mode orders otherwise, and the numbers and rows that they have now."""
    own, variants = bucket.cases, bucket.variants
    moved = np.diff(offsets_of(found.moved[mode].astype(np.int64))[own.offsets])
    cases = np.flatnonzero(moved)
    traces, rows = variants.take(own.variant[cases]), rows_of(own.offsets, cases)[0]

    # Three moments stand for all times of a level: before its last start, then, and after it.
    start = 3 * traces.first + found.starts_last[rows]
    complete = 3 * traces.last + 2 - found.completes_then[rows]
    assert bucket.listed is not None
    turns = _turns(traces.owner, bucket.listed[rows], found.moved[mode][rows])
    start, complete = ties.broken(mode, start, complete, turns)
    traces, order = to_levels(
        traces.activities, len(cases), traces.owner, traces.label, start, complete
    )
    variant, firsts = run_classes([traces.first, traces.last, traces.label], traces.offsets)
    reordered = replace(
        bucket,
        variants=traces.take(firsts),
        counts=np.bincount(variant),
        cases=Cases(own.names[cases], variant, traces.offsets, own.times[rows[order]], own.in_days),
        positions=bucket.positions_of(cases),
        listed=None,
    )
    return reordered, cases, rows[order]


def _turns(case: Ints, listed: NDArray[np.int32], tied: Bools) -> Ints:
    """The order of the rows of each case's tied instances, in small numbers, which sort quickly."""
    turns, rows = np.zeros(len(case), dtype=np.int64), np.flatnonzero(tied)
    case = case[rows]
    turns[rows[np.lexsort((listed[rows], case))]] = np.arange(len(rows)) - case.searchsorted(case)
    return turns
