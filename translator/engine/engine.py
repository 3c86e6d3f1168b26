"""The engine of one log: queries in, cases out.

Pure control flow is evaluated on the variants. A query that needs time or data is evaluated on the
cases, bucket by bucket, wherever the buckets are.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..language.needs import Need, needs
from ..language.semantics import Meaning
from ..language.tree import Query
from ..traces.attributes import Attributes
from ..traces.cases import Bucket
from ..traces.contents import Choice, Contents
from ..traces.grouping import Bools, Ints
from ..traces.runner import Handle
from .binding import Bound, bind
from .fast.answers import Answers
from .fast.evaluation import Outcome, evaluate
from .fast.instances import Instances
from .fast.prepared import Prepared, of_variants
from .fast.relations import Relations

T = TypeVar("T")

MANY_VARIANTS = 20_000
"""With fewer, the client has answered before the workers could be asked."""


class Answer(NamedTuple):
    matches: Choice
    leaves_evaluated: Ints
    """For each variant; where its cases differ, the most."""
    warnings: Sequence[str] = ()


class Engine:
    def __init__(self, contents: Contents, attributes: Attributes) -> None:
        self.contents, self.attributes = contents, attributes
        self.relations, self.answers = Relations(contents.variants), Answers()

    def answer(self, query: Query, semantics: Meaning, early_termination: bool = True) -> Answer:
        contents = self.contents
        if needed := needs(query):
            bound = self.bind(needed)
            parts = self.on_cases(bound, semantics, _of_cases, query, early_termination)
            counts, evaluated = np.zeros((2, len(contents.counts)), dtype=np.int64)
            for numbers, (_, own_counts, own_evaluated) in zip(
                contents.numbers, parts, strict=True
            ):
                counts[numbers] += own_counts
                evaluated[numbers] = np.maximum(evaluated[numbers], own_evaluated)
            return Answer(Choice(counts, [mask for mask, _, _ in parts]), evaluated, bound.warnings)
        if contents.runner.has_workers and len(contents.counts) >= MANY_VARIANTS:
            matches, evaluated = self._on_workers(query, semantics, early_termination)
        else:
            matches, evaluated = evaluate(self.variants(semantics), query, early_termination)
        return Answer(Choice(contents.counts * matches), evaluated)

    def variants(self, semantics: Meaning) -> Instances:
        return of_variants(self.relations, self.answers, semantics)

    def bind(self, needed: Sequence[Need]) -> Bound:
        return bind(needed, self.contents.report, self.attributes)

    def on_cases(
        self,
        bound: Bound,
        semantics: Meaning,
        work: Callable[..., T],
        *arguments: Any,
        buckets: Sequence[int] | None = None,
        among: Choice | None = None,
    ) -> list[T]:
        """`work(instances, bucket, *arguments)` for each bucket, or for those with these numbers.

        Each trace of `instances` is a case of the bucket. With `among`, the bucket's `Pick` of that
        choice is a last argument.
        """
        runner, asked = self.contents.runner, (semantics, self.attributes.zone, list(bound.columns))
        picks = [] if among is None else [pick for _, pick in self.contents.picks(among)]
        calls = [
            runner.call(
                _on_cases,
                self._prepared[number],
                work,
                (*arguments, *picks[number : number + 1]),
                *asked,
                *(typed.columns[number] for typed in bound.columns.values()),
            )
            for number in (range(len(self._prepared)) if buckets is None else buckets)
        ]
        return list(runner.values("Querying", calls))

    @cached_property
    def _prepared(self) -> list[Handle]:
        runner, buckets = self.contents.runner, self.contents.buckets
        if isinstance(buckets[0], Bucket):  # the whole log, whose relations we have
            return [Prepared(buckets[0], self.relations)]
        calls = [runner.call(Prepared, bucket) for bucket in buckets]
        return runner.keep("Preparing", calls) if runner.has_workers else calls

    def _on_workers(self, query: Query, semantics: Meaning, early_termination: bool) -> Outcome:
        runner, size = self.contents.runner, len(self.contents.counts)
        asked = (query, semantics, early_termination)
        parts = runner.map("Querying", _of_variants, self._prepared, *asked)
        whole = Outcome(np.zeros(size, dtype=bool), np.zeros(size, dtype=np.int64))
        for numbers, part in zip(self.contents.numbers, parts, strict=True):
            whole.matches[numbers], whole.leaves_evaluated[numbers] = part
        return whole


def _of_variants(prepared: Prepared, query: Query, semantics: Meaning, early: bool) -> Outcome:
    return evaluate(prepared.variants(semantics), query, early)


def _on_cases(prepared: Prepared, work: Callable[..., T], arguments: Any, *asked: Any) -> T:
    return work(prepared.cases(*asked), prepared.bucket, *arguments)


def _of_cases(
    instances: Instances, bucket: Bucket, query: Query, early: bool
) -> tuple[Bools, Ints, Ints]:
    """The matching cases; and for each variant, how many they are and the most leaves evaluated."""
    matches, evaluated = evaluate(instances, query, early)
    variant, most = bucket.cases.variant, np.zeros(len(bucket.counts), dtype=np.int64)
    np.maximum.at(most, variant, evaluated)
    return matches, np.bincount(variant[matches], minlength=len(most)), most
