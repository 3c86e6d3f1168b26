"""Which way a log writes its times. One format is settled for the whole log."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import polars as pl

from ..errors import LogError
from ..sources.table import on_all_cores
from ..text import quoted
from .options import Options

_CLOCK = (
    r"(?:(?:T|,?\s+(?:at\s)?|[:_])(?P<hour>\d{1,2})"
    r"(?:[:.]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?"
    r"\s*(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)?(?:\[[\w/+-]+\])?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?"
_MONTH = r"(?P<month>[a-z]{3,9})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"

NUMBER = "plain numbers"
DATES = "dates"  # a column whose type says so
YEAR_FIRST = "year-month-day"

_DATES = {
    YEAR_FIRST: r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    "day.month.year": rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
    "day/month/year": rf"(?P<day>\d\d?)/(?P<month>\d\d?)/{_YEAR}",
    "day-month-year": rf"(?P<day>\d\d?)-(?P<month>\d\d?)-{_YEAR}",
    "day Month year": rf"{_WEEKDAY}{_DAY}[\s/-]*{_MONTH},?[\s/-]*{_YEAR}",
    "Month day year": rf"{_WEEKDAY}{_MONTH}[\s/-]+{_DAY}[\s,/-]+{_YEAR}",
    "yyyymmdd": r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
}
_EITHER_WAY = ("day.month.year", "day/month/year", "day-month-year")

PATTERNS = {
    NUMBER: r"^[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?$",
    **{name: f"(?i)^{date}{_CLOCK}$".replace(r"\d", "[0-9]") for name, date in _DATES.items()},
}


@dataclass(frozen=True)
class TimeFormat:
    family: str
    month_first: bool = False
    strptime: str | None = None

    def __str__(self) -> str:
        if self.month_first:
            mark = self.family[len("day")]
            return mark.join(["month", "day", "year"])
        return self.strptime or self.family


def survey(column: pl.Series) -> Counter[tuple[str, str]]:
    """How many values fit each format, and how many of them tell the day from the month."""
    values = column.drop_nulls()
    if values.dtype != pl.String:
        return Counter({(NUMBER if values.dtype.is_numeric() else DATES, "fits"): len(values)})
    found: Counter[tuple[str, str]] = Counter()
    for family, pattern in PATTERNS.items():
        if values.is_empty():
            break
        fits = on_all_cores(values, pl.first().str.contains(pattern))
        found[family, "fits"] = int(fits.sum())
        if family in _EITHER_WAY and fits.any():
            parts = values.filter(fits).str.extract_groups(pattern).struct
            one, other = (parts.field(name).cast(pl.Int8) for name in ("day", "month"))
            found[family, "day first"] = int((one.is_between(13, 31) & (other <= 12)).sum())
            found[family, "month first"] = int((other.is_between(13, 31) & (one <= 12)).sum())
            found[family, "short year"] = int((parts.field("year").str.len_bytes() == 2).sum())
        values = values.filter(~fits)
    return found


def settle(found: Counter[tuple[str, str]], example: str, options: Options) -> TimeFormat:
    """The format that most values fit. The others will be reported, each with its row."""
    if strptime := options.get("time_format"):
        return TimeFormat(DATES, strptime=strptime)
    family = max((YEAR_FIRST, *PATTERNS), key=lambda name: found[name, "fits"])
    if found[DATES, "fits"] and (family == NUMBER or not found[family, "fits"]):
        family = YEAR_FIRST
    if family == NUMBER and options.get("granularity"):
        raise LogError(
            "--granularity needs dates, but the times are plain numbers; "
            "if they are seconds since 1970, pass --time-format %s"
        )
    if family not in _EITHER_WAY:
        return TimeFormat(family)
    if options.get("day_first") or options.get("month_first") or family == "day.month.year":
        return TimeFormat(family, month_first=bool(options.get("month_first")))
    day_first, month_first = found[family, "day first"], found[family, "month first"]
    if family == "day-month-year" and found[family, "short year"]:
        problem = "could begin with the day, the month or the year"
    elif day_first and month_first:
        problem = f"disagree: {day_first:,} fit only day first, {month_first:,} only month first"
    elif day_first or month_first:
        return TimeFormat(family, month_first=bool(month_first))
    else:
        problem = "read both day first and month first"
    raise LogError(
        f"the dates, such as {quoted(example)}, {problem}; "
        "pass --day-first, --month-first or --time-format"
    )
