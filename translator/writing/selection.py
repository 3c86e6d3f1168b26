"""Some cases of a log with all of their events and attributes.

A loaded log keeps only what queries need, so its source is read again for this.
"""

from collections.abc import Iterator
from functools import cached_property
from xml.etree.ElementTree import Element

import polars as pl

from ..reading import columns
from ..reading.loading import Loaded
from ..reading.whole import interpret
from ..sources.table import NAME, ROW, joined
from ..sources.xml.xes import events_of
from ..traces.contents import Choice
from . import documents, standard


class Selection:
    def __init__(self, log: Loaded, choice: Choice, whole: bool) -> None:
        """Without `whole`, it only knows which rows they are."""
        self._ids, (self._pick,) = set(log.contents.ids(choice)), log.contents.picks(choice)
        self._document = log.source.document(columns.request(log.options))
        request = columns.request(log.options, whole and not self._document)
        self._table = joined(log.source.tables(request))
        self._convention, events, _ = interpret(self._table, log.options)
        self._events = events.filter(pl.col("case").is_in(list(self._ids)))

    @cached_property
    def rows(self) -> list[int]:
        """The positions of the events in their frame, or in their document."""
        return self._events[ROW].to_list()

    def keeps(self, trace: int) -> bool:
        """Whether the trace at this position is one of the cases."""
        return self._table.cases is not None and self._table.cases[trace] in self._ids

    def without_events(self) -> list[str]:
        return sorted(self._ids.difference(self._events["case"].unique()))

    def share(self, dates: bool) -> standard.Share:
        if self._document:
            attributes = documents.flattened(self._document(), set(self.rows))
        else:
            attributes = self._table.frame.filter(pl.col(ROW).is_in(self._events[ROW].implode()))
        return standard.share(attributes, self._events, *self._pick, self._convention, dates)

    def copy(self) -> Iterator[Element] | None:
        """The cases as they stand in the source, if that lists them as traces."""
        if self._document is None or self._table.cases is None:
            return None
        return self._copied(self._document(), self._table.cases)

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
            name.set("key", standard.DISPLACED + NAME)
        trace.insert(0, Element("string", key=NAME, value=case_id))
    return trace
