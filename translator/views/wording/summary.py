"""A query's result as plain data, and the sentences that every front end says about it."""

from typing import NamedTuple

import numpy as np

from ...language.tree import Query
from ...text import plural
from ...traces.contents import Contents
from ...traces.grouping import Bools, Ints


class Summary(NamedTuple):
    query: Query
    semantics: str
    log: Contents
    counts: Ints
    """For each variant, how many of its cases match."""
    warnings: list[str]
    note: str
    """On cases that lack an activity. Its last line may be a query."""
    spoken: Bools
    """For each instance of the log's variants, whether the query speaks of it."""


def sizes(log: Contents) -> dict[str, int]:
    return {
        "cases": int(log.counts.sum()),
        "instances": sum(log.activities.values()),
        "variants": len(log.counts),
        "activities": len(log.variants.activities),
    }


def headline(result: Summary) -> str:
    variants, cases = result.log.counts.size, int(result.log.counts.sum())
    return (
        f"{np.count_nonzero(result.counts):,} of {plural(variants, 'variant')}, "
        f"{result.counts.sum():,} of {plural(cases, 'case')}"
    )


def notes(result: Summary) -> list[str]:
    """What a reader of the counts should know, besides the warnings."""
    return [note for note in (result.note, _ties(result.log)) if note]


def _ties(log: Contents) -> str:
    changed = {mode: count for mode, count in log.report.tied.items() if count}
    if not changed or max(changed.values()) * 100 < log.counts.sum():
        return ""
    parts = (f"{plural(n, 'case')} with --ties {mode}" for mode, n in changed.items())
    return f"Equal times matter: the order would differ in {', and in '.join(parts)}."
