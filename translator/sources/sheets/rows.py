"""Rows of cells, from delimited text or a workbook, to tables."""

from collections.abc import Iterator, Sequence
from itertools import islice

import polars as pl

from ...errors import LogError
from ...text import plural
from ...traces.attributes import SourceType
from ..source import Request
from ..table import BATCH_ROWS, FAULT, ROW, Table, distinct, types_of

MAX_TITLES = 30
"""How many rows may stand above the header, empty ones apart."""
HEADER_SEARCH = 300  # further down than it may be, in order to say so

SheetRow = tuple[int, Sequence[str]]
"""The number of a line or row, and its cells."""


class TypedCell(str):
    """The text of a cell that holds something else."""

    source_type: SourceType


def find_header(rows: Sequence[tuple[int, SheetRow]], request: Request, unit: str) -> int:
    """Which of some first rows is the header: the first that names columns we know.

    Each comes with the number of rows above it, and they are sorted by that.
    """

    def merit(row: SheetRow) -> tuple[int, int]:
        known = request.known(row[1])
        return (min(known, 3), 0) if known > 1 else (0, min(sum(map(bool, row[1])), 3))

    merits = [merit(row) for above, row in rows if above <= MAX_TITLES]
    if max(merits) < (2, 0):
        for above, row in rows:
            if merit(row) >= (2, 0):
                raise LogError(
                    f"the header in {unit} {row[0]} has {above} title rows above it, more than "
                    f"the limit of {MAX_TITLES}; delete them"
                )
    return merits.index(max(merits))


def has_header(rows: Sequence[SheetRow], request: Request) -> bool:
    return any(request.known(cells) >= 3 for _, cells in rows)


def batches(
    header: SheetRow,
    above: int,
    rows: Iterator[SheetRow],
    request: Request,
    unit: str,
    notices: list[str],
    typed: bool = False,
) -> Iterator[Table]:
    """Batches of the rows below a header that has `above` rows of titles over it.

    If `typed`, some cells may be a `TypedCell`.
    """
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
        cells_by_name = {**columns, FAULT: faults}.items()
        texts = [
            pl.Series(each, dtype=pl.String).replace("", None).alias(n) for n, each in cells_by_name
        ]
        types = [_types(name, columns[name]) for name in loaded if typed and request.typed(name)]
        frame = pl.DataFrame([*texts, *types, pl.Series(ROW, numbers, pl.Int64)])
        yield Table(frame, names, f"{unit} {{}}".format, notices=notices)
        if len(numbers) < BATCH_ROWS:
            return


def _types(name: str, cells: list[str]) -> pl.Series:
    types = [int(getattr(cell, "source_type", SourceType.TEXT)) for cell in cells]
    return pl.Series(types_of(name), types, pl.UInt8)
