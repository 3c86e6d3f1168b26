"""Reading a log in parts.

1. Each part is surveyed, and the conventions are settled for the whole log.
2. Events are sorted into buckets by their case.
3. Each bucket makes its instances and variants as a log in one table does, and keeps its cases.
4. Only the distinct variants come together.
"""

from collections import Counter
from collections.abc import Iterator
from functools import reduce
from operator import add
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from .. import progress
from ..errors import LogError
from ..sources.folder import Folder
from ..sources.log_file import format_of
from ..sources.table import ROW
from ..text import plural, quoted
from ..traces.contents import Contents
from ..traces.grouping import Ints
from ..traces.spans import Traces
from . import columns, instances
from .buckets import Part, Piece, events_of, losses_of, parts_of, sort_part
from .events import Convention, Survey, by_role
from .options import Options
from .runners import Runner
from .store import Bucket, PartedCases
from .whole import naming

EVENTS_A_BUCKET = 500_000


class _Overview(NamedTuple):
    kind: str
    columns: list[str]
    roles: columns.Roles
    survey: Survey
    notices: list[str]


def load_parts(data: Any, options: Options, runner: Runner) -> Contents:
    parts = parts_of(data, columns.wanted_by(options))
    overviews = list(
        runner.values("Surveying", [runner.call(_survey, *each, options) for each in parts])
    )
    survey = reduce(add, (each.survey for each in overviews))
    names = list(dict.fromkeys(name for each in overviews for name in each.columns))
    with naming(data.name if isinstance(data, Folder) else ""):
        convention = survey.settle(
            names, _common_roles(overviews, [part for _, part in parts]), options
        )

    count = max(1, -(-survey.events // EVENTS_A_BUCKET))
    items = runner.shuffle(sort_part, [(*each, convention, count, False) for each in parts], count)
    buckets = runner.keep(
        "Finding variants", [runner.call(_build, each, convention) for each in items]
    )
    accounts = list(
        runner.values("Finding variants", [runner.call(Bucket.account, b) for b in buckets])
    )
    activities = tuple(sorted({label for labels, _, _ in accounts for label in labels}))
    tallies = [runner.call(Bucket.tally, bucket, activities) for bucket in buckets]
    variants, counts, numbers = _merged(runner.values("Merging variants", tallies), activities)

    kinds = " and ".join(sorted({each.kind for each in overviews}))
    report = instances.report(
        f"{plural(len(parts), 'part')} of {kinds}",
        convention,
        survey.events,
        reduce(add, (ignored for _, ignored, _ in accounts)),
        reduce(add, (losses for _, _, losses in accounts)),
        [notice for each in overviews for notice in each.notices],
    )
    return Contents(variants, counts, PartedCases(runner, convention, buckets, numbers), report)


def _survey(data: Any, part: Part, options: Options) -> _Overview:
    survey = Survey()
    with naming(part.name), progress.muted():
        for table in part.tables(data, options, columns.wanted_by(options)):
            roles = columns.choose(table, options)
            survey += Survey.of(by_role(table.frame, roles), table.frame)
        return _Overview(format_of(data), table.columns, roles, survey, table.notices)


def _common_roles(overviews: list[_Overview], parts: list[Part]) -> columns.Roles:
    """A part may lack an optional column, but no two may fill a role from different ones."""
    first: dict[str, tuple[tuple[str, ...], Part]] = {}
    for overview, part in zip(overviews, parts, strict=True):
        for role, names in overview.roles.items():
            known, other = first.setdefault(role, (names, part))
            if names != known:
                raise LogError(
                    f"the parts disagree on --{role}: {other.name} has {quoted('+'.join(known))}, "
                    f"and {part.name} has {quoted('+'.join(names))}"
                )
    return {role: first[role][0] for role in columns.STANDARD if role in first}


def _build(items: list[Piece], convention: Convention) -> Bucket:
    events = events_of(items)
    firsts = events.group_by("case", maintain_order=True).agg(pl.first(ROW))
    built = instances.build(events, convention, firsts["case"])
    return Bucket(built, firsts[ROW].to_numpy(), losses_of(items))


def _merged(
    tallies: Iterator[tuple[Traces, Ints]], activities: tuple[str, ...]
) -> tuple[Traces, Ints, list[Ints]]:
    """The log's variants and their counts, and the log's number for each variant of each bucket."""
    seen: dict[bytes, int] = {}
    weights: Counter[int] = Counter()
    numbers = []
    for traces, counts in tallies:
        found = [seen.setdefault(key, len(seen)) for key in traces.packed()]
        weights.update(dict(zip(found, counts.tolist(), strict=True)))
        numbers.append(np.array(found, dtype=np.int64))
    totals = np.array([weights[number] for number in range(len(seen))], dtype=np.int64)
    variants, counts, final = Traces.unpacked(activities, list(seen)).variants(totals)
    return variants, counts, [final[each] for each in numbers]
