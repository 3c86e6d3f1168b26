"""Reading a log in parts.

1. Each part is surveyed, and the conventions are settled for the whole log.
2. Events are sorted into buckets by their case.
3. Each bucket makes its instances and variants as a log in one table does, and keeps its cases.
4. Only the distinct variants come together.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial, reduce
from operator import add
from typing import NamedTuple

import numpy as np
import polars as pl

from .. import progress
from ..errors import LogError, naming
from ..sources.part import Part
from ..sources.source import Source
from ..sources.table import ROW
from ..text import plural, quoted
from ..traces.cases import Bucket
from ..traces.contents import Contents
from ..traces.grouping import Ints
from ..traces.spans import Traces
from . import columns, instances
from .buckets import Piece, events_of, losses_of, sort_part
from .events import Convention, Losses, Survey, by_role
from .options import Options
from .runners import Shuffler

EVENTS_A_BUCKET = 500_000


class _Overview(NamedTuple):
    name: str
    kind: str
    columns: list[str]
    roles: columns.Roles
    survey: Survey
    notices: list[str]


class _Built(NamedTuple):
    bucket: Bucket
    tally: instances.Tally
    losses: Losses


class Parted(NamedTuple):
    """What it takes to go through a log's parts again."""

    runner: Shuffler
    convention: Convention
    columns: list[str]


def load_parts(source: Source, options: Options, runner: Shuffler) -> tuple[Contents, Parted]:
    parts = source.parts(columns.request(options))
    overviews = list(runner.values("Surveying", [runner.call(_survey, p, options) for p in parts]))
    survey = reduce(add, (each.survey for each in overviews))
    names = list(dict.fromkeys(name for each in overviews for name in each.columns))
    with naming(source.name):
        convention = survey.settle(_common_roles(overviews), options)

    count = max(1, -(-survey.events // EVENTS_A_BUCKET))
    items = runner.shuffle(sort_part, [(each, convention, count, None) for each in parts], count)
    built = runner.keep("Finding variants", [runner.call(_build, i, convention) for i in items])
    accounts = list(runner.values("Finding variants", [runner.call(_account, b) for b in built]))
    activities = tuple(sorted({label for labels, _, _ in accounts for label in labels}))
    buckets = [runner.call(_over, each, activities) for each in built]
    found = runner.values("Merging variants", [runner.call(_variants, b) for b in buckets])
    variants, counts, numbers = _merged(found, activities)

    kinds = " and ".join(sorted({each.kind for each in overviews}))
    report = instances.report(
        f"{plural(len(parts), 'part')} of {kinds}",
        convention,
        survey.events,
        reduce(add, (tally for _, tally, _ in accounts)),
        reduce(add, (losses for _, _, losses in accounts)),
        [notice for each in overviews for notice in each.notices],
    )
    return Contents(variants, counts, report, runner, buckets, numbers), Parted(
        runner, convention, names
    )


def _survey(part: Part, options: Options) -> _Overview:
    survey = Survey()
    with naming(part.name), progress.muted():
        for table in part.tables(columns.request(options)):
            roles = columns.choose(table, options)
            table.place = partial(_place, part.name, table.place)
            survey += Survey.of(table, by_role(table, roles), roles, options)
        return _Overview(part.name, part.source.format, table.columns, roles, survey, table.notices)


def _place(part: str, place: Callable[[int], str], row: int) -> str:
    return f"{part}, {place(row)}"


def _common_roles(overviews: list[_Overview]) -> columns.Roles:
    """A part may lack an optional column, but no two may fill a role from different ones."""
    first: dict[str, tuple[tuple[str, ...], str]] = {}
    for overview in overviews:
        for role, names in overview.roles.items():
            known, other = first.setdefault(role, (names, overview.name))
            if names != known:
                raise LogError(
                    f"the parts disagree on --{role}: {other} has {quoted('+'.join(known))}, "
                    f"and {overview.name} has {quoted('+'.join(names))}"
                )
    return {role: first[role][0] for role in columns.STANDARD if role in first}


def _build(items: list[Piece], convention: Convention) -> _Built:
    events = events_of(items)
    firsts = events.group_by("case", maintain_order=True).agg(pl.first(ROW))
    bucket, tally = instances.build(events, convention, firsts["case"])
    return _Built(replace(bucket, positions=firsts[ROW].to_numpy()), tally, losses_of(items))


def _account(built: _Built) -> tuple[tuple[str, ...], instances.Tally, Losses]:
    return built.bucket.variants.activities, built.tally, built.losses


def _over(built: _Built, activities: tuple[str, ...]) -> Bucket:
    return built.bucket.over(activities)


def _variants(bucket: Bucket) -> tuple[Traces, Ints]:
    return bucket.variants, bucket.counts


def _merged(
    of_buckets: Iterator[tuple[Traces, Ints]], activities: tuple[str, ...]
) -> tuple[Traces, Ints, list[Ints]]:
    """The log's variants and their counts, and the log's number for each variant of each bucket."""
    seen: dict[bytes, int] = {}
    weights: Counter[int] = Counter()
    numbers = []
    for traces, counts in of_buckets:
        found = [seen.setdefault(key, len(seen)) for key in traces.packed()]
        weights.update(dict(zip(found, counts.tolist(), strict=True)))
        numbers.append(np.array(found, dtype=np.int64))
    totals = np.array([weights[number] for number in range(len(seen))], dtype=np.int64)
    variants, counts, final = Traces.unpacked(activities, list(seen)).variants(totals)
    return variants, counts, [final[each] for each in numbers]
