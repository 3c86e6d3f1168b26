"""The leaves that a learned query draws on, with clingo's verdict for each on each variant.

Of leaves that agree on all variants, or disagree on all, only the simplest is kept. Literal `2n`
is the nth of these, and literal `2n + 1` its negation.
"""

import math
import time
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ... import progress
from ...engine.fast.connectives import connected
from ...engine.fast.instances import Instances
from ...language.operators import Cardinality, Operator
from ...language.tree import Leaf, Not, Query
from ...traces.grouping import Bools, Ints
from ..patterns.situations import ABSENT, Situations
from ..patterns.sweeping import Sweeper

MOST_PAIRED = 60
"""Only so many activities stand in binary leaves, whose number grows with its square."""

TRIED = "leaves with plain labels, any operator, and no cardinality, >= 1, >= 2 or = 0"

_MOST_BITS = 2 * 10**9
_SIMPLEST_FIRST = list(map(Operator, ["isC", "isS", "isE", "isEF", "isDF", "isEP", "isDP", "isP"]))
_SOME, _SEVERAL = Cardinality(">=", 1), Cardinality(">=", 2)


@dataclass(frozen=True)
class Literals:
    seen: Instances
    leaves: list[tuple[str, Leaf]]
    """A left label, and a leaf with any other in its place."""
    bits: NDArray[np.uint8]
    weights: Ints
    """For each variant that counts: its cases in the target, less the others."""
    paired: int
    """How many activities stand in binary leaves."""
    complete: bool

    def __len__(self) -> int:
        return 2 * len(self.leaves)

    def truth(self, literals: Ints) -> Bools:
        """A row for each literal."""
        rows = np.unpackbits(self.bits[literals // 2], axis=1, count=len(self.weights)).view(bool)
        negated = literals % 2 == 1
        flat = rows[negated].ravel()
        opposite = connected(self.seen.answers, Not, [flat], lambda own, _: own, flat)
        rows[negated] = opposite.reshape(-1, rows.shape[1])
        return rows

    def query(self, literal: int) -> Query:
        label, other = self.leaves[literal // 2]
        leaf = replace(other, left=label)
        if literal % 2 == 0:
            return leaf
        asks_for_one = not leaf.is_universal and leaf.cardinality in (None, _SOME)
        return replace(leaf, cardinality=Cardinality("=", 0)) if asks_for_one else ~leaf


def literals(seen: Instances, weights: Ints, without: Collection[str], deadline: float) -> Literals:
    """`= 0` is not tried, for it is the negation of `>= 1`."""
    activities, situations = seen.traces.activities, Situations(seen.traces)
    sweeper, everywhere = Sweeper(situations, seen), np.arange(len(seen.traces))
    cells, counting = np.arange(len(situations.code)), np.flatnonzero(weights)
    allowed = np.array([n for n, label in enumerate(activities) if label not in without])
    most = min(MOST_PAIRED, math.isqrt(_MOST_BITS // (15 * len(weights))))
    paired = np.sort(allowed[_most_telling(situations, weights)[allowed].argsort()[:most]])

    found: dict[bytes, tuple[tuple[str, Leaf], NDArray[np.uint8]]] = {}
    complete, ones = len(paired) == len(allowed), np.packbits(np.ones(len(counting), dtype=bool))
    for shape in progress.track("Listing leaves", list(_shapes([activities[n] for n in paired]))):
        if found and time.monotonic() > deadline:
            complete = False
            break
        lefts = allowed if shape.right is None else paired
        row = np.full(situations.width, len(lefts))  # the other labels go to a spare row
        row[lefts + 1] = np.arange(len(lefts))
        counts = sweeper.counts(seen, shape, everywhere, cells)
        for cardinality in (None, _SEVERAL) if shape.right is None else (None, _SOME, _SEVERAL):
            leaf = replace(shape, cardinality=cardinality)
            verdicts = counts.verdicts(seen, leaf)
            matrix = np.tile(verdicts[situations.code == ABSENT], (len(lefts) + 1, 1))
            matrix[row[situations.code], situations.trace] = verdicts
            for left, bits in zip(lefts, np.packbits(matrix[:-1, counting], axis=1), strict=True):
                if (bits ^ ones).tobytes() not in found:
                    found.setdefault(bits.tobytes(), ((activities[left], leaf), bits))
    leaves, rows = zip(*found.values(), strict=True)
    return Literals(seen, list(leaves), np.array(rows), weights[counting], len(paired), complete)


def _shapes(labels: list[str]) -> Iterator[Leaf]:
    for operator in _SIMPLEST_FIRST:
        for right in labels if operator.is_binary else [None]:
            yield Leaf("", operator, right)


def _most_telling(situations: Situations, weights: Ints) -> Ints:
    """A rank for each activity: the better one by how common it is, and by how one-sided."""
    shares = [
        np.bincount(situations.code, side[situations.trace], situations.width)[1:]
        / max(side.sum(), 1)
        for side in (np.maximum(weights, 0), np.maximum(-weights, 0))
    ]
    scores = (np.add(*shares), np.abs(np.subtract(*shares)))
    ranks: Ints = np.minimum(*((-score).argsort(kind="stable").argsort() for score in scores))
    return ranks
