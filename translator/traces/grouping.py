"""Exact grouping of equal rows and equal runs. Nothing here hashes without comparing.

>>> classes([np.array([7, 3, 7]), np.array([1, 1, 1])]).of
array([1, 0, 1])
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


class Classes(NamedTuple):
    of: Ints
    """The class of each row."""
    representatives: Ints
    """A row of each class."""


def classes(columns: Iterable[NDArray[Any]]) -> Classes:
    """Group the rows of some integer columns. Classes are numbered in the rows' sorted order."""
    key: Ints = np.zeros(1, dtype=np.int64)
    width = 1
    for column in columns:
        if not len(column):
            return Classes(key[:0], key[:0])
        low, high = (0, 1) if column.dtype == bool else (int(column.min()), int(column.max()))
        if width * (high - low + 1) >= 2**62:
            key, column = _dense(key, width).of, np.unique(column, return_inverse=True)[1]
            width, low, high = int(key.max()) + 1, 0, int(column.max())
        key = key * (high - low + 1) + (column - low if low else column)
        width *= high - low + 1
    return _dense(key, width)


def _dense(key: Ints, width: int) -> Classes:
    if width > 8 * len(key) + 4096:
        _, representatives, of = np.unique(key, return_index=True, return_inverse=True)
        return Classes(of, representatives)
    # Few possible keys: a table is quicker than a sort.
    table = np.full(width, -1)
    table[key] = np.arange(len(key))
    (used,) = (table >= 0).nonzero()
    representatives = table[used]
    table[used] = np.arange(len(used))
    return Classes(table[key], representatives)


def run_classes(columns: list[Ints], offsets: Ints) -> Classes:
    """Group runs of rows, run `r` being the rows from `offsets[r]` up to `offsets[r + 1]`."""
    data = np.stack(columns, axis=1, dtype=np.int32).tobytes()
    # Runs of one row are often most of them, and need no loop.
    is_single, found = np.diff(offsets) == 1, np.zeros(len(offsets) - 1, dtype=np.int64)
    found[is_single] = -1 - classes(column[offsets[:-1][is_single]] for column in columns).of
    starts, ends = (
        (each[~is_single] * 4 * len(columns)).tolist() for each in (offsets[:-1], offsets[1:])
    )
    seen: dict[bytes, int] = {}
    runs = (data[start:end] for start, end in zip(starts, ends, strict=True))
    found[~is_single] = [seen.setdefault(run, len(seen)) for run in runs]
    return classes([found])


def offsets_of(sizes: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


def owners(offsets: Ints) -> Ints:
    """The run that each row lies in."""
    return np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))


def rows_of(offsets: Ints, runs: Ints) -> tuple[Ints, Ints]:
    """The rows of some runs laid end to end, and the offsets of the runs among them."""
    sizes = offsets[runs + 1] - offsets[runs]
    packed = offsets_of(sizes)
    return np.arange(packed[-1]) + np.repeat(offsets[runs] - packed[:-1], sizes), packed
