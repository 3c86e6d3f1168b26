"""A program on many traces: a batch of whole traces at a time, and a batch on each core."""

import os
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ... import progress
from ...errors import PoqlError
from ...language.own import OwnRules
from ...text import quoted
from ...traces.grouping import Ints
from ..solving import background, solver
from .log_facts import CaseOf, LogFacts

_BATCH = 3000  # instances; with more, clingo is slower for each
_PAIRS_TO_AN_INSTANCE = 40  # in memory, under order.lp


class Batches(NamedTuple):
    rules: str
    """They show terms of `width` numbers, the first of which is a trace."""
    width: int
    facts: LogFacts
    own: OwnRules
    case_of: CaseOf
    cores: int | None = None

    def solve(self, work: str, chosen: Ints) -> tuple[Ints, list[str]]:
        """A row for each shown term, with the trace as its place in `chosen`; and warnings."""
        edges = list(pairwise([0, *self._cuts(chosen), len(chosen)])) if len(chosen) else []
        programs = (self._program(chosen[begin:end]) for begin, end in edges)
        works = (partial(solver.at_most_two, program) for program in programs)
        found = [np.zeros((0, self.width), dtype=np.int64)]
        remarks: list[str] = []
        solved = background.several(works, self.cores or _cores())
        for (begin, end), (answers, undefined) in zip(
            progress.track(work, edges), solved, strict=True
        ):
            if len(answers) != 1:
                raise self._ambiguity(chosen[begin:end])
            rows = _numbers(answers[0]).reshape(-1, self.width)
            rows[:, 0] += begin
            found.append(rows)
            remarks += undefined
        warnings = [
            f"clingo found {term} undefined, as for text in a sum or a division by zero, and did "
            "not apply its rule there"
            for term in remarks[:1]
        ]
        return np.concatenate(found), warnings

    def _cuts(self, chosen: Ints) -> list[int]:
        sizes = np.diff(self.facts.traces.offsets)[chosen]
        order = self.facts.order
        pairs = sizes**2 // _PAIRS_TO_AN_INSTANCE if order and not order.by_levels else 0
        cuts: list[int] = (
            np.flatnonzero(np.diff(np.cumsum(1 + sizes + pairs) // _BATCH)) + 1
        ).tolist()
        return cuts

    def _program(self, chosen: Ints) -> str:
        """Traces are numbered from 0 in each batch, since clingo never frees a symbol."""
        return f"{self.rules}\n{self.facts.text(chosen, range(len(chosen)))}"

    def _ambiguity(self, chosen: Ints) -> PoqlError:
        """Traces share no rule, so the fault is that of one of them; or else of all."""
        while len(chosen) > 1:
            first, second = np.array_split(chosen, 2)
            chosen = first if len(self._answers(first)) != 1 else second
        case = f"case {quoted(self.case_of(int(chosen[0])))}"
        return ambiguity(self.own, case, bool(self._answers(chosen)))

    def _answers(self, chosen: Ints) -> list[str]:
        return solver.at_most_two(self._program(chosen)).answers


def ambiguity(own: OwnRules, trace: str, has_several: bool) -> PoqlError:
    how = "more than one answer set" if has_several else "no answer set"
    where = f", as at {own.origins}" if own.origins else ""
    return PoqlError(
        f"the rules give {trace} {how}, and have to give exactly one; look for a predicate that "
        f"depends on itself through `not` or an aggregate{where}"
    )


def _numbers(shown: str) -> Ints:
    """All numbers in some terms.

    >>> _numbers("(1,2) (3,4)").tolist()
    [1, 2, 3, 4]
    """
    spaced = shown.translate(str.maketrans("(),", "   "))
    return np.array(spaced.split(), dtype=np.int64)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
