"""Cases to a file: XES or CSV, either perhaps gzipped, or Parquet."""

import gzip
import os
import re
from collections.abc import Iterator
from contextlib import nullcontext
from functools import lru_cache
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import Element

import polars as pl

from ..errors import LogError
from ..files import replacing
from ..sources.formulas import guarded
from ..sources.xml import LINE
from ..text import quoted
from .tables import written

_FORMATS = (".xes", ".xes.gz", ".csv", ".csv.gz", ".parquet")
_SIGNATURE = {"written_by": "poql"}
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ESCAPES = str.maketrans(
    {
        "&": "&amp;",
        "<": "&lt;",
        ">": "&gt;",
        '"': "&quot;",
        "\n": "&#10;",
        "\r": "&#13;",
        "\t": "&#9;",
    }
)


def format_of(path: str | os.PathLike[str]) -> str:
    for ending in _FORMATS:
        if str(path).lower().endswith(ending):
            return ending
    raise LogError(f"cannot tell a format from the name {path}; end it in {', '.join(_FORMATS)}")


def write(content: pl.DataFrame | Iterator[Element], path: str | os.PathLike[str]) -> None:
    """Write a table as CSV or Parquet, or a document as XES."""
    ending = format_of(path)
    with replacing(path) as raw:
        zipped: Any = (
            gzip.GzipFile("", "wb", 6, raw, 0) if ending.endswith(".gz") else nullcontext(raw)
        )
        with zipped as file:
            if not isinstance(content, pl.DataFrame):
                _write_xes(content, file)
            elif ending == ".parquet":
                content.write_parquet(file, metadata=_SIGNATURE)
            else:
                _write_csv(content, file)


def is_own_parquet(path: Path) -> bool:
    from pyarrow import ArrowException, parquet

    try:
        found = parquet.read_metadata(path).metadata or {}
    except (ArrowException, OSError):
        return False
    return all(found.get(key.encode()) == text.encode() for key, text in _SIGNATURE.items())


def _write_csv(frame: pl.DataFrame, file: IO[bytes]) -> None:
    cells = (column if column.dtype.is_numeric() else guarded(written(column)) for column in frame)
    names = guarded(pl.Series(frame.columns))
    table = pl.DataFrame(map(pl.Series.alias, cells, names))
    # Quotes keep the spaces around a text.
    for start in range(0, max(len(table), 1), 100_000):
        rows = table.slice(start, 100_000)
        file.write(rows.write_csv(include_header=not start, quote_style="non_numeric").encode())


def _write_xes(document: Iterator[Element], file: IO[bytes]) -> None:
    root = {"xes.version": "1849-2016", "xmlns": "http://www.xes-standard.org/"}
    head = _opening("log", *(root | next(document).attrib).items())
    file.write(f'<?xml version="1.0" encoding="UTF-8"?>\n{head}>\n'.encode())
    for child in document:
        text = _written(child, "\t")
        if found := _NOT_XML.search(text):
            line = text[text.rfind("\n", 0, found.start()) : text.find("\n", found.start())].strip()
            raise LogError(
                f"XML cannot hold the character {quoted(found[0])} in {quoted(line)}; "
                "write CSV or Parquet instead"
            )
        file.write(text.encode())
    file.write(b"</log>\n")


def _written(element: Element, indent: str) -> str:
    tag = _opening(element.tag, *element.items())
    if not len(element) and element.tag != "trace":
        return f"{indent}{tag}/>\n"
    children = "".join([_written(child, indent + "\t") for child in element])
    return f"{indent}{tag}>\n{children}{indent}</{element.tag}>\n"


@lru_cache(maxsize=4096)  # most of a log's tags repeat
def _opening(tag: str, *attributes: tuple[str, str]) -> str:
    pairs = [f' {name}="{text.translate(_ESCAPES)}"' for name, text in attributes if name != LINE]
    return f"<{tag}{''.join(pairs)}"
