"""Rows of cells, from delimited text or a workbook, to tables."""

from collections.abc import Iterator, Sequence
from itertools import islice

import polars as pl

from ..text import plural
from .source import Request
from .table import BATCH_ROWS, FAULT, ROW, Table, distinct

HEADER_SEARCH = 30
"""How many rows may stand above the header, empty ones apart."""

Row = tuple[int, Sequence[str]]
"""The number of a line or row, and its cells."""


def find_header(rows: Sequence[Sequence[str]], request: Request) -> int:
    """Which of a table's first rows is its header: the first that names columns we know."""

    def merit(row: Sequence[str]) -> tuple[int, int]:
        known = request.known(row)
        return (min(known, 3), 0) if known > 1 else (0, min(sum(map(bool, row)), 3))

    return max(range(len(rows)), key=lambda place: merit(rows[place]))


def is_header(row: Sequence[str], request: Request) -> bool:
    return request.known(row) >= 3


def batches(
    header: Row, above: int, rows: Iterator[Row], request: Request, unit: str, notices: list[str]
) -> Iterator[Table]:
    """Batches of the rows below a header that has `above` rows of titles over it."""
    number, cells = header
    names = distinct(cell or f"column {place}" for place, cell in enumerate(cells, 1))
    width = len(names)
    loaded = {name: place for place, name in enumerate(names) if request.wanted(name)}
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
