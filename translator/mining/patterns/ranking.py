"""The fillings of a pattern that a log bears out, best first."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...engine.engine import Engine
from ...engine.fast.instances import Instances
from ...errors import PoqlError, QueryError, warn
from ...language.needs import needs
from ...language.open_labels import filled, open_labels
from ...language.semantics import Meaning
from ...language.tree import Query
from ...language.values import in_quotes
from ...traces.cases import Bucket
from ..support import Measures
from .filling import tallies
from .situations import Weights, totals

MAX_FILLINGS = 5_000_000
MAX_OPEN_LABELS = 6


@dataclass(frozen=True)
class Fillings:
    """In columns, since there may be millions."""

    pattern: Query
    names: tuple[str, ...]
    activities: tuple[str, ...]
    codes: NDArray[Any]
    """For each filling, the activity of each name."""
    counts: Weights
    """For each filling, the cases that satisfy it, that are activated, and that are both."""
    total: int

    def __len__(self) -> int:
        return len(self.codes)

    def labels(self, row: int) -> dict[str, str]:
        labels = (self.activities[code] for code in self.codes[row].tolist())
        return dict(zip(self.names, labels, strict=True))

    def query(self, row: int) -> Query:
        return filled(self.pattern, self.labels(row))

    def texts(self) -> Iterator[str]:
        """Each query as it prints, without the cost of building it."""
        mark = "?" * len(str(self.pattern))  # longer than any label or literal of the pattern
        blanks = {name: f"{mark}{place}" for place, name in enumerate(self.names)}
        form = str(filled(self.pattern, blanks)).replace("{", "{{").replace("}", "}}")
        for place, blank in enumerate(blanks.values()):
            form = form.replace(in_quotes(blank), f"{{{place}}}")
        quoted = list(map(in_quotes, self.activities))
        return (form.format(*[quoted[code] for code in codes.tolist()]) for codes in self.codes)

    def measures(self, row: int) -> Measures:
        cases, activated, both = self.counts[row].tolist()
        return Measures.of(cases, activated, both, self.total)

    def take(self, rows: Any) -> Fillings:
        return replace(self, codes=self.codes[rows], counts=self.counts[rows])


def mine(
    engine: Engine, pattern: Query, semantics: Meaning, min_support: float, min_confidence: float
) -> Fillings:
    contents, names = engine.contents, open_labels(pattern)
    activities, total = contents.variants.activities, int(contents.counts.sum())
    check_share("the least support", min_support)
    check_share("the least confidence", min_confidence)
    check_size(pattern, len(activities))
    semantics = semantics.of(pattern)
    warn(engine.own_warnings(semantics))
    weight = np.min_scalar_type(total)
    if needed := needs(pattern, semantics.own):
        bound = engine.bind(needed)
        warn(bound.warnings)
        found = reduce(np.add, engine.on_cases(bound, semantics, _of_cases, pattern, weight))
    else:
        found = tallies(engine.variants(semantics), pattern, contents.counts.astype(weight))

    fillings = Fillings(pattern, names, activities, *_distinct(found), total)
    _, activated, both = fillings.counts.T
    confidence = both / np.maximum(activated, 1)
    kept = (both / max(total, 1) >= min_support) & (confidence >= min_confidence)
    order = np.lexsort((activated == 0, -confidence, total - both))
    return fillings.take(order[kept[order]])


def _distinct(found: Weights) -> tuple[NDArray[Any], Weights]:
    """The codes and the counts of the fillings in which no two names have the same activity."""
    counts = list(map(totals, found))
    shape = counts[0].shape
    axes = np.indices(shape, np.min_scalar_type(shape[0]), sparse=True)
    distinct = np.ones(shape, dtype=bool)
    for one, other in combinations(axes, 2):
        distinct &= one != other
    codes = [np.broadcast_to(axis, shape)[distinct] for axis in axes]
    return np.stack(codes, axis=1), np.stack([each[distinct] for each in counts], axis=1)


def check_share(what: str, share: float) -> None:
    if not isinstance(share, Real) or not 0 <= share <= 1:
        raise PoqlError(f"{what} is a share from 0 to 1, such as 0.8, and not {share!r}")


def check_size(pattern: Query, activities: int = 0) -> None:
    names = open_labels(pattern)
    if not names:
        raise QueryError("the pattern has no open label; write ?x where any activity may stand")
    if (count := math.perm(activities, len(names))) > MAX_FILLINGS:
        raise QueryError(
            f"{len(names)} open labels over {activities:,} activities have {count:,} fillings, "
            f"and the limit is {MAX_FILLINGS:,}; put an activity in the place of one"
        )
    if len(names) > MAX_OPEN_LABELS:
        raise QueryError(f"the pattern has more than the limit of {MAX_OPEN_LABELS} open labels")


def _of_cases(instances: Instances, bucket: Bucket, pattern: Query, weight: DTypeLike) -> Weights:
    return tallies(instances, pattern, np.ones(len(bucket.cases), dtype=weight))
