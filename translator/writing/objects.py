"""Cases as the objects of pandas and pm4py."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta
from itertools import starmap
from typing import TYPE_CHECKING, Any

import numpy as np

from ..reading.time.times import ticks_per_second
from ..sources.table import NAME, START, TIME
from ..traces.cases import NO_START, Cases, Time
from ..traces.contents import Contents
from ..traces.grouping import Ints, owners

if TYPE_CHECKING:
    import pandas


def case_frame(contents: Contents, cases: Cases) -> pandas.DataFrame:
    import pandas

    starts, completions = cases.times[:, :2], cases.times[:, 2:]
    starts = np.where(starts[:, 1:] == NO_START, completions, starts)

    def extremes(times: Ints, places: Ints) -> pandas.Series:
        """For each case, the time that stands in this place once its times are sorted."""
        order = np.lexsort((times[:, 1], times[:, 0], owners(cases.offsets)))
        filled = np.diff(cases.offsets) > 0
        found = starmap(contents.time, times[order[places[filled]]].tolist())
        column = [next(found) if each else None for each in filled.tolist()]
        return pandas.Series(column, dtype=time_dtype(contents))

    return pandas.DataFrame(
        {
            "case_id": pandas.Series(cases.names, dtype=str),
            "variant": cases.variant,
            "instances": np.diff(cases.offsets),
            "start": extremes(starts, cases.offsets[:-1]),
            "complete": extremes(completions, cases.offsets[1:] - 1),
        }
    )


def time_dtype(contents: Contents) -> str:
    """It depends on the log alone, so that it is the same for every answer, even an empty one."""
    report = contents.report
    if not report.timed:
        return "object"
    if not report.numeric:
        return "datetime64[us, UTC]"
    if report.fractional:
        return "float64"
    return (
        "int64" if np.diff(contents.variants.offsets).all() else "Int64"
    )  # empty traces have none


def event_log(contents: Contents, cases: Cases) -> Any:
    from pm4py.objects.log.obj import Event, EventLog, Trace

    ticks = ticks_per_second(int(np.abs(cases.times[:, 2]).max(initial=0)))

    def date(time: Time) -> datetime:
        if isinstance(time, datetime):
            return time
        return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=time / ticks)

    traces = []
    for case, case_id in enumerate(cases.names):
        events = [
            Event({NAME: label, START: date(end if start is None else start), TIME: date(end)})
            if end is not None
            else Event({NAME: label})
            for label, start, end in contents.instances(cases, case)
        ]
        if contents.report.timed:
            events.sort(key=lambda event: (event[TIME], event[START]))
        traces.append(Trace(events, attributes={NAME: case_id}))
    return EventLog(traces)
