"""Queries to begin with, made from the log at hand."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, islice

from ..language.parser import parse
from ..language.tree import Query, activity, any_of
from ..library.exploring import Explored
from ..library.log import Log

_TRIES = 8
_DURATIONS = ("10m", "1h", "1d", "7d", "30d", "90d", "365d", "1000d")
_UNUSUAL = 0.2  # the largest share of the cases that may be called so


def examples(log: Log) -> Iterator[tuple[str, Query]]:
    """For each kind of leaf, the first that common variants suggest and that tells cases apart."""
    traces = [variant.spans[:40] for variant in log.variants[:50]]
    pairs = [(a, b) for spans in traces for a, b in combinations(spans, 2) if a.label != b.label]

    def related(gaps: range) -> list[tuple[str, str]]:
        return list(dict.fromkeys((a.label, b.label) for a, b in pairs if b.first - a.last in gaps))

    def first(about: str, queries: Iterator[Query], most: float = 1) -> list[tuple[str, Query]]:
        limit = min(most * len(log), len(log) - 1)
        telling = (query for query in islice(queries, _TRIES) if 0 < len(log.query(query)) <= limit)
        return [(about, query) for query in islice(telling, 1)]

    common = sorted(log.activities, key=log.activities.__getitem__, reverse=True)
    overlapping, adjacent, apart = map(related, (range(-99, 1), range(1, 2), range(2, 99)))
    ends = _ends(log)
    yield from first(
        "Two activities overlap", (activity(a).is_parallel(b).at_least(1) for a, b in overlapping)
    )
    yield from first(
        "One comes straight after the other",
        (activity(a).is_directly_followed(b).at_least(1) for a, b in adjacent),
    )
    yield from first(
        "Every one is followed by another, sooner or later",
        (activity(a).is_eventually_followed(b) & activity(a).is_contained() for a, b in apart),
    )
    yield from first(
        "An activity is repeated", (activity(a).is_contained().at_least(2) for a in common)
    )
    yield from first(
        "The case ends in an unusual way",
        (~any_of(*ends[: n + 1]).is_end() for n in range(len(ends))),
        _UNUSUAL,
    )
    yield from first(
        "One happens without the other before it",
        (~activity(b).is_eventually_preceded(a) for a, b in apart),
    )
    if log.report.timed and not log.report.numeric:
        yield from first(
            "One follows the other within a day",
            (activity(a).is_eventually_followed(b).within("1d").at_least(1) for a, b in apart),
        )
        yield from first(
            "The case takes unusually long",
            (parse(f"CASE[duration > {limit}]") for limit in _DURATIONS),
            _UNUSUAL,
        )


def _ends(log: Log) -> list[str]:
    """Labels of last instances, those that end the most cases first."""
    contents, cases = Explored(log).contents, Counter[str]()
    traces = contents.variants
    for end, size, count in zip(traces.offsets[1:], traces.depth, contents.counts, strict=True):
        if size:
            cases[traces.activities[traces.label[end - 1]]] += count
    return [label for label, _ in cases.most_common()]
