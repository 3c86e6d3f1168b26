"""Long work reports how far it is; the command line decides whether anyone sees it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

listener: ContextVar[Callable[[str, float], None] | None] = ContextVar("listener", default=None)


def report(work: str, share_done: float) -> None:
    if listen := listener.get():
        listen(work, share_done)


@contextmanager
def muted() -> Iterator[None]:
    """Hide the progress of a step within work that reports its own."""
    token = listener.set(None)
    try:
        yield
    finally:
        listener.reset(token)


def track(work: str, items: Sequence[T]) -> Iterator[T]:
    for done, item in enumerate(items):
        report(work, done / len(items))
        yield item
    report(work, 1)
