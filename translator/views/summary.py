"""A query's result as plain data, and the sentences that every front end says about it."""

from typing import NamedTuple

import numpy as np

from ..engine.engine import Vacuous
from ..language.tree import Query
from ..text import listed, plural, quoted
from ..traces.contents import Contents
from ..traces.grouping import Ints


class Summary(NamedTuple):
    query: Query
    semantics: str
    log: Contents
    counts: Ints
    """For each variant, how many of its cases match."""
    warnings: list[str]
    vacuous: Vacuous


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
    return [note for note in (vacuity(result),) if note]


def vacuity(result: Summary) -> str:
    """What to tell a user about matches that are owed to an absent activity."""
    cases, labels = result.vacuous
    if not cases:
        return ""
    lacking = (
        f"have no {quoted(labels[0])}" if len(labels) == 1 else f"lack one of {listed(labels, 5)}"
    )
    remedy = " ".join(f"AND {quoted(label)} isC" for label in labels[:5])
    return (
        f"{cases:,} of these cases match only because they {lacking}, so that a leaf about every "
        f"such instance is true. To exclude them, add {remedy}, or use the cortado semantics."
    )
