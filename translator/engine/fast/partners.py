"""Which instances have a partner, for a leaf with qualifiers or with a selector on its right.

Line the candidates up by their start. Around one instance, the rules compare them with at most
four bounds: its end, its horizon, and the two edges of its window. These cut the line into
stretches. Within a stretch, the rules can tell two candidates apart only by which of their
values equal the instance's own. So one of each kind stands for the rest, whatever the trace's
length.

For `'A' isEF 'B' WITHIN 1h SAME who`, and an `A` that has the value x:

    the Bs, by start, with their values     x  y  y | y  y  x  x | x  y
    the bounds                                   A ends       an hour later
    what clingo sees                        x  y    | x  y       | x  y

Few such arrangements exist, and they are the same for all labels. clingo solves the leaf's own rule
on each of them once, with pairs.lp and qualifiers.lp. The past is the same on a line read
backwards.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ...compiler.encodings import encoding
from ...compiler.selectors import condition_rules, passing, window_key
from ...language.operators import Operator
from ...language.tree import Leaf, This
from ...traces.attributes import MISSING
from ...traces.grouping import Bools, Ints, classes
from ..data import Data
from .answers import Answers, Facts, Row
from .relations import Relations

NO_PARTNER = -1


class Neighbourhood:
    """The candidates around each of some instances. A bound is a place in their line."""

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
        # A candidate that lacks a value can pair with no instance.
        both = [data.codes(each.name, np.concatenate([rows, candidates])) for each in leaf.pairings]
        kept = np.ones(len(candidates), dtype=bool)
        for codes in both:
            kept &= codes[len(rows) :] != MISSING
        self._own = [codes[: len(rows)] for codes in both]
        self._theirs = [codes[len(rows) :][kept] for codes in both]
        self._candidates = candidates[kept]

    def partnered(self) -> Bools:
        """Whether each instance has a partner."""
        if self._leaf.operator is Operator.PARALLEL:
            return self._in_parallel()
        line, bounds = self._line(timed=bool(self._leaf.windows))
        return self._following(line, bounds)

    def nearest(self) -> Ints:
        """The partner with the least gap, or NO_PARTNER: narrow the window until one is left."""
        line, bounds = self._line(timed=True)
        found = self._following(line, bounds)
        too_few, enough = bounds[0].copy(), np.where(found, bounds[-1], bounds[0])
        while (enough - too_few > 1).any():
            bounds[-1] = (too_few + enough + 1) // 2
            holds = self._following(line, bounds)
            too_few, enough = (
                np.where(holds, too_few, bounds[-1]),
                np.where(holds, bounds[-1], enough),
            )
        nearest = np.full(len(found), NO_PARTNER)
        nearest[found] = self._candidates[line[enough[found] - 1]]
        return nearest

    def _line(self, timed: bool) -> tuple[Ints, Ints]:
        """The order of the candidates, and for each instance six bounds: where its trace begins
        and ends, its own end, its horizon, and the two edges of its window."""
        past, rows, candidates = self._leaf.operator.is_past, self._rows, self._candidates
        trace, first, _ = self._levels(candidates, past)
        own_trace, _, own_last = self._levels(rows, past)
        if timed:
            starts, moment = np.unique(self._data.ends(past, candidates)[0], return_inverse=True)
        line = np.lexsort((moment, first, trace) if timed else (first, trace))
        by_level = _Places(trace[line], first[line], own_trace)
        begin, end = by_level.begin, by_level.end
        bounds = [begin, end, by_level.after(own_last), end, begin, end]
        if self._leaf.built_in.forwards is Operator.DIRECTLY_FOLLOWED:
            bounds[3] = by_level.after(self._relations.horizon(past, rows))
        if self._leaf.windows:
            by_time = _Places(trace[line], moment[line], own_trace)
            (least, most), complete = self._data.gaps(self._leaf), self._data.ends(past, rows)[1]
            if least:
                bounds[4] = by_time.after(starts.searchsorted(complete + least) - 1)
            bounds[5] = by_time.after(starts.searchsorted(complete + most, "right") - 1)
        return line, np.array(bounds)

    def _following(self, line: Ints, bounds: Ints) -> Bools:
        # Number the stretches from 0. A bound then becomes the last stretch in front of it.
        cuts = bounds[2:]
        stretches = [(cuts < cut).sum(axis=0) for cut in cuts]
        edges = np.concatenate([bounds[:1], np.sort(cuts, axis=0), bounds[1:2]])
        return self._ask(stretches, self._counts(line, edges))

    def _in_parallel(self) -> Bools:
        """Here the stretches are: ended before the instance, neither, and started after it."""
        trace, first, last = self._levels(self._candidates, past=False)
        own_trace, own_first, own_last = self._levels(self._rows, past=False)
        by_start = _Places(trace, first, own_trace)
        edges = np.array([by_start.begin, by_start.after(own_last), by_start.end])
        not_after, after = self._counts(np.arange(len(trace)), edges)
        line = np.lexsort((last, trace))
        ended = _Places(trace[line], last[line], own_trace).after(own_first - 1)
        (before,) = self._counts(line, np.array([by_start.begin, ended]))
        itself = np.isin(self._rows, self._candidates)
        not_after[0] -= itself  # it is asked about in person
        return self._ask([itself], np.array([before, not_after - before, after]))

    def _levels(self, rows: Ints, past: bool) -> tuple[Ints, Ints, Ints]:
        traces = self._relations.traces
        return traces.owner[rows], *traces.levels(rows, past)

    def _counts(self, line: Ints, edges: Ints) -> Ints:
        """How many candidates lie between two edges, by stretch, kind and instance.

        A kind has a bit for each value, which is set where it differs from the instance's own.
        """
        size, values = len(line), list(zip(self._own, self._theirs, strict=True))
        counts = []
        for free in product((False, True), repeat=len(values)):
            # First count those that agree on some values, whatever the free ones are.
            agreed = [pair for pair, is_free in zip(values, free, strict=True) if not is_free]
            if not agreed:
                counts.append(np.diff(edges, axis=0))
                continue
            group = classes(np.concatenate([theirs[line], own]) for own, theirs in agreed).of
            places = np.sort(group[:size] * (size + 1) + np.arange(size))
            counts.append(np.diff(places.searchsorted(group[size:] * (size + 1) + edges), axis=0))
        # Those that differ on a value are those for which it is free, less those that agree.
        exact = np.array(counts).reshape((2,) * len(values) + counts[0].shape)
        for axis in range(len(values)):
            exact = np.diff(exact, axis=axis, prepend=0)
        return exact.reshape(len(counts), *counts[0].shape).swapaxes(0, 1)

    def _ask(self, about_it: Sequence[NDArray[np.generic]], counts: Ints) -> Bools:
        has_values = [codes != MISSING for codes in self._own]
        inhabited = (counts > 0).reshape(counts.shape[0] * counts.shape[1], len(self._rows))
        pairings = tuple(each.same for each in self._leaf.pairings)
        rules, facts = _question(self._leaf.built_in.forwards, pairings, self._reflexive)
        return self._answers.of_rows(rules, [*about_it, *has_values, *inhabited], facts)


class _Places:
    """Finds places in a line that is sorted by trace, and within a trace by a small number."""

    def __init__(self, trace: Ints, number: Ints, asked: Ints) -> None:
        self._top = int(number.max(initial=0))
        self._line, self._floor = trace * (self._top + 2) + number, asked * (self._top + 2)

    def after(self, number: Ints | int) -> Ints:
        """For each asked trace, the place behind all of its candidates with up to this number."""
        return self._line.searchsorted(self._floor + np.minimum(number, self._top), "right")

    @property
    def begin(self) -> Ints:
        return self.after(-1)

    @property
    def end(self) -> Ints:
        return self.after(self._top)


@lru_cache(maxsize=256)
def _question(operator: Operator, pairings: tuple[bool, ...], reflexive: bool) -> tuple[str, Facts]:
    """A leaf's rule with neutral names, and the facts of one arrangement. The instance is 0."""
    is_parallel = operator is Operator.PARALLEL
    test = Leaf(This(), operator, "b")
    test = test if is_parallel else test.after(0)
    for place, same in enumerate(pairings):
        test = (test.same if same else test.different)(f"x{place}")
    rules = [encoding("pairs"), encoding("qualifiers"), "reflexive." * reflexive]
    rules += [*condition_rules(test), f"#show T : {passing(test)}, I = 0."]
    window, kinds = window_key(test), list(product((0, 1), repeat=len(pairings)))

    def facts(t: int, row: Row) -> str:
        if is_parallel:
            itself, *rest = row
            known = [f"span({t},0,1,1).", f'label({t},0,"b").' * itself]
        else:
            last, horizon, too_early, to, *rest = row
            known = [f"span({t},0,{last},{last}). horizon({t},0,{horizon})."]
            known.append(f"window({window},{t},0,{too_early + 1},{to}).")
        known.append(f'asked({operator},{t},0,"b").')
        known += [f'value("x{n}",{t},0,0).' for n in range(len(pairings)) if rest[n]]
        for j in (j for j, inhabited in enumerate(rest[len(pairings) :], 1) if inhabited):
            at, kind = divmod(j - 1, len(kinds))
            known.append(
                f'label({t},{j},"b"). span({t},{j},{at},{at}). moment({window},{t},{j},{at}).'
            )
            known += [f'value("x{n}",{t},{j},{value}).' for n, value in enumerate(kinds[kind])]
        return " ".join(known)

    return "\n".join(rules), facts
