"""What every kind of source can do, and what a reader may ask of it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import Element

from ..errors import LogError
from ..traces.runner import Handle

if TYPE_CHECKING:
    from .table import Table  # a log that comes from the cache never waits for polars

Document = Callable[[], Iterator[Element]]
"""Gives XES elements: the `log`, whose children do not count, and then each of its children."""

OBJECT_CENTRIC = (
    "this is an object-centric log (OCEL), which has no cases; flatten it on one object type "
    "first, for example with pm4py.ocel_flattening"
)


@dataclass(frozen=True)
class Request:
    """All that a source learns about how it is being read."""

    wanted: Callable[[str], bool] = lambda name: True
    """Whether to load a column."""
    known: Callable[[Sequence[str]], int] = lambda row: 0
    """How many cells of a row are names that the reader knows. This finds a header."""
    encoding: str | None = None
    sheet: str | None = None
    by_trace: bool = True
    """In a format that lists traces, they are the cases."""
    of_traces: bool = False
    """Then also give their own attributes, as `Table.of_cases`."""
    typed: Callable[[str], bool] = lambda name: False
    """Whether to tell the type of each value of a column that is loaded as text; see `types_of`."""
    defaulted: tuple[str, ...] = ()
    """The keys for which a `<global>` default stands in."""
    classifier: str | None = None
    """Its keys are defaulted too."""


class Source(ABC):
    """A log as it was given. It is read again whenever more than the order is needed."""

    name = ""
    """For messages. An object has none."""
    is_object = False
    """A frame or an EventLog, which `cut` gives back."""
    in_parts = False
    on_dask = False

    @property
    @abstractmethod
    def format(self) -> str: ...

    @abstractmethod
    def tables(self, request: Request) -> Iterator[Table]:
        """The events, in one batch or more."""

    def document(self, request: Request) -> Document | None:
        """The log as XES, if its format lists traces."""
        return None

    def digest(self) -> str | None:
        """A hash of the content, if the source can be cached."""
        return None

    @property
    def size(self) -> int:
        """How many bytes `digest` reads."""
        return 0

    def is_stale(self) -> bool:
        """Whether a file of it has been changed or removed since it was read."""
        return False

    def overlaps(self, path: Path) -> bool:
        """Whether writing to this resolved path would change the source."""
        return False

    def as_parts(self) -> Source | None:
        """The same events as a source in parts, if they can be read so."""
        return self if self.in_parts else None

    def has_more_rows(self, most: int) -> bool:
        """Whether it is a file that comes in batches, and has more than about so many rows."""
        return False

    def parts(self, request: Request) -> list[Handle]:
        """Of a source in parts, or of such a file, a handle on each `Part`."""
        raise LogError(f"{self.format} is not in parts")

    def cut(self, rows: Sequence[Any], keeps: Callable[[int], bool]) -> Any:
        """Of an object, the same type with only some events, and the empty traces that it `keeps`.

        Of one in parts, `rows` has for each part a bit a row, packed into bytes.
        """
        raise LogError(f"{self.format} is not a frame or an EventLog")
