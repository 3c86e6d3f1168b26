"""A query on the workers of a cluster, each on the variants of the buckets that it holds."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, cast

import numpy as np

from ..language.semantics import Semantics
from ..language.tree import Query
from ..traces.contents import Cases, Contents
from .evaluation import Outcome, evaluate
from .leaves import Leaves

if TYPE_CHECKING:
    from ..reading.store import Bucket, PartedCases

MANY_VARIANTS = 20_000
"""With fewer, the client has answered before the workers could be asked."""


def evaluator(contents: Contents) -> Callable[[Query, Semantics, bool], Outcome] | None:
    """What evaluates queries on the workers, if the log has workers and many variants."""
    store, size = cast("PartedCases", contents.cases), len(contents.variants)
    if isinstance(contents.cases, Cases) or not store.runner.has_workers or size < MANY_VARIANTS:
        return None
    runner, activities = store.runner, contents.variants.activities
    leaves = runner.keep("Preparing", [runner.call(_leaves, b, activities) for b in store.buckets])

    def on_workers(query: Query, semantics: Semantics, early_termination: bool) -> Outcome:
        calls = [
            runner.call(evaluate, each, query, semantics, early_termination) for each in leaves
        ]
        whole = Outcome(np.zeros(size, dtype=bool), np.zeros(size, dtype=np.int64))
        for numbers, part in zip(store.numbers, runner.values("Querying", calls), strict=True):
            whole.matches[numbers], whole.leaves_evaluated[numbers] = part
        return whole

    return on_workers


def _leaves(bucket: Bucket, activities: tuple[str, ...]) -> Leaves:
    return Leaves(bucket.tally(activities)[0])  # ~ ranges over the whole log's activities
