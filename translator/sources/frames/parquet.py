"""Parquet files."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import polars as pl
import pyarrow
from pyarrow.parquet import ParquetFile

from ...errors import LogError
from ..file import File, check_expansion
from ..source import Request
from ..table import BATCH_ROWS, Table, numbered
from . import arrow

_MOST_MICROSECONDS = 2**63 // 1000 - 1  # that fit into 64 bits as nanoseconds


def rows(file: File) -> int:
    """How many it declares. What is wrong with a file shows when it is read."""
    with suppress(pyarrow.ArrowException, OSError, ValueError):
        return int(ParquetFile(_data(file)).metadata.num_rows)
    return 0


def _data(file: File) -> Any:
    with file.open() as stream:
        return file.content if file.is_file_of(b"PAR1") else pyarrow.BufferReader(stream.read())


def tables(file: File, request: Request) -> Iterator[Table]:
    # pyarrow checks a damaged file where polars may panic on it.
    try:
        yield from _tables(_data(file), file.size, request)
    except (pyarrow.ArrowException, OSError, ValueError, pl.exceptions.PolarsError) as error:
        raise LogError(f"the Parquet file is truncated or damaged ({error})") from None


def _tables(data: Any, size: int, request: Request) -> Iterator[Table]:
    parquet = ParquetFile(data, pre_buffer=False)
    rows, schema = parquet.metadata.num_rows, parquet.schema_arrow
    check_expansion(rows, size)
    names = [name for name in schema.names if not name.startswith("__index_level_")]
    if len(set(names)) < len(names):
        raise LogError("two columns of the Parquet file have the same name")
    loaded = list(filter(request.wanted, names))
    stored = {each.path: each for each in parquet.schema if each.path in loaded}
    int96 = [name for name, each in stored.items() if each.physical_type == "INT96"]
    far = _far_from_1970(data, int96)

    def column(batch: pyarrow.RecordBatch, name: str, first: int) -> pl.Series:
        field, values = schema.field(name), batch[name]
        if name in int96:  # the times of Spark and Hive, which are in UTC without saying so
            values = far[name].slice(first, len(batch)) if name in far else values
            values = values.cast(pyarrow.timestamp(values.type.unit, "UTC"))
        elif name in stored and stored[name].logical_type.type == "UUID":
            field = field.with_metadata({"ARROW:extension:name": "arrow.uuid"})
        return arrow.series(field, values)

    done = 0
    empty = pyarrow.record_batch([pyarrow.nulls(0, each.type) for each in schema], schema=schema)
    for batch in parquet.iter_batches(BATCH_ROWS, columns=loaded) if rows else [empty]:
        batch.validate(full=True)
        yield numbered(pl.DataFrame([column(batch, n, done) for n in loaded]), names, done + 1)
        done += len(batch)
    if done != rows and loaded:
        raise LogError("the Parquet file is damaged: it lacks some of the rows that it declares")


def _far_from_1970(data: Any, names: list[str]) -> dict[str, pyarrow.ChunkedArray]:
    """In microseconds, those columns of INT96 that would wrap around as nanoseconds."""
    found = {}
    for name in names:
        values = ParquetFile(data, coerce_int96_timestamp_unit="us").read([name])[0]
        if (pl.Series(values.cast(pyarrow.int64())).abs() > _MOST_MICROSECONDS).any():
            found[name] = values
    return found
