"""Where the buckets of a log are kept and worked on: here, on disk, or on a cluster."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")

Handle = Any
"""A value, one that is not computed yet, or one that is kept somewhere else."""


class Runner(ABC):
    """`work` names a step for the progress bar."""

    has_workers = False

    @abstractmethod
    def call(self, function: Callable[..., Any], *arguments: Any) -> Handle:
        """The function's value. An argument that is a handle reaches it as a value."""

    @abstractmethod
    def keep(self, work: str, handles: Sequence[Handle]) -> list[Handle]:
        """Compute values once, and hold them where this runner holds things."""

    @abstractmethod
    def values(self, work: str, handles: Sequence[Handle]) -> Iterator[Any]:
        """Bring values here, one at a time and in order."""

    def map(
        self, work: str, function: Callable[..., T], each: Iterable[Handle], *same: Any
    ) -> Iterator[T]:
        """`function(one, *same)` for each handle, such as each bucket."""
        return self.starmap(work, function, ((one, *same) for one in each))

    def starmap(
        self, work: str, function: Callable[..., T], rows: Iterable[Sequence[Any]]
    ) -> Iterator[T]:
        """`function(*row)` for each row of arguments."""
        return self.values(work, [self.call(function, *row) for row in rows])

    def one(self, work: str, function: Callable[..., T], *arguments: Any) -> T:
        return next(self.starmap(work, function, [arguments]))


class Call(NamedTuple):
    function: Callable[..., Any]
    arguments: Sequence[Any]


def value_of(handle: Handle) -> Any:
    return handle.function(*map(value_of, handle.arguments)) if isinstance(handle, Call) else handle


class InMemory(Runner):
    def call(self, function: Callable[..., Any], *arguments: Any) -> Handle:
        return Call(function, arguments)

    def keep(self, work: str, handles: Sequence[Handle]) -> list[Handle]:
        return list(self.values(work, handles))

    def values(self, work: str, handles: Sequence[Handle]) -> Iterator[Any]:
        return map(value_of, handles)
