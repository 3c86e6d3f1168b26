"""CSV and TSV.

We split the cells ourselves because neither csv nor polars tells a quoted cell from a bare one,
and only a bare one may lose the spaces around it.
"""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

import polars as pl

from ...errors import LogError
from .. import decoding
from ..file import File
from ..source import Request
from ..table import ROW, Oddity, Table
from .formulas import formula_like, unguarded
from .rows import HEADER_SEARCH, SheetRow, batches, find_header

MAX_ROW_LENGTH = 16 * 2**20

_SEPARATORS = ",;\t|"
_DECLARATION = re.compile(r'\s*"?sep=(.)"?[,;\t| ]*(?:\r\n?|\n)', re.IGNORECASE)


def tables(file: File, request: Request) -> Iterator[Table]:
    notices = []
    if not (encoding := decoding.stated(file, request.encoding)):
        encoding = decoding.guessed(file)
        if encoding != "utf-8":
            notices.append("the file is not UTF-8 and was read as Windows-1252; see --encoding")
    with decoding.text_of(file, encoding, newline="") as text:
        head = text.read(2**18)
    declared = _DECLARATION.match(head)
    declaration = declared[0] if declared else ""

    # Try each separator on the first rows: the right one brings out the header.
    candidates: list[tuple[int, str, SheetRow]] = []
    for separator in declared[1] if declared else _SEPARATORS:
        rest = io.StringIO(head.removeprefix(declaration), newline="")
        with suppress(LogError):
            for above, row in enumerate(islice(_rows(rest, separator), HEADER_SEARCH)):
                candidates.append((above, separator, row))
    candidates.sort(key=lambda candidate: (candidate[0], -len(candidate[2][1])))
    above, separator = 0, ","
    if candidates:
        above, separator, _ = candidates[
            find_header([(n, row) for n, _, row in candidates], request, "line")
        ]

    with decoding.text_of(file, encoding, newline="") as text:
        unended: list[int] = []
        rows = _rows(text, separator, len(text.read(len(declaration)).splitlines()), unended)
        if (header := next(islice(rows, above, None), None)) is None:
            raise LogError("the file is empty")
        names = unguarded(pl.Series(header[1], dtype=pl.String)).to_list()
        for table in batches((header[0], names), above, rows, request, "line", notices):
            texts = [column for column in table.frame if column.dtype == pl.String]
            table.oddities = {
                Oddity("formula", c.name, each) for c in texts for each in formula_like(c)
            }
            table.oddities |= {
                Oddity("end", name, "") for n in unended for name in table.columns[n : n + 1]
            }
            table.frame = pl.DataFrame([*map(unguarded, texts), table.frame[ROW]])
            yield table


def _rows(
    text: io.TextIOBase, separator: str, skipped: int = 0, unended: list[int] | None = None
) -> Iterator[SheetRow]:
    """The rows that are not empty, each with the number of its first line.

    If the text ends in a row with no line end, `unended` gets the place of its last cell.
    """
    mark = re.escape(separator)
    space = rf"[^\S{mark}]*+"
    # A quoted cell; or one whose quote is still open at the end of the text; or a bare one.
    cell = re.compile(
        rf'{mark}{space}(?:(")((?:[^"]++|"")*+)(?:(")|\Z){space}(?={mark}|\Z)|([^{mark}]*))'
    )
    lines = enumerate(iter(partial(text.readline, MAX_ROW_LENGTH + 2), ""), skipped + 1)
    line, cells = "", []
    for number, line in lines:
        if len(line) > MAX_ROW_LENGTH:
            _check_length(line, number)
        if '"' not in line:
            cells = list(map(str.strip, line.split(separator)))
        else:
            found = cell.findall(separator + line)
            while found[-1][0] and not found[-1][2]:
                line += _rest_of_cell(lines, number, separator)
                _check_length(line, number)
                found = cell.findall(separator + line)
            cells = [inner.replace('""', '"') or bare.strip() for _, inner, _, bare in found]
        if any(cells):
            yield number, cells
    if unended is not None and any(cells) and not line.endswith(("\r", "\n")):
        unended.append(len(cells) - 1)


def _check_length(line: str, number: int) -> None:
    if len(line.rstrip("\r\n")) > MAX_ROW_LENGTH:
        raise LogError(f"line {number} is longer than the limit of {MAX_ROW_LENGTH:,} characters")


def _rest_of_cell(lines: Iterator[tuple[int, str]], opened: int, separator: str) -> str:
    """The lines up to the one on which an open quote closes."""
    taken, length = [], 0
    for _, line in lines:
        taken.append(line)
        length += len(line)
        if closing := re.match(r'(?:[^"]++|"")*+"', line):
            if line[closing.end() :].split(separator, 1)[0].strip():
                break
            return "".join(taken)
        if length > MAX_ROW_LENGTH:
            raise LogError(
                f"line {opened}: a cell opens a quote that does not close within the limit of "
                f"{MAX_ROW_LENGTH:,} characters"
            )
    raise LogError(f"line {opened}: a cell opens a quote that does not close")
