"""Optimisation that can be stopped at any time, and then has the best answer so far."""

from contextlib import suppress
from typing import Any, NamedTuple

from clingo import Symbol

from ...errors import Undecided
from . import background
from .solver import Search


class Best(NamedTuple):
    shown: list[Symbol] | None
    cost: int
    """At the highest priority."""
    exhausted: bool
    """No answer set within the bound is better; or, if nothing is shown, there is none."""


def optimise(program: str, bound: int, conflicts: int, deadline: float) -> Best:
    """The best answer set that costs at most `bound`, within so much effort and time."""
    found = [Best(None, bound + 1, False)]

    def work() -> None:
        _Optimiser(program, f"--opt-mode=opt,{bound}").go(conflicts, found)

    with suppress(Undecided):
        background.run(work, deadline)
    return found[-1]


class _Optimiser(Search):
    def go(self, conflicts: int, found: list[Best]) -> None:
        options: Any = self._control.configuration.solve
        options.solve_limit, options.models = str(conflicts), 0
        background.stop_with(self._control.interrupt)
        with self._control.solve(yield_=True) as handle:
            for model in handle:
                found.append(Best(list(model.symbols(shown=True)), model.cost[0], False))
            result = handle.get()
            found.append(found[-1]._replace(exhausted=result.exhausted and not result.interrupted))
