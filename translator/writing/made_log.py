"""Traces that a search has made, as a log."""

import io
import os
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

import polars as pl

from ..errors import LogError
from ..forks import need_polars
from ..quantities import Kind, number
from ..sources.recognising import recognise
from ..sources.source import Source
from ..sources.table import CASE, NAME, START, TIME
from . import documents, output


class MadeCase(NamedTuple):
    values: Mapping[str, str]
    """Under names that begin with `case:`. One of them is the id."""
    instances: Sequence[tuple[str, str, str, Mapping[str, str]]]
    """The label, start, completion and values of each."""


class MadeLog(NamedTuple):
    cases: Sequence[MadeCase]
    columns: Mapping[str, Kind]
    is_numeric: bool
    """Whether the times are plain numbers."""

    @property
    def ids(self) -> list[str]:
        return [case.values[CASE] for case in self.cases]

    def write(self, path: str | os.PathLike[str]) -> None:
        if ".xes" in output.format_of(path):
            output.write_xes(self._document(), path)
        elif self._fits_a_table:
            output.write_table([self._table()], path)
        else:
            raise LogError(f"cannot write {path}: a table cannot hold the empty trace; write XES")

    def source(self) -> Source:
        """The same, in memory."""
        if self._fits_a_table:  # which holds characters that XML cannot
            return recognise(self._table())
        root, *children = self._document()
        root.extend(children)
        return recognise(io.BytesIO(tostring(root)))

    @property
    def _fits_a_table(self) -> bool:
        return all(case.instances for case in self.cases)

    def _table(self) -> pl.DataFrame:
        need_polars()
        rows = range(sum(len(case.instances) for case in self.cases))
        return documents.flattened(self._document(), rows)

    def _document(self) -> Iterator[Element]:
        tags = {name: self._tag(name) for name in self.columns}
        yield from documents.header()
        for case in self.cases:
            trace = Element("trace")
            for name, text in case.values.items():
                tag = "string" if name == CASE else tags[name]
                SubElement(trace, tag, key=name.removeprefix("case:"), value=text)
            for label, start, complete, values in case.instances:
                event = SubElement(trace, "event")
                SubElement(event, "string", key=NAME, value=label)
                for name, time in ((START, start), (TIME, complete)):
                    SubElement(event, "string" if self.is_numeric else "date", key=name, value=time)
                for name, text in values.items():
                    SubElement(event, tags[name], key=name, value=text)
            yield trace

    def _tag(self, name: str) -> str:
        """The type of a column in XES, if that holds all its values exactly."""
        owners = [case.values for case in self.cases]
        owners += [values for case in self.cases for *_, values in case.instances]
        texts, kind = {values[name] for values in owners if name in values}, self.columns[name]
        if kind == "number" and all(_is_float(text) for text in texts):
            return "int" if all(text.removeprefix("-").isdigit() for text in texts) else "float"
        if kind == "truth" and texts <= {"true", "false"}:
            return "boolean"
        return "date" if kind == "date" and all(text.endswith("Z") for text in texts) else "string"


def _is_float(text: str) -> bool:
    return (
        len(text) < 16 and number(text) is not None and Decimal(repr(float(text))) == number(text)
    )
