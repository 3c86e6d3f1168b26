"""Traces that have levels and no times, as a log: each level is an hour."""

import os
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from xml.etree.ElementTree import Element, SubElement

from ..errors import LogError
from ..forks import need_polars
from ..sources.table import NAME, START, TIME
from ..traces.spans import Span
from . import documents, output


def write_spans(cases: dict[str, Sequence[Span]], path: str | os.PathLike[str]) -> None:
    if ".xes" in output.format_of(path):
        output.write_xes(_document(cases), path)
    elif all(cases.values()):
        need_polars()
        rows = range(sum(map(len, cases.values())))
        output.write_table([documents.flattened(_document(cases), rows)], path)
    else:
        raise LogError(f"cannot write {path}: a table cannot hold the empty trace; write XES")


def _document(cases: dict[str, Sequence[Span]]) -> Iterator[Element]:
    yield from documents.header()
    for case_id, spans in cases.items():
        trace = Element("trace")
        SubElement(trace, "string", key=NAME, value=case_id)
        for span in spans:
            event = SubElement(trace, "event")
            SubElement(event, "string", key=NAME, value=span.label)
            for key, hours in ((START, span.first), (TIME, span.last + 0.5)):
                time = datetime(2000, 1, 1, tzinfo=UTC) + timedelta(hours=hours)
                SubElement(event, "date", key=key, value=time.isoformat())
        yield trace
