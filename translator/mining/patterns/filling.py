"""A pattern on all its fillings at once. Each leaf gets a table of clingo's verdicts.

For `?x isEF ?y`, one label on the right is answered for every instance, whatever its own label. So
only `?y` is tried label by label, and `?x` is *swept*. In `WITHOUT{?z}(?x isEF ?y)`, the same
happens inside the scope of each label for `?z`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import TypeVar

import numpy as np

from ... import progress
from ...engine.fast.connectives import Connective, connected
from ...engine.fast.evaluation import evaluate
from ...engine.fast.instances import Instances
from ...engine.fast.leaves import met
from ...language.conditions import Scope
from ...language.open_labels import filled, open_labels
from ...language.tree import And, LabelSet, Leaf, Open, Query, Selector, members
from ...traces.grouping import Bools, Ints, rows_of
from ..support import activation
from . import excerpts
from .situations import ABSENT, LeafTable, Situations, Weights
from .sweeping import Sweeper

T = TypeVar("T")
Verdicts = Callable[[Ints], Bools]
"""For a batch of traces, a truth value for each situation, flat."""


def tallies(instances: Instances, pattern: Query, weights: Weights) -> Weights:
    """Three tallies of the traces' weights: of those that satisfy, are activated, and both."""
    # `~ALL{?x}` can tell which of the missing labels is left out.
    everything = Situations(instances.traces, any(map(_is_open, _complements(pattern))))
    axes, trigger = len(open_labels(pattern)), activation(pattern)
    found = np.zeros((3, *[everything.width] * axes), dtype=weights.dtype)
    for situations in everything.parts(axes):
        filler = _Filler(instances, pattern, situations)
        holds = filler.value(instances, pattern)
        is_activated = None if trigger is None else filler.value(instances, trigger)
        for batch in progress.track("Counting", list(situations.batches(axes))):
            holding = holds(batch)
            activated = is_activated(batch) if is_activated else np.ones_like(holding)
            both = filler.joined(And, [holding, activated], lambda own: own)
            shape = (len(batch), *[situations.sizes[batch[0]]] * axes)
            for tally, values in zip(found, (holding, activated, both), strict=True):
                situations.add(tally, batch, values.reshape(shape), weights)
    return found


class _Filler:
    def __init__(self, instances: Instances, pattern: Query, situations: Situations) -> None:
        self.names, self._answers = open_labels(pattern), instances.answers
        self.situations, activities = situations, instances.traces.activities
        self._labels = [max(activities, key=len, default="") + "?", *activities]
        self._tables: dict[tuple[Instances, Query], LeafTable] = {}

    def value(self, seen: Instances, node: Query) -> Verdicts:
        if isinstance(node, Scope) and not _is_open(replace(node, operand=_FIXED)):
            return self.value(seen.inside(node), node.operand)
        connective, parts = _parts(node)
        if parts:
            values = [self.value(seen, part) for part in parts]
            return lambda batch: self.joined(connective, values, lambda value: value(batch))
        if (seen, node) not in self._tables:
            self._tables[seen, node] = self._table(seen, node)
        table = self._tables[seen, node]
        return lambda batch: self.situations.cubes(table, batch, self.names).ravel()

    def joined(
        self, connective: Connective, operands: Sequence[T], value: Callable[[T], Bools]
    ) -> Bools:
        """One operand at a time, since each may be large."""
        everywhere = np.ones(1, dtype=bool)
        return connected(
            self._answers, connective, operands, lambda own, _: value(own), everywhere, False
        )

    def _table(self, seen: Instances, node: Query) -> LeafTable:
        situations, of_scopes = self.situations, open_labels(_with_core(node, _FIXED))
        swept = _sweepable(_core(node), of_scopes)
        tried = [name for name in dict.fromkeys([*of_scopes, *open_labels(node)]) if name != swept]
        if excerpts.suffice(node) and excerpts.pay(situations, seen, node, len(tried)):
            return excerpts.table(situations, seen, node)
        table, entered = situations.table([*tried, swept] if swept else tried), None
        for codes in self._codes(len(tried)):
            traces, places = situations.having(codes)
            if not len(traces):
                continue
            one = filled(node, {n: self._labels[c] for n, c in zip(tried, codes, strict=True)})
            if codes[: len(of_scopes)] != entered:
                entered, scoped = codes[: len(of_scopes)], _inside(_afresh(seen), one)
                sweeper = Sweeper(situations, scoped)
            if swept and isinstance(leaf := _core(one), Leaf):
                # The swept label has the last axis, so a trace's cells lie side by side.
                cells, sizes = rows_of(situations.starts, traces)[0], situations.sizes[traces]
                shifts = table.offsets[traces] + places * sizes - situations.starts[traces]
                counts = sweeper.counts(_afresh(scoped), leaf, traces, cells)
                table.values[cells + shifts.repeat(sizes)] = counts.verdicts(scoped, leaf)
            else:
                holding = _holds(_afresh(scoped), _core(one), traces)
                table.values[table.offsets[traces] + places] = holding
        return table

    def _codes(self, count: int) -> Iterator[tuple[int, ...]]:
        every = product(range(self.situations.width), repeat=count)
        for _ in progress.track("Mining", range(self.situations.width**count)):
            codes = next(every)
            if len({*codes} - {ABSENT}) == count - codes.count(ABSENT):
                yield codes


