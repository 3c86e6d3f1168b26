"""From the events of whole cases to instances, and on to variants."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import polars as pl

from ..text import plural
from . import lifecycle, times
from .contents import NO_START, Cases, Report
from .events import Convention, Losses
from .grouping import Ints, classes
from .time_formats import NUMBER
from .traces import Traces, to_levels

LONE_START = "start with no completion"


class Built(NamedTuple):
    variants: Traces
    counts: Ints
    cases: Cases
    ignored: Counter[str]


def build(events: pl.DataFrame, convention: Convention, case_ids: pl.Series) -> Built:
    """The variants of the cases `case_ids`, which come with all of their events."""
    ignored: Counter[str] = Counter()
    if convention.meanings:
        known = pl.col("lifecycle").is_in(list(convention.meanings))
        ignored.update(dict(events.filter(~known)["lifecycle"].value_counts().iter_rows()))
        events = events.filter(known)
    case = _positions(events["case"], case_ids)
    start, complete = (
        times.truncated(events[role].struct.unnest(), convention.options)
        for role in ("start", "complete")
    )
    start_rank, complete_rank = times.ranks(start, complete)
    start_time, complete_time = (
        each.select("second", "nano").fill_null(0).to_numpy(writable=True)
        for each in (start, complete)
    )
    has_start = start["second"].is_not_null().to_numpy()
    rows = np.arange(len(events))

    opening = [word for word, meaning in convention.meanings.items() if meaning == "start"]
    if opening:
        is_start = events["lifecycle"].is_in(opening).to_numpy()
        keys = (events[role].fill_null("") for role in ("activity", "instance"))
        group = classes([case, *(_positions(key, key.unique()) for key in keys)]).of
        partner = lifecycle.pair(group, complete_rank, is_start)
        has_start, rows = partner >= 0, np.flatnonzero(~is_start)
        start_rank, start_time = complete_rank[partner], complete_time[partner]
        ignored += Counter({LONE_START: int(is_start.sum() - has_start.sum())})
    start_rank = np.where(has_start, start_rank, complete_rank)
    start_time[~has_start] = (0, NO_START)

    labels = events["activity"].gather(rows)
    activities = labels.unique().sort()
    traces, order = to_levels(
        tuple(activities),
        len(case_ids),
        case[rows],
        _positions(labels, activities),
        start_rank[rows],
        complete_rank[rows],
    )
    variants, counts, variant = traces.variants()
    names = np.array(case_ids.to_list(), dtype=object)
    moments = np.hstack([start_time[rows[order]], complete_time[rows[order]]])
    return Built(variants, counts, Cases(names, variant, traces.offsets, moments), ignored)


def report(
    kind: str,
    convention: Convention,
    events: int,
    ignored: Counter[str],
    losses: Losses,
    notices: list[str],
) -> Report:
    reasons = dict(sorted(ignored.items(), key=lambda item: (-item[1], item[0])))
    notices = [*notices, *convention.notices, *losses.notices()]
    if not events:
        notices.append("the log has no events")
    if reasons:
        shown = ", ".join(f"{count:,} {reason}" for reason, count in list(reasons.items())[:8])
        more = ", …" * (len(reasons) > 8)
        notices.append(f"{plural(ignored.total(), 'event')} made no instance: {shown}{more}")
    if losses.dropped:
        reasons["invalid and skipped"] = losses.dropped
    return Report(
        format=kind,
        columns={role: "+".join(names) for role, names in convention.roles.items()},
        time_format=str(convention.written),
        numeric=convention.written.family == NUMBER,
        events=events,
        ignored=reasons,
        notices=list(dict.fromkeys(notices)),
    )


def _positions(values: pl.Series, among: pl.Series) -> Ints:
    places = pl.int_range(len(among), eager=True)
    found = values.replace_strict(among, places, return_dtype=pl.Int64)
    return found.to_numpy().astype(np.int64)
