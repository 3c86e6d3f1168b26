"""How some candidates lie around an instance: all that the rules of a relation read.

The rules compare a candidate's levels with a few *bounds* of the instance, and ask whether there
is such a candidate, never how many. So the bounds cut a trace into *stretches*, and one candidate
stands for all of its stretch. For `isDF 'B'`, the bounds are the instance's end and its horizon:

    the trace, from its A       B  B  A | C‖B | D  B  B
    what clingo sees               B  A |   B |    B

That leaves eight *arrangements* in all, whatever the label and the log, and clingo solves each of
them once. The past is the same on levels that count from the top.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...traces.grouping import Bools, Ints
from ...traces.spans import Traces

SomeRows = Ints | slice
"""Some instances, or `slice(None)` for all."""


class Sketch(NamedTuple):
    """The small trace that clingo sees. The instance is number 0, and candidates are `"b"`s."""

    instance: str
    stretches: Sequence[tuple[int, int]]
    """For each, the levels of the candidate that stands for it."""

    @property
    def candidates(self) -> list[str]:
        """The facts of each stretch's candidate; `{0}` is the trace."""
        return [candidate(number, *span) for number, span in enumerate(self.stretches, 1)]


FOLLOWING = Sketch(
    "level(T,0..4) :- trace(T). span(T,0,0,1) :- trace(T). horizon(T,0,2) :- trace(T).",
    # It starts before the instance has ended; or within the horizon; or later.
    [(1, 2), (2, 3), (3, 4)],
)
PARALLEL = Sketch(
    "level(T,0..3) :- trace(T). span(T,0,1,2) :- trace(T).",
    # It has ended when the instance starts; still runs then; starts with it; during it; after it.
    [(0, 0), (0, 1), (1, 1), (2, 3), (3, 3)],
)
ITSELF = 'label({0},0,"b").'
"""The instance is a candidate too, which only `isP` can tell."""


def candidate(number: int, first: int, last: int) -> str:
    return f'label({{0}},{number},"b"). span({{0}},{number},{first},{last}).'


class Placed:
    """Some instances, on levels that are numbered through all traces.

    Of two traces with three levels each, the second has the levels 3, 4 and 5. Its `floor` is 3,
    and its `ceiling` 6.
    """

    def __init__(self, traces: Traces, rows: SomeRows, past: bool = False) -> None:
        self.traces, self.rows, self._past = traces, rows, past

    @cached_property
    def trace(self) -> Ints:
        return self.traces.owner[self.rows]

    def spread(self, by_trace: Ints) -> Ints:
        """For each instance, the entry of its trace."""
        if isinstance(self.rows, slice):
            return by_trace.repeat(np.diff(self.traces.offsets))
        return by_trace.take(self.trace)

    @property
    def floor(self) -> Ints:
        return self.spread(self.traces.floors[:-1])

    @property
    def ceiling(self) -> Ints:
        return self.spread(self.traces.floors[1:])

    @cached_property
    def first(self) -> Ints:
        if self._past:
            return self.ceiling - 1 - self.traces.last[self.rows]
        return self.floor + self.traces.first[self.rows]

    @cached_property
    def after(self) -> Ints:
        """The level above its last one."""
        if self._past:
            return self.ceiling - self.traces.first[self.rows]
        return self.floor + 1 + self.traces.last[self.rows]

    def below(self, levels: Ints) -> Ints:
        """For every level, how many of these lie below it. 1 and 3 give 0 0 1 1 2 2 2 …"""
        widths = np.diff(np.concatenate([[-1], np.sort(levels), self.traces.floors[-1:] + 1]))
        return np.arange(len(widths), dtype=np.min_scalar_type(len(widths))).repeat(widths)

    def outer_edges(self, below: Ints) -> tuple[Ints, Ints]:
        """The entries of such a table at each instance's floor, and at its ceiling."""
        by_trace = below.take(self.traces.floors)
        return self.spread(by_trace[:-1]), self.spread(by_trace[1:])


def following_edges(own: Placed, theirs: Placed, horizon: Ints | None) -> list[Ints]:
    """Where each stretch of FOLLOWING begins and ends, among the candidates in order of start.

    With two candidates before the instance's end, one within its horizon and none later, that is
    0 2 3 3, plus the number of candidates in earlier traces. For an operator that reads no horizon,
    the next level serves as one.
    """
    below = theirs.below(theirs.first)
    floor, ceiling = own.outer_edges(below)
    last_near = own.after if horizon is None else own.floor + horizon
    return [floor, below.take(own.after), np.minimum(below[1:].take(last_near), ceiling), ceiling]


def inhabited(edges: Sequence[Ints]) -> list[Bools]:
    return [upper > lower for lower, upper in pairwise(edges)]


def parallel_edges(own: Placed, theirs: Placed) -> tuple[list[Ints], list[Ints]]:
    """The same for PARALLEL: five edges in order of start, and one in order of end."""
    below, ended = theirs.below(theirs.first), theirs.below(theirs.after - 1)
    floor, ceiling = own.outer_edges(below)
    inner = below.take(own.first), below[1:].take(own.first), below.take(own.after)
    return [floor, *inner, ceiling], [ended.take(own.first)]


def inhabited_in_parallel(
    by_start: Sequence[Ints], by_end: Sequence[Ints], itself: Bools
) -> list[Bools]:
    """`itself` says where the instance was counted among those that start with it."""
    floor, earlier, together, *later = by_start
    before = inhabited([floor, *by_end, earlier, together - itself])
    return before + inhabited([together, *later])
