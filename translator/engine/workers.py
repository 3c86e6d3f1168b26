"""A query on the workers of a cluster, each on the variants of the buckets that it holds."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..language.semantics import Semantics
from ..language.tree import Query
from ..traces.cases import Bucket
from ..traces.contents import Contents
from .evaluation import Outcome, evaluate
from .leaves import Leaves

MANY_VARIANTS = 20_000
"""With fewer, the client has answered before the workers could be asked."""


def evaluator(contents: Contents) -> Callable[[Query, Semantics, bool], Outcome] | None:
    """What evaluates queries on the workers, if the log has workers and many variants."""
    runner, size = contents.runner, len(contents.variants)
    if not runner.has_workers or size < MANY_VARIANTS:
        return None
    leaves = runner.keep("Preparing", [runner.call(_leaves, each) for each in contents.buckets])

    def on_workers(query: Query, semantics: Semantics, early_termination: bool) -> Outcome:
        calls = [
            runner.call(evaluate, each, query, semantics, early_termination) for each in leaves
        ]
        whole = Outcome(np.zeros(size, dtype=bool), np.zeros(size, dtype=np.int64))
        for numbers, part in zip(contents.numbers, runner.values("Querying", calls), strict=True):
            whole.matches[numbers], whole.leaves_evaluated[numbers] = part
        return whole

    return on_workers


def _leaves(bucket: Bucket) -> Leaves:
    return Leaves(bucket.variants)
