"""Cases as the objects of pandas and pm4py."""

from datetime import UTC, datetime, timedelta
from itertools import starmap
from typing import Any

import numpy as np

from ..reading.time.times import ticks_per_second
from ..sources.table import NAME, START, TIME
from ..traces.cases import NO_START, Cases, Time
from ..traces.contents import Contents
from ..traces.grouping import Ints, owners


def case_frame(contents: Contents, cases: Cases) -> Any:
    import pandas

    starts, completions = cases.times[:, :2], cases.times[:, 2:]
    starts = np.where(starts[:, 1:] == NO_START, completions, starts)

    def extremes(times: Ints, places: Ints) -> list[Time | None]:
        """For each case, the time that stands in this place once its times are sorted."""
        order = np.lexsort((times[:, 1], times[:, 0], owners(cases.offsets)))
        filled = np.diff(cases.offsets) > 0
        found = starmap(contents.time, times[order[places[filled]]].tolist())
        return [next(found) if each else None for each in filled.tolist()]

    return pandas.DataFrame(
        {
            "case_id": cases.names,
            "variant": cases.variant,
            "instances": np.diff(cases.offsets),
            "start": extremes(starts, cases.offsets[:-1]),
            "complete": extremes(completions, cases.offsets[1:] - 1),
        }
    )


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
