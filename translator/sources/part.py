"""One part of a folder or of a Dask frame."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from ..errors import LogError
from .source import Request, Source
from .table import Table


class Part(NamedTuple):
    number: int
    name: str
    source: Source
    constants: dict[str, str | None]
    """Columns that are not in its data: those of its path, as in year=2024/, or left unloaded."""
    alone: bool = False
    """Whether it is a single file that is merely read as parts are."""

    def within(self, place: str) -> str:
        return place if self.alone else f"{self.name}, {place}"

    def tables(self, request: Request) -> Iterator[Table]:
        if self.source.format not in ("CSV", "Parquet", "pandas"):
            raise LogError(f"a part must be Parquet or CSV, not {self.source.format}")
        for table in self.source.tables(request):
            added = {
                name: text for name, text in self.constants.items() if name not in table.columns
            }
            table.columns = [*table.columns, *added]
            table.frame = table.frame.with_columns(
                pl.lit(text, pl.String).alias(name)
                for name, text in added.items()
                if request.wanted(name)
            )
            yield table


class InParts(Source):
    in_parts = True
    format = "parts"

    def tables(self, request: Request) -> Iterator[Table]:
        raise LogError("a log in parts is read part by part")
