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

from ...engine.engine import Engine
from ...engine.fast.instances import Instances
from ...errors import PoqlError, QueryError, warn
from ...language.needs import needs
from ...language.open_labels import filled, open_labels
from ...language.semantics import Meaning
from ...language.tree import Query
from ...language.values import in_quotes
from ...traces.cases import Bucket
from ...traces.grouping import Ints
from ..support import Measures
from .filling import tallies
from .situations import totals

MAX_FILLINGS = 5_000_000
MAX_OPEN_LABELS = 6


@dataclass(frozen=True)
class Fillings:
    """In columns, since there may be millions."""

    pattern: Query
    names: tuple[str, ...]
    activities: tuple[str, ...]
    codes: Ints
    """For each filling, the activity of each name."""
    counts: Ints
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
    if needed := needs(pattern):
        bound = engine.bind(needed)
        warn(bound.warnings)
        found = reduce(np.add, engine.on_cases(bound, semantics, _of_cases, pattern))
    else:
        found = tallies(engine.variants(semantics), pattern, contents.counts)

    _, activated, both = counts = np.array([totals(each).ravel() for each in found])
    confidence = both / np.maximum(activated, 1)
    (kept,) = np.nonzero((both / max(total, 1) >= min_support) & (confidence >= min_confidence))
    codes = np.array(np.unravel_index(kept, [max(len(activities), 1)] * len(names)))
    distinct = np.ones(len(kept), dtype=bool)
    for one, other in combinations(codes, 2):
        distinct &= one != other
    fillings = Fillings(pattern, names, activities, codes.T, counts.T[kept], total)
    order = np.lexsort((activated[kept] == 0, -confidence[kept], -both[kept]))
    return fillings.take(order[distinct[order]])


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


def _of_cases(instances: Instances, bucket: Bucket, pattern: Query) -> Ints:
    return tallies(instances, pattern, np.ones(len(bucket.cases), dtype=np.int64))