def _parts(node: Query) -> tuple[Connective, Sequence[Query]]:
    """The operands that get tables of their own, if any, and what joins them.

    `WITHOUT{?z}(?x isS AND ?y isE)` is `WITHOUT{?z}(?x isS) AND WITHOUT{?z}(?y isE)`. That pays
    if the operands have other open labels than the scope.
    """
    core = _core(node)
    connective: Connective = type(core)
    parts = core.children
    if isinstance(core, Leaf) and isinstance(left := core.left, LabelSet):
        connective = left.quantifier
        parts = () if left.complement else tuple(replace(core, left=m) for m in members(left))
    if core is not node and {*open_labels(core)} <= {*open_labels(_with_core(node, _FIXED))}:
        parts = ()
    return connective, [_with_core(node, part) for part in parts]


def _core(node: Query) -> Query:
    """What stands inside the scopes that the node begins with."""
    return _core(node.operand) if isinstance(node, Scope) else node


def _with_core(node: Query, core: Query) -> Query:
    if isinstance(node, Scope):
        return replace(node, operand=_with_core(node.operand, core))
    return core


def _inside(seen: Instances, node: Query) -> Instances:
    return _inside(seen.inside(node), node.operand) if isinstance(node, Scope) else seen


def _afresh(seen: Instances) -> Instances:
    """Or it would keep the rows of every filling."""
    return replace(seen, _selected={})


def _holds(seen: Instances, query: Query, traces: Ints) -> Bools:
    if not isinstance(query, Leaf) or isinstance(query.left, LabelSet):
        return evaluate(seen, query).matches[traces]
    active = np.zeros(len(seen.traces), dtype=bool)
    active[traces] = True
    return met(seen, query, query.left, active)[traces]


def _sweepable(node: Query, of_scopes: Sequence[str]) -> str | None:
    """The open label that stands on a leaf's left, and nowhere else in it or in its scopes."""
    if not isinstance(node, Leaf) or not isinstance(left := node.left, Selector):
        return None
    others = open_labels(replace(node, left=replace(left, label=None)))
    name = left.label.name if isinstance(left.label, Open) else None
    return None if name in (*others, *of_scopes) else name


def _complements(pattern: Query) -> Iterator[Query]:
    """Each set behind `~`, as a leaf of its own."""
    for node in pattern.walk(conditions=True):
        sides = (node.left, node.right) if isinstance(node, Leaf) else ()
        yield from (s.is_contained() for s in sides if isinstance(s, LabelSet) and s.complement)


def _is_open(node: Query) -> bool:
    return bool(open_labels(node))


_FIXED = Selector(None).is_contained()
