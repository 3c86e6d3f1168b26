"""clingo's answers to small questions, kept so that each is asked once.

A question is some rules, which show the traces on which they hold, and a row of numbers that
stands for the facts of one trace. The rules name no label of the log, so one answer serves many
leaves. Threads may share the answers: entries are only added, and any two would agree.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...traces.grouping import Bools, Ints, classes
from ..solving import solver

_MOST_KEPT_BYTES = 16 * 2**20
_UNKNOWN = -1
_NO_ANSWERS = np.full(1, _UNKNOWN, dtype=np.int8)
_ONE = np.ones((), dtype=np.uint8)
_FEW_ATOMS = 3
"""With no more, every possible row is solved at once, and the answers are the bits of one byte."""

Row = tuple[int, ...]
Facts = Callable[[int, Row], str]
"""The facts of the trace with this number, for a row."""


class Answers:
    def __init__(self) -> None:
        self.forget()

    def __reduce__(self) -> tuple[Any, ...]:
        return Answers, ()  # what is kept can be asked again, and need not travel

    def forget(self) -> None:
        self._kept: dict[str, Any] = {}
        self._kept_bytes = 0

    def of_atoms(self, rules: str, atoms: Sequence[str], *columns: Bools) -> Bools:
        """For a few columns, each of which says whether an atom is a fact; `{}` is the trace."""
        # A row is known by a number, with a bit for each column.
        number: Any = columns[0].view(np.uint8) if columns else np.zeros(1, np.uint8)
        if len(columns) > 8:
            number = number.astype(np.min_scalar_type(2 ** len(columns) - 1))
        for column in columns[1:]:
            number = number + number + column.view(np.uint8)

        def facts(trace: int, row: Row) -> str:
            given = (atom for bit, atom in enumerate(reversed(atoms)) if row[0] >> bit & 1)
            return " ".join(atom.format(trace) for atom in ["trace({}).", *given])

        if len(atoms) > _FEW_ATOMS:
            return self.of_numbers(rules, number, facts)
        if (byte := self._kept.get(rules)) is None:
            holding = self._solved(rules, zip(range(2 ** len(atoms))), facts)
            byte = self._kept[rules] = np.packbits(holding, bitorder="little").reshape(())
        return (byte >> number & _ONE).view(bool)  # type: ignore[no-any-return]

    def of_numbers(self, rules: str, numbers: Ints, facts: Facts) -> Bools:
        """For one column of small numbers."""
        table = self._kept.get(rules, _NO_ANSWERS)
        # A table ends in _UNKNOWN, which is what any number beyond it gets.
        found = table.take(numbers, mode="clip")
        if np.count_nonzero(unknown := found == _UNKNOWN):
            new = np.unique(numbers[unknown])
            short = max(0, int(new[-1]) + 2 - len(table))
            table = np.concatenate([table, np.full(short, _UNKNOWN, dtype=np.int8)])
            table[new] = self._solved(rules, zip(new.tolist()), facts)
            self._kept[rules], found = table, table.take(numbers)
            self._kept_bytes += short
        return found.view(bool)  # type: ignore[no-any-return]

    def of_rows(self, rules: str, columns: Sequence[NDArray[Any]], facts: Facts) -> Bools:
        """For any columns. Equal rows are asked about once."""
        found = classes(columns)
        rows = list(zip(*(each[found.representatives].tolist() for each in columns), strict=True))
        known: dict[Row, bool] = self._kept.get(rules, {})
        if new := [row for row in rows if row not in known]:
            known.update(zip(new, self._solved(rules, new, facts).tolist(), strict=True))
            self._kept[rules] = known
        return np.array([known[row] for row in rows], dtype=bool)[found.of]

    def _solved(self, rules: str, rows: Iterable[Row], facts: Facts) -> Bools:
        if self._kept_bytes > _MOST_KEPT_BYTES:
            self.forget()
        asked = list(rows)
        holding = np.zeros(len(asked), dtype=bool)
        holding[solver.numbers("\n".join([rules, *map(facts, range(len(asked)), asked)]))] = True
        self._kept_bytes += len(rules) + sum(150 + 8 * len(row) for row in asked)
        return holding
