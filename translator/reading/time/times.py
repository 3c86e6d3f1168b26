"""Times as instants, at the full precision of the log.

An instant is three columns: `second` since 1970, `nano`, and `finer`, the digits past the ninth
as text. `second` is null where a time is missing or unreadable.
"""

import math
import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta, tzinfo
from decimal import Decimal, localcontext

import numpy as np
import polars as pl

from ...errors import LogError
from ...sources.far_dates import TICKS
from ...sources.table import on_all_cores, positions
from ...text import quoted
from ...traces.grouping import Ints, classes
from ..read_options import GRANULARITIES, Options, zone
from .time_formats import EXCEL, NUMBER, PATTERNS, UNSURE_ZONES, YEAR_FIRST, ZONES, TimeFormat

_SCHEMA = pl.Schema({"second": pl.Int64(), "nano": pl.Int64(), "finer": pl.String()})
PARTS = _SCHEMA.names()
_EPOCH = datetime(1970, 1, 1)
# A few days inside the years 1 to 9999, past which datetime overflows.
_SAFE_SECONDS = -62_135_000_000, 253_402_000_000
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    word: str(number)
    for number, month in enumerate(_MONTHS.split(), 1)
    for word in (month, month[:3], month[:4])
}
_COMMON_ISO = r"^\d{4}-\d\d-\d\dT([01]\d|2[0-3]):\d\d:[0-5]\d(\.\d{1,6})?"


def instants(column: pl.Series, written: TimeFormat, options: Options) -> pl.DataFrame:
    """The instants of a column, the `offset` of each in seconds, and `unclear`: whether a change
    of the clocks blurs the time."""
    if column.null_count() == len(column):  # as the starts of most logs are
        nothing = pl.DataFrame(schema=_SCHEMA).clear(len(column))
        return nothing.with_columns(offset="second", unclear=pl.lit(False))
    column = column.alias("")  # polars takes a name such as ^a.*$ for a pattern
    numbers = written.family == NUMBER or written.strptime == "%s"
    if column.dtype in (pl.Datetime, pl.Date):
        local = _from_dates(column)
    elif written.strptime == EXCEL:
        local = _from_excel(column)
    elif numbers:
        local = _from_numbers(column)
    elif column.dtype.is_numeric() and not written.strptime:
        local = _from_numbers(column.clear(len(column)))
    elif written.strptime:
        local = _from_text(
            _as_iso(column.cast(pl.String), written.strptime), TimeFormat(YEAR_FIRST)
        )
    else:
        local = _from_text(column.cast(pl.String), written, bool(options.get("timezone")))

    if (where := zone(options)) is UTC:
        offset = pl.col("offset").fill_null(0)
        return local.select(pl.col("second") - offset, "nano", "finer", offset, unclear=False)
    naive = local.select(pl.when(pl.col("offset").is_null()).then("second")).to_series()
    early, late = (_offsets(naive, _from_local(where, fold)) for fold in (0, 1))
    offset, unclear = pl.col("offset").fill_null(early), (early != late).fill_null(False)
    return local.select(pl.col("second") - offset, "nano", "finer", offset, unclear=unclear)


def truncated(times: pl.DataFrame, options: Options) -> pl.DataFrame:
    """Instants cut down to the granularity, on the clock of the named zone."""
    if not (granularity := options.get("granularity")):
        return times
    where, second = zone(options), times["second"]
    local = second + _offsets(second, _from_utc(where))
    excess = local % GRANULARITIES[granularity]
    if granularity == "day":  # midnight may have another offset than the rest of its day
        second = local - excess - _offsets(local - excess, _from_local(where, 0))
    else:
        second = second - excess
    return times.with_columns(second=second, nano=pl.lit(0, pl.Int64), finer=pl.lit(""))


def later(one: pl.DataFrame, other: pl.DataFrame) -> pl.Series:
    """Row by row, whether the first instant is later than the second."""
    result = one["finer"] > other["finer"]
    for part in ("nano", "second"):
        result = (one[part] > other[part]) | ((one[part] == other[part]) & result)
    return result.fill_null(False) & one["second"].is_not_null()


def ranks(start: pl.DataFrame, complete: pl.DataFrame) -> tuple[Ints, Ints]:
    """Small integers that compare as the instants do. A missing start ranks as its completion."""
    present = start["second"].is_not_null()
    both = pl.concat([start.filter(present), complete])
    columns = [both["second"], both["nano"]]
    if (both["finer"] != "").any():
        columns.append(both["finer"].rank("dense").cast(pl.Int64))
    rank = classes(column.fill_null(0).to_numpy() for column in columns).of
    starts, completions = np.split(rank, [len(both) - len(complete)])
    filled = completions.copy()
    filled[present.to_numpy()] = starts
    return filled, completions


