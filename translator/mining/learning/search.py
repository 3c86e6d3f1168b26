"""For each size, the control-flow query that misjudges the fewest cases.

Counting draws up a shortlist of literals, and clingo's optimisation chooses the query from it.
Where the log is small enough, clingo then searches all literals for a better one.
"""

import math
import time
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from ... import progress
from ...engine.engine import Engine
from ...errors import PoqlError, warn
from ...language.semantics import Meaning
from ...language.tree import Query
from ...text import quoted, suggestion
from .choosing import choose, contenders
from .drafts import Drafts, literals_of
from .literals import Literals, literals
from .two_groups import Examples

MAX_LEAVES = 6

_SHORTLIST = {1: 100, 2: 40, 3: 18, 4: 10, 5: 8, 6: 7}  # literals, by the size of the query


class Found(NamedTuple):
    size: int
    query: Query | None
    """None if none was found that does better than the smaller ones, and than a guess."""
    optimal: bool
    """No query of at most this size, over the leaves that are tried, makes fewer errors."""


def search(
    engine: Engine,
    semantics: Meaning,
    examples: Examples,
    max_leaves: int,
    without: Collection[str],
    deadline: float,
) -> Iterator[Found]:
    """One size after another, as each is settled."""
    weights = examples.wanted - examples.unwanted
    if examples.baseline == examples.unavoidable:
        yield Found(max_leaves, None, optimal=True)
        return
    variants = engine.variants(semantics.of())
    known = literals(variants, weights, without, _part_way(deadline, 0.5))
    if known.paired < len(set(engine.contents.variants.activities).difference(without)):
        warn([f"binary leaves were tried on the {known.paired} most telling activities only"])
    yield from _by_size(known, max_leaves, examples.baseline - examples.unavoidable, deadline)
    if time.monotonic() >= deadline:
        warn(["the time ran out, so these are the best queries so far"])


def _by_size(known: Literals, max_leaves: int, fewest: int, deadline: float) -> Iterator[Found]:
    """`fewest` is the errors to beat, beyond those that no query avoids."""
    drafts, everyone, complete = Drafts(known), contenders(known), known.complete
    for size in range(1, max_leaves + 1):
        ranked, all_counted = drafts.next_size(size, _part_way(deadline, 0.8))
        shortlist = list(dict.fromkeys(each for draft in ranked for each in literals_of(draft)))
        # The first round takes a moment, and has no deadline: it gives the best so far.
        rounds = [(shortlist[:size], math.inf), (shortlist[: _SHORTLIST[size]], deadline)]
        best, exhausted = None, all_counted and not ranked
        progress.report("Choosing", (size - 1) / max_leaves)
        for among, limit in rounds if ranked else ():
            chosen = choose(known, np.array(among), size, fewest - (best is None), limit)
            exhausted |= all_counted and chosen.exhausted
            if chosen.query is not None:
                best, fewest = chosen.query, chosen.errors
        if fewest and not exhausted and everyone is not None:
            chosen = choose(known, everyone, size, fewest - 1, deadline)
            exhausted = chosen.exhausted
            if chosen.query is not None:
                best, fewest = chosen.query, chosen.errors
        complete &= exhausted
        yield Found(size, best, complete or not fewest)
        if not fewest or time.monotonic() >= deadline:
            return


def _part_way(deadline: float, share: float) -> float:
    now = time.monotonic()
    return now + share * (deadline - now)


def check_limits(max_leaves: int, without: Collection[str], activities: Collection[str]) -> None:
    if not hasattr(max_leaves, "__index__") or not 1 <= max_leaves <= MAX_LEAVES:
        raise PoqlError(f"a learned query has from 1 to {MAX_LEAVES} leaves, not {max_leaves!r}")
    for label in without:
        if label not in activities:
            hint = suggestion(label, activities)
            raise PoqlError(f"the log has no activity {quoted(label)} to leave out{hint}")
    if not set(activities).difference(without):
        raise PoqlError("no activity is left to learn from")
