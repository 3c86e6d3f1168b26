"""Cases to a file: XES or CSV, either perhaps gzipped, or Parquet."""

import gzip
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import Element

import polars as pl

from ..errors import LogError
from ..files import replacing
from ..reading.attributes.cells import written
from ..sources.sheets.formulas import guarded
from ..sources.xml.stream import LINE
from ..text import quoted

_FORMATS = (".xes", ".xes.gz", ".csv", ".csv.gz", ".parquet")
_SIGNATURE = {"written_by": "poql"}
_ROWS_AT_ONCE = 250_000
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


def write_table(frames: Iterable[pl.DataFrame], path: str | os.PathLike[str]) -> None:
    """One frame or more, all with the same columns, as CSV or Parquet."""
    with _opened(path) as file:
        (_write_parquet if format_of(path) == ".parquet" else _write_csv)(iter(frames), file)


@contextmanager
def _opened(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    with replacing(path) as raw:
        zipped: Any = nullcontext(raw)
        if format_of(path).endswith(".gz"):
            zipped = gzip.GzipFile("", "wb", 6, raw, 0)
        with zipped as file:
            yield file


def is_own_parquet(path: Path) -> bool:
    from pyarrow import ArrowException, parquet

    try:
        found = parquet.read_metadata(path).metadata or {}
    except (ArrowException, OSError):
        return False
    return all(found.get(key.encode()) == text.encode() for key, text in _SIGNATURE.items())


def _write_parquet(frames: Iterator[pl.DataFrame], file: IO[bytes]) -> None:
    from pyarrow.parquet import ParquetWriter

    first = next(frames)
    schema = first.clear().to_arrow().schema.with_metadata(_SIGNATURE)
    with ParquetWriter(file, schema, compression="zstd") as writer:
        for rows in _slices(chain([first], frames)):
            writer.write_table(rows.to_arrow())


def _write_csv(frames: Iterator[pl.DataFrame], file: IO[bytes]) -> None:
    for number, rows in enumerate(_slices(map(_as_csv, frames))):
        # Quotes keep the spaces around a text.
        file.write(rows.write_csv(include_header=not number, quote_style="non_numeric").encode())


def _as_csv(frame: pl.DataFrame) -> pl.DataFrame:
    cells = (column if column.dtype.is_numeric() else guarded(written(column)) for column in frame)
    return pl.DataFrame(dict(zip(guarded(pl.Series(frame.columns)), cells, strict=True)))


def _slices(frames: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    for frame in frames:
        yield from (frame.slice(n, _ROWS_AT_ONCE) for n in range(0, len(frame) or 1, _ROWS_AT_ONCE))


def write_xes(document: Iterator[Element], path: str | os.PathLike[str]) -> None:
    root = {"xes.version": "1849-2016", "xmlns": "http://www.xes-standard.org/"}
    with _opened(path) as file:
        head = _opening("log", *(root | next(document).attrib).items())
        file.write(f'<?xml version="1.0" encoding="UTF-8"?>\n{head}>\n'.encode())
        for child in document:
            file.write(_checked(_written(child, "\t")).encode())
        file.write(b"</log>\n")


def _checked(text: str) -> str:
    if found := _NOT_XML.search(text):
        line = text[text.rfind("\n", 0, found.start()) : text.find("\n", found.start())].strip()
        raise LogError(
            f"XML cannot hold the character {quoted(found[0])} in {quoted(line)}; "
            "write CSV or Parquet instead"
        )
    return text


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
