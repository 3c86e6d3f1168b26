"""The instances that a query speaks of, for pictures to bring out."""

from typing import NamedTuple

import numpy as np

from ...language.conditions import Scope
from ...language.needs import needs
from ...language.operators import Operator
from ...language.semantics import Meaning
from ...language.tree import LabelSet, Leaf, Query, Selector, Side, any_of, members
from ...traces.cases import Bucket, Pick
from ...traces.contents import Choice
from ...traces.gists import NO_GIST, Gists
from ...traces.grouping import Bools, Ints, rows_of
from ...traces.spans import Traces
from ..engine import Engine
from ..fast.instances import Instances
from .measures import union


def spoken_of(engine: Engine, query: Query, semantics: Meaning, cases: Choice) -> Bools:
    """For each instance of the log's variants. Where cases differ, a chosen one stands for all."""
    query, semantics = _drawable(query, semantics)
    if not (needed := needs(query, semantics.own)):
        return marked(engine.variants(semantics), query)
    contents, bound = engine.contents, engine.bind(needed)
    marks = np.zeros(len(contents.variants.label), dtype=bool)
    parts = engine.on_cases(bound, semantics, _firsts, query, among=cases)
    for numbers, (variants, own) in reversed(list(zip(contents.numbers, parts, strict=True))):
        marks[rows_of(contents.variants.offsets, numbers[variants])[0]] = own
    return marks


def gists_of(engine: Engine, query: Query, semantics: Meaning, cases: Choice) -> Gists:
    """Some cases, grouped by the instances that the query speaks of in each."""
    contents = engine.contents
    query, semantics = _drawable(query, semantics)
    if not (needed := needs(query, semantics.own)):
        variants = np.flatnonzero(cases.counts)
        sizes = cases.counts[variants]
        traces, counts, gist = _cut(engine.variants(semantics), query, variants).variants(sizes)
        return Gists(traces, counts, gist, variants, sizes, cases)

    parts = engine.on_cases(engine.bind(needed), semantics, _local_gists, query, among=cases)
    local = Traces.unpacked(contents.variants.activities, [g for p in parts for g in p.packed])
    traces, counts, numbers = local.variants(np.concatenate([part.counts for part in parts]))
    # Each bucket has numbered its own gists and variants. These become the log's numbers.
    of_cases, gists, variants_of_cases = [], [], []
    ends = np.cumsum([len(part.packed) for part in parts])
    for part, own, known in zip(parts, np.split(numbers, ends[:-1]), contents.numbers, strict=True):
        of_cases.append(np.full(part.cases, NO_GIST))
        of_cases[-1][part.chosen] = own[part.gist]
        gists.append(own[part.gist])
        variants_of_cases.append(known[part.variant])
    gist, variants = np.concatenate(gists), np.concatenate(variants_of_cases)
    return Gists(traces, counts, gist, variants, np.ones_like(gist), cases, of_cases)


def _drawable(query: Query, semantics: Meaning) -> tuple[Query, Meaning]:
    """Pictures show the log's own order. Under another, only the query's labels stand out."""
    if semantics.own.replaced:
        return any_of(*query.labels).is_contained(), semantics.plain
    return query, semantics.of(query)


class _LocalGists(NamedTuple):
    """The gists in one bucket of so many `cases`. `gist` and `variant` are of the `chosen` ones."""

    packed: list[bytes]
    counts: Ints
    cases: int
    chosen: Ints
    gist: Ints
    variant: Ints


def _local_gists(instances: Instances, bucket: Bucket, query: Query, pick: Pick) -> _LocalGists:
    chosen = bucket.chosen(pick)
    traces, counts, gist = _cut(instances, query, chosen).variants()
    variant = bucket.cases.variant[chosen]
    return _LocalGists(traces.packed(), counts, len(bucket.cases), chosen, gist, variant)


def _cut(instances: Instances, query: Query, chosen: Ints) -> Traces:
    """Some traces, with only the instances that the query speaks of."""
    spoken, _ = instances.traces.induced(np.flatnonzero(marked(instances, query)))
    return spoken.take(chosen)


def marked(instances: Instances, query: Query) -> Bools:
    """For each instance of some traces."""
    marks = np.zeros(len(instances.traces.label), dtype=bool)
    pending = [(query, instances)]
    while pending:
        node, scoped = pending.pop()
        if isinstance(node, Scope):
            pending.append((node.operand, scoped.inside(node)))
            continue
        pending += ((part, scoped) for part in (*node.children, *node.conditions))
        if isinstance(node, Leaf):
            marks[scoped.data.outside(_of_leaf(scoped, node))] = True
    return marks


def _of_leaf(instances: Instances, leaf: Leaf) -> Ints:
    """To bring out all that `*` or `~` stands for would bring out nothing."""
    activities = instances.traces.activities
    left = union(instances, () if leaf.is_condition else members(leaf.left, activities))
    if _is_sweeping(leaf.left) and leaf.operator is not Operator.CONTAINED:
        left = left[instances.satisfying(leaf, left) != leaf.is_universal]
    right = () if _is_sweeping(leaf.right) else members(leaf.right, activities)
    return np.concatenate([left, union(instances, right)])


def _is_sweeping(side: Side | None) -> bool:
    return side == Selector(None) or (isinstance(side, LabelSet) and side.complement)


def _firsts(instances: Instances, bucket: Bucket, query: Query, pick: Pick) -> tuple[Ints, Bools]:
    chosen = bucket.chosen(pick)
    variants, firsts = np.unique(bucket.cases.variant[chosen], return_index=True)
    return variants, marked(instances, query)[rows_of(bucket.cases.offsets, chosen[firsts])[0]]
