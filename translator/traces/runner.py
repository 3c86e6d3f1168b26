"""Where the buckets of a log are kept and worked on: here, on disk, or on a cluster."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

Handle = Any
"""A value, one that is not computed yet, or one that is kept somewhere else."""


class Runner(Protocol):
    has_workers: bool

    def call(self, function: Callable[..., Any], *arguments: Any) -> Handle:
        """The function's value. An argument that is a handle reaches it as a value."""

    def keep(self, work: str, handles: Sequence[Handle]) -> list[Handle]:
        """Compute values once, and hold them where this runner holds things."""

    def values(self, work: str, handles: Sequence[Handle]) -> Iterator[Any]:
        """Bring values here, one at a time and in order."""


class Call(NamedTuple):
    function: Callable[..., Any]
    arguments: Sequence[Any]


def value_of(handle: Handle) -> Any:
    return handle.function(*map(value_of, handle.arguments)) if isinstance(handle, Call) else handle


class InMemory:
    has_workers = False

    def call(self, function: Callable[..., Any], *arguments: Any) -> Handle:
        return Call(function, arguments)

    def keep(self, work: str, handles: Sequence[Handle]) -> list[Handle]:
        return list(self.values(work, handles))

    def values(self, work: str, handles: Sequence[Handle]) -> Iterator[Any]:
        return map(value_of, handles)
