"""From a table to events with a case, a label and instants; and what is settled for a whole log.

A log in parts is surveyed part by part and the surveys are added up, so that the decisions in
a `Convention` are made once.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from ..errors import LogError
from ..sources.table import FAULT, ROW, cell_text, on_all_cores
from ..text import plural, quoted
from . import lifecycle, time_formats, times
from .columns import STANDARD, Roles, may_hold_lifecycle, unused_times
from .options import Options


def as_text(column: pl.Series) -> pl.Series:
    """Ids and labels are text. A blank is no value."""
    if column.dtype.is_nested() or column.dtype == pl.Binary:
        try:
            column = column.cast(pl.String)
        except pl.exceptions.PolarsError:
            raise LogError(f"the column {quoted(column.name)} does not hold text") from None
    if column.dtype.is_float() or column.dtype.is_temporal() or column.dtype == pl.Object:
        column = pl.Series(column.name, list(map(cell_text, column)), pl.String)
    text = column.cast(pl.String)
    return on_all_cores(text, pl.when(pl.first().str.strip_chars() != "").then(pl.first()))


def by_role(frame: pl.DataFrame, roles: Roles) -> pl.DataFrame:
    """The columns ROW and FAULT, and one for each role, null where the log has none."""
    nothing = pl.repeat(None, len(frame), dtype=pl.String, eager=True)
    result = {ROW: frame[ROW].cast(pl.Int64), FAULT: frame.get_column(FAULT, default=nothing)}
    for role in STANDARD:
        parts = [frame.get_column(name, default=nothing) for name in roles.get(role, ())]
        is_time = role in ("start", "complete")
        column = parts[0] if parts else nothing
        if len(parts) > 1:
            joined = pl.concat_str(map(as_text, parts), separator=" " if is_time else "+")
            column = pl.select(joined).to_series()
        if not is_time:
            column = as_text(column)
        elif isinstance(column.dtype, pl.Duration):  # counted from 1970
            column = column.to_physical().cast(pl.Datetime(column.dtype.time_unit, "UTC"))
        elif column.dtype.is_float():
            column = column.fill_nan(None)
        elif not (column.dtype in (pl.Datetime, pl.Date) or column.dtype.is_numeric()):
            column = as_text(column).str.strip_chars()
        result[role] = column
    word = pl.col("lifecycle").str.strip_chars().str.to_lowercase().fill_null("")
    return pl.DataFrame(result).with_columns(word)


@dataclass
class Survey:
    """What some events say about the conventions of their log."""

    events: int = 0
    formats: Counter[tuple[str, str]] = field(default_factory=Counter)
    example: str = ""
    words: Counter[str] = field(default_factory=Counter)
    has_starts: bool = False
    suspects: set[tuple[str, str]] = field(default_factory=set)
    """Lifecycle words seen in columns that were not taken for the lifecycle."""

    @staticmethod
    def of(events: pl.DataFrame, frame: pl.DataFrame) -> Survey:
        start, complete = events["start"], events["complete"]
        # pm4py's format_dataframe copies the completion times into a start column.
        differ = start != complete if start.dtype == complete.dtype else start.is_not_null()
        suspects = {
            (column.name, "start" if word == "start" else "complete")
            for column in frame
            if may_hold_lifecycle(column.name) and column.dtype in (pl.String, pl.Categorical)
            for word in column.unique().cast(pl.String).str.to_lowercase()
            if word in ("start", "complete", *lifecycle.SYNONYMS)
        }
        return Survey(
            len(events),
            time_formats.survey(start) + time_formats.survey(complete),
            str(next(iter(complete.drop_nulls().head(1).cast(pl.String)), "")),
            Counter(dict(events["lifecycle"].value_counts().iter_rows())),
            bool(differ.any()),
            suspects,
        )

    def __add__(self, other: Survey) -> Survey:
        return Survey(
            self.events + other.events,
            self.formats + other.formats,
            self.example or other.example,
            self.words + other.words,
            self.has_starts or other.has_starts,
            self.suspects | other.suspects,
        )

    def settle(self, columns: list[str], roles: Roles, options: Options) -> Convention:
        rule = lifecycle.settle(self.words, self.has_starts, options)
        notices = [*unused_times(columns, roles, self.has_starts, options), *rule.notices]
        if rule.meanings and self.has_starts:
            notices.append(
                f"events are paired by lifecycle, so {quoted(roles['start'][0])} is not used"
            )
        if "lifecycle" not in roles and options.get("lifecycle") is None and not self.has_starts:
            notices += [
                f"{quoted(name)} holds lifecycle words but is not used; to pair starts with "
                f"completions, pass --lifecycle {quoted(name)}"
                for name, word in sorted(self.suspects)
                if word == "start" and (name, "complete") in self.suspects
            ]
        written = time_formats.settle(self.formats, self.example, options)
        return Convention(roles, written, rule.meanings, options, tuple(notices))


@dataclass(frozen=True)
class Convention:
    roles: Roles
    written: time_formats.TimeFormat
    meanings: dict[str, str]
    options: Options
    notices: tuple[str, ...]

    @property
    def timed(self) -> bool:
        return "complete" in self.roles

    @property
    def ties(self) -> str:
        return self.options.get("ties") or "parallel"


@dataclass
class Losses:
    """Rows that `skip_invalid` dropped, and times that a change of the clocks blurs."""

    dropped: int = 0
    first: str = ""
    unclear: int = 0

    def __add__(self, other: Losses) -> Losses:
        first = self.first or other.first
        return Losses(self.dropped + other.dropped, first, self.unclear + other.unclear)

    def notices(self) -> list[str]:
        dropped = f"skipped {plural(self.dropped, 'invalid row')}; the first is {self.first}"
        unclear = (
            f"{plural(self.unclear, 'time')} fell in an hour that the time zone repeats or skips, "
            "and took the offset from before the change"
        )
        return [dropped] * bool(self.dropped) + [unclear] * bool(self.unclear)


def timed(
    events: pl.DataFrame, convention: Convention, place: Callable[[int], str]
) -> tuple[pl.DataFrame, Losses]:
    """The valid events, with `start` and `complete` as instants."""
    options = convention.options
    if not convention.timed:  # the order will come from the rows
        events = events.with_columns(complete=pl.lit(0, pl.Datetime("ms", "UTC")))
    start, complete = (
        times.instants(events[role], convention.written, options) for role in ("start", "complete")
    )
    faults = {
        "{fault}": events[FAULT].is_not_null(),
        "the case id is missing": events["case"].is_null(),
        "the activity is missing": events["activity"].is_null(),
        "the time is missing": events["complete"].is_null(),
        "cannot read the time {complete} {how}": complete["second"].is_null(),
        "cannot read the start time {start} {how}": (
            events["start"].is_not_null() & start["second"].is_null()
        ),
        "the start {start} is after the completion {complete} (see --start)": times.later(
            start, complete
        ),
    }
    invalid = pl.select(pl.any_horizontal(faults.values())).to_series()
    losses = Losses(
        int(invalid.sum()), "", int(start["unclear"].sum()) + int(complete["unclear"].sum())
    )
    if losses.dropped:
        at = invalid.arg_true()[0]
        fault = next(text for text, rows in faults.items() if rows[at]).format(
            fault=events[FAULT][at],
            start=quoted(str(events["start"].slice(at, 1).cast(pl.String)[0])),
            complete=quoted(str(events["complete"].slice(at, 1).cast(pl.String)[0])),
            how=f"as {convention.written} (see --time-format)",
        )
        losses.first = f"{place(events[ROW][at])}: {fault}"
        if not options.get("skip_invalid"):
            others = f" and {losses.dropped - 1:,} more" if losses.dropped > 1 else ""
            raise LogError(f"{losses.first}. --skip-invalid drops this row{others}")
    valid = events.drop(FAULT).with_columns(
        start=start.drop("unclear").to_struct(), complete=complete.drop("unclear").to_struct()
    )
    return valid.filter(~invalid) if losses.dropped else valid, losses
