"""Frames of pandas and of polars."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from ..source import Request, Source
from ..table import Table, cell_text, distinct, numbered, type_of, types_of
from .fingerprints import Fingerprints


class PolarsFrame(Source):
    format = "polars"
    is_object = True

    def __init__(self, frame: pl.DataFrame | pl.LazyFrame) -> None:
        self._frame, self._is_lazy, self._was_read = frame, isinstance(frame, pl.LazyFrame), False
        self._fingerprints = Fingerprints(in_order=not self._is_lazy)

    def tables(self, request: Request) -> Iterator[Table]:
        # A join or a grouping gives its rows in another order each time, so a second run is kept.
        if self._was_read and isinstance(self._frame, pl.LazyFrame):
            self._frame = self._frame.collect()
        self._was_read, names = True, self._frame.collect_schema().names()
        wanted = (pl.nth(n) for n, name in enumerate(names) if request.wanted(name))
        table = numbered(self._frame.lazy().select(wanted).collect(), names, first=0)
        yield self._fingerprints.checked(table, request)

    def cut(self, rows: Sequence[int], keeps: Callable[[int], bool]) -> Any:
        kept = self._frame.lazy().collect()[list(rows)]
        return kept.lazy() if self._is_lazy else kept


@dataclass(eq=False)
class PandasFrame(Source):
    frame: Any
    fingerprints: Fingerprints = field(default_factory=Fingerprints)
    format = "pandas"
    is_object = True

    def tables(self, request: Request) -> Iterator[Table]:
        frame = self.frame
        levels = [n for n in frame.index.names if n is not None and n not in frame.columns]
        if levels:
            frame = frame.reset_index(levels)
        names = distinct(map(str, frame.columns))
        wanted = [(n, name) for n, name in enumerate(names) if request.wanted(name)]
        columns = [_series(name, frame.iloc[:, n]) for n, name in wanted]
        for (place, name), column in zip(wanted, list(columns), strict=True):
            given = frame.iloc[:, place]
            if request.typed(name) and column.dtype == pl.String and given.dtype == object:
                columns.append(pl.Series(types_of(name), _types(given), pl.UInt8))
        yield self.fingerprints.checked(numbered(pl.DataFrame(columns), names, first=0), request)

    def cut(self, rows: Sequence[int], keeps: Callable[[int], bool]) -> Any:
        return self.frame.take(rows)


def _types(objects: Any) -> list[int]:
    by_class = {kind: int(type_of(each)) for kind, each in {type(o): o for o in objects}.items()}
    return [by_class[type(each)] for each in objects]


def _series(name: str, column: Any) -> pl.Series:
    import pyarrow

    from . import arrow

    # Arrow would convert a column of mixed objects by its first value, and so misread the rest.
    if column.dtype != object or {type(value) for value in column.dropna()} in ({bool}, {list}):
        with suppress(pyarrow.ArrowException, pl.exceptions.PolarsError, TypeError, ValueError):
            values = pyarrow.array(column, from_pandas=True)  # perhaps in chunks
            return arrow.series(pyarrow.field(name, values.type), values)
    return pl.Series(name, list(map(cell_text, column)), pl.String)
