"""Exact amounts, and the figures of groups of them.

>>> tenths = Amounts.of([Decimal("0.1"), Decimal("7"), Decimal("0.2")])
>>> figures(tenths, np.array([0, 1, 0]), 2)
[(2, 0.15, 0.15, 0.19, 0.3), (1, 7.0, 7.0, 7.0, 7.0)]
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...traces.attributes import MOST_TICKS
from ...traces.grouping import Ints, offsets_of

Exact = tuple[int] | tuple[int, float, float, float, float]
"""How many amounts there are; and if any, their median, mean, 90th percentile and sum."""


class Amounts(NamedTuple):
    """Whole numbers of one small step, so that adding them loses nothing."""

    steps: NDArray[Any]
    per_unit: int

    @staticmethod
    def of(values: Sequence[Decimal | int]) -> Amounts:
        ratios = [each.as_integer_ratio() for each in values]
        per_unit = math.lcm(*{below for _, below in ratios})
        steps = [above * (per_unit // below) for above, below in ratios]
        is_small = max(map(abs, steps), default=0) < MOST_TICKS
        return Amounts(np.array(steps, dtype=np.int64 if is_small else object), per_unit)

    @staticmethod
    def joined(parts: Sequence[Amounts]) -> Amounts:
        """Where 64 bits might not hold their sum, they become Python's integers."""
        per_unit = math.lcm(*(each.per_unit for each in parts))
        factors = [per_unit // each.per_unit for each in parts]
        largest = (int(np.abs(each.steps).max(initial=1)) for each in parts)
        bound = sum(
            n * (len(each.steps) + 1) * f
            for n, each, f in zip(largest, parts, factors, strict=True)
        )
        kind = np.int64 if max(bound, per_unit) < MOST_TICKS else object
        scaled = (each.steps.astype(kind) * f for each, f in zip(parts, factors, strict=True))
        return Amounts(np.concatenate(list(scaled)), per_unit)

    def take(self, rows: NDArray[Any]) -> Amounts:
        return Amounts(self.steps[rows], self.per_unit)

    @property
    def units(self) -> NDArray[np.float64]:
        return np.asarray(self.steps / self.per_unit, dtype=np.float64)


def figures(amounts: Amounts, group: Ints, groups: int) -> list[Exact]:
    """For each group, given the group of each amount."""
    sizes = np.bincount(group, minlength=groups)
    return sorted_figures(Amounts(_by_group(amounts.steps, group, sizes), amounts.per_unit), sizes)


def sorted_figures(amounts: Amounts, sizes: Ints) -> list[Exact]:
    """For runs of these sizes, each of which is in ascending order."""
    steps, per_unit = amounts
    filled = np.flatnonzero(sizes)
    first, size = offsets_of(sizes)[filled], sizes[filled]

    def percentile(tenths: int) -> list[float]:
        """Between two amounts it lies in proportion, as in pandas and in spreadsheets."""
        below, weight = np.divmod((size - 1) * tenths, 10)
        low, high = (steps[first + place].astype(object) for place in (below, below + (weight > 0)))
        between = 10 * low + weight.astype(object) * (high - low)
        return list(between / (10 * per_unit))

    totals = np.add.reduceat(steps, first).tolist()
    found: list[Exact] = [(0,)] * len(sizes)
    columns = (filled.tolist(), size.tolist(), percentile(5), percentile(9), totals)
    for number, count, median, p90, total in zip(*columns, strict=True):
        whole = total if per_unit == 1 else total / per_unit
        found[number] = (count, median, total / (count * per_unit), p90, whole)
    return found


def _by_group(steps: NDArray[Any], group: Ints, sizes: Ints) -> NDArray[Any]:
    """Sorted by group, and within each."""
    least = min(int(steps.min(initial=0)), 0)
    width = int(steps.max(initial=0)) - least + 1
    if width * len(sizes) >= MOST_TICKS:
        return steps[np.lexsort((steps, group))]
    # Sorting one number that holds both takes a tenth of the time.
    floors = np.arange(len(sizes)) * width
    return np.sort(floors[group] + steps) - np.repeat(floors, sizes)  # type: ignore[no-any-return]
