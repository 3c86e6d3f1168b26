"""The horizon of each instance: the last level at which a direct successor starts (horizon.lp).

The earliest end from a level on lies before the next point that no instance runs across. So the
traces are cut at those points, and clingo sees each distinct block once. `A → (B ‖ (C → D)) → E`
has three blocks, of which the first and the last are alike: one instance on one level.
"""

from typing import NamedTuple

import numpy as np

from ...compiler.encodings import encoding
from ...compiler.facts import column_facts
from ...traces.grouping import Ints, offsets_of, owners, rows_of, run_classes
from ...traces.spans import Traces
from ..solving import solver


class _Blocks(NamedTuple):
    offsets: Ints
    first: Ints
    last: Ints
    """Levels from the bottom of the block."""
    height: Ints


def horizons(traces: Traces) -> Ints:
    """An instance with no successor gets its own last level."""
    base = offsets_of(traces.depth)  # number the levels through all traces
    floor = base[traces.owner]
    blocks = _cut(traces.first + floor, traces.last + floor, base[-1])
    kinds = run_classes([blocks.first, blocks.last], blocks.offsets)
    earliest, places = _ask(blocks, kinds.representatives)

    bottom = offsets_of(blocks.height)[:-1]
    by_level = earliest[rows_of(places, kinds.of)[0]] + np.repeat(bottom, blocks.height)
    above = np.minimum(traces.last + floor + 1, base[traces.owner + 1] - 1)
    horizon: Ints = by_level[above] - floor
    return horizon


def _cut(first: Ints, last: Ints, levels: int) -> _Blocks:
    cuts = np.flatnonzero(first[1:] > np.maximum.accumulate(last)[:-1]) + 1
    offsets = np.concatenate([[0], cuts, [len(first)]])
    bottom = first[offsets[:-1]]
    below = bottom[owners(offsets)]
    return _Blocks(offsets, first - below, last - below, np.diff(bottom, append=levels))


def _ask(blocks: _Blocks, chosen: Ints) -> tuple[Ints, Ints]:
    """The earliest end from each level of some blocks on, and where each block's levels begin."""
    rows, packed = rows_of(blocks.offsets, chosen)
    block, heights = np.arange(len(chosen)), blocks.height[chosen]
    places = offsets_of(heights)
    spans = (owners(packed), np.arange(len(rows)), blocks.first[rows], blocks.last[rows])
    program = [
        encoding("horizon"),
        column_facts("level({0},0..{1}). place({0},{2}).", block, heights - 1, places[:-1]),
        column_facts("span({},{},{},{}).", *spans),
        "#show. #show (P+V,H) : earliest(T,V,H), place(T,P).",
    ]
    earliest = np.zeros(places[-1], dtype=np.int64)
    for pair in solver.answer("\n".join(program)):
        place, level = pair.arguments
        earliest[place.number] = level.number
    return earliest, places
