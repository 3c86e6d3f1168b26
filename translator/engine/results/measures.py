"""The questions after "which cases?": how they divide by an attribute, and how long gaps are."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import QueryError
from ...language.advice import surprises
from ...language.needs import GAP, Need, needs
from ...language.operators import Operator
from ...language.semantics import Meaning
from ...language.tree import Leaf, Member, Query, members
from ...language.values import Name
from ...quantities import Kind
from ...traces.attributes import Column
from ...traces.cases import Bucket, Pick
from ...traces.contents import Choice
from ...traces.grouping import Ints
from ..engine import Engine
from ..fast.instances import Instances
from ..fast.partners import NO_PARTNER

Array = NDArray[Any]


class Group(NamedTuple):
    value: str | None
    cases: int
    matches: int
    share: float
    median_duration: float | None
    """Of the matches, in seconds; or in the log's own numbers."""


class Spread(NamedTuple):
    gaps: int
    median: float | None = None
    mean: float | None = None
    p90: float | None = None

    @staticmethod
    def of(gaps: Array) -> "Spread":
        if not len(gaps):
            return Spread(0)
        median, p90 = np.quantile(gaps, [0.5, 0.9]).tolist()
        return Spread(len(gaps), median, float(gaps.mean()), p90)


class Gaps(NamedTuple):
    """A row for each instance that has a partner, in the log's order."""

    case_ids: Array
    labels: Array
    partner_labels: Array
    times: Ints
    """As `Cases.times`."""
    partner_times: Ints
    gaps: Array
    """In seconds, or in the log's own numbers."""
    values: list[Array]
    """For each attribute that was asked for: the instance's, then the partner's."""
    kinds: list[Kind]
    warnings: list[str]


def groups(engine: Engine, semantics: Meaning, matches: Choice, name: Name) -> list[Group]:
    """A group for each value of a case attribute, the largest first."""
    need = Need(name, True, "text")
    _refuse_times([need])
    bound = engine.bind([need])
    parts = engine.on_cases(bound, semantics, _cases, need, among=matches)
    texts, matching, durations = map(np.concatenate, zip(*parts, strict=True))
    found = []
    for value, cases in divided(texts).items():
        own = durations[cases[matching[cases]]]
        timed = own[~np.isnan(own)] if engine.contents.report.timed else own[:0]
        median = float(np.median(timed)) if len(timed) else None
        found.append(Group(value, len(cases), len(own), len(own) / len(cases), median))
    return found


def divided(texts: Array) -> dict[str | None, Ints]:
    """The rows of each value, the commonest first."""
    rows: dict[str | None, list[int]] = {}
    for row, text in enumerate(texts.tolist()):
        rows.setdefault(text, []).append(row)
    order = sorted(rows, key=lambda text: (-len(rows[text]), text is None, text))
    return {text: np.array(rows[text]) for text in order}


def _cases(instances: Instances, bucket: Bucket, need: Need, pick: Pick) -> tuple[Array, ...]:
    clock, cases = instances.data.clock, np.arange(len(bucket.cases))
    durations = (clock.ticks("duration", True, cases) / clock.per_second).astype(float)
    return (
        _values(instances.data.column(need), cases),
        np.isin(cases, bucket.chosen(pick)),
        np.where(clock.filled, durations, np.nan),
    )


def gaps(engine: Engine, leaf: Query, semantics: Meaning, asked: Sequence[Need]) -> Gaps:
    if not isinstance(leaf, Leaf) or leaf.right is None or leaf.operator is Operator.PARALLEL:
        raise QueryError("gaps takes one leaf with isDF, isEF, isDP or isEP, such as 'A' isEF 'B'")
    if leaf.cardinality:
        raise QueryError(f"gaps lists instances and counts none; leave out {leaf.cardinality}")
    _refuse_times(asked)
    bound = engine.bind([Need(GAP, False, None), *needs(leaf), *asked])
    parts = engine.on_cases(bound, semantics, _gaps, leaf, asked)
    position, *columns = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(position, kind="stable")
    case_ids, labels, partners, times, their_times, lengths, *values = (c[order] for c in columns)
    kinds = [bound.columns[n[:3]].kind if n[:3] in bound.columns else "text" for n in asked]
    warnings = [*surprises(leaf, semantics, engine.contents.variants.activities), *bound.warnings]
    return Gaps(case_ids, labels, partners, times, their_times, lengths, values, kinds, warnings)


def _refuse_times(asked: Sequence[Need]) -> None:
    for need in asked:
        if need.is_time:
            raise QueryError(f"{need.name} is built in, and a time; name an attribute")


def nearest(instances: Instances, leaf: Leaf, rows: Ints) -> Ints:
    """For each instance its partner with the least gap, among all members of the right side."""
    candidates = union(instances, members(leaf.right, instances.traces.activities))
    return instances.neighbourhood(leaf, rows, candidates).nearest()


def union(instances: Instances, selectors: Sequence[Member]) -> Ints:
    return np.unique(np.concatenate([np.zeros(0, np.int64), *map(instances.selected, selectors)]))


def _gaps(instances: Instances, bucket: Bucket, leaf: Leaf, asked: Sequence[Need]) -> list[Array]:
    traces, data = instances.traces, instances.data
    rows = union(instances, members(leaf.left, traces.activities))
    rows = rows[instances.satisfying(leaf, rows)]
    partners = nearest(instances, leaf, rows)
    rows, partners = rows[partners != NO_PARTNER], partners[partners != NO_PARTNER]
    past, case = leaf.operator.is_past, traces.owner[rows]
    ticks = data.ends(past, partners)[0] - data.ends(past, rows)[1]
    return [
        bucket.positions_of(case),
        bucket.cases.names[case],
        *(_values(data.labels, each) for each in (rows, partners)),
        *(bucket.cases.times[each] for each in (rows, partners)),
        (ticks / data.clock.per_second).astype(float),
        *(
            _values(data.column(need), case if need.of_case else each)
            for need in asked
            for each in (rows, partners)
        ),
    ]


def _values(column: Column, rows: Ints) -> Array:
    return np.array([*column.values, None], dtype=object)[column.codes[rows]]
