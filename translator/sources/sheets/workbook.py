"""Excel workbooks: which sheet is the log, and where its header is."""

import io
from collections.abc import Iterator
from itertools import chain, islice

from ...errors import LogError
from ...text import listed, quoted
from ..file import File
from ..source import Request
from ..table import Oddity, Table
from .rows import HEADER_SEARCH, MAX_TITLES, batches, find_header, has_header
from .xlsx import Workbook


def tables(file: File, request: Request) -> Iterator[Table]:
    with file.open() as stream:
        data = io.BytesIO(stream.read())
    try:
        found = list(_tables(Workbook(data), request))
    except LogError:
        raise
    except Exception as error:  # a damaged part can provoke nearly anything
        raise LogError(f"this is not a readable xlsx workbook ({error})") from None
    yield from found


def _tables(book: Workbook, request: Request) -> Iterator[Table]:
    flaws: list[tuple[int, int, str]] = []
    sheet, notices = _sheet(book, request)
    rows = book.rows(sheet, lambda *flaw: flaws.append(flaw))
    head = list(islice(rows, HEADER_SEARCH))
    above = find_header(list(enumerate(head)), request, "row")
    below = chain(head[above + 1 :], rows)
    tables = list(batches(head[above], above, below, request, "row", notices, typed=True))

    found: dict[tuple[int, bool], list[str]] = {}
    for number, place, text in flaws:
        if number > head[above][0] and place < len(tables[0].columns):
            found.setdefault((place, "'#N/A'" in text), []).append(text)
    for (place, says_missing), texts in found.items():
        others = f" ({len(texts):,} cells of that column are flawed)" if texts[1:] else ""
        name = tables[0].columns[place]
        tables[0].oddities.add(Oddity("n/a" if says_missing else "cell", name, texts[0] + others))
    tables[0].sheet = sheet
    yield from tables


def _sheet(book: Workbook, request: Request) -> tuple[str, list[str]]:
    """The sheet that the user names, or else the only one that looks like a log; and notices."""
    heads = {name: list(islice(book.rows(name), HEADER_SEARCH)) for name in book.sheets}
    filled = [name for name, head in heads.items() if head]
    if named := request.sheet:
        if named not in filled:
            raise LogError(
                f"--sheet names {quoted(named)}; the sheets with cells are {listed(filled)}"
            )
        return named, []
    if not filled:
        raise LogError("the workbook is empty")
    within = [name for name in filled if has_header(heads[name][: MAX_TITLES + 1], request)]
    logs = within or [name for name in filled if has_header(heads[name], request)] or filled
    logs = [name for name in logs if name not in book.hidden] or logs
    if len(logs) > 1:
        raise LogError(f"each of the sheets {listed(logs)} could be the log; pass --sheet")
    (sheet,), visible = logs, [name for name in filled if name not in book.hidden]
    if sheet in book.hidden and visible:
        return sheet, [
            f"read the hidden sheet {quoted(sheet)}, since no visible one has columns that look "
            f"like a log's; to read {listed(visible, 5)}, pass --sheet and name the columns"
        ]
    return sheet, []
