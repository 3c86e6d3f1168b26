"""Frames of pandas and of polars."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from .source import Request, Source
from .table import Table, cell_text, distinct, numbered


@dataclass(eq=False)
class PolarsFrame(Source):
    frame: pl.DataFrame | pl.LazyFrame
    format = "polars"
    is_object = True

    def tables(self, request: Request) -> Iterator[Table]:
        names = self.frame.collect_schema().names()
        wanted = (pl.nth(n) for n, name in enumerate(names) if request.wanted(name))
        yield numbered(self.frame.lazy().select(wanted).collect(), names, first=0)

    def cut(self, rows: Sequence[int], keeps: Callable[[int], bool]) -> Any:
        kept = self.frame.lazy().collect()[list(rows)]
        return kept if isinstance(self.frame, pl.DataFrame) else kept.lazy()


@dataclass(eq=False)
class PandasFrame(Source):
    frame: Any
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
        yield numbered(pl.DataFrame(columns), names, first=0)

    def cut(self, rows: Sequence[int], keeps: Callable[[int], bool]) -> Any:
        return self.frame.take(rows)


def _series(name: str, column: Any) -> pl.Series:
    import pyarrow

    zone = getattr(column.dtype, "tz", None)
    if zone is not None:
        column = column.dt.tz_convert("UTC")
    # Arrow would convert a column of mixed objects by its first value, and so misread the rest.
    if column.dtype != object or {type(value) for value in column.dropna()} in ({bool}, {list}):
        try:
            values = pyarrow.array(column, from_pandas=True)  # perhaps in chunks
            return pl.DataFrame(pyarrow.table([values], ["values"])).to_series().alias(name)
        except (pyarrow.ArrowException, pl.exceptions.PolarsError, TypeError, ValueError):
            pass
    return pl.Series(name, list(map(cell_text, column)), pl.String)
