"""Which instances of a log stand in a relation: derived by levels.lp, on demand, and kept.

The rules read little of a trace. So each question cuts the traces down to what its rules read,
and clingo sees one of each kind that remains: a few hundred facts for a log's hundred thousand.
"""

from collections.abc import Iterable
from functools import cached_property, lru_cache

import numpy as np

from ..compiler.program import encoding
from ..compiler.rules import PREDICATES
from ..language.tree import Operator
from ..traces.grouping import (
    Bools,
    Classes,
    Ints,
    classes,
    offsets_of,
    owners,
    rows_of,
    run_classes,
)
from ..traces.spans import Traces
from . import solver

_CACHE_BYTES = 64 * 2**20


class Relations:
    def __init__(self, traces: Traces) -> None:
        self._traces = traces
        self._base = offsets_of(traces.depth)
        self._cached = lru_cache(max(8, _CACHE_BYTES // (len(traces.label) + 1000)))(self._derive)

    def holding(self, operator: Operator, target: int | None, reflexive: bool) -> Bools:
        """For each instance, whether it satisfies the operator with this label on the right."""
        return self._cached(operator, target, reflexive and operator is Operator.PARALLEL)

    def instances(self, label: int) -> Ints:
        """The instances that have a label, in ascending order."""
        order, offsets = self._by_label
        return order[offsets[label] : offsets[label + 1]]

    @cached_property
    def horizon(self) -> Ints:
        """The horizon of each instance (horizon.lp), or its last level if it has no successor.

        The earliest end from a level on lies before the next point that no instance runs across.
        So the traces are cut at those points, and clingo sees each distinct block once.
        """
        traces = self._traces
        floor = self._base[traces.owner]
        first, last = traces.first + floor, traces.last + floor
        cuts = np.flatnonzero(first[1:] > np.maximum.accumulate(last)[:-1]) + 1
        offsets = np.concatenate([[0], cuts, [len(first)]])
        bottom, block = first[offsets[:-1]], owners(offsets)
        height = np.diff(bottom, append=self._base[-1])
        low, high = first - bottom[block], last - bottom[block]
        kinds = run_classes([low, high], offsets)

        rows, packed = rows_of(offsets, kinds.representatives)
        heights = height[kinds.representatives]
        places = offsets_of(heights)
        program = [
            encoding("horizon"),
            _facts(
                "level({},0..{}). place({},{}).", *_numbered(heights - 1), *_numbered(places[:-1])
            ),
            _facts(
                "span({},{},{},{}).", owners(packed), np.arange(len(rows)), low[rows], high[rows]
            ),
            "#show. #show (P+V,H) : earliest(T,V,H), place(T,P).",
        ]
        earliest = np.zeros(places[-1], dtype=np.int64)
        for pair in solver.answer("\n".join(program)):
            place, level = pair.arguments
            earliest[place.number] = level.number
        by_level = earliest[rows_of(places, kinds.of)[0]] + np.repeat(bottom, height)
        above = np.minimum(last + 1, self._base[traces.owner + 1] - 1)
        horizon: Ints = by_level[above] - floor
        return horizon

    @cached_property
    def _by_label(self) -> tuple[Ints, Ints]:
        label = self._traces.label
        sizes = np.bincount(label, minlength=len(self._traces.activities))
        return np.argsort(label, kind="stable"), offsets_of(sizes)

    def _derive(self, operator: Operator, target: int | None, reflexive: bool) -> Bools:
        return (
            self._unary(operator) if target is None else self._binary(operator, target, reflexive)
        )

    def _unary(self, operator: Operator) -> Bools:
        """`start` and `end` read how many levels there are, and one end of a span."""
        traces = self._traces
        depth = traces.depth[traces.owner]
        level = traces.first if operator is Operator.START else traces.last
        asked = classes([depth, level])
        depth, level = depth[asked.representatives], level[asked.representatives]
        facts = [
            _facts("level({0},0..{0}-1).", np.unique(depth)),
            _facts("span({1},{0},{2},{2}).", *_numbered(depth), level),
        ]
        return _ask(f"{PREDICATES[operator]}(_,I)", facts, asked)

    def _binary(self, operator: Operator, target: int, reflexive: bool) -> Bools:
        """These rules read the target's instances, and where one other span lies among them."""
        traces, partners = self._traces, self.instances(target)
        holders, sizes = np.unique(traces.owner[partners], return_counts=True)
        rows, packed = rows_of(traces.offsets, holders)
        holder, own = owners(packed), np.flatnonzero(traces.label[rows] == target)

        # Rank the levels anew, merging those with no start or end of the target between them.
        floors = offsets_of(traces.depth[holders] + 1)
        floor = floors[holder]
        first, last = traces.first[rows] + floor, traces.last[rows] + floor
        rank = np.cumsum(np.bincount(np.concatenate([first[own], last[own] + 1]), None, floors[-1]))
        partner_offsets = offsets_of(sizes)
        below = 2 * partner_offsets[holder]
        first, last = rank[first] - below, rank[last] - below
        patterns = run_classes([first[own], last[own]], partner_offsets)
        pattern = patterns.of[holder]

        if operator is Operator.PARALLEL:
            # An instance of the target is asked about in person: it may be its own partner.
            nth = np.full(len(rows), -1)
            nth[own] = np.arange(len(own)) - partner_offsets[holder[own]]
            asked = classes([pattern, first, last, nth])
            strangers = np.flatnonzero(nth[asked.representatives] < 0)
        else:
            direct = operator is Operator.DIRECTLY_FOLLOWED
            horizon = rank[self.horizon[rows] + floor] - below if direct else last
            asked = classes([pattern, last, horizon])
            strangers = np.arange(len(asked.representatives))
        at = asked.representatives[strangers]
        shown = own[rows_of(partner_offsets, patterns.representatives)[0]]
        names = asked.of[shown] if operator is Operator.PARALLEL else -1 - np.arange(len(shown))
        facts = [
            "target(b). reflexive." if reflexive else "target(b).",
            _facts("level({},0..{}).", *_numbered(2 * sizes[patterns.representatives])),
            _facts(
                "span({0},{1},{2},{3}). label({0},{1},b).",
                pattern[shown],
                names,
                first[shown],
                last[shown],
            ),
            _facts("span({},{},{},{}).", pattern[at], strangers, first[at], last[at]),
        ]
        if operator is Operator.DIRECTLY_FOLLOWED:
            facts.append(_facts("horizon({},{},{}).", pattern[at], strangers, horizon[at]))
        holding = np.zeros(len(traces.label), dtype=bool)
        holding[rows] = _ask(f"{PREDICATES[operator]}(_,I,b), I >= 0", facts, asked)
        return holding


def _ask(body: str, facts: Iterable[str], asked: Classes) -> Bools:
    """For each row, whether `body` holds with its class for I."""
    holding = np.zeros(len(asked.representatives), dtype=bool)
    holding[solver.numbers("\n".join([encoding("levels"), *facts, f"#show I : {body}."]))] = True
    return holding[asked.of]


def _facts(template: str, *columns: Ints) -> str:
    return "\n".join(map(template.format, *(column.tolist() for column in columns)))


def _numbered(values: Ints) -> tuple[Ints, Ints]:
    return np.arange(len(values)), values
