"""Between the two shapes of a log: XES elements, and a table in pm4py's column names."""

from collections.abc import Container, Iterable, Iterator
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement

import polars as pl

from ..reading.attributes.cells import typed, written
from ..sources.table import CASE, START, TIME, distinct
from ..sources.xml.xes import events_of

_EXTENSIONS = {
    "Concept": "concept",
    "Time": "time",
    "Lifecycle": "lifecycle",
    "Organizational": "org",
}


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
        {
            name: typed(pl.Series(list(map(values.get, range(kept))), dtype=pl.String), tags[name])
            for name, values in cells.items()
        }
    )


def _attributes(owner: Element, prefix: str) -> Iterator[tuple[str, str, str]]:
    for each in owner:
        if each.tag == "event":
            continue
        key, text = each.get("key"), each.get("value")
        is_nan = each.tag == "float" and (text or "").lower() == "nan"  # pm4py's missing value
        if key is not None and text is not None and not is_nan:
            yield prefix + key, each.tag, text
        if len(each):
            yield from _attributes(each, prefix if key is None else f"{prefix}{key}/")


def header() -> Iterator[Element]:
    yield Element("log")
    for name, prefix in _EXTENSIONS.items():
        uri = f"http://www.xes-standard.org/{prefix}.xesext"
        yield Element("extension", name=name, prefix=prefix, uri=uri)


def of_tables(frames: Iterable[pl.DataFrame]) -> Iterator[Element]:
    """Standard tables, each with whole cases one after the other, as an XES document."""
    yield from header()
    for frame in frames:
        yield from _traces(frame)


def _traces(frame: pl.DataFrame) -> Iterator[Element]:
    tags = [_tag(column) for column in frame]
    texts = pl.DataFrame({column.name: written(column) for column in frame})
    of_trace = [
        name.startswith("case:")
        and texts.select(pl.nth(0), pl.nth(n).alias("")).n_unique() == texts[CASE].n_unique()
        for n, name in enumerate(frame.columns)
    ]
    fields = list(zip(frame.columns, tags, of_trace, strict=True))
    for _, case in groupby(texts.iter_rows(), key=lambda row: row[0]):
        trace, rows = Element("trace"), list(case)
        for (name, tag, shared), text in zip(fields, rows[0], strict=True):
            if shared and text is not None:
                SubElement(trace, tag, key=name.removeprefix("case:"), value=text)
        for row in rows:
            event = SubElement(trace, "event")
            for (name, tag, shared), text in zip(fields, row, strict=True):
                if not shared and text is not None:
                    SubElement(event, tag, key=name, value=text)
        yield trace


def _tag(column: pl.Series) -> str:
    if column.dtype in (pl.Datetime, pl.Date) or column.name in (START, TIME):
        return "date"
    if column.dtype.is_numeric():
        return "int" if column.dtype.is_integer() else "float"
    return "boolean" if column.dtype == pl.Boolean else "string"
