"""What an answer hangs on: another ordinary reading of the question would give another one."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal, NamedTuple

NoteKind = Literal["ties", "absent", "missing", "nearer", "day", "zone", "shared"]


@dataclass(frozen=True)
class Note:
    """A reading under which the answer would differ, and how to ask for that reading."""

    kind: NoteKind
    text: str
    """For people. An offered query stands on the last line, unless it is very long."""
    cases: int | None
    """How many cases would get another answer; None where that is not counted."""
    option: str | None = None
    """The reading options that are offered, as the command takes them: `--ties touching`."""
    query: str | None = None
    """The whole query that is offered."""

    def __str__(self) -> str:
        return self.text


def as_json(notes: Iterable[Note]) -> list[dict[str, object]]:
    return list(map(asdict, notes))


class Shift(NamedTuple):
    """How an answer changes under another reading."""

    cases: int
    """How many cases get another answer."""
    before: int
    after: int
    """How many cases match, or how many rows there are: as asked, and under the other reading."""
    mean: float | None = None
    """Of the gaps under the other reading, if there are any."""

    @property
    def gained(self) -> int:
        """Of a query, the cases that match only under the other reading."""
        return (self.cases + self.after - self.before) // 2

    @property
    def lost(self) -> int:
        return self.cases - self.gained


class Hinge(NamedTuple):
    """A note before it is put into words."""

    kind: NoteKind
    shift: Shift | None
    """None if the other reading cannot be asked."""
    about: tuple[str, ...] = ()
    """What the two readings differ on, such as names, dates or offsets, as a query prints them."""
    option: str | None = None
    query: str | None = None
    lacking: tuple[tuple[object, ...], tuple[object, ...]] = ((), ())
    """For `absent`: the labels or selectors for want of which cases match, and fail."""
