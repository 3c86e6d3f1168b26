"""Some cases of a log with all of their events and attributes.

A loaded log keeps only what queries need, so its source is read again for this.
"""

from collections.abc import Collection, Iterator
from functools import cached_property
from xml.etree.ElementTree import Element

import polars as pl

from ..errors import warn
from ..reading import columns
from ..reading.options import Options
from ..reading.whole import interpret
from ..sources.source import Source
from ..sources.table import NAME, ROW, joined
from ..sources.xes import events_of
from ..text import listed, plural
from . import tables


class Selection:
    def __init__(self, source: Source, options: Options, case_ids: Collection[str]) -> None:
        self._ids = set(case_ids)
        self._document = source.document(columns.request(options))
        self._table = joined(source.tables(columns.request(options, not self._document)))
        self._convention, events, _ = interpret(self._table, options)
        self._events = events.filter(pl.col("case").is_in(list(self._ids)))

    @cached_property
    def rows(self) -> list[int]:
        """The positions of the events in their frame, or in their document."""
        return self._events[ROW].to_list()

    def keeps(self, trace: int) -> bool:
        """Whether the trace at this position is one of the cases."""
        return self._table.cases is not None and self._table.cases[trace] in self._ids

    def frame(self) -> pl.DataFrame:
        """A row for each event, with the columns that pm4py expects."""
        if empty := sorted(self._ids.difference(self._events["case"].unique())):
            cases = plural(len(empty), "case has", "cases have")
            warn([f"{cases} no event, and so no row ({listed(empty, 5)}); XES would keep them"])
        return self._standard(dates=False)

    def elements(self) -> Iterator[Element]:
        """The cases as an XES document."""
        if self._document is None or self._table.cases is None:
            return tables.as_elements(self._standard(dates=True))
        return self._copied(self._document(), self._table.cases)

    def _standard(self, dates: bool) -> pl.DataFrame:
        if self._document:
            attributes = tables.flattened(self._document(), set(self.rows))
        else:
            attributes = self._table.frame.filter(pl.col(ROW).is_in(self.rows))
        return tables.standardised(attributes, self._events, self._convention, dates)

    def _copied(self, document: Iterator[Element], ids: list[str]) -> Iterator[Element]:
        rows, row, traces = set(self.rows), 0, iter(ids)
        for child in document:
            events = events_of(child)
            skipped = {event for place, event in enumerate(events, row) if place not in rows}
            row += len(events)
            if child.tag == "trace":
                if (case_id := next(traces)) in self._ids:
                    child[:] = [each for each in child if each not in skipped]
                    yield _named(child, case_id)
            elif not skipped:
                yield child


def _named(trace: Element, case_id: str) -> Element:
    """A trace under the id that it was given, so that it is the same case when read back."""
    names = [each for each in trace if each.get("key") == NAME]
    if not names or names[0].get("value") != case_id:
        for name in names:
            name.set("key", tables.DISPLACED + NAME)
        trace.insert(0, Element("string", key=NAME, value=case_id))
    return trace
