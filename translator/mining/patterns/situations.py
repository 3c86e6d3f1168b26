"""The fillings of a pattern that one trace can tell apart.

To a trace, all labels that it lacks are alike. So in a log of 600 activities, `A B A` has not
360,000 fillings of two open labels but nine *situations*: each is absent, `A` or `B`. These three
are the trace's *cells*. A value for each situation is a cube with an axis for each open label.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...traces.grouping import Bools, Ints, classes, offsets_of
from ...traces.spans import Traces

ABSENT = 0
"""The code of a trace's first cell. An activity's code is its number plus one."""

_BATCH = 2**21  # situations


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

    def table(self, names: Sequence[str]) -> LeafTable:
        offsets = offsets_of(self.sizes ** len(names))
        return LeafTable(tuple(names), offsets, np.zeros(offsets[-1], dtype=bool))

    def having(self, codes: Sequence[int]) -> tuple[Ints, Ints]:
        """The traces that have a cell for each code, and that situation's place in their cubes."""
        traces = np.arange(len(self.sizes))
        places = np.zeros_like(traces)
        for code in codes:
            cells = self._by_code[code]
            traces, kept, own = np.intersect1d(traces, self.trace[cells], True, True)
            places = places[kept] * self.sizes[traces] + cells[own] - self.starts[traces]
        return traces, places

    @cached_property
    def _by_code(self) -> list[Ints]:
        ends = np.bincount(self.code, minlength=self.width).cumsum()
        small = self.code.astype(np.min_scalar_type(self.width))
        return np.split(np.argsort(small, kind="stable"), ends)

    def batches(self, axes: int) -> Iterator[Ints]:
        """All traces, in groups whose cubes have one size and fit in memory together."""
        for size in np.unique(self.sizes).tolist():
            traces, step = np.flatnonzero(self.sizes == size), max(1, _BATCH // size**axes)
            yield from np.split(traces, range(step, len(traces), step))

    def cubes(self, table: LeafTable, batch: Ints, names: Sequence[str]) -> Bools:
        """A batch's part of a table, with an axis for the trace and one for each of these names."""
        size, own = int(self.sizes[batch[0]]), table.names
        values = table.values[table.offsets[batch, None] + np.arange(size ** len(own))]
        order = [1 + own.index(name) for name in names if name in own]
        values = values.reshape(-1, *[size] * len(own)).transpose(0, *order)
        values = values.reshape(-1, *(size if name in own else 1 for name in names))
        return np.broadcast_to(values, (len(batch), *[size] * len(names)))

    def add(self, tally: Ints, batch: Ints, cubes: Bools, weights: Ints) -> None:
        """Add a batch's cubes to a tally, which has an axis of all codes for each open label.

        A trace's value with `?x` absent stands for all labels. So it is added once, under ABSENT,
        and a label that the trace has gets only the difference. `totals` puts the two together.
        """
        size, changes = int(self.sizes[batch[0]]), cubes.astype(np.int8)
        for axis in range(1, changes.ndim):
            along = np.moveaxis(changes, axis, 0)
            along[1:] -= along[0]
        (found,) = np.nonzero(changes.ravel() != 0)
        trace, place = np.divmod(found, size**tally.ndim)
        first, target = self.starts[batch][trace], np.zeros_like(found)
        for cell in np.unravel_index(place, changes.shape[1:]):
            target = target * self.width + self.code[first + cell]
        np.add.at(tally.reshape(-1), target, weights[batch][trace] * changes.ravel()[found])


def totals(tally: Ints) -> Ints:
    """From a tally to the weight of each filling, with an axis of activities for each label."""
    for axis in range(tally.ndim):
        along = np.moveaxis(tally, axis, 0)
        tally = np.moveaxis(along[1:] + along[ABSENT], 0, axis)
    return tally
