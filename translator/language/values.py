"""Names and literals: what a condition compares.

>>> literal_of("1h30m").value, literal_of("-1.5").kind, literal_of("2014-01-01").kind
(Decimal('5400'), 'number', 'date')
"""

from __future__ import annotations

import re
import typing
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta, tzinfo
from decimal import Decimal
from numbers import Real
from typing import Any

from ..errors import QueryError
from ..quantities import UNITS, Kind, duration, number
from ..text import quoted
from .places import Place, fault

OF_INSTANCE = ("activity", "start", "complete", "duration")
OF_CASE = ("id", "start", "complete", "duration")
OWN_RULES_HINT = "write a rule of your own and pass it with --asp; docs/extending.md shows how"
CalendarPart = typing.Literal["year", "month", "weekday", "hour", "date"]
PARTS: tuple[CalendarPart, ...] = typing.get_args(CalendarPart)
UNITS_HINT = "the units are ms, s, m, h, d and w, as in 90d or 1h30m"

_KEYWORD = re.compile(
    r"(not)+(and|or)?(not)*|is(c|contained|s|start|e|end|p|parallel|[de][fp]"
    r"|(directly|eventually)(followed|preceded))(and|or)?(not)*",
    re.IGNORECASE,
)
_DATE = re.compile(
    r"(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(\.\d+)?(Z|[+-]\d\d(?::?\d\d)?)?)?", re.I
)
_PART_OF = re.compile(rf"({'|'.join(PARTS)})\((.+)\)", re.DOTALL)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Name:
    """An attribute, or a built-in name unless it stands in backquotes; or a calendar part of one.

    >>> Name.of("weekday(Due date)").part, str(Name.of("weekday(Due date)"))
    ('weekday', 'weekday(`Due date`)')
    """

    text: str
    backquoted: bool = False
    place: Place | None = field(default=None, compare=False, repr=False)
    part: CalendarPart | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise QueryError("the name of an attribute is text")
        matters = self.text in OF_INSTANCE or self.text in OF_CASE
        object.__setattr__(self, "backquoted", self.backquoted and matters)

    @staticmethod
    def of(given: str) -> Name:
        """A name as an option or an argument gives it: as it is, in backquotes, or `year(…)`."""
        if isinstance(given, str) and (called := _PART_OF.fullmatch(given)):
            return Name.literally(called[2].strip(), called[1])
        return Name.literally(given)

    @staticmethod
    def literally(given: str, part: str | None = None) -> Name:
        """For building a query, where no log can tell `hour(s)` from a column of that name."""
        backquoted = isinstance(given, str) and len(given) > 1 and given[0] == given[-1] == "`"
        name = Name(given[1:-1].replace("``", "`") if backquoted else given, backquoted)
        return name if part is None else name.in_part(str(part))

    def in_part(self, word: str, place: Place | None = None) -> Name:
        """`word(name)`, such as `year(complete)`."""
        part = next((each for each in PARTS if each == word.lower()), None)
        if part is None:
            hint = f"those are {', '.join(PARTS)}. For anything else, {OWN_RULES_HINT}"
            raise fault(place, f"{quoted(word)} is not a calendar part", hint)
        if self.built_in() == "duration":
            hint = "compare it with a duration, as in duration > 2h"
            raise fault(self.place, f"a duration has no {part}", hint)
        return replace(self, part=part)

    @property
    def whole(self) -> Name:
        """The name that this is a calendar part of, or else itself."""
        return replace(self, part=None) if self.part else self

    def built_in(self, of_case: bool = False) -> str | None:
        known = self.text in (OF_CASE if of_case else OF_INSTANCE)
        return self.text if known and not self.backquoted and not self.part else None

    def __str__(self) -> str:
        if self.part:
            return f"{self.part}({self.whole})"
        bare = re.fullmatch(r"[\w:]+", self.text) and not _KEYWORD.fullmatch(self.text)
        return self.text if bare and not self.backquoted else f"`{self.text.replace('`', '``')}`"


