"""A leaf with every label on its left at once: one pass over the instances, counted by cell."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...engine.fast.instances import Instances
from ...engine.fast.leaves import enough
from ...language.tree import Leaf, Selector
from ...traces.grouping import Bools, Ints, rows_of
from .situations import Situations


class Counts(NamedTuple):
    """For some cells, the instances that a leaf's left side selects, and those that satisfy it."""

    total: Ints
    satisfying: Ints

    def verdicts(self, seen: Instances, leaf: Leaf) -> Bools:
        return enough(seen, leaf, *self)


class Sweeper:
    def __init__(self, situations: Situations, seen: Instances) -> None:
        self._situations, self._seen = situations, seen

    @cached_property
    def _everyone(self) -> Ints:
        return np.arange(len(self._seen.traces.label))

    @cached_property
    def _cell(self) -> Ints:
        return self._situations.cell[self._seen.data.outside(self._everyone)]

    @cached_property
    def _total(self) -> Ints:
        return self._by_cell(self._cell)

    def counts(self, seen: Instances, leaf: Leaf, traces: Ints, cells: Ints) -> Counts:
        """For the cells of some traces, with each cell's label on the leaf's left."""
        rows, cell, total = self._everyone, self._cell, self._total
        if 2 * len(cells) < len(total):  # or else picking them out costs more than it saves
            rows = rows_of(seen.traces.offsets, traces)[0]
            cell = cell[rows]
        if isinstance(leaf.left, Selector) and leaf.left.condition is not None:
            passed = seen.passing(leaf.left.condition, rows)
            rows, cell = rows[passed], cell[passed]
            total = self._by_cell(cell)
        satisfying = self._by_cell(cell[seen.satisfying(leaf, rows)])
        return Counts(total.take(cells), satisfying.take(cells))

    def _by_cell(self, cell: Ints) -> Ints:
        return np.bincount(cell, minlength=len(self._situations.code))
