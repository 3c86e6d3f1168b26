"""Errors that point at a place in the text of a query."""

from typing import NamedTuple

from ..errors import QueryError
from ..text import columns, visible

_CONTEXT = 60  # characters shown on each side of the caret


class Place(NamedTuple):
    text: str
    position: int
    file: str = ""
    """The name of the rule file, if the text is not that of a query."""


def fault(place: Place | None, reason: str, hint: str = "") -> QueryError:
    """An error about a part of a query. One that was built in Python has no place."""
    if place is None:
        return QueryError(f"{reason}; {hint}" if hint else reason)
    error = at(place.text, place.position, reason, hint, place.file)
    return QueryError(str(error)) if place.file else error  # a position would point into the query


def at(text: str, position: int, reason: str, hint: str = "", file: str = "") -> QueryError:
    """An error that quotes the query's line with a caret under `position`."""
    start = text.rfind("\n", 0, position) + 1
    before, after = text[start:position], text[position:].split("\n", 1)[0].rstrip("\r")
    place = f"column {len(before) + 1}"
    if file or "\n" in text.rstrip():
        place = f"line {text.count(chr(10), 0, position) + 1}, {place}"
    place = f"{file}, {place}" if file else place
    before = visible(f"…{before[-_CONTEXT:]}" if len(before) > _CONTEXT else before)
    after = visible(f"{after[:_CONTEXT]}…" if len(after) > _CONTEXT else after)
    lines = [f"{reason} (at {place})", f"  {before}{after}", f"  {' ' * columns(before)}^"]
    if hint:
        lines.append(f"hint: {hint}")
    return QueryError("\n".join(lines), f"{reason}; {hint}" if hint else reason, position)
