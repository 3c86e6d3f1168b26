"""Excel workbooks."""

import io
import warnings
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import openpyxl

from ..errors import LogError
from ..text import listed, quoted
from .file import File
from .rows import HEADER_SEARCH, Row, batches, find_header, is_header
from .source import Request
from .table import Table, cell_text


def tables(file: File, request: Request) -> Iterator[Table]:
    with file.open() as stream:
        data = io.BytesIO(stream.read())
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and other decoration
            book = openpyxl.load_workbook(data, read_only=True, data_only=True, keep_links=False)
            name = _sheet(book, request)
            rows = _rows(book[name])
            head = list(islice(rows, HEADER_SEARCH + 1))
            above = find_header([cells for _, cells in head], request)
            below = chain(head[above + 1 :], rows)
            found = list(batches(head[above], above, below, request, "row", []))
    except LogError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part provokes
        raise LogError(f"this is not a readable xlsx workbook ({error})") from None
    yield from found


def _sheet(book: Any, request: Request) -> str:
    """The sheet that the user names, or else the only one that looks like a log."""
    heads = {
        sheet.title: list(islice(_rows(sheet), HEADER_SEARCH + 1)) for sheet in book.worksheets
    }
    filled: list[str] = [name for name, head in heads.items() if head]
    if named := request.sheet:
        if named not in filled:
            raise LogError(
                f"--sheet names {quoted(named)}; the sheets with cells are {listed(filled)}"
            )
        return named
    if not filled:
        raise LogError("the workbook is empty")
    logs = [name for name in filled if any(is_header(cells, request) for _, cells in heads[name])]
    if len(logs or filled) > 1:
        raise LogError(
            f"each of the sheets {listed(logs or filled)} could be the log; pass --sheet"
        )
    return (logs or filled)[0]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some writers state them wrongly, which would cut rows off
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = list(map(_text, values))
        if any(cells):
            yield number, cells


def _text(value: object) -> str:
    text = (cell_text(value) or "").strip()
    # A date alone comes as midnight, which would keep it from being joined with a time.
    return text if isinstance(value, str) else text.removesuffix("T00:00:00")
