"""The experiment of the paper's section 6: random queries, with and without early termination."""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .. import progress
from ..engine.engine import Answer, Engine
from ..language.semantics import Meaning
from ..language.tree import Query
from ..library.log import Log, engine_of

WARM = (
    "Warm: the loaded log, the parsed query, and the relations between instances and labels. "
    "Cold: all that clingo has answered about counts and connectives, which is dropped before "
    "each measurement."
)
PROGRAM = (
    "The program engine: each measurement grounds and solves the whole program, which evaluates "
    "every leaf. So early termination changes nothing, and the two times differ only by chance."
)


class Measurement(NamedTuple):
    log: str
    number: int
    query: str
    leaves: int
    early_termination: bool
    median_leaves_evaluated: int
    """Over the traces of the log, as in the paper; the lower median."""
    mean_leaves_evaluated: float
    """Over the variants, which is what the work follows."""
    cases: int
    variants: int
    seconds: float


class Findings(NamedTuple):
    """The paper's two findings, in figures. Times are in milliseconds."""

    median_with: float
    median_without: float
    per_leaf: float
    """The slope of a line through the median time for each median number of leaves."""
    r_squared: float


def measure(
    name: str, log: Log, queries: Sequence[Query], meaning: Meaning
) -> Iterator[Measurement]:
    engine = engine_of(log)
    counts = engine.contents.counts
    for number, query in enumerate(progress.track(f"Measuring {name}", queries), 1):
        if meaning.program is None:
            for _ in range(2):  # the relations are kept once they have been asked for twice
                engine.answer(query, meaning, early_termination=False)
        # Take turns at going first, so that neither mode gains from the other.
        for early in (number % 2 == 0, number % 2 == 1):
            (matches, needed, _), seconds = _timed(engine, query, meaning, early)
            median = np.quantile(needed, 0.5, method="inverted_cdf", weights=counts)
            yield Measurement(
                name,
                number,
                str(query),
                len(query.leaves),
                early,
                int(median),
                round(float(np.mean(needed)), 3),
                int(matches.counts.sum()),
                int(np.count_nonzero(matches.counts)),
                round(seconds, 7),
            )


def _timed(engine: Engine, query: Query, meaning: Meaning, early: bool) -> tuple[Answer, float]:
    engine.answers.forget()
    begun = time.perf_counter()
    return engine.answer(query, meaning, early), time.perf_counter() - begun


def milliseconds(rows: Sequence[Measurement], early: bool) -> list[float]:
    return [1000 * row.seconds for row in rows if row.early_termination == early]


def by_leaves(rows: Sequence[Measurement]) -> dict[int, list[float]]:
    """The times with early termination, by the median number of leaves evaluated."""
    medians = sorted({row.median_leaves_evaluated for row in rows if row.early_termination})
    return {
        median: milliseconds([row for row in rows if row.median_leaves_evaluated == median], True)
        for median in medians
    }


def findings(rows: Sequence[Measurement]) -> Findings:
    groups = by_leaves(rows)
    slope = fit = float("nan")
    if len(groups) > 1:
        # Weigh each median by its queries: the largest numbers of leaves have only a few.
        weights = [len(times) for times in groups.values()]
        medians = [np.median(times) for times in groups.values()]
        (xx, xy), (_, yy) = np.cov(list(groups), medians, fweights=weights)
        slope, fit = xy / xx, xy**2 / (xx * yy)
    with_it, without = (float(np.median(milliseconds(rows, early))) for early in (True, False))
    return Findings(with_it, without, slope, fit)
