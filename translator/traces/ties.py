"""What it means that one instance completes exactly as another starts.

Each moment is split into three steps: instances that took time complete, those that take none
happen, and those that will take time start. `touching` orders the steps, and `rows` also orders
the middle one. A is 0–1, B and C are at 1, and D is 1–2:

>>> start, complete = np.array([0, 1, 1, 1]), np.array([1, 1, 1, 2])
>>> broken("touching", start, complete)
(array([2, 4, 4, 5]), array([3, 4, 4, 6]))
>>> changed("parallel", np.zeros(4, int), start, complete)
{'touching': 1, 'rows': 1}
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .grouping import Ints, classes

_COMPLETES, _HAPPENS, _STARTS = range(3)
_STEPS = 3


def broken(
    mode: str, start: Ints, complete: Ints, rows: NDArray[Any] | None = None
) -> tuple[Ints, Ints]:
    """Ranks whose strict order is that of the mode. With no `rows`, they are in their order."""
    if mode == "parallel":
        return start, complete
    is_point = start == complete
    start = _STEPS * start + np.where(is_point, _HAPPENS, _STARTS)
    complete = _STEPS * complete + np.where(is_point, _HAPPENS, _COMPLETES)
    if mode == "rows":
        row = np.tile((np.arange(len(start)) if rows is None else rows) * is_point, 2)
        start, complete = np.split(classes([np.concatenate([start, complete]), row]).of, 2)
    return start, complete


def changed(mode: str, case: Ints, start: Ints, complete: Ints) -> dict[str, int]:
    """How many cases `touching` and `rows` would order otherwise than this mode does."""
    moments, lasts = int(complete.max(initial=0)) + 1, start != complete
    ends = _STEPS * (case * moments + complete) + np.where(lasts, _COMPLETES, _HAPPENS)
    steps = np.concatenate([ends, _STEPS * (case[lasts] * moments + start[lasts]) + _STARTS])
    steps.sort()
    # Only neighbours within one moment of one case matter.
    moment = steps // _STEPS
    tied = np.flatnonzero(moment[:-1] == moment[1:])
    one, other, case = steps[tied], steps[tied + 1], moment[tied] // moments
    touch, points = one != other, (one == other) & (one % _STEPS == _HAPPENS)
    reasons = {
        "touching": {"parallel": touch, "rows": points},
        "rows": {"parallel": touch | points, "touching": points},
    }
    return {
        name: int(np.count_nonzero(np.bincount(case[against[mode]]))) if name != mode else 0
        for name, against in reasons.items()
    }
