"""What every source gives: a log's events as a table, not yet interpreted."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Literal, NamedTuple

import numpy as np
import polars as pl

from ..traces.attributes import SourceType
from ..traces.grouping import Ints

# Our own columns. No log has such names.
ROW = "\x1erow"
FAULT = "\x1efault"
_TYPES = "\x1etypes of "

CASE = "case:concept:name"
NAME = "concept:name"
TIME = "time:timestamp"
START = "start_timestamp"
LIFECYCLE = "lifecycle:transition"
INSTANCE = "concept:instance"

BATCH_ROWS = 250_000


class Oddity(NamedTuple):
    """What a source noticed in a column. Whether it matters depends on the column's role."""

    kind: Literal["cell", "n/a", "end", "formula"]
    """A flawed cell of a workbook, or one with #N/A; where a CSV ends with no line end; a cell of
    formulas.py."""
    column: str
    text: str


@dataclass
class Table:
    """All of a log's events, or a batch of them."""

    frame: pl.DataFrame
    """The wanted columns; ROW, which `place` puts into words; perhaps FAULT, for a broken row."""
    columns: list[str]
    """Every column of the log, loaded or not."""
    place: Callable[[int], str] = "row {}".format
    cases: list[str] | None = None
    """In a format that lists traces, their ids: some may have no event."""
    classifiers: dict[str, list[str]] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    of_cases: pl.DataFrame = field(default_factory=pl.DataFrame)
    """On request, the wanted attributes of those traces, each named `case:KEY`."""
    defaults: dict[str, str] = field(default_factory=dict)
    """For a missing label or lifecycle value. They are no attributes of the events."""
    oddities: set[Oddity] = field(default_factory=set)
    in_order: bool = False
    """Whether the format says that events are listed in the order in which they happened."""
    sheet: str | None = None


def types_of(column: str) -> str:
    """The name of a column that may stand beside one of text, with each value's `SourceType`.

    In a workbook, in XES and among Python's objects, each value has a type of its own.
    """
    return _TYPES + column


def is_own(column: str) -> bool:
    """Whether we have added the column."""
    return column in (ROW, FAULT) or column.startswith(_TYPES)


def type_of(value: object) -> SourceType:
    if isinstance(value, bool | np.bool_):
        return SourceType.TRUTH
    if isinstance(value, Real | Decimal):
        return SourceType.NUMBER
    if isinstance(value, list | tuple | set | dict | np.ndarray):
        return SourceType.NESTED
    return SourceType.DATE if isinstance(value, date) else SourceType.TEXT


def type_of_column(kind: pl.DataType) -> SourceType:
    if kind.is_numeric():
        return SourceType.NUMBER
    if kind.is_nested():
        return SourceType.NESTED
    if kind in (pl.Date, pl.Datetime):
        return SourceType.DATE
    return SourceType.TRUTH if kind == pl.Boolean else SourceType.TEXT


def on_all_cores(column: pl.Series, expression: pl.Expr) -> pl.Series:
    """An expression about `pl.first()`. The methods of a Series would use one core."""
    return (
        column.to_frame("values").lazy().select(expression).collect(engine="streaming").to_series()
    )


def positions(values: pl.Series, among: pl.Series) -> Ints:
    """Where each value stands among some distinct ones."""
    runs = values.alias("").rle().struct.unnest()  # the events of a case mostly come together
    found = pl.int_range(len(among), eager=True)
    if not runs["value"].equals(among):
        found = runs["value"].replace_strict(among, found, return_dtype=pl.Int64)
    return found.to_numpy().astype("int64").repeat(runs["len"].to_numpy())


def cell_text(value: object) -> str | None:
    """A value of any type as text: the number 1.0 is `1`, and NaN or NaT is no value."""
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode() if not value.isascii() else value
    if isinstance(value, float):
        return None if math.isnan(value) else str(int(value) if value.is_integer() else value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    return value.isoformat() if isinstance(value, date) else str(value)


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with repeats numbered: `a`, `a (2)`, `a (3)`."""
    result = list(names)
    taken = set(result)
    if len(taken) == len(result):
        return result
    uses: dict[str, int] = {}
    for position, name in enumerate(result):
        uses[name] = uses.get(name, 0) + 1
        if uses[name] > 1:
            while f"{name} ({uses[name]})" in taken:
                uses[name] += 1
            result[position] = f"{name} ({uses[name]})"
            taken.add(result[position])
    return result


def joined(batches: Iterable[Table]) -> Table:
    tables = list(batches)
    frame = pl.concat([table.frame for table in tables])
    return replace(tables[0], frame=frame, oddities=set().union(*(t.oddities for t in tables)))


def numbered(frame: pl.DataFrame, names: list[str], first: int) -> Table:
    """A table whose rows count from `first`."""
    place = "row {}" if first else "row {} (counting from 0)"
    rows = pl.int_range(first, first + len(frame), eager=True).alias(ROW)
    return Table(frame.with_columns(rows), names, place.format)
