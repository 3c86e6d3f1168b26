"""A column of any type as its distinct values in writing, each with the type that it had."""

from __future__ import annotations

import json
import re
from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import polars as pl

from ...quantities import number
from ...sources import far_dates
from ...sources.table import cell_text, type_of, type_of_column
from ...text import quoted
from ...traces.attributes import MISSING, SourceType
from ...traces.grouping import Ints
from . import cells

_ISO_DATE = re.compile(r"-?\d{3,}-\d\d-\d\d")


class Coded(NamedTuple):
    texts: list[str]
    types: Ints
    codes: Ints
    """For each row a position in `texts`, or MISSING."""
    flaws: tuple[str, ...] = ()

    def without(self, words: Collection[str]) -> Coded:
        """With these words as missing values."""
        if not words:
            return self
        kept = np.array([text.strip() not in words for text in self.texts], dtype=bool)
        places = np.append(np.where(kept, np.cumsum(kept) - 1, MISSING), MISSING)
        texts = [text for text, keep in zip(self.texts, kept, strict=True) if keep]
        return Coded(texts, self.types[kept], places[self.codes], self.flaws)


def coded(column: pl.Series, types: pl.Series | None) -> Coded:
    """`types` are those of single values, if the source gives any. A blank or a NaN is no value."""
    column, kind = column.alias(""), column.dtype  # polars takes a name such as ^a$ for a pattern
    of_rows = np.full(len(column), type_of_column(kind), dtype=np.int64)
    if types is not None and kind == pl.String:
        of_rows = types.fill_null(0).to_numpy().astype(np.int64)
    if kind.is_nested() or kind == pl.Object:
        objects = far_dates.objects(column)
        of_rows = np.array(list(map(type_of, objects)), dtype=np.int64)
        column = pl.Series(list(map(_text, objects)), dtype=pl.String)
    elif kind in (pl.Categorical, pl.Enum, pl.Null):
        column = column.cast(pl.String)
    if column.dtype == pl.String and of_rows.any():
        # pm4py writes every missing attribute as the float `nan`.
        is_typed = pl.Series(np.isin(of_rows, [SourceType.NUMBER, SourceType.DATE]))
        column = column.set(is_typed & column.str.contains("(?i)^na[nt]$"), None)

    # Each distinct value is written once. If it comes both as text and typed, it is typed.
    distinct = column.drop_nulls().unique().sort()
    ranks = column.rank("dense").fill_null(0).to_numpy().astype(np.int64) - 1
    of_distinct = np.zeros(len(distinct) + 1, dtype=np.int64)
    np.maximum.at(of_distinct, ranks, of_rows)
    seen: dict[str, int] = {}
    codes, found = [], []
    for text, given in zip(_texts(distinct), of_distinct.tolist(), strict=False):
        if not text or text.isspace():
            codes.append(MISSING)
            continue
        if text not in seen:
            seen[text] = len(seen)
            found.append(given if column.dtype != pl.String or _fits(text, given) else 0)
        codes.append(seen[text])
    of_texts = np.array(found, dtype=np.int64)
    return Coded(list(seen), of_texts, np.array([*codes, MISSING])[ranks], _flaws(distinct))


def _fits(text: str, given: int) -> bool:
    """In XES a float may be written `1,5`. That is text, whatever its tag says."""
    if given == SourceType.NUMBER:
        return number(text.strip()) is not None or "inf" in text.lower()
    return given != SourceType.DATE or bool(_ISO_DATE.match(text))


def _texts(values: pl.Series) -> list[str | None]:
    kind = values.dtype
    if kind in (pl.Date, pl.Datetime):
        return far_dates.spelled(values, lambda each: each.dt.to_string("iso:strict")).to_list()
    if isinstance(kind, pl.Duration):
        ticks, digits = far_dates.TICKS[kind.time_unit], 9 if kind.time_unit == "ns" else 6
        seconds = (Decimal(count) / ticks for count in values.to_physical())
        return [f"{each:.{digits if each * 10**6 % 1 else 6}f}s" for each in seconds]
    if kind == pl.String or kind.is_integer():
        return values.cast(pl.String).to_list()
    is_narrow = kind.is_float() and kind != pl.Float64
    return list(map(_text, (cells.widened(values) if is_narrow else values).to_list()))


def _text(value: object) -> str | None:
    if isinstance(value, float) and 1e16 <= abs(value) < float("inf"):
        return f"{Decimal(str(value)):f}"  # 1e23, and not the 99999999999999991611392 that it is
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, bool | list | dict):
        return json.dumps(value, default=cell_text, ensure_ascii=False)
    return cell_text(value)


def _flaws(values: pl.Series) -> tuple[str, ...]:
    if values.dtype not in (pl.Date, pl.Datetime):
        return ()
    return tuple(
        f"dates such as {quoted(text or '')} lie outside the years 1 to 9999, and cannot be read"
        for text in _texts(values.filter(far_dates.outside(values))[:1])
    )
