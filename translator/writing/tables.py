"""Between the two shapes of a log: XES elements, and a table in pm4py's column names."""

import json
from collections.abc import Container, Iterator
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement

import polars as pl

from ..reading import times
from ..reading.columns import STANDARD
from ..reading.events import Convention, as_text
from ..reading.time_formats import NUMBER, YEAR_FIRST, TimeFormat
from ..sources.table import CASE, FAULT, ROW, cell_text, distinct
from ..sources.xes import events_of

DISPLACED = "original:"
"""Goes in front of the name of an attribute whose standard name another one needs."""

_EXTENSIONS = {
    "Concept": "concept",
    "Time": "time",
    "Lifecycle": "lifecycle",
    "Organizational": "org",
}


def standardised(
    attributes: pl.DataFrame, events: pl.DataFrame, convention: Convention, dates: bool
) -> pl.DataFrame:
    """The attributes, behind a column in the standard name for each role that the log fills.

    With `dates`, plain numbers become dates too, since XES has no other kind of time.
    """
    roles = dict(convention.roles)
    if convention.meanings:
        roles.pop("start", None)
    numbers = convention.written.family == NUMBER
    instants = {role: events[role].struct.unnest() for role in ("start", "complete")}
    if numbers and dates:
        instants = dict(zip(instants, times.within_calendar(*instants.values()), strict=True))

    front, replaced = [], {ROW, FAULT}
    for role, names in roles.items():
        column, same = events[role], names == (STANDARD[role],)
        if role in instants:
            column = (
                attributes[names[0]] if numbers and not dates else times.as_dates(instants[role])
            )
            same = same and not (numbers and dates)
        elif role == "lifecycle":
            given = attributes.get_column(names[0], default=column)
            changed = {
                word: means for word, means in convention.meanings.items() if word and word != means
            }
            column = column.replace_strict(changed, default=None, return_dtype=pl.String)
            column = column.fill_null(as_text(given)).fill_null(events[role].replace("", None))
            same = same and not changed
        front.append(column.alias(STANDARD[role]))
        replaced |= {STANDARD[role]} if same else set()
    rest = attributes.drop(replaced, strict=False)
    renamed = [DISPLACED * (name in STANDARD.values()) + name for name in rest.columns]
    return pl.DataFrame([*front, *map(pl.Series.alias, rest, distinct(renamed))])


def flattened(document: Iterator[Element], rows: Container[int]) -> pl.DataFrame:
    """Some events as rows. A trace's attribute is `case:key`, a nested one `outer/inner`."""
    cells: dict[str, dict[int, str]] = {}
    tags: dict[str, set[str]] = {}
    row = kept = 0
    for child in document:
        shared = list(_attributes(child, "case:")) if child.tag == "trace" else []
        for event in events_of(child):
            if row in rows:
                found = [*shared, *_attributes(event, "")]
                for name, (_, tag, text) in zip(
                    distinct(each[0] for each in found), found, strict=True
                ):
                    cells.setdefault(name, {})[kept] = text
                    tags.setdefault(name, set()).add(tag)
                kept += 1
            row += 1
    return pl.DataFrame(
        _typed(pl.Series(name, list(map(values.get, range(kept))), pl.String), tags[name])
        for name, values in cells.items()
    )


def _attributes(owner: Element, prefix: str) -> Iterator[tuple[str, str, str]]:
    for each in owner:
        if each.tag == "event":
            continue
        key, text = each.get("key"), each.get("value")
        if key is not None and text is not None:
            yield prefix + key, each.tag, text
        if len(each):
            yield from _attributes(each, prefix if key is None else f"{prefix}{key}/")


def _typed(text: pl.Series, tags: set[str]) -> pl.Series:
    """A column in the type that XES gives it, if every value has that type and fits it."""
    typed = text
    if tags == {"int"}:
        typed = text.cast(pl.Int64, strict=False)
    elif tags == {"float"}:
        typed = text.cast(pl.Float64, strict=False)
    elif tags == {"boolean"}:
        truth = {"true": True, "false": False}
        typed = text.str.to_lowercase().replace_strict(truth, default=None, return_dtype=pl.Boolean)
    elif tags == {"date"}:
        typed = times.as_dates(times.instants(text, TimeFormat(YEAR_FIRST), {})).alias(text.name)
    return typed if typed.null_count() == text.null_count() else text


def header() -> Iterator[Element]:
    yield Element("log")
    for name, prefix in _EXTENSIONS.items():
        uri = f"http://www.xes-standard.org/{prefix}.xesext"
        yield Element("extension", name=name, prefix=prefix, uri=uri)


def as_elements(frame: pl.DataFrame) -> Iterator[Element]:
    """A standardised table as an XES document."""
    yield from header()
    tags = [_tag(column) for column in frame]
    texts = pl.DataFrame(map(written, frame))
    of_trace = [
        name.startswith("case:")
        and texts.select(pl.nth(0), pl.nth(n).alias("")).n_unique() == texts[CASE].n_unique()
        for n, name in enumerate(frame.columns)
    ]
    fields = list(zip(frame.columns, tags, of_trace, strict=True))
    for rows in _cases(texts):
        trace = Element("trace")
        for (name, tag, shared), text in zip(fields, rows[0], strict=True):
            if shared and text is not None:
                SubElement(trace, tag, key=name.removeprefix("case:"), value=text)
        for row in rows:
            event = SubElement(trace, "event")
            for (name, tag, shared), text in zip(fields, row, strict=True):
                if not shared and text is not None:
                    SubElement(event, tag, key=name, value=text)
        yield trace


def _cases(frame: pl.DataFrame) -> Iterator[list[tuple[str, ...]]]:
    order = frame.select(CASE).with_row_index(ROW).select(pl.col(ROW).min().over(CASE)).to_series()
    together = frame[order.to_numpy().argsort(kind="stable")]
    return (list(rows) for _, rows in groupby(together.iter_rows(), key=lambda row: row[0]))


def _tag(column: pl.Series) -> str:
    if column.dtype in (pl.Datetime, pl.Date) or column.name in (
        STANDARD["start"],
        STANDARD["complete"],
    ):
        return "date"
    if column.dtype.is_numeric():
        return "int" if column.dtype.is_integer() else "float"
    return "boolean" if column.dtype == pl.Boolean else "string"


def written(column: pl.Series) -> pl.Series:
    """Values of any type as text."""
    if isinstance(column.dtype, pl.Datetime) and not column.dtype.time_zone:
        return column.dt.to_string("%Y-%m-%dT%H:%M:%S%.f")
    if column.dtype == pl.Datetime:
        return times.as_iso(times.instants(column, TimeFormat(YEAR_FIRST), {})).alias(column.name)
    if column.dtype == pl.Date:
        return column.dt.to_string("%Y-%m-%dT00:00:00")
    if column.dtype.is_nested():
        values = [
            None if each is None else json.dumps(each, default=cell_text)
            for each in column.to_list()
        ]
        return pl.Series(column.name, values, pl.String)
    if column.dtype == pl.Binary:
        return column.bin.encode("hex")
    if column.dtype == pl.Duration:
        return column.dt.to_string("iso")
    return as_text(column) if column.dtype == pl.Object else column.cast(pl.String)
