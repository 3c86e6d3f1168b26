"""Rows of cells, from delimited text or a workbook, to tables."""

from collections.abc import Iterator, Sequence
from itertools import islice

import polars as pl

from ..text import plural
from .table import BATCH_ROWS, FAULT, ROW, Table, Wanted, distinct

HEADER_SEARCH = 30
"""How many rows may stand above the header, empty ones apart."""

Row = tuple[int, Sequence[str]]
"""The number of a line or row, and its cells."""


def tables(
    header: Row, above: int, rows: Iterator[Row], wanted: Wanted, unit: str, notices: list[str]
) -> Iterator[Table]:
    """Batches of the rows below a header that has `above` rows of titles over it."""
    number, cells = header
    names = distinct(cell or f"column {place}" for place, cell in enumerate(cells, 1))
    width = len(names)
    loaded = {name: place for place, name in enumerate(names) if wanted(name)}
    if above:
        notices = [
            *notices,
            f"passed over {plural(above, unit)} above the header in {unit} {number}",
        ]
    surplus = f"it has more cells than the header's {width}"
    while True:
        columns: dict[str, list[str]] = {name: [] for name in loaded}
        sinks = [(columns[name].append, place) for name, place in loaded.items()]
        numbers, faults = [], []
        for number, cells in islice(rows, BATCH_ROWS):
            if len(cells) < width:
                cells = [*cells, *[""] * (width - len(cells))]
            numbers.append(number)
            faults.append(surplus if len(cells) > width and any(cells[width:]) else "")
            for append, place in sinks:
                append(cells[place])
        schema = dict.fromkeys([*loaded, FAULT], pl.String)
        frame = pl.DataFrame({**columns, FAULT: faults}, schema).select(pl.all().replace("", None))
        frame = frame.with_columns(pl.Series(ROW, numbers, pl.Int64))
        yield Table(frame, names, f"{unit} {{}}".format, notices=notices)
        if len(numbers) < BATCH_ROWS:
            return
