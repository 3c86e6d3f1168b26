"""From a table to events with a case, a label and instants; and what is settled for a whole log.

A log in parts is surveyed part by part and the surveys are added up, so that the decisions in
a `Convention` are made once.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import reduce

import polars as pl

from ..errors import LogError
from ..quantities import numbers_hint
from ..sources import far_dates
from ..sources.table import FAULT, ROW, Table, cell_text, on_all_cores
from ..text import plural, quoted
from . import lifecycle
from .attributes import cells
from .columns import STANDARD, Roles
from .misreadings.doubts import Doubts
from .misreadings.signs import Signs, has_starts
from .read_options import Options, missing_words
from .time import time_formats, times
from .time.wall_clocks import WallClocks

# How pandas, R and databases write that there is no value. An id or a label may be any of these.
_NO_VALUE = (
    r"(?i:nat|nan|n/?a|null|<na>)|None|\\N|\(null\)"
    r"|(0000[-/.]00[-/.]00|00[-/.]00[-/.]0000)[0:.TZ +]*|"
)
_NO_TIME = frozenset(["#N/A", "?", "-"])


def as_text(column: pl.Series) -> pl.Series:
    """Ids and labels are text. A blank is no value."""
    name, column = column.name, column.alias("")  # polars takes a name such as ^a.*$ for a pattern
    if column.dtype.is_nested() or column.dtype == pl.Binary:
        try:
            column = column.cast(pl.String)
        except pl.exceptions.PolarsError:
            raise LogError(f"the column {quoted(name)} does not hold text") from None
    if column.dtype in (pl.Date, pl.Datetime):
        column = far_dates.spelled(column, _one_by_one)
    elif column.dtype.is_float() or column.dtype.is_temporal() or column.dtype == pl.Object:
        column = _one_by_one(column)
    filled = pl.when(pl.first().str.strip_chars() != "").then(pl.first())
    return on_all_cores(column.cast(pl.String), filled).alias(name)


def _one_by_one(column: pl.Series) -> pl.Series:
    return pl.Series(list(map(cell_text, far_dates.objects(column))), dtype=pl.String)


def by_role(table: Table, roles: Roles, options: Options) -> pl.DataFrame:
    """The columns ROW and FAULT, and one for each role, null where the log has none."""
    frame, missing = table.frame, missing_words(options) or frozenset()
    nothing = pl.repeat(None, len(frame), dtype=pl.String, eager=True)
    result = {ROW: frame[ROW].cast(pl.Int64), FAULT: frame.get_column(FAULT, default=nothing)}
    for role in STANDARD:
        parts = [frame.get_column(name, default=nothing) for name in roles.get(role, ())]
        if not parts:
            result[role] = nothing
        elif role in ("start", "complete"):
            result[role] = _time(parts, missing | _NO_TIME)
        else:
            texts = [as_text(part).alias("") for part in parts]
            for place, name in enumerate(roles[role]):
                if name in table.defaults:
                    texts[place] = texts[place].fill_null(table.defaults[name])
            result[role] = reduce(lambda one, other: one + "+" + other, texts)
    words = result["lifecycle"].fill_null("")
    distinct = words.unique()
    plain = _given(distinct, missing).str.to_lowercase().fill_null("")
    result["lifecycle"] = words if plain.equals(distinct) else words.replace(distinct, plain)
    return pl.DataFrame(result)


def _time(parts: list[pl.Series], missing: frozenset[str]) -> pl.Series:
    if len(parts) > 1:
        day, *others = (_given(as_text(part), missing) for part in parts)
        day = day.str.replace(r"[T ]00:00(:00(\.0+)?)?$", "")
        return reduce(lambda one, other: one + " " + other, others, day)
    column = parts[0].alias("")
    if isinstance(column.dtype, pl.Duration):  # counted from 1970
        column = column.to_physical().cast(pl.Datetime(column.dtype.time_unit, "UTC"))
    if column.dtype.is_float():
        return column.fill_nan(None)
    if column.dtype in (pl.Datetime, pl.Date):
        # As text, "infinity" is reported with its row, as any unreadable time is.
        is_endless = far_dates.outside(column, far_dates.PRINTABLE).any()
        return cells.written(column) if is_endless else column
    if column.dtype.is_numeric():
        return column
    return _given(column if column.dtype == pl.String else as_text(parts[0]), missing)


def _given(text: pl.Series, missing: frozenset[str]) -> pl.Series:
    bare, words = pl.first().str.strip_chars(), "|".join(map(pl.escape_regex, sorted(missing)))
    return on_all_cores(text, pl.when(~bare.str.contains(f"^({_NO_VALUE}|{words})$")).then(bare))


@dataclass
class Survey:
    """What some events say about the conventions of their log."""

    events: int = 0
    formats: Counter[tuple[str, str]] = field(default_factory=Counter)
    example: str = ""
    words: Counter[str] = field(default_factory=Counter)
    has_starts: bool = False
    signs: Signs = field(default_factory=set)

    @staticmethod
    def of(table: Table, events: pl.DataFrame, roles: Roles, options: Options) -> Survey:
        start, complete = events["start"], events["complete"]
        return Survey(
            len(events),
            time_formats.survey(start) + time_formats.survey(complete),
            str(next(iter(complete.drop_nulls().head(1).cast(pl.String)), "")),
            Counter(dict(events["lifecycle"].value_counts().iter_rows())),
            has_starts(events),
            Doubts(roles, options).in_batch(table, events),
        )

    def __add__(self, other: Survey) -> Survey:
        return Survey(
            self.events + other.events,
            self.formats + other.formats,
            self.example or other.example,
            self.words + other.words,
            self.has_starts or other.has_starts,
            self.signs | other.signs,
        )

    def settle(self, roles: Roles, options: Options) -> Convention:
        rule = lifecycle.settle(self.words, self.has_starts, options)
        notices = list(rule.notices)
        if rule.meanings and self.has_starts:
            notices.append(
                f"events are paired by lifecycle, so {quoted(roles['start'][0])} is not used"
            )
        written = time_formats.settle(self.formats, self.example, options, by_majority=True)
        if written.like_excel_days:
            notices.append(f"the times are read as plain numbers; {numbers_hint(True)}")
        against = time_formats.against(written, self.formats)
        hints = [*against, *Doubts(roles, options).notices(self.signs, about_faults=True)]
        return Convention(
            roles, written, rule.meanings, options, (*notices, *against), self.signs, tuple(hints)
        )


@dataclass(frozen=True)
class Convention:
    roles: Roles
    written: time_formats.TimeFormat
    meanings: dict[str, str]
    options: Options
    notices: tuple[str, ...] = ()
    signs: Signs = field(default_factory=set)
    hints: tuple[str, ...] = ()
    """What may be the reason why a row is invalid."""

    @property
    def doubts(self) -> Doubts:
        return Doubts(self.roles, self.options)

    @property
    def timed(self) -> bool:
        return "complete" in self.roles

    @property
    def ties(self) -> str:
        return self.options.get("ties") or "parallel"


@dataclass
class Losses:
    """Rows that `skip_invalid` dropped, and what is lost as local times become instants."""

    dropped: int = 0
    first: str = ""
    clocks: WallClocks = field(default_factory=WallClocks)

    def __add__(self, other: Losses) -> Losses:
        first = self.first or other.first
        return Losses(self.dropped + other.dropped, first, self.clocks + other.clocks)

    def notices(self) -> Iterator[str]:
        if self.dropped:
            yield f"skipped {plural(self.dropped, 'invalid row')}; the first is {self.first}"
        if self.clocks.unclear:
            yield (
                f"{plural(self.clocks.unclear, 'time')} fell in an hour that the time zone repeats "
                "or skips, and took the offset from before the change"
            )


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
    clocks = WallClocks.of(start) + WallClocks.of(complete)
    losses = Losses(int(invalid.sum()), "", clocks)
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
            # Dropping is no remedy where the rows are right and the reading is wrong.
            is_sound = losses.dropped < len(events) and not (
                convention.hints and fault.startswith("cannot read")
            )
            advice = [f"--skip-invalid drops this row{others}"] if is_sound else []
            raise LogError(
                ". ".join([losses.first, *(f"Note that {h}" for h in convention.hints), *advice])
            )
    valid = events.drop(FAULT).with_columns(
        start=start.select(times.PARTS).to_struct(),
        complete=complete.select(times.PARTS).to_struct(),
    )
    return valid.filter(~invalid) if losses.dropped else valid, losses
