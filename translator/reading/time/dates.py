"""The values of an attribute as dates. Text is read as the log's own times would be."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

import polars as pl

from ...forks import need_polars
from ...sources.far_dates import CALENDAR
from ..read_options import Options
from . import time_formats, times
from .time_formats import COMPACT, DATES, NUMBER, YEAR_FIRST, TimeFormat

# 20240201, perhaps with a clock, or saved as a float. No other order of digits fits this.
_DIGITS = r"^((?:1[89]|2[0-9]|99)[0-9]{6})([0-9]{4}|[0-9]{6})?(?:\.0)?$"


def signs(texts: Sequence[str]) -> Counter[tuple[str, str]]:
    found = time_formats.survey(_series(texts))
    return Counter({sign: n for sign, n in found.items() if sign[0] != NUMBER})


def read(
    texts: Sequence[str],
    is_typed: Sequence[bool],
    found: Counter[tuple[str, str]],
    options: Options,
) -> list[Decimal | None]:
    """Seconds since 1970. Text is tried with `--time-format`, and then with the known formats."""
    column, own = _series(texts), options | {"time_format": None, "granularity": None}
    plain = column.clear(len(column)).zip_with(pl.Series(is_typed, dtype=pl.Boolean), column)
    digits = plain.str.extract_groups(_DIGITS).struct
    settled = time_formats.settle(found, next(iter(plain.drop_nulls()), ""), own)
    attempts = [
        (plain, settled),
        (column, TimeFormat(YEAR_FIRST)),
        (digits[0] + "T" + digits[1].fill_null("00"), TimeFormat(COMPACT)),
    ]
    if strptime := options.get("time_format"):
        attempts.insert(0, (plain, TimeFormat(DATES, strptime=strptime)))
    values: list[Decimal | None] = [None] * len(texts)
    unread = pl.repeat(True, len(texts), eager=True)
    for given, written in attempts:
        places = (unread & given.is_not_null()).arg_true()
        instants = times.instants(given.gather(places), written, options)
        rows = instants.select("second", "nano", "offset").iter_rows()
        for place, (second, nano, offset) in zip(places, rows, strict=True):
            if second is not None and second + offset in CALENDAR:
                values[place] = second + Decimal(nano).scaleb(-9)
        unread.scatter(places.filter(instants["second"].is_not_null()), False)
    return values


def _series(texts: Sequence[str]) -> pl.Series:
    need_polars()
    return pl.Series(texts, dtype=pl.String).str.strip_chars()
