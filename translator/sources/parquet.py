"""Parquet files."""

from collections.abc import Iterator

import polars as pl
import pyarrow
import pyarrow.parquet

from ..errors import LogError
from .file import File, check_expansion
from .source import Request
from .table import BATCH_ROWS, Table, numbered


def tables(file: File, request: Request) -> Iterator[Table]:
    # pyarrow checks a damaged file where polars may panic on it.
    try:
        with file.open() as stream:
            data = file.content if file.is_file_of(b"PAR1") else pyarrow.BufferReader(stream.read())
        parquet = pyarrow.parquet.ParquetFile(data, pre_buffer=False)
        check_expansion(parquet.metadata.num_rows, file.size)
        names = [
            name for name in parquet.schema_arrow.names if not name.startswith("__index_level_")
        ]
        if len(set(names)) < len(names):
            raise LogError("two columns of the Parquet file have the same name")
        loaded = list(filter(request.wanted, names))
        done = 0
        empty = pyarrow.RecordBatch.from_pylist([], parquet.schema_arrow).select(loaded)
        for batch in (
            parquet.iter_batches(BATCH_ROWS, columns=loaded)
            if parquet.metadata.num_rows
            else [empty]
        ):
            batch.validate(full=True)
            yield numbered(pl.DataFrame(batch), names, first=done + 1)
            done += len(batch)
        if done != parquet.metadata.num_rows and loaded:
            raise LogError(
                "the Parquet file is damaged: it lacks some of the rows that it declares"
            )
    except (pyarrow.ArrowException, OSError, ValueError, pl.exceptions.PolarsError) as error:
        raise LogError(f"the Parquet file is truncated or damaged ({error})") from None
