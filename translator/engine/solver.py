"""The one place that runs clingo.

While it solves, clingo calls back into Python, and it ends the process if an exception such as
KeyboardInterrupt arises there. So signals are deferred, unless it solves in a thread of its own.
"""

import math
import time
from collections.abc import Iterable, Sequence
from typing import Any

from clingo import Control, Model, Symbol

from .. import signals
from ..errors import Undecided


@signals.deferred()
def answer(program: str) -> list[Symbol]:
    """The shown symbols of a program that has exactly one answer set."""
    control = _grounded(program)  # must outlive the models, which do not keep it alive
    with control.solve(yield_=True) as models:
        return list(next(iter(models)).symbols(shown=True))


def numbers(program: str) -> list[int]:
    """The same for a program that shows numbers alone, which are the quickest to read back."""
    return [symbol.number for symbol in answer(program + "\n#show.")]


class Search:
    """A program with choices, grounded once and then solved under changing assumptions."""

    def __init__(self, program: str, deadline: float = math.inf) -> None:
        # As plain rules, counts get atoms for their partial sums. Without those, showing that
        # two counts agree takes time exponential in the number of instances.
        options = ("--trans-ext=all", "--heuristic=Domain")
        self._control = _grounded("{ _never }. :- _never.\n" + program, *options)
        # Stands in for atoms that no rule derives. A fresh atom from the backend would not do:
        # the solver has not heard of it, and may give its number to an auxiliary atom.
        self._never = next(self._control.symbolic_atoms.by_signature("_never", 0)).literal
        self._deadline = deadline
        self.conflict: Sequence[int] = ()
        """After a failed `solve`, some of its assumptions that cannot hold together."""

    def literal(self, atom: Symbol) -> int:
        found = self._control.symbolic_atoms[atom]
        return found.literal if found is not None and found.literal else self._never

    def solve(self, assumptions: Sequence[int] = ()) -> list[Symbol] | None:
        """The shown symbols of some answer set in which these literals hold, if there is one."""
        found: list[list[Symbol]] = []

        def keep(model: Model) -> None:
            found.append(list(model.symbols(shown=True)))

        if time.monotonic() >= self._deadline:
            raise Undecided
        # Waiting in short spells lets Ctrl-C and the deadline through.
        with self._control.solve(list(assumptions), keep, async_=True) as handle:
            while not handle.wait(0.05):
                if time.monotonic() >= self._deadline:
                    raise Undecided
            self.conflict = () if handle.get().satisfiable else handle.core()
        return found[0] if found else None

    @signals.deferred()
    def all(self, assumptions: Sequence[int]) -> list[list[Symbol]]:
        """The shown symbols of every such answer set."""
        options: Any = self._control.configuration.solve
        options.models = 0
        with self._control.solve(list(assumptions), yield_=True) as models:
            found = [list(model.symbols(shown=True)) for model in models]
        options.models = 1
        return found

    def forbid(self, literals: Iterable[int]) -> None:
        with self._control.backend() as backend:
            backend.add_rule([], list(literals))


def _grounded(program: str, *options: str) -> Control:
    control = Control(["--warn=none", *options])
    control.add(program)
    control.ground()
    return control
