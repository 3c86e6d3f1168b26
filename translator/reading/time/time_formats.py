"""Which way a log writes its times. One format is settled for the whole log."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import polars as pl

from ...errors import LogError
from ...quantities import EXCEL_DAYS, numbers_hint
from ...sources.table import on_all_cores
from ...text import quoted
from ..read_options import Options

_HOURS_BY_ZONE = {
    -10: "HST",
    -9: "AKST",
    -8: "PST AKDT",
    -7: "MST PDT",
    -6: "CST MDT",
    -5: "EST CDT COT PET",
    -4: "AST EDT CLT",
    -3.5: "NST",
    -3: "ADT ART BRT CLST",
    -2.5: "NDT",
    -2: "BRST",
    0: "WET",
    1: "BST CET MET MEZ WAT WEST",
    2: "CAT CEST EET MESZ MEST SAST",
    3: "EAT EEST IDT MSK TRT",
    5: "PKT",
    5.5: "IST",
    7: "ICT WIB",
    8: "AWST HKT MYT PHT SGT",
    9: "JST KST",
    9.5: "ACST",
    10: "AEST",
    10.5: "ACDT",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
ZONES = {name: int(h * 3600) for h, names in _HOURS_BY_ZONE.items() for name in names.split()}
"""The offsets, in seconds, of the zone names that Java and Unix print."""
UNSURE_ZONES = {"AST": "Canada", "CST": "North America", "IST": "India"}
"""Names that several zones share, and whose they are taken to be unless the user names a zone."""

_CLOCK = (
    r"(?:(?:T|,?\s+(?:at\s)?|[:_])(?P<hour>\d{1,2})"
    r"(?:[:.]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?"
    rf"\s*(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|(?-i:{'|'.join(ZONES)}))?"
    r"(?:\[[\w/+-]+\]| \([A-Za-z ]+ Time\))?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?"
_MONTH = r"(?P<month>[a-z]{3,9})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"

NUMBER = "plain numbers"
DATES = "dates"  # a column whose type says so
YEAR_FIRST = "year-month-day"
COMPACT = "yyyymmdd"
EXCEL = "excel"
"""As a `--time-format`: days since 30 December 1899."""

_DATES = {
    YEAR_FIRST: r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    "day.month.year": rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
    "day/month/year": rf"(?P<day>\d\d?)/(?P<month>\d\d?)/{_YEAR}",
    "day-month-year": rf"(?P<day>\d\d?)-(?P<month>\d\d?)-{_YEAR}",
    "day Month year": rf"{_WEEKDAY}{_DAY}[\s/-]*{_MONTH},?[\s/-]*{_YEAR}",
    "Month day year": rf"{_WEEKDAY}{_MONTH}[\s/-]+{_DAY}[\s,/-]+{_YEAR}",
    COMPACT: r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
}
_EITHER_WAY = ("day.month.year", "day/month/year", "day-month-year")

_TIMES = {name: date + _CLOCK for name, date in _DATES.items()} | {
    "Month day time year": rf"{_WEEKDAY}{_MONTH}\s+{_DAY}{_CLOCK}\s+(?P<year>\d{{4}})"  # Java's
}
PATTERNS = {
    NUMBER: r"^[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?$",
    **{name: f"(?i)^{time}$".replace(r"\d", "[0-9]") for name, time in _TIMES.items()},
}


@dataclass(frozen=True)
class TimeFormat:
    family: str
    month_first: bool = False
    strptime: str | None = None
    like_excel_days: bool = False

    def __str__(self) -> str:
        if self.month_first:
            mark = self.family[len("day")]
            return mark.join(["month", "day", "year"])
        return self.strptime or self.family


def survey(column: pl.Series) -> Counter[tuple[str, str]]:
    """How many values fit each format, and how many of them tell the day from the month."""
    values = column.drop_nulls()
    if values.dtype.is_numeric():
        return Counter({(NUMBER, "fits"): len(values), (NUMBER, EXCEL): _excel_days(values)})
    if values.dtype != pl.String:
        return Counter({(DATES, "fits"): len(values)})
    found: Counter[tuple[str, str]] = Counter()
    for family, pattern in PATTERNS.items():
        if values.is_empty():
            break
        fits = on_all_cores(values, pl.first().str.contains(pattern))
        found[family, "fits"] = int(fits.sum())
        if family == NUMBER and fits.any():
            found[NUMBER, EXCEL] = _excel_days(values)
        if family in _EITHER_WAY and fits.any():
            parts = values.filter(fits).str.extract_groups(pattern).struct
            one, other = (parts.field(name).cast(pl.Int8) for name in ("day", "month"))
            found[family, "day first"] = int((one.is_between(13, 31) & (other <= 12)).sum())
            found[family, "month first"] = int((other.is_between(13, 31) & (one <= 12)).sum())
            found[family, "short year"] = int((parts.field("year").str.len_bytes() == 2).sum())
        values = values.filter(~fits)
    return found


def _excel_days(numbers: pl.Series) -> int:
    return int(numbers.alias("").cast(pl.Float64, strict=False).is_between(*EXCEL_DAYS).sum())


def settle(
    found: Counter[tuple[str, str]], example: str, options: Options, by_majority: bool = False
) -> TimeFormat:
    """The format that most values fit. The others will be reported, each with its row.

    Dates that disagree on the place of the day are an error, unless that goes `by_majority` too.
    """
    if strptime := options.get("time_format"):
        return TimeFormat(DATES, strptime=strptime)
    family = max((YEAR_FIRST, *PATTERNS), key=lambda name: found[name, "fits"])
    if found[DATES, "fits"] and (family == NUMBER or not found[family, "fits"]):
        family = YEAR_FIRST
    like_excel_days = family == NUMBER and found[NUMBER, EXCEL] == found[NUMBER, "fits"]
    if family == NUMBER and options.get("granularity"):
        hint = numbers_hint(like_excel_days)
        raise LogError(f"--granularity needs dates, but the times are plain numbers; {hint}")
    if family not in _EITHER_WAY:
        return TimeFormat(family, like_excel_days=like_excel_days)
    if options.get("day_first") or options.get("month_first") or family == "day.month.year":
        return TimeFormat(family, month_first=bool(options.get("month_first")))
    day_first, month_first = found[family, "day first"], found[family, "month first"]
    if family == "day-month-year" and found[family, "short year"]:
        problem = "could begin with the day, the month or the year"
    elif day_first and month_first and not by_majority:
        problem = f"disagree: {day_first:,} fit only day first, {month_first:,} only month first"
    elif day_first or month_first:
        return TimeFormat(family, month_first=month_first > day_first)
    else:
        problem = "read both day first and month first"
    raise LogError(
        f"the dates, such as {quoted(example)}, {problem}; "
        "pass --day-first, --month-first or --time-format"
    )


def against(written: TimeFormat, found: Counter[tuple[str, str]]) -> list[str]:
    """A notice, if some dates fit only with the day and the month the other way round."""
    own, other = ("month", "day") if written.month_first else ("day", "month")
    agree, differ = (found[written.family, f"{each} first"] for each in (own, other))
    if agree and differ:
        return [
            f"the dates disagree: {agree:,} fit only {own} first, {differ:,} only {other} first"
        ]
    return [f"the dates fit {other} first; pass --{other}-first"] if differ else []
