"""Which instances have a partner, for a leaf with qualifiers.

clingo solves the leaf's own rule, with pairs.lp and qualifiers.lp, on each instance's arrangement
(`arrangements.py`). That assumes of the rules:

- They judge each candidate by itself, and one partner is enough.
- A window reads only whether a candidate starts too early, in time or too late. These three *zones*
  cut the stretches further.
- SAME and DIFFERENT need every value of both instances, and read only which are equal. That is the
  candidate's *kind*. So clingo first says which kinds can be partners, and only those are counted.

For `'A' isEF 'B' WITHIN 1h SAME who`, and an `A` that has the value x:

    the Bs, by start, with their values     x  y  y | y  y  x  x | y  y
    the bounds                                   A ends       an hour later
    what clingo sees                        x       | x          |
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, product
from typing import assert_never

import numpy as np

from ...compiler.encodings import encoding
from ...compiler.selectors import condition_rules, passing, window_key
from ...language.operators import Operator
from ...language.tree import Leaf, This
from ...language.values import Pairing, Window
from ...traces.attributes import MISSING
from ...traces.grouping import Bools, Ints, classes
from ..data import Data
from . import arrangements
from .answers import Answers
from .arrangements import FOLLOWING, ITSELF, PARALLEL, Placed
from .relations import Relations

NO_PARTNER = -1


class Neighbourhood:
    """The candidates around each of some instances.

    A *line* is the candidates in order of start, or of end, and an *edge* is a place in a line.
    """

    def __init__(
        self,
        relations: Relations,
        answers: Answers,
        data: Data,
        reflexive: bool,
        leaf: Leaf,
        rows: Ints,
        candidates: Ints,
    ) -> None:
        self._relations, self._answers, self._data, self._leaf = relations, answers, data, leaf
        self._reflexive, self._rows = reflexive, rows
        self._has_values, has_values = np.ones(len(rows), bool), np.ones(len(candidates), bool)
        values = []
        for qualifier in leaf.qualifiers:
            match qualifier:
                case Window():
                    pass  # `_window` reads them all at once
                case Pairing():
                    codes = data.codes(qualifier.name, np.concatenate([rows, candidates]))
                    values.append((codes[: len(rows)], codes[len(rows) :]))
                    self._has_values &= values[-1][0] != MISSING
                    has_values &= values[-1][1] != MISSING
                case _:
                    assert_never(qualifier)
        self._values = [(own, theirs[has_values]) for own, theirs in values]
        self._candidates = candidates[has_values]
        self._own = Placed(relations.traces, rows, leaf.operator.is_past)
        self._theirs = Placed(relations.traces, self._candidates, leaf.operator.is_past)

    def partnered(self) -> Bools:
        """Whether each instance has a partner."""
        match operator := self._leaf.built_in:
            case Operator.PARALLEL:
                return self._in_parallel()
            case (
                Operator.DIRECTLY_FOLLOWED
                | Operator.DIRECTLY_PRECEDED
                | Operator.EVENTUALLY_FOLLOWED
                | Operator.EVENTUALLY_PRECEDED
            ):
                if self._leaf.windows:
                    return self._following(self._edges(), *self._window())
                return self._following(self._edges(), np.argsort(self._theirs.first, kind="stable"))
            case Operator.CONTAINED | Operator.START | Operator.END:
                raise ValueError(f"{operator} has no partner")
            case _:
                assert_never(operator)

    def nearest(self) -> Ints:
        """The partner with the least gap, or NO_PARTNER: narrow the window until one is left."""
        edges, (line, opens, closes) = self._edges(), self._window()
        found = self._following(edges, line, opens, closes)
        too_few, enough = edges[0], np.where(found, closes, edges[0])
        while (enough - too_few > 1).any():
            middle = (too_few + enough + 1) // 2
            holds = self._following(edges, line, opens, middle)
            too_few, enough = np.where(holds, too_few, middle), np.where(holds, middle, enough)
        nearest = np.full(len(found), NO_PARTNER)
        nearest[found] = self._candidates[line[enough[found] - 1]]
        return nearest

    def _edges(self) -> list[Ints]:
        operator = self._leaf.built_in
        is_direct = operator is not operator.eventual
        horizon = self._relations.horizon(operator.is_past, self._rows) if is_direct else None
        return arrangements.following_edges(self._own, self._theirs, horizon)

    def _window(self) -> tuple[Ints, Ints, Ints]:
        """The line by the time of start, and the edges at which each window opens and closes."""
        past, data = self._leaf.operator.is_past, self._data
        starts, rank = np.unique(data.ends(past, self._candidates)[0], return_inverse=True)
        line = np.lexsort((rank, self._theirs.first))
        # Each trace gets a range of moments of its own, so that one search serves all.
        moments = (self._theirs.trace * len(starts) + rank)[line]
        zero, complete = self._own.trace * len(starts), data.ends(past, self._rows)[1]
        least, most = data.gaps(self._leaf)
        opens = zero + starts.searchsorted(complete + least) if least else zero
        closes = zero + starts.searchsorted(complete + most, "right")
        return line, moments.searchsorted(opens), moments.searchsorted(closes)

    def _following(self, edges: Sequence[Ints], line: Ints, *window: Ints) -> Bools:
        kinds = self._partner_kinds(bool(window))
        floor, after, beyond, ceiling, *inner = self._counted(kinds, line, [*edges, *window])
        stretches = pairwise([floor, after, beyond, ceiling])
        zones = pairwise([floor, *inner, ceiling])
        inhabited = [
            np.minimum(end, zone_end) > np.maximum(begin, zone_begin)
            for (begin, end), (zone_begin, zone_end) in product(stretches, zones)
        ]
        return self._ask(kinds, bool(window), inhabited)

    def _in_parallel(self) -> Bools:
        kinds, theirs = self._partner_kinds(timed=False), self._theirs
        by_start, by_end = arrangements.parallel_edges(self._own, theirs)
        by_start = self._counted(kinds, np.argsort(theirs.first, kind="stable"), by_start)
        by_end = self._counted(kinds, np.argsort(theirs.after, kind="stable"), by_end)
        itself = np.isin(self._rows, self._candidates)
        was_counted = itself & kinds[0]  # it differs from itself in no value
        inhabited = arrangements.inhabited_in_parallel(by_start, by_end, was_counted)
        return self._ask(kinds, False, [itself, *inhabited])

    def _partner_kinds(self, timed: bool) -> Bools:
        """For each kind, whether an instance has a partner if that kind is in every stretch."""
        rules, atoms = self._question(timed)
        differs = _kinds(len(self._values))
        yes = np.ones(len(differs), dtype=bool)
        everywhere = [~yes if atom == ITSELF else yes for atom in atoms[1 + len(self._values) :]]
        return self._answers.of_atoms(rules, atoms, yes, *differs.T, *everywhere)

    def _counted(self, kinds: Bools, line: Ints, edges: Sequence[Ints]) -> list[Ints]:
        """The edges in a line that has only the candidates of these kinds, for each instance.

        It is easy to count those that agree with the instance on some values, whatever the rest
        are. Kinds are sums of such counts: "the same x, and another y" is "the same x", less "the
        same x and y". The edges of one instance may all be off by one amount, which does no harm.
        """
        factors = kinds.astype(np.int64).reshape((2,) * len(self._values))
        for axis in range(len(self._values)):
            factors = -np.diff(factors, axis=axis, append=0)
        counted = np.zeros((len(edges), len(self._rows)), dtype=np.int64)
        for is_free, factor in zip(_kinds(len(self._values)), factors.flat, strict=True):
            if factor:
                agreed = [
                    pair for pair, free in zip(self._values, is_free, strict=True) if not free
                ]
                counted += factor * _agreeing(agreed, line, np.array(edges))
        return list(counted)

    def _ask(self, kinds: Bools, timed: bool, inhabited: Sequence[Bools]) -> Bools:
        """One of the kinds stands for them all."""
        differs = _kinds(len(self._values))[kinds.argmax()]
        columns = [self._has_values, *(np.full(len(self._rows), each) for each in differs)]
        return self._answers.of_atoms(*self._question(timed), *columns, *inhabited)

    def _question(self, timed: bool) -> tuple[str, Sequence[str]]:
        pairings = tuple(each.same for each in self._leaf.pairings)
        rules, atoms = _sketched(self._leaf.built_in.forwards, timed, pairings, self._reflexive)
        return "\n".join([encoding("pairs"), encoding("qualifiers"), rules]), atoms


def _kinds(values: int) -> Bools:
    """For each kind, in which values it differs from the instance."""
    return np.array(list(product((False, True), repeat=values)), dtype=bool)


def _agreeing(values: Sequence[tuple[Ints, Ints]], line: Ints, edges: Ints) -> Ints:
    """The edges in a line of only the candidates that have these values of the instance."""
    if not values:
        return edges
    size = len(line)
    group = classes(np.concatenate([theirs[line], own]) for own, theirs in values).of
    places = np.sort(group[:size] * (size + 1) + np.arange(size))
    return places.searchsorted((group[size:] * (size + 1) + edges).T).T


_VALUES = """
value(X,T,0,0) :- compared(X), has_values(T).
value(X,T,J,0) :- compared(X), label(T,J,_), J > 0, not differs(X,T).
value(X,T,J,1) :- compared(X), label(T,J,_), J > 0, differs(X,T).
"""


@lru_cache(maxsize=256)
def _sketched(
    operator: Operator, timed: bool, pairings: tuple[bool, ...], reflexive: bool
) -> tuple[str, Sequence[str]]:
    """A leaf's rule with neutral names, and the atoms that an arrangement may have."""
    test = Leaf(This(), operator, "b")
    names = [f"x{place}" for place in range(len(pairings))]
    for name, same in zip(names, pairings, strict=True):
        test = test.same(name) if same else test.different(name)
    if operator is Operator.PARALLEL:
        rules, candidates = [PARALLEL.instance], [ITSELF, *PARALLEL.candidates]
    elif timed:
        test = test.after(0)
        window, cells = window_key(test), product(FOLLOWING.stretches, range(3))
        rules = [FOLLOWING.instance, f"window({window},T,0,1,1) :- trace(T)."]
        candidates = [
            f"{arrangements.candidate(number, *span)} moment({window},{{0}},{number},{zone})."
            for number, (span, zone) in enumerate(cells, 1)
        ]
    else:
        rules, candidates = [FOLLOWING.instance], FOLLOWING.candidates
    rules += [f'asked({operator},T,0,"b") :- trace(T).', "reflexive." if reflexive else ""]
    rules += [_VALUES, *(f'compared("{name}").' for name in names)]
    rules += [*condition_rules(test), f"#show T : {passing(test)}, I = 0."]
    differs = [f'differs("{name}",{{0}}).' for name in names]
    return "\n".join(rules), ["has_values({0}).", *differs, *candidates]
