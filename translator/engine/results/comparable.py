"""Instances and gaps as the rows that notes compare, and the note on partners that are shared."""

from collections.abc import Sequence

import numpy as np

from ...language.needs import Need
from ...notes import Hinge, Shift
from ...text import plural
from .measures import tally
from .seeking import Seeking, SoughtRows
from .shifts import Listed, joined


def rows(search: Seeking, shown: Sequence[Need]) -> Listed:
    """With the values that the answer shows."""
    return joined(search.each(search.bind(shown), _rows, shown))


def sharing(search: Seeking) -> Hinge | None:
    """If two offers are answered by one return, that return ends two gaps."""
    gaps, partners, cases = np.sum(search.each(search.bind(), _sharing), axis=0).tolist()
    if gaps == partners:
        return None
    mirrored = search.sought.mirrored
    other = tally(search._replace(sought=mirrored)).whole
    shift = Shift(cases, gaps, other.instances, other.mean)
    return Hinge("shared", shift, (f"{gaps:,}", plural(partners, "partner")), query=str(mirrored))


# The rest works on one bucket, wherever that is.


def _rows(found: SoughtRows, shown: Sequence[Need]) -> Listed:
    cases = found.bucket.cases
    columns = [
        np.array([*values, None], object)[codes] for codes, values in map(found.values, shown)
    ]
    gaps = None
    if found.partners is not None:
        gaps = np.asarray(found.lengths / found.data.clock.per_second, dtype=float)
    return Listed(cases.names[found.cases], found.rows, cases.times[found.rows], columns, gaps)


def _sharing(found: SoughtRows) -> tuple[int, int, int]:
    """How many gaps and partners there are, and how many cases have a shared one."""
    assert found.partners is not None
    _, firsts, uses = np.unique(found.partners, return_index=True, return_counts=True)
    return len(found.rows), len(uses), len(np.unique(found.cases[firsts[uses > 1]]))