@dataclass(frozen=True)
class Literal:
    kind: Kind
    value: Any
    """Text, a truth value, or a Decimal. A duration is in seconds; for a date, see `measured`."""
    written: str
    place: Place | None = field(default=None, compare=False, repr=False)

    def measured(self, zone: tzinfo) -> Any:
        """The value to compare with. A date is seconds since 1970."""
        if self.kind != "date":
            return self.value
        whole, fraction = self.value
        since = whole.replace(tzinfo=whole.tzinfo or zone) - _EPOCH
        return since // timedelta(seconds=1) + fraction

    @property
    def day(self) -> date | None:
        """The day, if this is a date with no clock."""
        return self.value[0].date() if self.kind == "date" and len(self.written) == 10 else None

    def __str__(self) -> str:
        return self.written


def in_quotes(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def literal(value: object, place: Place | None = None) -> Literal:
    """The literal for a value of Python."""
    if isinstance(value, str):
        return Literal("text", value, in_quotes(value), place)
    if isinstance(value, bool):
        return Literal("truth", value, str(value).upper(), place)
    if isinstance(value, timedelta):
        seconds = Decimal(value // timedelta(microseconds=1)) / 10**6
        unit = next((u for u in "dhm" if seconds and not seconds % UNITS[u]), "s")
        return literal_of(f"{seconds / UNITS[unit]:f}{unit}")
    if isinstance(value, date | Real | Decimal):
        return literal_of(value.isoformat() if isinstance(value, date) else str(value))
    raise QueryError(
        f"a literal is text, a number, a truth value, a date or a timedelta: {value!r}"
    )


def literal_of(word: str, place: Place | None = None) -> Literal:
    """The number, date or duration that a word spells."""
    if (amount := number(word)) is not None:
        return Literal("number", amount, word, place)
    if "M" not in word.replace("MS", "") and (amount := duration(word)) is not None:
        return Literal("duration", amount, word.lower(), place)  # M might have meant months
    if parts := _DATE.fullmatch(word.upper()):
        day, clock, fraction, offset = parts.groups("")
        try:
            whole = datetime.fromisoformat(f"{day}T{clock or '00:00'}{offset}")
        except ValueError as error:
            raise fault(place, f"{quoted(word)} is not a date: {error}") from None
        return Literal("date", (whole, Decimal(fraction or 0)), word.upper(), place)
    if re.fullmatch(r"[+-]?([\d.]+[^\W\d]+)+\d*", word[:100]):
        raise fault(place, f"{quoted(word)} has an unknown unit", UNITS_HINT)
    hint = "write a number as -1.5, a date as 2014-01-31 or 2014-01-31T10:00, and text in quotes"
    raise fault(place, f"{quoted(word)} is not a number, a date or a duration", hint)


@dataclass(frozen=True)
class Window:
    """`WITHIN most`, `WITHIN least..most`, or with no `most`, `AFTER least`."""

    least: Literal | None
    most: Literal | None
    place: Place | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        for bound in self.bounds:
            if bound.kind not in ("duration", "number") or bound.value < 0:
                raise fault(bound.place, "a gap is a duration, and not negative", UNITS_HINT)
        if self.least and self.most and self.least.value > self.most.value:
            raise fault(self.least.place, "the window is empty", "write the shorter gap first")

    @property
    def bounds(self) -> list[Literal]:
        return [bound for bound in (self.least, self.most) if bound]

    def __str__(self) -> str:
        return ("WITHIN " if self.most else "AFTER ") + "..".join(map(str, self.bounds))


@dataclass(frozen=True)
class Pairing:
    """`SAME name` or `DIFFERENT name`."""

    name: Name
    same: bool

    def __str__(self) -> str:
        return f"{'SAME' if self.same else 'DIFFERENT'} {self.name}"


Qualifier = Window | Pairing
Gap = timedelta | str | float


def gap(given: Gap) -> Literal:
    return literal_of(given) if isinstance(given, str) else literal(given)
