"""The one place that runs clingo, always in the background."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from clingo import Control, Function, MessageCode, Model, String, Symbol, ast

from ...errors import PoqlError, Undecided
from . import background

T = TypeVar("T")


def answer(program: str) -> list[Symbol]:
    """The shown symbols of a program that has exactly one answer set."""

    def work() -> list[Symbol]:
        control = Control(["--warn=none"])  # must outlive the models, which do not keep it alive
        _ground(control, program)
        with control.solve(yield_=True) as models:
            return list(next(iter(models)).symbols(shown=True))

    return background.run(work)


def numbers(program: str) -> list[int]:
    """The same for a program that shows numbers alone, which are the quickest to read back."""
    return [symbol.number for symbol in answer(program + "\n#show.")]


class Solved(NamedTuple):
    answers: list[str]
    """The shown symbols of each, as text."""
    undefined: list[str]
    """The terms whose value clingo found undefined, so that it dropped a rule's instance."""


def at_most_two(program: str) -> Solved:
    """For a program that someone may have changed: enough answer sets to tell if it has one."""
    messages: list[tuple[MessageCode, str]] = []

    def work() -> list[str]:
        options = ["--models=2", "--warn=none", "--warn=operation-undefined"]
        control = Control(options, logger=lambda *message: messages.append(message))
        try:
            control.add(program)
            background.stop_with(None)
            control.ground()
        except RuntimeError:
            errors = (text for code, text in messages if code == MessageCode.RuntimeError)
            raise PoqlError(f"clingo refuses the program: {next(errors, '')}".strip()) from None
        background.stop_with(control.interrupt)
        with control.solve(yield_=True) as models:
            found = [str(model) for model in models]
        background.stop_with(None)  # a solve that was cut short must not pass for a whole one
        return found

    answers = background.run(work)
    return Solved(answers, [text.strip().rpartition("\n")[2].strip() for _, text in messages])


class Search:
    """A program with choices, grounded once and then solved under changing assumptions.

    Make it, use it and drop it within one `background.run`, which also sets its deadline.

    `differences` is more of the program, with the `&diff` constraints of clingo-dl. Their bounds
    are whole numbers in strings, exact up to 2⁵³, and so is N in the `assigned(Variable,N)` that
    each answer then shows.
    """

    def __init__(self, program: str, *options: str, differences: str = "") -> None:
        self._control = Control(["--warn=none", *options])
        self._theory = _with_differences(self._control, differences) if differences else None
        _ground(self._control, "{ _never }. :- _never.\n" + program)
        if self._theory:
            self._theory.prepare(self._control)
        # Stands in for atoms that no rule derives. A fresh atom from the backend would not do:
        # the solver has not heard of it, and may give its number to an auxiliary atom.
        self._never = next(self._control.symbolic_atoms.by_signature("_never", 0)).literal
        self.conflict: Sequence[int] = ()
        """After a failed `solve`, some of its assumptions that cannot hold together."""

    def literal(self, atom: Symbol) -> int:
        found = self._control.symbolic_atoms[atom]
        return found.literal if found is not None and found.literal else self._never

    def atoms(self, name: str, arity: int) -> list[Symbol]:
        """The atoms of a predicate that some rule may derive."""
        return sorted(a.symbol for a in self._control.symbolic_atoms.by_signature(name, arity))

    def solve(self, assumptions: Sequence[int] = ()) -> list[Symbol] | None:
        """The shown symbols of some answer set in which these literals hold, if there is one."""
        return next(
            reversed(self._read(assumptions, self._shown)), None
        )  # with #minimize, the best

    def values(self, assumptions: Sequence[int], literals: Sequence[int]) -> list[bool] | None:
        """Likewise, but which of these literals hold in it."""
        found = self._read(assumptions, lambda model: list(map(model.is_true, literals)))
        return next(iter(found), None)

    def all(self, assumptions: Sequence[int]) -> list[list[Symbol]]:
        """The shown symbols of every such answer set."""
        options: Any = self._control.configuration.solve
        options.models = 0
        found = self._read(assumptions, self._shown)
        options.models = 1
        return found

    def within(self, conflicts: int, assumptions: Sequence[int] = ()) -> list[Symbol] | bool:
        """As `solve`, with bounded effort: False if there is none, True if there still may be."""
        options: Any = self._control.configuration.solve
        options.solve_limit = str(conflicts)
        try:
            shown = self.solve(assumptions)
        except Undecided:
            background.stop_with(None)  # raises again if the cause was not the limit
            return True
        finally:
            options.solve_limit = "umax"
        return False if shown is None else shown

    def switch(self) -> int:
        """A new atom that is free to hold or not."""
        with self._control.backend() as backend:
            atom: int = backend.add_atom()
            backend.add_rule([atom], choice=True)
        return atom

    def forbid(self, literals: Iterable[int]) -> None:
        with self._control.backend() as backend:
            backend.add_rule([], list(literals))

    def _shown(self, model: Model) -> list[Symbol]:
        values = self._theory.assignment(model.thread_id) if self._theory else ()
        assigned = (Function("assigned", [name, String(str(round(n)))]) for name, n in values)
        return [*model.symbols(shown=True), *assigned]

    def _read(self, assumptions: Sequence[int], read: Callable[[Model], T]) -> list[T]:
        found: list[T] = []
        background.stop_with(self._control.interrupt)
        with self._control.solve(assumptions, yield_=True) as handle:
            found.extend(map(read, handle))
            result = handle.get()
            # A solve that was cut short must never pass for one that found nothing.
            if result.interrupted or not (found or result.unsatisfiable):
                raise Undecided
            self.conflict = () if found else handle.core()
        return found


def _with_differences(control: Control, rules: str) -> Any:
    from clingodl import ClingoDLTheory

    theory: Any = ClingoDLTheory()  # type: ignore[no-untyped-call]
    theory.configure("rdl", "yes")  # doubles, since its integers have 32 bits
    theory.register(control)
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string(rules, lambda statement: theory.rewrite_ast(statement, builder.add))
    return theory


def _ground(control: Control, program: str) -> None:
    control.add(program)
    background.stop_with(None)
    control.ground()
    background.stop_with(control.interrupt)
