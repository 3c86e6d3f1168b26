"""From the events of whole cases to instances, and on to variants."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from ..sources.table import positions
from ..text import plural
from ..traces import ties
from ..traces.cases import NO_START, Bucket, Cases
from ..traces.contents import Report
from ..traces.grouping import Ints
from ..traces.spans import Traces, to_levels
from . import lifecycle
from .events import Convention, Losses
from .lifecycle import NO_EVENT
from .misreadings.signs import Signs
from .read_options import given
from .time import times
from .time.time_formats import NUMBER


@dataclass(frozen=True)
class EventCounts:
    ignored: Counter[str]
    """How many events made no instance, by the reason."""
    tied: Counter[str]
    """How many cases each other mode of `ties` would order otherwise."""
    signs: Signs

    def __add__(self, other: EventCounts) -> EventCounts:
        return EventCounts(
            self.ignored + other.ignored, self.tied + other.tied, self.signs | other.signs
        )


class Ordered(NamedTuple):
    """The trace of each case, and for each instance the positions of its events."""

    traces: Traces
    completing: Ints
    starting: Ints
    """NO_EVENT unless a start event was paired with it."""
    tally: EventCounts


def ordered(events: pl.DataFrame, convention: Convention, case_ids: pl.Series) -> Ordered:
    """The cases `case_ids`, which come with all of their events in the log's order."""
    case, mode = positions(events["case"], case_ids), convention.ties
    start, complete = times.ranks(*_instants(events, convention))
    if not convention.timed:
        start = complete = np.arange(len(events))
    rows, starting, ignored = np.arange(len(events)), np.full(len(events), NO_EVENT), Counter[str]()
    if convention.meanings:
        rows, starting, ignored = lifecycle.pair(events, convention.meanings, case, complete)
        start = complete[np.where(starting == NO_EVENT, rows, starting)]
        case, complete = case[rows], complete[rows]
    tally = EventCounts(
        ignored,
        Counter(ties.changed(mode, case, start, complete)),
        convention.doubts.in_cases(events),
    )

    labels = events["activity"].gather(rows)
    activities = labels.unique().sort()
    label = labels.cast(pl.Enum(activities)).to_physical().to_numpy().astype(np.int64)
    del labels
    start, complete = ties.broken(mode, start, complete)
    traces, order = to_levels(tuple(activities), len(case_ids), case, label, start, complete)
    return Ordered(traces, rows[order], starting[order], tally)


def build(
    events: pl.DataFrame, convention: Convention, case_ids: pl.Series
) -> tuple[Bucket, EventCounts]:
    traces, completing, starting, tally = ordered(events, convention, case_ids)
    variants, counts, variant = traces.variants()
    start, complete = _instants(events, convention)
    start, starting = (complete, starting) if convention.meanings else (start, completing)
    moments = np.empty((len(completing), 4), dtype=np.int64)
    for place, part in enumerate(("second", "nano")):
        moments[:, place] = start[part].fill_null(0).to_numpy()[starting]
        moments[:, place + 2] = complete[part].to_numpy()[completing]
    lacks_start = (starting == NO_EVENT) | start["second"].is_null().to_numpy()[starting]
    moments[lacks_start, :2] = 0, NO_START
    names = np.array(case_ids.to_list(), dtype=object)
    in_days = convention.options.get("granularity") == "day"
    cases = Cases(names, variant, traces.offsets, moments, in_days)
    return Bucket(variants, counts, cases, listed=completing.astype(np.int32)), tally


def _instants(events: pl.DataFrame, convention: Convention) -> list[pl.DataFrame]:
    columns = (events[role].struct.unnest() for role in ("start", "complete"))
    return [times.truncated(each, convention.options) for each in columns]


def report(
    kind: str,
    convention: Convention,
    events: int,
    tally: EventCounts,
    losses: Losses,
    notices: list[str],
) -> Report:
    ignored = tally.ignored
    reasons = dict(sorted(ignored.items(), key=lambda item: (-item[1], item[0])))
    doubts = convention.doubts.notices(convention.signs | tally.signs)
    notices = [*notices, *doubts, *convention.notices, *losses.notices()]
    if not convention.timed:
        notices.append(
            "no times were found, so the events of each case follow one another as they are "
            "listed; if there are times, name them with --complete"
        )
    if not events:
        notices.append("the log has no events")
    if reasons:
        shown = ", ".join(f"{count:,} {reason}" for reason, count in list(reasons.items())[:8])
        more = ", …" if len(reasons) > 8 else ""
        notices.append(f"{plural(ignored.total(), 'event')} made no instance: {shown}{more}")
    if losses.dropped:
        reasons["invalid and skipped"] = losses.dropped
    return Report(
        format=kind,
        columns={role: "+".join(names) for role, names in convention.roles.items()},
        time_format=str(convention.written) if convention.timed else "none",
        numeric=convention.written.family == NUMBER,
        events=events,
        ignored=reasons,
        notices=list(dict.fromkeys(notices)),
        timed=convention.timed,
        ties=convention.ties,
        tied={mode: tally.tied[mode] for mode in ("touching", "rows")},
        given=sorted(given(convention.options)),
        granularity=convention.options.get("granularity"),
        offsets=sorted(losses.clocks.offsets),
        shifting_midnights=losses.clocks.at_midnight and len(losses.clocks.offsets) > 1,
        fractional=losses.clocks.fractional,
        like_excel_days=convention.written.like_excel_days,
    )
