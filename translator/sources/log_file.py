"""A log in one file, whose format is known by its content, whatever its name."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import progress
from ..errors import LogError
from ..traces.runner import Handle
from . import decoding
from .file import File
from .source import OBJECT_CENTRIC, Document, Request, Source

if TYPE_CHECKING:
    from .table import Table

# Each module has `tables(file, request)`, and `elements(file, request)` if it lists traces.
_READERS = {
    "CSV": "sheets.delimited",
    "MXML": "xml.mxml",
    "Parquet": "frames.parquet",
    "XES": "xml.xes",
    "xlsx": "sheets.workbook",
}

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


class LogFile(Source):
    def __init__(self, file: File) -> None:
        self._file, self.name = file, file.name

    @cached_property
    def format(self) -> str:
        return _format_of(self._file)

    def tables(self, request: Request) -> Iterator[Table]:
        yield from self._reader.tables(self._file, request)

    def document(self, request: Request) -> Document | None:
        elements = getattr(self._reader, "elements", None)
        return elements and partial(elements, self._file, request)

    def digest(self) -> str:
        return self._file.digest()

    @property
    def size(self) -> int:
        return self._file.size

    def is_stale(self) -> bool:
        return self._file.is_stale()

    def overlaps(self, path: Path) -> bool:
        content = self._file.content
        below = isinstance(content, Path) and content.resolve().is_relative_to(path)
        return below or self._file.is_at(path)

    def as_parts(self) -> Source | None:
        from .folder import Folder

        divisible = isinstance(self._file.content, Path) and self.format in ("CSV", "Parquet")
        return Folder([self], Path(self.name).parent, self.name) if divisible else None

    def has_more_rows(self, most: int) -> bool:
        if self.format == "Parquet":
            return bool(self._reader.rows(self._file) > most)
        if self.format != "CSV":
            return False
        with self._file.open() as stream, progress.muted():
            while most >= 0 and (block := stream.read(2**20)):
                most -= block.count(b"\n") or block.count(b"\r")
        return most < 0

    def parts(self, request: Request) -> list[Handle]:
        from .part import Part

        return [Part(0, self.name, self, {}, alone=True)]

    @property
    def _reader(self) -> Any:
        return import_module(f".{_READERS[self.format]}", __package__)


def _format_of(file: File) -> str:
    with file.open() as stream:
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
