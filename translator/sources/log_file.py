"""Which reader takes a file or an object. Files are known by content, whatever their name."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from ..errors import LogError
from ..reading.columns import OBJECT_CENTRIC
from ..reading.options import Options
from . import decoding, delimited, event_log, frames, mxml, xes
from .file import Source
from .table import Table, Wanted

_NOT_LOGS = {
    r"(?i)\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)\b": (
        "this is a web page, not a log; download the file itself (often a link named Raw)"
    ),
    r"version https://git-lfs": "this is a Git LFS pointer, not a log; fetch it with git lfs pull",
    r'\s*\{.*"(ocel:[\w-]+|objectTypes|eventTypes)"': OBJECT_CENTRIC,
    r"\s*<.*<(object-types|event-types|objects|events|global scope=.object)\b": OBJECT_CENTRIC,
    r"SQLite format 3.*(event_object|event_map_type)": OBJECT_CENTRIC,
    r'\s*(\{\s*"|\[\s*\{)': "this is JSON, which poql does not read; save the log as XES or CSV",
    r"\xd0\xcf\x11\xe0": "this is an xls or encrypted workbook; save it as plain xlsx or CSV",
}


def format_of(data: Any) -> str:
    if isinstance(data, Source):
        return _file_format(data)
    if isinstance(data, pl.DataFrame | pl.LazyFrame):
        return "polars"
    # Asking by name spares everyone else the import of pandas and pm4py.
    kinds = {(kind.__module__.split(".")[0], kind.__name__) for kind in type(data).__mro__}
    if ("pandas", "DataFrame") in kinds:
        return "pandas"
    if ("pm4py", "EventLog") in kinds:
        return "EventLog"
    if ("pm4py", "OCEL") in kinds:
        raise LogError(OBJECT_CENTRIC)
    raise LogError(
        f"a log is a path, a pandas or polars frame or a pm4py EventLog, not {type(data).__name__}"
    )


def document(data: Any, kind: str, options: Options) -> xes.Document | None:
    """The XES elements of a log, if its format lists traces."""
    return {
        "XES": lambda: xes.elements(data, options),
        "MXML": lambda: mxml.elements(data, options),
        "EventLog": lambda: event_log.elements(data),
    }.get(kind)


def batches(data: Any, kind: str, options: Options, wanted: Wanted) -> Iterator[Table]:
    if kind == "XES":
        yield xes.read(data, options, wanted)
    elif elements := document(data, kind, options):
        yield xes.read_document(elements, options, wanted)
    elif kind == "CSV":
        yield from delimited.read(data, options, wanted)
    elif kind == "Parquet":
        yield from frames.read_parquet(data, wanted)
    elif kind == "xlsx":
        from . import workbook

        yield from workbook.read(data, options, wanted)
    else:
        yield (frames.read_polars if kind == "polars" else frames.read_pandas)(data, wanted)


def whole(data: Any, kind: str, options: Options, wanted: Wanted) -> Table:
    tables = list(batches(data, kind, options, wanted))
    return replace(tables[0], frame=pl.concat([table.frame for table in tables]))


def _file_format(source: Source) -> str:
    with source.open() as stream:
        head = stream.read(2**16)
    if head.startswith(b"PAR1"):
        return "Parquet"
    if head.startswith(b"PK\x03\x04"):
        return "xlsx"
    text = head.decode(decoding.marked(head) or "latin-1", "replace")
    if not text.strip():
        raise LogError("the file is empty")
    outside_comments = re.sub(r"<!--.*?(-->|\Z)", "", text, flags=re.DOTALL)
    for pattern, message in _NOT_LOGS.items():
        if re.match(pattern, outside_comments, re.DOTALL):
            raise LogError(message)
    if re.match(r"\s*<([?!]|[\w:.-]+(\s+[\w:.-]+\s*=|\s*/?>\s*(<|\Z)|\s*\Z))", text):
        root = re.search(r"<(?:[\w.-]+:)?([\w.-]+)[\s/>]", outside_comments)
        if root and root[1] not in ("log", "WorkflowLog"):
            raise LogError(f"this is XML, but <{root[1]}> begins neither XES nor MXML")
        return "MXML" if root and root[1] == "WorkflowLog" else "XES"
    if "\0" in text.partition("\n")[0]:
        raise LogError("this is not text, nor Parquet, xlsx, gzip or zip")
    return "CSV"
