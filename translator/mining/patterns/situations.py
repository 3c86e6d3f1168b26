"""The fillings of a pattern that one trace can tell apart.

To a trace, all labels that it lacks are alike. So in a log of 600 activities, `A B A` has not
360,000 fillings of two open labels but nine *situations*: each is absent, `A` or `B`. These three
are the trace's *cells*. A value for each situation is a cube with an axis for each open label.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...traces.grouping import Bools, Ints, classes, offsets_of, run_classes
from ...traces.spans import Traces

ABSENT = 0
"""The code of a trace's first cell. An activity's code is its number plus one."""

_PART = 2**27  # situations in one table
_BATCH = 2**20  # situations that are counted at once

Weights = NDArray[np.unsignedinteger[Any]]
"""Sums of weights, in the least type that holds the total. On the way they may wrap round."""


class LeafTable(NamedTuple):
    """The cubes of all traces, flat and end to end."""

    names: tuple[str, ...]
    offsets: Ints
    values: Bools


class Situations:
    def __init__(self, traces: Traces, every_label: bool = False) -> None:
        """With `every_label`, a trace has a cell even for the activities that it lacks."""
        self.width = len(traces.activities) + 1
        given = self.width if every_label else 1
        trace = np.concatenate([traces.owner, np.repeat(np.arange(len(traces)), given)])
        code = np.concatenate([traces.label + 1, np.tile(np.arange(given), len(traces))])
        cells = classes([trace, code])
        self.cell = cells.of[: len(traces.label)]
        """Of each instance."""
        self.trace, self.code = trace[cells.representatives], code[cells.representatives]
        self.sizes = np.bincount(self.trace, minlength=len(traces))
        self.starts = offsets_of(self.sizes)
        self.chosen = np.ones(len(traces), dtype=bool)
        """The traces that tables and batches are for."""

    def parts(self, axes: int) -> Iterator[Situations]:
        """Itself for a few traces at a time, whose cubes fit in memory. Mostly that is all."""
        part_of = offsets_of(self.sizes**axes)[:-1] // _PART
        for number in np.unique(part_of):
            part = copy(self)
            part.chosen = part_of == number
            yield part

    def table(self, names: Sequence[str]) -> LeafTable:
        offsets = offsets_of(np.where(self.chosen, self.sizes ** len(names), 0))
        return LeafTable(tuple(names), offsets, np.zeros(offsets[-1], dtype=bool))

    def having(self, codes: Sequence[int]) -> tuple[Ints, Ints]:
        """The traces that have a cell for each code, and that situation's place in their cubes."""
        places, cells_had = np.zeros((2, len(self.sizes)), dtype=np.int64)
        for code in codes:
            cells = self._by_code[code]
            own = self.trace[cells]
            places[own] = places[own] * self.sizes[own] + cells - self.starts[own]
            cells_had[own] += 1
        traces = np.flatnonzero(self.chosen & (cells_had == len(codes)))
        return traces, places[traces]

    @cached_property
    def _alphabet(self) -> Ints:
        """For each trace, a number that it shares with the traces that have the same cells."""
        return run_classes([self.code], self.starts).of

    @cached_property
    def _by_code(self) -> list[Ints]:
        ends = np.bincount(self.code, minlength=self.width).cumsum()
        small = self.code.astype(np.min_scalar_type(self.width))
        return np.split(np.argsort(small, kind="stable"), ends)

    def batches(self, axes: int) -> Iterator[Ints]:
        """The traces, in groups whose cubes have one size and fit in memory together."""
        order = np.argsort(self._alphabet, kind="stable")
        for size in np.unique(self.sizes[self.chosen]).tolist():
            traces = order[(self.chosen & (self.sizes == size))[order]]
            step = max(1, _BATCH // size**axes)
            yield from np.split(traces, range(step, len(traces), step))

    def cubes(self, table: LeafTable, batch: Ints, names: Sequence[str]) -> Bools:
        """A batch's part of a table, with an axis for the trace and one for each of these names."""
        size, own = int(self.sizes[batch[0]]), table.names
        values = sliding_window_view(table.values, size ** len(own))[table.offsets[batch]]
        order = [1 + own.index(name) for name in names if name in own]
        values = values.reshape(-1, *[size] * len(own)).transpose(0, *order)
        values = values.reshape(-1, *(size if name in own else 1 for name in names))
        return np.broadcast_to(values, (len(batch), *[size] * len(names)))

    def add(self, tally: Weights, batch: Ints, cubes: Bools, weights: Weights) -> None:
        """Add a batch's cubes to a tally, which has an axis of all codes for each open label.

        A trace's value with `?x` absent stands for all labels. So it is added once, under ABSENT,
        and a label that the trace has gets only the difference. `totals` puts the two together.
        """
        # Traces with the same cells go to the same places, so their cubes are added up first.
        (begins,) = np.diff(self._alphabet[batch], prepend=-1).nonzero()
        changes = cubes.reshape(len(batch), -1) * weights[batch, None]
        changes = np.add.reduceat(changes, begins, dtype=tally.dtype).reshape(-1, *cubes.shape[1:])
        for axis in range(1, changes.ndim):
            along = changes.swapaxes(axis, 0)
            along[1:] -= along[0]
        first_cell, flat = self.starts[batch[begins]], changes.reshape(-1)
        for start in range(0, len(flat), _BATCH):
            found = start + np.flatnonzero(flat[start : start + _BATCH] != 0)
            cube, *cells = np.unravel_index(found, changes.shape)
            codes = [self.code[first_cell[cube] + cell] for cell in cells]
            np.add.at(tally.reshape(-1), np.ravel_multi_index(codes, tally.shape), flat[found])


def totals(tally: Weights) -> Weights:
    """Turn a tally into the weight of each filling, with an axis of activities for each label."""
    for axis in range(tally.ndim):
        along = tally.swapaxes(axis, 0)
        along[1:] += along[ABSENT]
        tally = along[1:].swapaxes(axis, 0)
    return tally
