"""Many fillings in one evaluation, for a query that reads only its open labels' instances.

`ONLY{?x, ?y}(?x isDF ?y)` has no label to sweep, and a large log has too many pairs to try in
turn. But each situation can be a small trace of its own. For `A C B A` with `A` and `B`, that
*excerpt* is `x y x`. All excerpts then answer one query, `ONLY{'x', 'y'}('x' isDF 'y')`.
"""

from itertools import pairwise

import numpy as np

from ... import progress
from ...engine.fast.evaluation import evaluate
from ...engine.fast.instances import Instances
from ...engine.fast.relations import Relations
from ...language.conditions import Case, Scope
from ...language.needs import own_names
from ...language.open_labels import filled, open_labels
from ...language.tree import LabelSet, Leaf, Query, Selector, This
from ...traces.grouping import Ints, offsets_of, owners, rows_of
from ...traces.spans import to_levels
from .situations import LeafTable, Situations

_BATCH = 2**18  # instances
_COST = 10  # of an instance in an excerpt, against one in a pass over the log
_BLIND_TO_OTHERS = ("isC", "isEF", "isEP", "isP")


def suffice(query: Query) -> bool:
    """Whether it is the same on a trace and on its excerpt."""
    nodes = list(query.walk(conditions=True))
    sides = [side for n in nodes if isinstance(n, Leaf) for side in (n.left, n.right)]
    if query.labels or own_names(query) or any(isinstance(node, Case) for node in nodes):
        return False
    if any(isinstance(side, LabelSet) and side.complement for side in sides):
        return False
    if isinstance(query, Scope) and query.keeps:  # what is inside never sees the others
        nodes = [query, *(n for each in query.conditions for n in each.walk(conditions=True))]
    selectors = (each for node in nodes for each in node.spelled if isinstance(each, Selector))
    return all(each.label is not None or isinstance(each, This) for each in selectors) and all(
        node.operator in _BLIND_TO_OTHERS for node in nodes if isinstance(node, Leaf)
    )


def pay(situations: Situations, seen: Instances, query: Query, tried: int) -> bool:
    """Whether they are less work than trying so many open labels in turn."""
    in_turn: int = len(seen.traces.label) * situations.width**tried
    return tried > 1 and _COST * int(_sizes(situations, seen, query).sum()) < in_turn


def _sizes(situations: Situations, seen: Instances, query: Query) -> Ints:
    """The instances in all excerpts of each trace."""
    names = len(open_labels(query))
    sizes: Ints = np.diff(seen.traces.offsets) * names * situations.sizes ** (names - 1)
    return np.where(situations.chosen, sizes, 0)


def table(situations: Situations, seen: Instances, query: Query) -> LeafTable:
    names, traces = tuple(sorted(open_labels(query))), seen.traces
    found, asked = situations.table(names), filled(query, {name: name for name in names})
    cell = situations.cell[seen.data.outside(np.arange(len(traces.label)))]
    by_cell = np.argsort(cell, kind="stable")
    cell_offsets = offsets_of(np.bincount(cell, minlength=len(situations.code)))

    # Cut the situations into batches of about equal work, even within one trace.
    work = offsets_of(_sizes(situations, seen, query))
    cuts = np.interp(np.arange(_BATCH, work[-1], _BATCH), work, found.offsets).astype(np.int64)
    batches = list(pairwise(np.unique([0, *cuts, len(found.values)])))
    for begin, end in progress.track("Mining", batches):
        # The cells of each situation, one for each name; then the instances of those cells.
        numbers = np.arange(begin, end)
        trace = found.offsets.searchsorted(numbers, "right") - 1
        place = numbers - found.offsets[trace]
        size, powers = situations.sizes[trace, None], np.arange(len(names))[::-1]
        cells = situations.starts[trace, None] + place[:, None] // np.power(size, powers) % size
        places, packed = rows_of(cell_offsets, cells.ravel())
        rows, (excerpt, name) = by_cell[places], np.divmod(owners(packed), len(names))

        levels = traces.first[rows], traces.last[rows]
        small, order = to_levels(names, len(trace), excerpt, name, *levels)
        data = seen.data.cut(rows[order])
        instances = Instances(Relations(small, seen.answers), seen.answers, seen.semantics, data)
        found.values[begin:end] = evaluate(instances, asked).matches
    return found