def as_iso(times: pl.DataFrame) -> pl.Series:
    """Instants as ISO 8601 in UTC, all with as many decimals as the finest needs."""
    digits = times.select(pl.col("nano").cast(pl.String).str.zfill(9) + pl.col("finer")).to_series()
    lengths = digits.str.strip_chars_end("0").str.len_bytes().fill_null(0).to_numpy()
    needed = max(3, 3 * math.ceil(lengths.max(initial=0) / 3))
    whole = (times["second"] * 1000).cast(pl.Datetime("ms")).dt.strftime("%Y-%m-%dT%H:%M:%S.")
    return whole + digits.str.pad_end(needed, "0").str.head(needed) + "+00:00"


def as_dates(times: pl.DataFrame) -> pl.Series:
    """Instants in a column of dates, or as text if no such column holds them exactly."""
    second, nano = times["second"], times["nano"]
    if not (times["finer"] != "").any():
        if not (nano % 1000 != 0).any():
            return (second * 10**6 + nano // 1000).cast(pl.Datetime("us", "UTC"))
        if not (second.abs() > 9 * 10**9).any():
            return (second * 10**9 + nano).cast(pl.Datetime("ns", "UTC"))
    return as_iso(times)


def ticks_per_second(largest: int) -> int:
    """Plain numbers count as seconds since 1970, or as a finer unit if they are too large."""
    return next(10**digits for digits in (0, 3, 6, 9, 12) if largest < 9 * 10 ** (9 + digits))


def within_calendar(start: pl.DataFrame, complete: pl.DataFrame) -> list[pl.DataFrame]:
    """Plain numbers as instants that a date can hold, in exactly the same order."""
    seconds = pl.concat([start["second"], complete["second"]]).abs().fill_null(0).to_numpy()
    ticks = ticks_per_second(int(seconds.max(initial=0)))
    below = (pl.col("second") % ticks + ticks).cast(pl.String).str.slice(1)
    digits = below + pl.col("nano").cast(pl.String).str.zfill(9) + pl.col("finer")
    return [
        each.select(pl.col("second") // ticks, **_fraction(digits)) for each in (start, complete)
    ]


def _fraction(digits: pl.Expr) -> dict[str, pl.Expr]:
    return {
        "nano": digits.str.pad_end(9, "0").str.head(9).cast(pl.Int64),
        "finer": digits.str.slice(9).str.strip_chars_end("0"),
    }


def _from_dates(column: pl.Series) -> pl.DataFrame:
    dates = column.cast(pl.Datetime("ms")) if column.dtype == pl.Date else column
    assert isinstance(dates.dtype, pl.Datetime)
    ticks = TICKS[dates.dtype.time_unit]
    count = dates.to_physical()
    found = pl.DataFrame({"second": count // ticks, "nano": count % ticks * (10**9 // ticks)})
    found = found.with_columns(finer=pl.lit(""))
    if dates.dtype.time_zone in (None, "UTC"):
        return found.with_columns(offset=pl.lit(0 if dates.dtype.time_zone else None, pl.Int64))
    safe = (found["second"].clip(*_SAFE_SECONDS) * 1000).cast(pl.Datetime("ms", "UTC"))
    shown = safe.dt.convert_time_zone(dates.dtype.time_zone).dt.replace_time_zone(None)
    return _shown_at(found, (shown.to_physical() - safe.to_physical()) // 1000)


def _shown_at(in_utc: pl.DataFrame, offsets: pl.Series) -> pl.DataFrame:
    return in_utc.with_columns(second=in_utc["second"] + offsets, offset=offsets)


def _offsets_at_end(column: pl.Series) -> pl.Series:
    """Of times that end in Z or in an offset such as +02:00."""
    in_utc = pl.first().str.ends_with("Z")
    endings = on_all_cores(
        column, pl.when(~in_utc).then(pl.first().str.tail(6)).fill_null("+00:00")
    )
    distinct = endings.unique()
    seconds = [int(each[:3]) * 3600 + int(each[0] + each[4:]) * 60 for each in distinct]
    return pl.Series(np.array(seconds, dtype=np.int64)[positions(endings, distinct)])


def _from_numbers(column: pl.Series) -> pl.DataFrame:
    text = column.cast(pl.String)
    whole = text.cast(pl.Int64, strict=False)
    if whole.null_count() == text.null_count():
        times = whole.to_frame("second").with_columns(nano=pl.lit(0, pl.Int64), finer=pl.lit(""))
    else:
        times = pl.DataFrame(list(map(_split_number, text)), _SCHEMA, orient="row")
    return times.with_columns(offset=pl.lit(0, pl.Int64))


def _from_excel(column: pl.Series) -> pl.DataFrame:
    """To the millisecond, as Excel counts, and from March 1900, where its calendar becomes true."""
    days = column.cast(pl.String).str.replace(",", ".").cast(pl.Float64, strict=False)
    inside = pl.when(pl.first().is_between(61, 2_958_466, closed="left")).then(pl.first())
    milliseconds = ((inside - 25_569) * 86_400_000).round().cast(pl.Int64)
    return _from_dates(on_all_cores(days, milliseconds.cast(pl.Datetime("ms"))))


def _split_number(text: str | None) -> tuple[int | None, int, str]:
    if not text or not re.match(PATTERNS[NUMBER], text) or not abs(Decimal(text)) < 2**63 - 1:
        return None, 0, ""
    with localcontext(prec=len(text) + 1000):
        whole = math.floor(Decimal(text))
        digits = f"{Decimal(text) - whole:f}".partition(".")[2]
    return whole, int(digits[:9].ljust(9, "0")), digits[9:].rstrip("0")


def _as_iso(column: pl.Series, strptime: str) -> pl.Series:
    iso: dict[str, str | None] = {}
    # Stored as a number, 01022024 has lost its zero, and would pass for the 10th of February.
    all_digits = re.fullmatch("%[dmy](%[dmyYHMS])+", strptime)
    width = len(strptime) + 2 * ("Y" in strptime) if all_digits else 0
    for text in column.drop_nulls().unique():
        try:
            whole = text.removesuffix(".0") if width else text
            whole = whole.zfill(width) if len(whole) == width - 1 else whole
            iso[text] = datetime.strptime(whole, strptime).isoformat()
        except (ValueError, re.error) as error:
            if isinstance(error, re.error) or "in format" in str(error):
                raise LogError(f"--time-format {quoted(strptime)} is not valid: {error}") from None
            iso[text] = None
    return pl.Series([iso.get(text) for text in column], dtype=pl.String)


def _from_text(column: pl.Series, written: TimeFormat, has_zone: bool = False) -> pl.DataFrame:
    if written.family == YEAR_FIRST:
        # polars reads the usual form of ISO 8601 several times faster than the general pattern.
        for ending, code in (("", ""), (r"(Z|[+-](0\d|1[0-4]):[0-5]\d)", "%#z")):
            pattern, usual = f"{_COMMON_ISO}{ending}$", f"%Y-%m-%dT%H:%M:%S%.f{code}"
            if all(
                on_all_cores(part, pl.first().str.contains(pattern)).all()
                for part in (column[:1], column)
            ):
                dates = pl.first().str.to_datetime(usual, time_unit="us", strict=False)
                found = _from_dates(on_all_cores(column, dates))
                return _shown_at(found, _offsets_at_end(column)) if ending else found
    parts = (
        column.to_frame("text")
        .lazy()
        .select(pl.first().str.extract_groups(PATTERNS[written.family]).struct.unnest())
    )
    if written.month_first:
        parts = parts.rename({"day": "month", "month": "day"})
    if has_zone:
        parts = parts.with_columns(pl.col("zone").replace(dict.fromkeys(UNSURE_ZONES)))
    return parts.select(**_instant_of_parts()).collect()


def _instant_of_parts() -> dict[str, pl.Expr]:
    year, hour, minute, second = (
        pl.col(name).cast(pl.Int64).fill_null(0) for name in ("year", "hour", "minute", "second")
    )
    year = (
        pl.when(pl.col("year").str.len_bytes() == 2).then((year + 31) % 100 + 1969).otherwise(year)
    )
    month = pl.col("month").str.to_lowercase().replace(_MONTH_NUMBERS)
    date = pl.concat_str(year.cast(pl.String).str.zfill(4), month, "day", separator="-")
    days = date.str.to_date("%Y-%m-%d", strict=False).cast(pl.Int64)

    half = pl.col("half").str.to_lowercase()
    on_the_dial = half.is_null() | (hour <= 12)
    hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "p"))
    clock = hour * 3600 + minute * 60 + second

    shift = pl.col("zone").str.extract_groups(r"([+-])(\d\d??):?(\d\d)?$").struct
    hours, minutes = (shift.field(group).cast(pl.Int64).fill_null(0) for group in ("2", "3"))
    sign = pl.when(shift.field("1") == "-").then(-1).otherwise(1)
    named = pl.col("zone").replace_strict(ZONES, default=0, return_dtype=pl.Int64)

    valid = on_the_dial & (minute < 60) & (second <= 60) & (clock <= 86400)
    return {
        "second": pl.when(valid & (hours < 24) & (minutes < 60)).then(days * 86400 + clock),
        **_fraction(pl.col("fraction").fill_null("")),
        "offset": pl.when(pl.col("zone").is_not_null()).then(
            named + sign * (hours * 3600 + minutes * 60)
        ),
    }


def _from_utc(where: tzinfo) -> Callable[[datetime], timedelta | None]:
    return lambda at: at.replace(tzinfo=UTC).astimezone(where).utcoffset()


def _from_local(where: tzinfo, fold: int) -> Callable[[datetime], timedelta | None]:
    return lambda at: where.utcoffset(at.replace(fold=fold))


def _offsets(seconds: pl.Series, offset_at: Callable[[datetime], timedelta | None]) -> pl.Series:
    """A zone's offset at each time, looked up once for each quarter of an hour in use."""
    quarters = seconds.clip(*_SAFE_SECONDS) // 900
    used = quarters.drop_nulls().unique()
    found = [offset_at(_EPOCH + timedelta(seconds=900 * quarter)) for quarter in used]
    lengths = pl.Series(
        [int((each or timedelta()).total_seconds()) for each in found], dtype=pl.Int64
    )
    return quarters.replace_strict(used, lengths, default=None, return_dtype=pl.Int64)
