"""Values of any type as text, and text as values, with nothing lost either way."""

import json
import re

import polars as pl

from ...sources import far_dates
from ...sources.table import cell_text
from ..time import times
from ..time.time_formats import YEAR_FIRST, TimeFormat

_OFFSET = r":\d\d(?:[.,]\d+)?\s*(?:UTC|GMT)?([+-]\d\d?(?::?\d\d)?)(?:\[.*\])?\s*$"
_CLOCK = "%H:%M:%S%.f"


def written(column: pl.Series) -> pl.Series:
    """Values of any type as text. A date keeps its offset."""
    name, kind = column.name, column.dtype
    column = column.alias("")  # polars takes a name such as ^a.*$ for a pattern
    if kind in (pl.Datetime, pl.Date):
        text = far_dates.spelled(column, _written_dates)
    elif kind in (pl.Time, pl.Duration):
        text = column.dt.to_string(_CLOCK if kind == pl.Time else "iso")
    elif kind == pl.Binary:
        text = column.bin.encode("hex")
    elif kind.is_nested() or kind == pl.Object or isinstance(kind, pl.BaseExtension):
        text = pl.Series(list(map(_text, far_dates.objects(column))), dtype=pl.String)
    else:
        text = column.cast(pl.String)
    return text.alias(name)


def _written_dates(dates: pl.Series) -> pl.Series:
    if not isinstance(kind := dates.dtype, pl.Datetime):
        return dates.dt.to_string("%Y-%m-%dT00:00:00")
    if kind.time_zone == "UTC":
        return times.as_iso(times.instants(dates, TimeFormat(YEAR_FIRST), {}))
    return dates.dt.to_string(f"%Y-%m-%dT{_CLOCK}{'%:z' if kind.time_zone else ''}")


def widened(column: pl.Series) -> pl.Series:
    """Each 32-bit float as the shortest decimal that rounds to it: 19.99, not 19.989999771."""
    return column.cast(pl.String).cast(pl.Float64)


def _text(value: object) -> str | None:
    is_nested = isinstance(value, list | dict)
    return json.dumps(value, default=cell_text) if is_nested else cell_text(value)


def storable(column: pl.Series) -> pl.Series:
    """As text, if Parquet has no such type."""
    from pyarrow import ArrowException, BufferOutputStream, parquet

    if column.dtype == pl.Object:
        return written(column)
    try:
        parquet.write_table(column.clear().to_frame().to_arrow(), BufferOutputStream())
    except (ArrowException, pl.exceptions.PolarsError):
        return written(column)
    return column


def typed(text: pl.Series, tags: set[str]) -> pl.Series:
    """A column in the type that XES gives it, if every value has that type and fits it."""
    found = text
    if tags == {"int"}:
        found = text.cast(pl.Int64, strict=False)
    elif tags == {"float"}:
        found = text.cast(pl.Float64, strict=False)
    elif tags == {"boolean"}:
        truth = {"true": True, "false": False}
        found = text.str.to_lowercase().replace_strict(truth, default=None, return_dtype=pl.Boolean)
    elif tags == {"date"}:
        found = _dates(text)
    return found if found.null_count() == text.null_count() else text


def _dates(text: pl.Series) -> pl.Series:
    """A column of dates has one zone, and polars knows fixed offsets of whole hours only."""
    dates = times.as_dates(times.instants(text, TimeFormat(YEAR_FIRST), {}))
    endings = text.drop_nulls().str.extract(r"(Z|[+-]\d\d:\d\d)$").replace("Z", "+00:00")
    offsets = set(endings.unique())
    if dates.dtype == pl.String or len(offsets) != 1:
        return text
    if (offset := offsets.pop()) is None:
        return text if has_offsets(text) else dates.dt.replace_time_zone(None)
    if not re.fullmatch(r".(0\d|1[0-2]):00", offset):
        return text
    hours = int(offset[:3])
    return dates.dt.convert_time_zone(f"Etc/GMT{-hours:+}") if hours else dates


def has_offsets(column: pl.Series) -> bool:
    """Whether some time is given in another zone than UTC."""
    if isinstance(column.dtype, pl.Datetime):
        return column.dtype.time_zone not in (None, "UTC")
    return column.dtype == pl.String and column.str.extract(_OFFSET).str.contains("[1-9]").any()
