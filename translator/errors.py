"""The errors and warnings that poql raises."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class PoqlError(Exception):
    """Bad input. Every error of poql derives from this one."""


class QueryError(PoqlError):
    """A query that is malformed or past a limit.

    For a query given as text, `position` is the offset of the fault and `reason` is the
    message without the quoted query.
    """

    def __init__(self, message: str, reason: str = "", position: int | None = None) -> None:
        super().__init__(message)
        self.reason = reason or message
        self.position = position


class LogError(PoqlError):
    """A log that cannot be read or written as asked."""


class Undecided(PoqlError):
    """The time ran out before a search had an answer."""

    def __init__(self, message: str = "undecided: the time ran out") -> None:
        super().__init__(message)


class PoqlWarning(UserWarning):
    """Legal input whose meaning may surprise."""


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the name of a file in front of whatever goes wrong with it."""
    try:
        yield
    except LogError as error:
        raise LogError(f"{name}: {error}" if name else str(error)) from None


def warn(messages: Iterable[str]) -> None:
    """Issue warnings in the name of the first caller outside this package."""
    for message in messages:
        frame = inspect.currentframe()
        while frame and frame.f_back and frame.f_globals.get("__name__", "").startswith("poql."):
            frame = frame.f_back
        place = (frame.f_code.co_filename, frame.f_lineno) if frame else ("poql", 0)
        # warnings.warn would remember every distinct message for the life of the process.
        warnings.warn_explicit(message, PoqlWarning, *place)
