"""Traces in canonical form: times replaced by levels, instances sorted.

Sweep a trace's endpoints in time, starts before completions on a tie, and begin a new level at
each start that follows a completion. One instance then precedes another exactly when its last
level is below the other's first, and isomorphic traces come out identical.

>>> canonical([("B", 20, 45), ("A", 10, 10), ("C", 30, 31), ("D", 40, 50)])
(Span(first=0, last=0, label='A'), Span(first=1, last=1, label='C'), \
Span(first=1, last=2, label='B'), Span(first=2, last=2, label='D'))
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .grouping import Ints, offsets_of, owners, rows_of, run_classes

_PACKED, _PACKED_SIZE = ">u4", 12


class Span(NamedTuple):
    """An instance of a variant: its first and last level, and its label."""

    first: int
    last: int
    label: str


@dataclass(frozen=True, eq=False)
class Traces:
    """Many traces in columns. Trace `t` has the instances `offsets[t]` up to `offsets[t + 1]`."""

    activities: tuple[str, ...]
    """The alphabet, sorted; `label` holds positions in it."""
    offsets: Ints
    first: Ints
    last: Ints
    label: Ints

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def owner(self) -> Ints:
        """The trace of each instance."""
        return owners(self.offsets)

    @cached_property
    def depth(self) -> Ints:
        """The number of levels of each trace."""
        depth = np.zeros(len(self), dtype=np.int64)
        np.maximum.at(depth, self.owner, self.last + 1)
        return depth

    @cached_property
    def floors(self) -> Ints:
        """Where each trace begins, if the levels are numbered through all traces."""
        return offsets_of(self.depth)

    def spans(self, trace: int) -> tuple[Span, ...]:
        rows = slice(self.offsets[trace], self.offsets[trace + 1])
        labels = [self.activities[code] for code in self.label[rows].tolist()]
        return tuple(map(Span, self.first[rows].tolist(), self.last[rows].tolist(), labels))

    def take(self, traces: Ints) -> Traces:
        rows, offsets = rows_of(self.offsets, traces)
        return Traces(self.activities, offsets, self.first[rows], self.last[rows], self.label[rows])

    def induced(self, rows: Ints) -> tuple[Traces, Ints]:
        """The traces cut down to some instances, and the row that each of theirs had here."""
        columns = (each[rows] for each in (self.owner, self.label, self.first, self.last))
        traces, order = to_levels(self.activities, len(self), *columns)
        return traces, rows[order]

    def levels(self, rows: Ints | slice = slice(None), past: bool = False) -> tuple[Ints, Ints]:
        """The first and last level of some instances; for the past, counted from the top."""
        first, last = self.first[rows], self.last[rows]
        if not past:
            return first, last
        top = self.depth[self.owner[rows]] - 1
        return top - last, top - first

    def variants(self, weights: Ints | None = None) -> tuple[Traces, Ints, Ints]:
        """The distinct traces, commonest first; how common each is; and which one each trace is."""
        found = run_classes([self.first, self.last, self.label], self.offsets)
        counts = np.bincount(found.of, weights, len(found.representatives)).astype(np.int64)
        # Ties go by content, so that the order of a log's rows never shows.
        packed = self.take(found.representatives).packed()
        keys = list(zip((-counts).tolist(), map(len, packed), packed, strict=True))
        order = np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)
        return self.take(found.representatives[order]), counts[order], np.argsort(order)[found.of]

    def packed(self) -> list[bytes]:
        """Each trace as bytes, which sort as its spans do."""
        data = np.stack([self.first, self.last, self.label], axis=1).astype(_PACKED).tobytes()
        ends = (self.offsets * _PACKED_SIZE).tolist()
        return [data[start:end] for start, end in pairwise(ends)]

    @staticmethod
    def unpacked(activities: tuple[str, ...], packed: list[bytes]) -> Traces:
        columns = np.frombuffer(b"".join(packed), _PACKED).reshape(-1, 3).T.astype(np.int64)
        sizes = np.array(list(map(len, packed)), dtype=np.int64) // _PACKED_SIZE
        return Traces(activities, offsets_of(sizes), *columns)


def to_levels(
    activities: tuple[str, ...], cases: int, case: Ints, label: Ints, start: Ints, complete: Ints
) -> tuple[Traces, Ints]:
    """Traces from instances whose times are ranks, and the order the instances were put in."""
    moments = np.concatenate([2 * start, 2 * complete + 1])
    sweep = np.argsort(np.tile(case, 2) * (moments.max(initial=0) + 1) + moments, kind="stable")
    completes = sweep >= len(case)
    # A case begins with a start and ends with a completion, so levels never straddle two cases.
    level = np.zeros(len(sweep), dtype=np.int64)
    level[sweep[1:]] = np.cumsum(completes[:-1] & ~completes[1:])
    first, last = level[: len(case)], level[len(case) :]

    order = np.lexsort((last * len(activities) + label, first))
    offsets = offsets_of(np.bincount(case, minlength=cases))
    first, last = first[order], last[order]
    floor = first[offsets[case[order]]]
    return Traces(activities, offsets, first - floor, last - floor, label[order]), order


def canonical(instances: Sequence[tuple[str, int, int]]) -> tuple[Span, ...]:
    """The canonical form of one trace, given as (label, start, completion) with small times."""
    activities = tuple(sorted({label for label, _, _ in instances}))
    code = {label: place for place, label in enumerate(activities)}
    rows = [(0, code[label], start, complete) for label, start, complete in instances]
    case, label, start, complete = np.array(rows, dtype=np.int64).reshape(-1, 4).T
    return to_levels(activities, 1, case, label, start, complete)[0].spans(0)
