"""Excel workbooks: which sheet is the log, and where its header is."""

import io
from collections import Counter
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
    rows = book.rows(_sheet(book, request), lambda *flaw: flaws.append(flaw))
    head = list(islice(rows, HEADER_SEARCH))
    above = find_header(list(enumerate(head)), request, "row")
    tables = list(batches(head[above], above, chain(head[above + 1 :], rows), request, "row", []))

    below = [(place, text) for number, place, text in flaws if number > head[above][0]]
    counts, firsts = Counter(place for place, _ in below), dict(reversed(below))
    for place, name in enumerate(tables[0].columns):
        if count := counts[place]:
            others = f" ({count:,} cells of that column are flawed)" * (count > 1)
            tables[0].oddities.add(Oddity("cell", name, firsts[place] + others))
    yield from tables


def _sheet(book: Workbook, request: Request) -> str:
    """The sheet that the user names, or else the only one that looks like a log."""
    heads = {name: list(islice(book.rows(name), HEADER_SEARCH)) for name in book.sheets}
    filled = [name for name, head in heads.items() if head]
    if named := request.sheet:
        if named not in filled:
            raise LogError(
                f"--sheet names {quoted(named)}; the sheets with cells are {listed(filled)}"
            )
        return named
    if not filled:
        raise LogError("the workbook is empty")
    within = [name for name in filled if has_header(heads[name][: MAX_TITLES + 1], request)]
    logs = within or [name for name in filled if has_header(heads[name], request)] or filled
    if len(logs) > 1:
        raise LogError(f"each of the sheets {listed(logs)} could be the log; pass --sheet")
    return logs[0]
