"""Reading a log in parts.

1. Each part is surveyed, and the conventions are settled for the whole log.
2. Events are sorted into buckets by their case.
3. Each bucket makes its instances and variants as a log in one table does, and keeps its cases.
4. Only the distinct variants come together.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from operator import add
from typing import NamedTuple

import polars as pl

from ... import progress
from ...errors import LogError, naming
from ...sources.frames.fingerprints import CHANGED, fingerprint
from ...sources.part import Part
from ...sources.source import Request, Source
from ...sources.table import ROW
from ...text import plural, quoted
from ...traces.cases import Bucket
from ...traces.contents import Contents
from ...traces.runner import Handle
from .. import assembly, columns
from ..events import Convention, Losses, Survey, by_role
from ..read_options import Options
from .buckets import Parcel, events_of, losses_of, sort_part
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
    tally: assembly.EventCounts
    losses: Losses
    fingerprint: int


class Parted(NamedTuple):
    """What it takes to go through a log's parts again."""

    runner: Shuffler
    convention: Convention
    columns: list[str]
    buckets: int
    fingerprints: list[int] | None = None
    """Of each bucket's events, if the source has no other way to tell that it has changed."""

    def again(self, source: Source, more: Request | None) -> list[Handle]:
        """The items of each bucket; with `more`, together with the attributes that it wants."""
        parts = source.parts(more or columns.request(self.convention.options))
        calls = [(part, self.convention, self.buckets, more) for part in parts]
        items = self.runner.shuffle(sort_part, calls, self.buckets)
        if self.fingerprints is None:
            return items
        pairs = zip(items, self.fingerprints, strict=True)
        return [self.runner.call(_unchanged, *pair) for pair in pairs]


def load_parts(source: Source, options: Options, runner: Shuffler) -> tuple[Contents, Parted]:
    parts = source.parts(columns.request(options))
    overviews = list(runner.map("Surveying", _survey, parts, options))
    survey = reduce(add, (each.survey for each in overviews))
    names = list(dict.fromkeys(name for each in overviews for name in each.columns))
    with naming(source.name):
        convention = survey.settle(_common_roles(overviews), options)

    count = max(1, -(-survey.events // EVENTS_A_BUCKET))
    parted = Parted(runner, convention, names, count)
    items = parted.again(source, None)
    calls = [runner.call(_build, each, convention, source.is_object) for each in items]
    built = runner.keep("Finding variants", calls)
    accounts = runner.map("Finding variants", _account, built)
    labels, tallies, losses, fingerprints = zip(*accounts, strict=True)
    activities = tuple(sorted(set().union(*labels)))
    buckets = [runner.call(_over, each, activities) for each in built]

    kinds = " and ".join(sorted({each.kind for each in overviews}))
    report = assembly.report(
        f"{plural(len(parts), 'part')} of {kinds}" if source.in_parts else kinds,
        convention,
        survey.events,
        reduce(add, tallies),
        reduce(add, losses),
        [notice for each in overviews for notice in each.notices],
    )
    parted = parted._replace(fingerprints=list(fingerprints) if source.is_object else None)
    return Contents.of_buckets(runner, buckets, report), parted


def _survey(part: Part, options: Options) -> _Overview:
    survey = Survey()
    with naming(part.name), progress.muted():
        for table in part.tables(columns.request(options)):
            roles = columns.choose(table, options)
            table.place = partial(_place, part, table.place)
            survey += Survey.of(table, by_role(table, roles, options), roles, options)
        return _Overview(part.name, part.source.format, table.columns, roles, survey, table.notices)


def _place(part: Part, place: Callable[[int], str], row: int) -> str:
    return part.within(place(row))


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


def _build(items: list[Parcel], convention: Convention, may_change: bool) -> _Built:
    events = events_of(items)
    firsts = events.group_by("case", maintain_order=True).agg(pl.first(ROW))
    bucket, tally = assembly.build(events, convention, firsts["case"])
    bucket = replace(bucket, positions=firsts[ROW].to_numpy())
    return _Built(bucket, tally, losses_of(items), _fingerprint(events) if may_change else 0)


def _fingerprint(events: pl.DataFrame) -> int:
    # After a shuffle of its own, a Dask frame has its rows in another order each time.
    return fingerprint(events.drop(ROW), in_order=False)


def _unchanged(items: list[Parcel], known: int) -> list[Parcel]:
    if _fingerprint(events_of(items)) != known:
        raise LogError(CHANGED)
    return items


def _account(built: _Built) -> tuple[tuple[str, ...], assembly.EventCounts, Losses, int]:
    return built.bucket.variants.activities, built.tally, built.losses, built.fingerprint


def _over(built: _Built, activities: tuple[str, ...]) -> Bucket:
    return built.bucket.over(activities)
