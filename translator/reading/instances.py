"""From the events of whole cases to instances, and on to variants."""

from collections import Counter

import numpy as np
import polars as pl

from ..sources.table import ROW
from ..text import plural
from ..traces.cases import NO_START, Bucket, Cases
from ..traces.contents import Report
from ..traces.grouping import Ints, classes
from ..traces.spans import to_levels
from . import lifecycle, times
from .events import Convention, Losses
from .time_formats import NUMBER

LONE_START = "start with no completion"


def build(
    events: pl.DataFrame,
    convention: Convention,
    case_ids: pl.Series,
    rows_to: list[Ints] | None = None,
) -> tuple[Bucket, Counter[str]]:
    """The variants of the cases `case_ids`, which come with all of their events; and how
    many of those made no instance, by the reason.

    `rows_to` gets the ROW of each instance's completing event, and that of its starting one or -1.
    """
    ignored: Counter[str] = Counter()
    if convention.meanings:
        known = pl.col("lifecycle").is_in(list(convention.meanings))
        ignored.update(dict(events.filter(~known)["lifecycle"].value_counts().iter_rows()))
        events = events.filter(known) if ignored else events
    case = positions(events["case"], case_ids)
    start, complete = (
        times.truncated(events[role].struct.unnest(), convention.options)
        for role in ("start", "complete")
    )
    start_rank, complete_rank = times.ranks(start, complete)
    rows, partner = np.arange(len(events)), None

    if opening := [word for word, meaning in convention.meanings.items() if meaning == "start"]:
        is_start = events["lifecycle"].is_in(opening).to_numpy()
        keys = (events[role].fill_null("") for role in ("activity", "instance"))
        group = classes([case, *(positions(key, key.unique()) for key in keys)]).of
        partner = lifecycle.pair(group, complete_rank, is_start)
        start_rank = complete_rank[np.where(partner >= 0, partner, rows)]
        start = complete.select(pl.all().gather(pl.Series(partner).replace(-1, None)))
        rows = np.flatnonzero(~is_start)
        ignored += Counter({LONE_START: int(is_start.sum() - (partner >= 0).sum())})

    labels = events["activity"].gather(rows)
    activities = labels.unique().sort()
    label = positions(labels, activities)
    traces, order = to_levels(
        tuple(activities), len(case_ids), case[rows], label, start_rank[rows], complete_rank[rows]
    )
    if rows_to is not None:
        numbers, ends = np.append(events[ROW].to_numpy(), -1), rows[order]
        rows_to += [
            numbers[ends],
            numbers[np.full(len(ends), -1) if partner is None else partner[ends]],
        ]
    variants, counts, variant = traces.variants()
    start_nano = pl.when(start["second"].is_not_null()).then(start["nano"]).otherwise(NO_START)
    columns = (start["second"].fill_null(0), pl.select(start_nano).to_series(), *complete[:, :2])
    moments = np.empty((len(rows), 4), dtype=np.int64)
    for place, column in enumerate(columns):
        moments[:, place] = column.to_numpy()[rows[order]]
    names = np.array(case_ids.to_list(), dtype=object)
    return Bucket(variants, counts, Cases(names, variant, traces.offsets, moments)), ignored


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


def positions(values: pl.Series, among: pl.Series) -> Ints:
    """Where each value stands among some distinct ones."""
    places = pl.int_range(len(among), eager=True)
    found = values.replace_strict(among, places, return_dtype=pl.Int64)
    return found.to_numpy().astype(np.int64)
