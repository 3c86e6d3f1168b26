"""Text files with one entry a line: queries, rules, or the ids of cases.

>>> [(each.name, each.number) for each in queries_in("rules", ["# Loans", "'A #2' isS  # first"])]
[('first', 2)]
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

from ..errors import LogError, QueryError, warn
from ..language.parser import parse
from ..language.tree import Query
from ..sources import decoding
from ..sources.file import File
from ..text import quoted

Entry = TypeVar("Entry")

_MOST_FAULTS = 10


class TextFile(NamedTuple):
    name: str
    lines: list[str]
    warnings: list[str]
    """They have been issued."""


class QueryLine(NamedTuple):
    number: int
    text: str
    query: Query

    @property
    def name(self) -> str:
        """The comment at the end of the line."""

        def is_past_the_query(mark: int) -> bool:
            try:
                return parse(self.text[:mark]) == self.query
            except QueryError:  # the mark is inside a label
                return False

        marks = [mark.start() for mark in re.finditer("#", self.text)]
        first = bisect_left(marks, True, key=is_past_the_query)
        return self.text[marks[first] + 1 :].strip() if first < len(marks) else ""


def read_queries(given: Any) -> list[QueryLine]:
    """The queries of a file or a stream."""
    name, lines, _ = read_text(given)
    if not (found := queries_in(name, lines)):
        raise QueryError(f"{name} holds no query")
    return found


def read_text(given: Any) -> TextFile:
    file = File.of(given)
    stated = decoding.stated(file, None)
    encoding = stated or decoding.guessed(file)
    try:
        with decoding.text_of(file, encoding, None) as text:
            lines = [line.removesuffix("\n") for line in text]
    except LogError as error:  # --encoding, which it would advise, is for the log
        reason = str(error).replace("name its encoding with --encoding", "save it as UTF-8")
        raise LogError(f"{file.name}: {reason}") from None
    warnings = []
    if not stated and encoding != "utf-8":
        number, line = next((n, line) for n, line in enumerate(lines, 1) if not line.isascii())
        word = next(run for run in re.findall(r"[\w\x80-\uffff]+", line) if not run.isascii())
        warnings.append(
            f"{file.name} is not UTF-8 and was read as Windows-1252, which gives "
            f"{quoted(word)} in line {number}; if its encoding is another, "
            "save it as UTF-8"
        )
    warn(warnings)
    return TextFile(file.name, lines, warnings)


def queries_in(source: str, lines: Iterable[str]) -> list[QueryLine]:
    return read_each(source, lines, lambda number, line: QueryLine(number, line, parse(line)))


def read_each(source: str, lines: Iterable[str], read: Callable[[int, str], Entry]) -> list[Entry]:
    """Every line but blanks and comments is understood, or all are refused with those at fault."""
    entries, faults = [], []
    for number, line in enumerate(map(str.strip, lines), 1):
        try:
            if line and not line.startswith("#"):
                entries.append(read(number, line))
        except QueryError as error:
            faults.append(f"{source}, line {number}: {error}")
    if len(faults) > _MOST_FAULTS:
        faults[_MOST_FAULTS:] = [f"and {len(faults) - _MOST_FAULTS:,} more"]
    if faults:
        raise QueryError("\n".join(faults))
    return entries
