"""Warnings that a log may have been misread. signs.py says how they work."""

from collections.abc import Iterator

import polars as pl

from ...sources.table import Table
from ..columns import Roles
from ..read_options import Options
from .doubted_columns import (
    OutcomeAsActivity,
    StartOfTheCase,
    UnusedCompletion,
    UnusedLifecycle,
    UnusedStart,
)
from .doubted_values import (
    CellsWithNoValue,
    CutShort,
    DateAndClockApart,
    DatesAsNumbers,
    Lookalikes,
    MergedByGuard,
    UnsureZone,
    YearFirst,
)
from .signs import Signs

_DOUBTS = (
    *(UnusedStart, UnusedCompletion, UnusedLifecycle, StartOfTheCase, OutcomeAsActivity),
    *(DateAndClockApart, DatesAsNumbers, YearFirst, UnsureZone, CutShort),
    *(CellsWithNoValue, Lookalikes, MergedByGuard),
)


class Doubts:
    """All of them, about one log."""

    def __init__(self, roles: Roles, options: Options) -> None:
        self._all = [doubt(roles, options) for doubt in _DOUBTS]

    def in_batch(self, table: Table, events: pl.DataFrame) -> Signs:
        return {(n, s) for n, each in enumerate(self._all) for s in each.in_batch(table, events)}

    def in_cases(self, events: pl.DataFrame) -> Signs:
        return {(n, s) for n, each in enumerate(self._all) for s in each.in_cases(events)}

    def notices(self, signs: Signs, about_faults: bool = False) -> Iterator[str]:
        for number, doubt in enumerate(self._all):
            own = sorted(sign for n, sign in signs if n == number)
            if own and (doubt.explains_faults or not about_faults):
                yield from doubt.notices(own)
