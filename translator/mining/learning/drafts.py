"""Which few of the thousands of literals are worth handing to clingo.

A draft is a small query. With a hole in it, such as `a AND (b OR _)`, it has settled most variants
and leaves the others to the hole. So the errors of every literal in that hole are sums over the
open variants, and one product of matrices counts them for many holes at once.
"""

import time
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import progress
from ...engine.fast.connectives import connected
from ...language.tree import And, Or
from ...traces.grouping import Bools
from .literals import Literals

Draft = int | tuple[type[And] | type[Or], "Draft", "Draft"]
Floats = NDArray[Any]

HOLE = -1

_MOST_CELLS = 5 * 10**7  # of leaves and variants; with more, a sample of the variants serves
_MOST_PRODUCTS = 6 * 10**10  # for one round
_BLOCK, _PER_HOLE, _BEAM, _POLISHED = 128, 3, 120, 60
_PRICES = [(1, 1), (4, 1), (1, 4), (30, 1), (1, 30), (3000, 1), (1, 3000)]
"""Of a missed case and of one taken in wrongly. A later AND can mend only the second kind of
error and a later OR only the first, so drafts that are lopsided either way are kept too."""


class Drafts:
    def __init__(self, literals: Literals) -> None:
        weights, count = literals.weights, len(literals)
        most = max(500, 2 * _MOST_CELLS // count)
        lots = np.random.default_rng(0).exponential(size=len(weights)) / np.abs(weights)
        sample = np.argsort(lots)[:most]
        sample = sample[np.argsort(weights[sample] < 0, kind="stable")]  # the wanted ones first
        blocks = np.split(np.arange(count), range(_BLOCK, count, _BLOCK))
        self._truth = np.concatenate([literals.truth(block)[:, sample] for block in blocks])
        self._answers, self._split = literals.seen.answers, int((weights[sample] > 0).sum())
        exact = np.float32 if np.abs(weights).sum() < 2**24 else np.float64
        self._weights: Floats = np.abs(weights[sample]).astype(exact)
        self._leaves: Floats = self._truth[::2].astype(exact)
        self._is_whole = len(sample) == len(weights)
        self._beam: list[Draft] = []
        self._known: set[bytes] = set()
        self._least = np.inf

    def next_size(self, size: int, deadline: float) -> tuple[list[Draft], bool]:
        """The best drafts with one more leaf, best first; and whether none better exists."""
        holes: list[Draft] = [HOLE] if size == 1 else self._all_pairs() if size == 2 else []
        if not (is_all := size <= 2):
            holes = [hole for draft in self._beam for hole in _grown(draft)]
        found, finished = self._filled(
            holes, deadline, len(self._truth) if size == 1 else _PER_HOLE
        )
        for _ in range(2 * (not is_all)):  # try each leaf of the best anew
            best = self._ranked(found, (1, 1), _POLISHED)
            found |= self._filled([hole for each in best for hole in _pierced(each)], deadline)[0]
        best = self._ranked(found, (1, 1), _BEAM)
        self._least = min([self._least, *(sum(found[each]) for each in best)])
        ranked = zip(*(self._ranked(found, price, _BEAM) for price in _PRICES), strict=False)
        self._beam = list(dict.fromkeys(draft for rank in ranked for draft in rank))
        self._known.update(self._value(draft).tobytes() for draft in self._beam)
        return best, is_all and finished and self._is_whole

    def _all_pairs(self) -> list[Draft]:
        """`a AND _` misses all that `a` misses, which rules out most. Likewise for OR."""
        missed, wrong = (each[0] for each in self._errors([HOLE]))
        settled, rest = np.concatenate([missed, wrong]), np.concatenate([wrong, missed])
        order = np.argsort(settled + rest / 8, kind="stable")
        order = order[settled[order] < self._least].tolist()
        return [((And, Or)[n // len(missed)], n % len(missed), HOLE) for n in order]

    def _filled(
        self, holes: Sequence[Draft], deadline: float, each: int = _PER_HOLE
    ) -> tuple[dict[Draft, tuple[float, float]], bool]:
        """For each hole and price the best few fillings, with both their errors. And whether the
        effort and the time were enough for all holes."""
        affordable = max(_BLOCK, _MOST_PRODUCTS // (len(self._leaves) * (len(self._weights) + 200)))
        rows, done = [], 0
        for first in progress.track("Counting", range(0, min(len(holes), affordable), _BLOCK)):
            if len(holes) > 1 and time.monotonic() > deadline:
                break
            missed, wrong = self._errors(holes[first : first + _BLOCK])
            hole, done = np.arange(len(missed)), first + len(missed)
            for one, other in _PRICES:
                cost = one * missed + other * wrong
                for _ in range(min(each, _BEAM, len(self._truth))):
                    best = cost.argmin(axis=1)
                    rows.append([first + hole, best, missed[hole, best], wrong[hole, best]])
                    cost[hole, best] = np.inf
        table = np.concatenate(rows, axis=1).T.tolist() if rows else []
        found = {_with(holes[int(h)], int(literal)): (m, w) for h, literal, m, w in table}
        return found, done == len(holes)

    def _errors(self, holes: Sequence[Draft]) -> tuple[Floats, Floats]:
        """For each hole and literal: the cases that are missed, and those taken in wrongly."""
        empty, full = (np.array([self._value(h, given) for h in holes]) for given in (False, True))
        taken = []
        for side in (slice(self._split), slice(self._split, None)):
            least, most = empty[:, side] * self._weights[side], full[:, side] * self._weights[side]
            hits = (most - least) @ self._leaves[:, side].T
            both = [least.sum(axis=1)[:, None] + hits, most.sum(axis=1)[:, None] - hits]
            taken.append(np.stack(both, axis=2).reshape(len(holes), -1))
        return self._weights[: self._split].sum() - taken[0], taken[1]

    def _ranked(
        self, found: dict[Draft, tuple[float, float]], price: tuple[int, int], most: int
    ) -> list[Draft]:
        """The cheapest drafts that differ from each other, and from the smaller ones."""
        drafts, costs = list(found), np.array(list(found.values())).reshape(-1, 2) @ price
        distinct: dict[bytes, Draft] = {}
        for place in np.argsort(costs, kind="stable")[: 20 * most].tolist():
            if (key := self._value(drafts[place]).tobytes()) not in self._known:
                distinct.setdefault(key, drafts[place])
            if len(distinct) == most:
                break
        return list(distinct.values())

    def _value(self, draft: Draft, hole: bool = False) -> Bools:
        if isinstance(draft, int):
            return np.full(len(self._weights), hole) if draft == HOLE else self._truth[draft]
        connective, *parts = draft
        columns, everywhere = (
            [self._value(p, hole) for p in parts],
            np.ones(len(self._weights), bool),
        )
        return connected(self._answers, connective, columns, lambda own, _: own, everywhere, False)


def literals_of(draft: Draft) -> list[int]:
    return [draft] if isinstance(draft, int) else literals_of(draft[1]) + literals_of(draft[2])


def _with(draft: Draft, literal: int) -> Draft:
    if isinstance(draft, int):
        return literal if draft == HOLE else draft
    return draft[0], _with(draft[1], literal), _with(draft[2], literal)


def _pierced(draft: Draft) -> Iterator[Draft]:
    """With a hole in the place of one leaf."""
    if isinstance(draft, int):
        yield HOLE
        return
    connective, one, other = draft
    yield from ((connective, each, other) for each in _pierced(one))
    yield from ((connective, one, each) for each in _pierced(other))


def _grown(draft: Draft, above: object = None) -> Iterator[Draft]:
    """With a hole beside one node."""
    yield from ((each, draft, HOLE) for each in (And, Or) if each is not above)
    if not isinstance(draft, int):
        connective, one, other = draft
        yield from ((connective, each, other) for each in _grown(one, connective))
        yield from ((connective, one, each) for each in _grown(other, connective))
