"""Parquet files, and pandas and polars frames."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from ..errors import LogError
from .file import Source, check_expansion
from .table import BATCH_ROWS, ROW, Table, Wanted, cell_text, distinct


def read_parquet(source: Source, wanted: Wanted) -> Iterator[Table]:
    import pyarrow
    import pyarrow.parquet

    # pyarrow checks a damaged file where polars may panic on it.
    try:
        with source.open() as stream:
            data = (
                source.content
                if source.is_file_of(b"PAR1")
                else pyarrow.BufferReader(stream.read())
            )
        file = pyarrow.parquet.ParquetFile(data, pre_buffer=False)
        check_expansion(file.metadata.num_rows, source.size)
        names = [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]
        if len(set(names)) < len(names):
            raise LogError("two columns of the Parquet file have the same name")
        loaded = list(filter(wanted, names))
        done = 0
        empty = pyarrow.RecordBatch.from_pylist([], file.schema_arrow).select(loaded)
        for batch in (
            file.iter_batches(BATCH_ROWS, columns=loaded) if file.metadata.num_rows else [empty]
        ):
            batch.validate(full=True)
            yield _numbered(pl.DataFrame(batch), names, first=done + 1)
            done += len(batch)
        if done != file.metadata.num_rows and loaded:
            raise LogError(
                "the Parquet file is damaged: it lacks some of the rows that it declares"
            )
    except (pyarrow.ArrowException, OSError, ValueError, pl.exceptions.PolarsError) as error:
        raise LogError(f"the Parquet file is truncated or damaged ({error})") from None


def read_polars(frame: pl.DataFrame | pl.LazyFrame, wanted: Wanted) -> Table:
    names = frame.collect_schema().names()
    loaded = frame.lazy().select(pl.nth(n) for n, name in enumerate(names) if wanted(name))
    return _numbered(loaded.collect(), names, first=0)


def read_pandas(frame: Any, wanted: Wanted) -> Table:
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if levels:
        frame = frame.reset_index(levels)
    names = distinct(map(str, frame.columns))
    columns = [_series(name, frame.iloc[:, n]) for n, name in enumerate(names) if wanted(name)]
    return _numbered(pl.DataFrame(columns), names, first=0)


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


def _numbered(frame: pl.DataFrame, names: list[str], first: int) -> Table:
    place = "row {}" if first else "row {} (counting from 0)"
    rows = pl.int_range(first, first + len(frame), eager=True).alias(ROW)
    return Table(frame.with_columns(rows), names, place.format)
