"""The engine of one log: queries in, cases out.

Pure control flow is evaluated on the variants. A query that needs time or data is evaluated on the
cases, bucket by bucket, wherever the buckets are. Either way, `Meaning.program` says whether the
fast engine or the compiled program gives the answer.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..compiler.program import order_for
from ..language.needs import Need, needs, own_needs
from ..language.own import OwnRules
from ..language.semantics import Meaning
from ..language.tree import Query
from ..traces.attributes import Attributes, Clock
from ..traces.cases import Bucket
from ..traces.contents import Choice, Contents
from ..traces.grouping import Ints
from ..traces.runner import Handle
from .binding import Bound, bind
from .fast.answers import Answers
from .fast.evaluation import Outcome, evaluate
from .fast.instances import Instances
from .fast.prepared import Prepared, of_variants
from .fast.relations import Relations
from .own.derived import Derived
from .own.deriving import derive
from .program.log_facts import CaseOf
from .program.running import Program

T = TypeVar("T")
Solve = Callable[[Instances, CaseOf], Outcome]

MANY_VARIANTS = 20_000
"""With fewer, the client has answered before the workers could be asked."""

_MOST_KEPT = 8  # sets of own rules


class Answer(NamedTuple):
    matches: Choice
    leaves_evaluated: Ints
    """For each variant; where its cases differ, the most."""
    warnings: Sequence[str] = ()


class _Kept(NamedTuple):
    """What a set of own rules derives for a log."""

    of_variants: Derived | None
    """None if the rules read time or data."""
    of_cases: list[Handle]
    warnings: list[str]


class Engine:
    def __init__(self, contents: Contents, attributes: Attributes) -> None:
        self.contents, self.attributes = contents, attributes
        self.relations, self.answers = Relations(contents.variants), Answers()
        self._kept: dict[tuple[OwnRules, bool], _Kept] = {}

    def answer(self, query: Query, semantics: Meaning, early_termination: bool = True) -> Answer:
        semantics = semantics.of(query)
        needed = needs(query, semantics.own)
        bound = self.bind(needed) if needed else None
        if semantics.program is None:
            solve = partial(_fast, query, early_termination)
            warnings = self.own_warnings(semantics)
        else:  # the program has the own rules in it, so none are solved beforehand
            solve = partial(_literal, self.program(query, semantics))
            warnings = [*semantics.own.notices, *self._rounding(semantics.own)]
            semantics = semantics.plain
        if bound is None:
            answer = self._of_variants(solve, semantics)
        else:
            answer = self._of_cases(solve, semantics, bound)
        return answer._replace(warnings=list(dict.fromkeys([*warnings, *answer.warnings])))

    def program(self, query: Query, semantics: Meaning) -> Program:
        order = order_for(self.contents.variants, semantics)
        return Program(query, semantics, order, self._cores)

    def variants(self, semantics: Meaning) -> Instances:
        derived = self._own(semantics).of_variants if semantics.own else None
        return of_variants(self.relations, self.answers, semantics, derived)

    def bind(self, needed: Sequence[Need]) -> Bound:
        return bind(needed, self.contents.report, self.attributes)

    def own_warnings(self, semantics: Meaning) -> list[str]:
        return self._own(semantics).warnings if semantics.own else []

    def on_cases(
        self,
        bound: Bound,
        semantics: Meaning,
        work: Callable[..., T],
        *arguments: Any,
        among: Choice | None = None,
    ) -> list[T]:
        """`work(instances, bucket, *arguments)` for each bucket.

        Each trace of `instances` is a case of the bucket. With `among`, the bucket's `Pick` of that
        choice is a last argument.
        """
        calls = self._calls(bound, semantics, work, arguments, among)
        return list(self.contents.runner.values("Querying", calls))

    @cached_property
    def ticks_per_second(self) -> int:
        """Each time of the log is a whole number of such ticks."""
        return math.lcm(*self.contents.runner.map("Reading", _per_second, self.contents.buckets))

    def case_of(self, variant: int) -> str:
        return self.contents.ids(self.contents.of_variant(self.contents.everything, variant), 1)[0]

    def _calls(
        self,
        bound: Bound,
        semantics: Meaning,
        work: Callable[..., Any],
        arguments: Sequence[Any],
        among: Choice | None = None,
    ) -> list[Handle]:
        picks = [] if among is None else [pick for _, pick in self.contents.picks(among)]
        derived = self._own_of_cases(semantics) if semantics.own else None
        return [
            self.contents.runner.call(
                _on_cases,
                prepared,
                work,
                (*arguments, *picks[number : number + 1]),
                semantics,
                derived and derived[number],
                self.attributes.zone,
                list(bound.columns),
                *(typed.columns[number] for typed in bound.columns.values()),
            )
            for number, prepared in enumerate(self._prepared)
        ]

    def _of_cases(self, solve: Solve, semantics: Meaning, bound: Bound) -> Answer:
        counts, evaluated = np.zeros((2, len(self.contents.counts)), dtype=np.int64)
        masks, warnings = [], bound.warnings
        parts = self.on_cases(bound, semantics, _bucket_of_cases, solve)
        for numbers, (own_counts, part) in zip(self.contents.numbers, parts, strict=True):
            counts[numbers] += own_counts
            evaluated[numbers] = np.maximum(evaluated[numbers], part.leaves_evaluated)
            masks.append(part.matches)
            warnings += part.warnings
        return Answer(Choice(counts, masks), evaluated, warnings)

    def _of_variants(self, solve: Solve, semantics: Meaning) -> Answer:
        contents, size = self.contents, len(self.contents.counts)
        if semantics.own or not contents.runner.has_workers or size < MANY_VARIANTS:
            matches, evaluated, warnings = solve(self.variants(semantics), self.case_of)
            return Answer(Choice(contents.counts * matches), evaluated, warnings)
        matches, evaluated, warnings = np.zeros(size, bool), np.zeros(size, np.int64), ()
        parts = contents.runner.map(
            "Querying", _bucket_of_variants, self._prepared, solve, semantics
        )
        for numbers, part in zip(contents.numbers, parts, strict=True):
            matches[numbers], evaluated[numbers] = part.matches, part.leaves_evaluated
            warnings = warnings or part.warnings
        return Answer(Choice(contents.counts * matches), evaluated, warnings)

    def _own(self, semantics: Meaning) -> _Kept:
        """Solved once, and kept."""
        semantics.refuse_another_order()
        key = (semantics.own, semantics.reflexive)
        if (kept := self._kept.get(key)) is None:
            kept = self._derived(semantics)
            self._kept = dict([*self._kept.items(), (key, kept)][-_MOST_KEPT:])
        return kept

    def _derived(self, semantics: Meaning) -> _Kept:
        runner, warnings = self.contents.runner, semantics.own.warnings
        if not (needed := own_needs(semantics.own)):
            plain = self.variants(semantics.plain)
            derived = derive(plain.traces, plain.data, semantics, self.case_of)
            return _Kept(derived, [], [*warnings, *derived.warnings])
        bound = self.bind(needed)
        calls = self._calls(bound, semantics.plain, _derive_cases, (semantics, self._cores))
        kept = runner.keep("Solving your rules", calls)
        found = [each for part in runner.map("Solving", _warnings_of, kept) for each in part]
        return _Kept(
            None, kept, [*warnings, *bound.warnings, *found[:1], *self._rounding(semantics.own)]
        )

    def _rounding(self, own: OwnRules) -> list[str]:
        """Dates lose less than a second, but plain numbers may lose all that tells them apart."""
        if not (own.time and self.contents.report.numeric and self.ticks_per_second > 1):
            return []
        return [
            "the log's times have fractions, which time(T,I,S,C) rounds down; to keep them, save "
            "the times in a smaller unit"
        ]

    def _own_of_cases(self, semantics: Meaning) -> list[Handle]:
        of_variants, of_cases, _ = self._own(semantics)
        if of_variants and not of_cases:
            contents = self.contents
            pairs = zip(contents.buckets, map(of_variants.take, contents.numbers), strict=True)
            calls = [contents.runner.call(_spread, *pair) for pair in pairs]
            of_cases[:] = contents.runner.keep("Preparing", calls)
        return of_cases

    @property
    def _cores(self) -> int | None:
        """A worker has a bucket for each of its cores already."""
        return 1 if self.contents.runner.has_workers else None

    @cached_property
    def _prepared(self) -> list[Handle]:
        runner, buckets = self.contents.runner, self.contents.buckets
        if isinstance(buckets[0], Bucket):  # the whole log, whose relations we have
            return [Prepared(buckets[0], self.relations)]
        calls = [runner.call(Prepared, bucket) for bucket in buckets]
        return runner.keep("Preparing", calls) if runner.has_workers else calls


def _fast(query: Query, early_termination: bool, instances: Instances, case_of: CaseOf) -> Outcome:
    return evaluate(instances, query, early_termination)


def _literal(program: Program, instances: Instances, case_of: CaseOf) -> Outcome:
    matches, warnings = program.solve(instances.traces, instances.data, case_of)
    return Outcome(matches, np.full(len(matches), program.leaves), warnings)


# The rest works on one bucket, wherever that is.


def _on_cases(prepared: Prepared, work: Callable[..., T], arguments: Any, *asked: Any) -> T:
    return work(prepared.cases(*asked), prepared.bucket, *arguments)


def _bucket_of_variants(prepared: Prepared, solve: Solve, semantics: Meaning) -> Outcome:
    cases = prepared.bucket.cases
    return solve(prepared.variants(semantics), lambda n: cases.names[np.argmax(cases.variant == n)])


def _bucket_of_cases(instances: Instances, bucket: Bucket, solve: Solve) -> tuple[Ints, Outcome]:
    """How many cases of each variant match; and which, with the most leaves for each variant."""
    found = solve(instances, bucket.cases.names.item)
    variant, most = bucket.cases.variant, np.zeros(len(bucket.counts), dtype=np.int64)
    np.maximum.at(most, variant, found.leaves_evaluated)
    counts = np.bincount(variant[found.matches], minlength=len(most))
    return counts, found._replace(leaves_evaluated=most)


def _derive_cases(
    instances: Instances, bucket: Bucket, semantics: Meaning, cores: int | None
) -> Derived:
    return derive(instances.traces, instances.data, semantics, bucket.cases.names.item, cores)


def _per_second(bucket: Bucket) -> int:
    return Clock(bucket.cases).per_second


def _spread(bucket: Bucket, of_variants: Derived) -> Derived:
    return of_variants.take(bucket.cases.variant)


def _warnings_of(derived: Derived) -> list[str]:
    return derived.warnings
