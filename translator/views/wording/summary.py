"""A query's result as plain data, and the sentences that every front end says about it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...language.tree import Query
from ...notes import Note
from ...traces.contents import Contents
from ...traces.grouping import Bools, Ints


class Summary(NamedTuple):
    query: Query
    semantics: str
    log: Contents
    counts: Ints
    """For each variant, how many of its cases match."""
    warnings: list[str]
    notes: Callable[[], Sequence[Note]]
    """They take time to find, so they are found when they are shown."""
    spoken: Bools
    """For each instance of the log's variants, whether the query speaks of it."""


def sizes(log: Contents) -> dict[str, int]:
    return {
        "cases": int(log.counts.sum()),
        "instances": sum(log.activities.values()),
        "variants": len(log.counts),
        "activities": len(log.variants.activities),
    }
