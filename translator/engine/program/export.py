"""A log as the facts of a program for plain clingo."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ...compiler.facts import column_facts, level_facts, order_facts
from ...compiler.program import is_by_levels, log_program
from ...compiler.selectors import is_about_the_label, key, window_key
from ...compiler.terms import string
from ...language.conditions import Test
from ...language.needs import needs, with_subjects
from ...language.semantics import Meaning
from ...language.tree import Leaf, Query
from ...traces.attributes import MISSING
from ...traces.cases import Bucket
from ...traces.grouping import Ints, classes
from ...traces.spans import Span
from ..engine import Engine
from ..fast.instances import Instances

TraceFacts = Callable[[int | str, Sequence[Span]], str]


def program(engine: Engine, query: Query, semantics: Meaning, order: str) -> str:
    """It has a trace for each variant; or for each case, if the query needs time or data."""
    contents = engine.contents
    variants, by_levels = contents.variants, is_by_levels(contents.variants, order)
    trace_facts = level_facts if by_levels else order_facts
    if needed := needs(query):
        facts = engine.on_cases(engine.bind(needed), semantics, _cases, query, trace_facts)
    else:
        cases = contents.select(contents.everything)
        facts = [trace_facts(number, variants.spans(number)) for number in range(len(variants))]
        facts += map("case({},{}).".format, map(string, cases.names), cases.variant.tolist())
    return log_program(query, semantics, variants.activities, facts, by_levels)


def _cases(instances: Instances, bucket: Bucket, query: Query, trace_facts: TraceFacts) -> str:
    """A case's trace is named by its id."""
    names = list(map(string, bucket.cases.names))
    traces = (
        f"{trace_facts(name, instances.traces.spans(number))} case({name},{name})."
        for number, name in enumerate(names)
    )
    return "\n".join([*traces, *filter(None, dict.fromkeys(_values(instances, names, query)))])


def _values(instances: Instances, names: list[str], query: Query) -> Iterator[str]:
    """The facts that conditions and qualifiers read."""
    traces, data = instances.traces, instances.data
    rows, cases = np.arange(len(traces.label)), np.array(names, dtype=object)
    trace, number = cases[traces.owner], rows - traces.offsets[traces.owner]

    def facts(atom: str, name: str, *columns: np.ndarray) -> str:
        """`name` may hold braces, so it is a column like the others."""
        return column_facts(atom, np.full(len(columns[0]), name, dtype=object), *columns)

    for node, of_case in with_subjects(query):
        if isinstance(node, Test) and of_case:
            meets = data.meets(node, True, np.arange(len(cases)))
            yield facts("meets({},{},case).", key(node), cases[meets])
        elif isinstance(node, Test) and not is_about_the_label(node, "I"):
            meets = data.meets(node, False, rows)
            yield facts("meets({},{},{}).", key(node), trace[meets], number[meets])
        if not isinstance(node, Leaf):
            continue
        for name in (each.name for each in node.pairings if each.name.built_in() != "activity"):
            has = (codes := data.codes(name, rows)) != MISSING
            yield facts(
                "value({},{},{},{}).", string(str(name)), trace[has], number[has], codes[has]
            )
        if node.windows:
            atoms = "moment({0},{1},{2},{3}). window({0},{1},{2},{4},{5})."
            yield facts(atoms, window_key(node), trace, number, *_moments(instances, node))


def _moments(instances: Instances, leaf: Leaf) -> list[Ints]:
    """Each instance's start and the edges of its window, ranked within its trace."""
    data, owner = instances.data, np.tile(instances.traces.owner, 3)
    start, complete = data.ends(leaf.operator.is_past, np.arange(len(instances.traces.label)))
    least, most = data.gaps(leaf)
    times = np.concatenate([start, complete + least, complete + most])
    ranks = classes([owner, np.unique(times, return_inverse=True)[1]])
    return np.split(ranks.of - np.searchsorted(owner[ranks.representatives], owner), 3)
