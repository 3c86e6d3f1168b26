"""A leaf with every label on its left at once: one pass over the instances, counted by cell."""

from typing import NamedTuple

import numpy as np

from ...engine.fast.instances import Instances
from ...engine.fast.leaves import enough
from ...language.tree import Leaf, Selector
from ...traces.grouping import Bools, Ints
from .situations import Situations


class Counts(NamedTuple):
    """For some cells, the instances that a leaf's left side selects, and those that satisfy it."""

    total: Ints
    satisfying: Ints

    def verdicts(self, seen: Instances, leaf: Leaf) -> Bools:
        return enough(seen, leaf, *self)


class Sweeper:
    def __init__(self, situations: Situations, seen: Instances) -> None:
        self._size = len(situations.code)
        self._cell = situations.cell[seen.data.outside(np.arange(len(seen.traces.label)))]
        self._total = np.bincount(self._cell, minlength=self._size)

    def counts(self, seen: Instances, leaf: Leaf, traces: Ints, cells: Ints) -> Counts:
        """For the cells of some traces, with each cell's label on the leaf's left."""
        asked = np.zeros(len(seen.traces), dtype=bool)
        asked[traces] = True
        rows, total = np.flatnonzero(asked.repeat(np.diff(seen.traces.offsets))), self._total
        if isinstance(leaf.left, Selector) and leaf.left.condition is not None:
            rows = rows[seen.passing(leaf.left.condition, rows)]
            total = np.bincount(self._cell[rows], minlength=self._size)
        holding = rows[seen.satisfying(leaf, rows)]
        satisfying = np.bincount(self._cell.take(holding), minlength=self._size)
        return Counts(total.take(cells), satisfying.take(cells))
