"""Typed dates outside the years 1 to 9999, such as the "infinity" of a database.

Python cannot hold them, and polars panics if it has to write the farthest.
"""

from collections.abc import Callable
from datetime import timedelta

import polars as pl

TICKS = {"ms": 10**3, "us": 10**6, "ns": 10**9}
CALENDAR = range(-62_135_596_800, 253_402_300_800)
"""The seconds of the years 1 to 9999."""
PRINTABLE = range(-(8 * 10**12), 8 * 10**12)
"""The seconds that polars can write, some 250,000 years each way."""


def outside(dates: pl.Series, seconds: range = CALENDAR) -> pl.Series:
    days = dates.alias("").to_physical().cast(pl.Int64)
    if isinstance(dates.dtype, pl.Datetime):
        days //= 86400 * TICKS[dates.dtype.time_unit]
    return ((days < seconds.start // 86400) | (days >= seconds.stop // 86400)).fill_null(False)


def spelled(dates: pl.Series, write: Callable[[pl.Series], pl.Series]) -> pl.Series:
    """Dates as text: by `write` within the calendar, and by numpy outside it."""
    if not (is_far := outside(dates)).any():
        return write(dates)
    unit = dates.dtype.time_unit if isinstance(dates.dtype, pl.Datetime) else "D"
    counts = dates.filter(is_far).to_physical().cast(pl.Int64).to_numpy()
    far = counts.astype(f"datetime64[{unit}]").astype(str).tolist()
    return write(_blanked(dates, is_far)).scatter(is_far.arg_true(), far)


def objects(column: pl.Series) -> list[object]:
    """As `to_list`, but dates and durations beyond Python's are text, in lists and records too."""
    kind, column = column.dtype, column.alias("")
    if kind in (pl.Date, pl.Datetime) and (is_far := outside(column)).any():
        return _held_or_text(column, is_far, spelled(column, lambda each: each.cast(pl.String)))
    if kind == pl.Duration("ms"):  # in finer units, 64 bits hold less than Python does
        is_far = (column.dt.total_days().abs() >= timedelta.max.days).fill_null(False)
        return _held_or_text(column, is_far, column.to_physical().cast(pl.String) + "ms")
    if not kind.is_nested() or not any(name in str(kind) for name in ("Date", "Duration")):
        return column.to_list()
    if kind == pl.Struct:
        fields = zip(*map(objects, column.struct.unnest()), strict=True)
        rows: list[object] = [dict(zip(column.struct.fields, row, strict=True)) for row in fields]
        return [None if null else row for row, null in zip(rows, column.is_null(), strict=True)]
    return [None if members is None else objects(members) for members in column]


def _blanked(column: pl.Series, is_far: pl.Series) -> pl.Series:
    return column.clear(len(column)).zip_with(is_far, column)


def _held_or_text(column: pl.Series, is_far: pl.Series, texts: pl.Series) -> list[object]:
    near = _blanked(column, is_far)
    return [text if value is None else value for value, text in zip(near, texts, strict=True)]
