"""Signs that a log, although it can be read, may not mean what it is taken to mean.

A `Doubt` watches batches of rows, or whole cases, and yields signs: short tuples of text. The
signs of all batches and parts are united, and only then does the doubt say what it makes of them.
A doubt never changes the reading, and an option that settles the matter silences it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import polars as pl

from ...sources import far_dates
from ...sources.table import ROW, Table
from .. import columns
from ..columns import Roles
from ..read_options import Options

Sign = tuple[str, ...]
Signs = set[tuple[int, Sign]]
"""Each with the number of its doubt."""

SAMPLE = 200


@dataclass
class Doubt:
    roles: Roles
    options: Options

    explains_faults = False
    """Whether it may be the reason why a row is invalid."""

    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterable[Sign]:
        """`events` has the table's columns by role."""
        return ()

    def in_cases(self, events: pl.DataFrame) -> Iterable[Sign]:
        """`events` are all valid events of some cases."""
        return ()

    def notices(self, signs: list[Sign]) -> Iterable[str]:
        """Called if there is any sign. Unless a doubt weighs them, each is a notice."""
        return (notice for (notice,) in signs)

    def guessed(self, role: str) -> str:
        """The column of a role that no option has named, or no text."""
        named = self.options.get(role) is not None
        by_classifier = role == "activity" and self.options.get("classifier")
        return "" if named or by_classifier else self.roles.get(role, ("",))[0]

    def unused(self, names: Iterable[str]) -> list[str]:
        taken = {name for chosen in self.roles.values() for name in chosen}
        return [name for name in names if name not in taken and not columns.is_derived(name)]

    def has_role(self, name: str) -> bool:
        return any(name in chosen for chosen in self.roles.values())


def sample(column: pl.Series) -> list[str]:
    """Some values from all over a column, as text."""
    if column.dtype.is_nested() or column.dtype in (pl.Binary, pl.Object, pl.Duration):
        return []
    values = column.alias("").drop_nulls()
    values = values.gather_every(len(values) // SAMPLE + 1)
    if values.dtype in (pl.Date, pl.Datetime):
        values = values.filter(~far_dates.outside(values))
    return values.cast(pl.String).to_list()


def constant_in_cases(events: pl.DataFrame, value: pl.Expr) -> Iterator[Sign]:
    """Whether a value varies within a case, or else up to two rows that repeat their case's."""
    given = events.select("case", ROW, value=value).drop_nulls()
    if given.select((pl.col("value") != pl.first("value").over("case")).any()).item():
        yield ("varies",)
    else:
        yield from (
            ("repeats", str(r)) for r in given[ROW].filter(~given["case"].is_first_distinct())[:2]
        )


def has_starts(events: pl.DataFrame) -> bool:
    """A copy of the completion times, such as pm4py's format_dataframe makes, does not count."""
    start, complete = events["start"], events["complete"]
    return bool((start != complete if start.dtype == complete.dtype else start.is_not_null()).any())
