"""The one place that runs clingo."""

from clingo import Control, Symbol


def answer(program: str) -> list[Symbol]:
    """The shown symbols of a program that has exactly one answer set."""
    control = Control(["--warn=none"])
    control.add(program)
    control.ground()
    with control.solve(yield_=True) as models:
        return list(next(iter(models)).symbols(shown=True))


def numbers(program: str) -> list[int]:
    """The same for a program that shows numbers alone, which are the quickest to read back."""
    return [symbol.number for symbol in answer(program + "\n#show.")]
