"""The text of an attribute as dates, read as the log's own times would be."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

import polars as pl

from ...forks import need_polars
from ..read_options import Options
from . import time_formats, times


def signs(texts: Sequence[str]) -> Counter[tuple[str, str]]:
    found = time_formats.survey(_series(texts))
    return Counter({sign: n for sign, n in found.items() if sign[0] != time_formats.NUMBER})


def read(
    texts: Sequence[str], found: Counter[tuple[str, str]], options: Options
) -> list[Decimal | None]:
    """Seconds since 1970. `--time-format` serves for what no known format fits."""
    column, own = _series(texts), options | {"time_format": None, "granularity": None}
    formats = [time_formats.settle(found, next(iter(texts), ""), own)]
    if strptime := options.get("time_format"):
        formats.insert(0, time_formats.TimeFormat(time_formats.DATES, strptime=strptime))
    values: list[Decimal | None] = [None] * len(texts)
    for written in formats:
        instants = times.instants(column, written, options).select("second", "nano")
        for place, (second, nano) in enumerate(instants.iter_rows()):
            if values[place] is None and second is not None:
                values[place] = second + Decimal(nano).scaleb(-9)
    return values


def _series(texts: Sequence[str]) -> pl.Series:
    need_polars()
    return pl.Series(texts, dtype=pl.String).str.strip_chars()
