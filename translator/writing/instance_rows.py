"""A frame of instances or gaps to a file."""

import os
from typing import TYPE_CHECKING

import polars as pl

from ..errors import LogError
from ..forks import need_polars
from .output import format_of, write_table

if TYPE_CHECKING:
    import pandas

ENDINGS = (".csv", ".csv.gz", ".parquet")


def check_name(path: str | os.PathLike[str]) -> None:
    if not str(path).lower().endswith(ENDINGS):
        raise LogError(f"cannot write rows to {path}; end the name in {', '.join(ENDINGS)}")


def write_rows(frame: "pandas.DataFrame", path: str | os.PathLike[str]) -> None:
    """CSV has no type for a length of time, so there it is a number of seconds."""
    need_polars()
    columns = {}
    for title, values in frame.items():
        if values.dtype == object:  # text, or integers that no column of numbers holds exactly
            column = pl.Series([None if v is None else str(v) for v in values], dtype=pl.String)
        else:
            column = pl.Series(values.rename(""))
        if values.dtype == "datetime64[s]":
            column = column.cast(pl.Date)
        if format_of(path) != ".parquet" and column.dtype == pl.Duration:
            column = pl.Series(column.dt.total_microseconds().to_numpy() / 10**6, nan_to_null=True)
        if format_of(path) != ".parquet" and column.dtype == pl.Date:
            column = column.cast(pl.String)
        columns[str(title)] = column
    write_table([pl.DataFrame(columns)], path)
