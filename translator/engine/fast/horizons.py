"""The horizon of each instance: the last level at which a direct successor starts (horizon.lp).

This assumes that the rules read no label, and of the instance only its last level; and that they
look no further than the next point that no instance runs across. So the traces are cut at those
points, and clingo sees each distinct block once. `A → (B ‖ (C → D)) → E` has three blocks, of
which the first and the last are alike: one instance on one level.
"""

from typing import NamedTuple

import numpy as np

from ...compiler.encodings import encoding
from ...compiler.facts import column_facts
from ...traces.grouping import Ints, offsets_of, owners, rows_of, run_classes
from ...traces.spans import Traces
from ..solving import solver
from .arrangements import Placed


class _Blocks(NamedTuple):
    offsets: Ints
    first: Ints
    last: Ints
    """Levels from the bottom of the block."""
    height: Ints


def horizons(traces: Traces, past: bool) -> Ints:
    """An instance with no successor gets its own last level."""
    if not len(traces.label):
        return traces.label
    placed = Placed(traces, slice(None), past)
    first, last, levels = placed.first, placed.after - 1, int(traces.floors[-1])
    order = np.lexsort((last, first)) if past else slice(None)
    blocks = _cut(first[order], last[order], levels)
    kinds = run_classes([blocks.first, blocks.last], blocks.offsets)
    horizon, places = _ask(blocks, kinds.representatives)

    bottom = offsets_of(blocks.height)[:-1]
    by_next_level = horizon[rows_of(places, kinds.of)[0]] + np.repeat(bottom, blocks.height)
    found: Ints = by_next_level[np.minimum(placed.after, placed.ceiling - 1)] - placed.floor
    return found


def _cut(first: Ints, last: Ints, levels: int) -> _Blocks:
    cuts = np.flatnonzero(first[1:] > np.maximum.accumulate(last)[:-1]) + 1
    offsets = np.concatenate([[0], cuts, [len(first)]])
    bottom = first[offsets[:-1]]
    below = bottom[owners(offsets)]
    return _Blocks(offsets, first - below, last - below, np.diff(bottom, append=levels))


def _ask(blocks: _Blocks, chosen: Ints) -> tuple[Ints, Ints]:
    """For each level of some blocks, the horizon of an instance that ends just below it; and where
    each block's levels begin. An instance on the level -1 stands for the block before."""
    rows, packed = rows_of(blocks.offsets, chosen)
    block, heights = np.arange(len(chosen)), blocks.height[chosen]
    places = offsets_of(heights)
    spans = (owners(packed), np.arange(len(rows)), blocks.first[rows], blocks.last[rows])
    program = [
        encoding("horizon"),
        column_facts("level({0},0..{1}). place({0},{2}).", block, heights - 1, places[:-1]),
        column_facts("span({},{},{},{}).", *spans),
        "span(T,-1,-1,-1) :- place(T,_).",
        "#show. #show (P+L+1,H) : horizon(T,I,H), span(T,I,_,L), level(T,L+1), place(T,P).",
    ]
    horizon = np.zeros(places[-1], dtype=np.int64)
    for pair in solver.answer("\n".join(program)):
        place, level = pair.arguments
        horizon[place.number] = level.number
    return horizon, places
