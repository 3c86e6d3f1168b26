"""What own rules derive for some traces, as tables."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...language.own import Predicate
from ...traces.grouping import Bools, Ints, offsets_of, owners, rows_of


class Runs(NamedTuple):
    """`name(T,I,J)`: each instance's run of Js, as numbers within their trace."""

    offsets: Ints
    numbers: Ints

    def take(self, rows: Ints) -> Runs:
        places, offsets = rows_of(self.offsets, rows)
        return Runs(offsets, self.numbers[places])


@dataclass(frozen=True, eq=False)
class Derived:
    offsets: Ints
    """Where the instances of each trace begin."""
    flags: dict[Predicate, Bools]
    """For `name(T)`, one for each trace; for `name(T,I)`, one for each instance."""
    partners: dict[str, Runs]
    warnings: list[str]

    @staticmethod
    def of(offsets: Ints, askable: list[Predicate], atoms: Ints, warnings: list[str]) -> Derived:
        """Each row of `atoms` is a trace, a place in `askable`, and two instances or zeros."""
        derived = Derived(offsets, {}, {}, warnings)
        for number, predicate in enumerate(askable):
            trace, _, one, other = atoms[atoms[:, 1] == number].T
            rows = trace if predicate.arity == 1 else offsets[trace] + one
            size = len(offsets) - 1 if predicate.arity == 1 else offsets[-1]
            counts = np.bincount(rows, minlength=size)
            if predicate.arity < 3:
                derived.flags[predicate] = counts > 0
            else:
                numbers = other[np.lexsort((other, rows))]
                derived.partners[predicate.name] = Runs(offsets_of(counts), numbers)
        return derived

    def take(self, traces: Ints) -> Derived:
        rows, offsets = rows_of(self.offsets, traces)
        flags = {p: each[traces if p.arity == 1 else rows] for p, each in self.flags.items()}
        partners = {name: each.take(rows) for name, each in self.partners.items()}
        return Derived(offsets, flags, partners, self.warnings)

    def pairs(self, name: str, rows: Ints) -> tuple[Ints, Ints]:
        """All pairs that begin at some instances: the place of I in `rows`, and the row of J."""
        offsets, numbers = self.partners[name].take(rows)
        floor = self.offsets[self.offsets.searchsorted(rows, "right") - 1]
        return owners(offsets), floor[owners(offsets)] + numbers
