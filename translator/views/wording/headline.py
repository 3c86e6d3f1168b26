"""The sentence that opens an answer."""

import numpy as np

from ...text import plural, share
from ...traces.grouping import Ints


def headline_of(counts: Ints, totals: Ints, verb: str = "match") -> str:
    """`counts` and `totals` say for each variant how many of its cases are meant, and it has.

    >>> headline_of(np.array([3, 0]), np.array([7, 1]))
    '3 of 8 cases match (37.5%), in 1 of 2 variants'
    """
    cases, total = int(counts.sum()), int(totals.sum())
    part = f" ({share(cases / total)})" if total else ""
    variants = f"{np.count_nonzero(counts):,} of {plural(len(totals), 'variant')}"
    return f"{cases:,} of {plural(total, 'case')} {verb}{part}, in {variants}"
