"""A bucket as queries see it. On a cluster, this is what runs on the workers."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import tzinfo
from functools import cached_property
from typing import Any

from ...language.semantics import Meaning
from ...traces.attributes import Clock, Column
from ...traces.cases import Bucket
from ..data import Data, Key
from ..own.derived import Derived
from .answers import Answers
from .instances import Instances
from .relations import Relations, Repeated


class Prepared:
    """A bucket with what has been derived for it."""

    def __init__(self, bucket: Bucket, relations: Relations | None = None) -> None:
        self.bucket, self.relations = bucket, relations or Relations(bucket.variants)
        self.answers = Answers()

    def __reduce__(self) -> tuple[Any, ...]:
        return Prepared, (self.bucket,)

    def __sizeof__(self) -> int:
        return self.bucket.__sizeof__()

    def variants(self, semantics: Meaning, derived: Derived | None = None) -> Instances:
        return of_variants(self.relations, self.answers, semantics, derived)

    def cases(
        self,
        semantics: Meaning,
        derived: Derived | None,
        zone: tzinfo,
        keys: Sequence[Key],
        *columns: Column,
    ) -> Instances:
        """Each case as a trace of its own, with its times and these columns."""
        traces = self._cases.traces
        labels = Column(traces.label, traces.activities)
        values = dict(zip(keys, columns, strict=True))
        data = Data(labels, lambda: self._clock, values, zone, derived=derived)
        return Instances(self._cases, self.answers, semantics, data)

    @cached_property
    def _cases(self) -> Repeated:
        return Repeated(self.relations, self.bucket.cases.variant)

    @cached_property
    def _clock(self) -> Clock:
        return Clock(self.bucket.cases)


def of_variants(
    relations: Relations, answers: Answers, semantics: Meaning, derived: Derived | None = None
) -> Instances:
    labels = Column(relations.traces.label, relations.traces.activities)
    return Instances(relations, answers, semantics, Data(labels, derived=derived))
