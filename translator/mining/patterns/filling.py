"""A pattern on all its fillings at once. Each leaf gets a table of clingo's verdicts.

For `?x isEF ?y`, one label on the right is answered for every instance, whatever its own label. So
only `?y` is tried label by label, and `?x` is *swept*.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from ... import progress
from ...engine.fast.connectives import Connective, connected
from ...engine.fast.evaluation import evaluate
from ...engine.fast.instances import Instances
from ...engine.fast.leaves import met
from ...language.conditions import Scope
from ...language.open_labels import filled, open_labels
from ...language.tree import And, LabelSet, Leaf, Open, Query, Selector, members
from ...traces.grouping import Bools, Ints, owners, rows_of
from ..support import activation
from . import excerpts
from .situations import ABSENT, LeafTable, Situations
from .sweeping import Sweeper

Verdicts = Callable[[Ints], Bools]
"""For a batch of traces, a truth value for each situation, flat."""


def tallies(instances: Instances, pattern: Query, weights: Ints) -> Ints:
    """Three tallies of the traces' weights: of those that satisfy, are activated, and both."""
    filler = _Filler(instances, pattern)
    situations, axes, trigger = filler.situations, len(filler.names), activation(pattern)
    holds = filler.value(instances, pattern)
    is_activated = None if trigger is None else filler.value(instances, trigger)
    found = np.zeros((3, *[situations.width] * axes), dtype=np.int64)
    for batch in progress.track("Counting", list(situations.batches(axes))):
        holding = holds(batch)
        activated = is_activated(batch) if is_activated else np.ones_like(holding)
        both = filler.joined(And, [holding, activated])
        shape = (len(batch), *[situations.sizes[batch[0]]] * axes)
        for tally, values in zip(found, (holding, activated, both), strict=True):
            situations.add(tally, batch, values.reshape(shape), weights)
    return found


class _Filler:
    def __init__(self, instances: Instances, pattern: Query) -> None:
        self.names, self._answers = open_labels(pattern), instances.answers
        # `~ALL{?x}` can tell which of the missing labels is left out.
        self.situations = Situations(instances.traces, any(map(_is_open, _complements(pattern))))
        activities = instances.traces.activities
        self._labels = [max(activities, key=len, default="") + "?", *activities]
        self._tables: dict[tuple[Instances, Query], LeafTable] = {}

    def value(self, seen: Instances, node: Query) -> Verdicts:
        if isinstance(node, Scope) and not _is_open(replace(node, operand=_FIXED)):
            return self.value(seen.inside(node), node.operand)
        connective: Connective = type(node)
        parts = () if isinstance(node, Scope) else node.children
        if isinstance(node, Leaf) and isinstance(left := node.left, LabelSet):
            connective = left.quantifier
            parts = () if left.complement else tuple(replace(node, left=m) for m in members(left))
        if parts:
            values = [self.value(seen, part) for part in parts]
            return lambda batch: self.joined(connective, [value(batch) for value in values])
        if (seen, node) not in self._tables:
            self._tables[seen, node] = self._table(seen, node)
        table = self._tables[seen, node]
        return lambda batch: self.situations.cubes(table, batch, self.names).ravel()

    def joined(self, connective: Connective, columns: Sequence[Bools]) -> Bools:
        everywhere = np.ones(len(columns[0]), dtype=bool)
        return connected(self._answers, connective, columns, lambda own, _: own, everywhere, False)

    def _table(self, seen: Instances, node: Query) -> LeafTable:
        swept = _sweepable(node)
        tried = [name for name in open_labels(node) if name != swept]
        if excerpts.suffice(node) and excerpts.pay(self.situations, seen, node, len(tried)):
            return excerpts.table(self.situations, seen, node)
        table = self.situations.table([*tried, swept] if swept else tried)
        sweeper = Sweeper(self.situations, seen)
        for codes in progress.track("Mining", list(self._codes(len(tried)))):
            traces, places = self.situations.having(codes)
            if not len(traces):
                continue
            one = filled(node, {n: self._labels[c] for n, c in zip(tried, codes, strict=True)})
            afresh = replace(seen, _selected={})  # or it would keep the rows of every filling
            if swept and isinstance(one, Leaf):
                cells, packed = rows_of(self.situations.starts, traces)
                begins = table.offsets[traces] + places * self.situations.sizes[traces]
                places = (begins - packed[:-1])[owners(packed)] + np.arange(len(cells))
                table.values[places] = sweeper.counts(afresh, one, traces, cells).verdicts(
                    seen, one
                )
            else:
                table.values[table.offsets[traces] + places] = _holds(afresh, one, traces)
        return table

    def _codes(self, count: int) -> Iterator[tuple[int, ...]]:
        for codes in product(range(self.situations.width), repeat=count):
            if len({*codes} - {ABSENT}) == count - codes.count(ABSENT):
                yield codes


def _holds(seen: Instances, query: Query, traces: Ints) -> Bools:
    if not isinstance(query, Leaf) or isinstance(query.left, LabelSet):
        return evaluate(seen, query).matches[traces]
    active = np.zeros(len(seen.traces), dtype=bool)
    active[traces] = True
    return met(seen, query, query.left, active)[traces]


def _sweepable(node: Query) -> str | None:
    """The open label that stands on a leaf's left, and nowhere else in it."""
    if not isinstance(node, Leaf) or not isinstance(left := node.left, Selector):
        return None
    others = open_labels(replace(node, left=replace(left, label=None)))
    name = left.label.name if isinstance(left.label, Open) else None
    return None if name in others else name


def _complements(pattern: Query) -> Iterator[Query]:
    """Each set behind `~`, as a leaf of its own."""
    for node in pattern.walk(conditions=True):
        sides = (node.left, node.right) if isinstance(node, Leaf) else ()
        yield from (s.is_contained() for s in sides if isinstance(s, LabelSet) and s.complement)


def _is_open(node: Query) -> bool:
    return bool(open_labels(node))


_FIXED = Selector(None).is_contained()
