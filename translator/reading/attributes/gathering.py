"""Reading a source again for some of its attributes, and giving them to instances and cases.

1. Each bucket codes its columns, event by event.
2. For the whole log it is settled which words of each column mean that there is no value.
3. Only then does an instance with no value at its completion take that of its start.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from ...errors import naming
from ...sources.source import Request
from ...sources.table import ROW, Oddity, is_own, joined, positions, types_of
from ...traces.attributes import MISSING, Stored
from ...traces.cases import Bucket
from ...traces.grouping import Ints
from ...traces.runner import Handle, Runner
from .. import assembly, columns
from ..events import Convention
from ..loading import Loaded
from ..partitioned.buckets import Parcel, attributes_of, events_of
from ..partitioned.parts import Parted
from ..read_options import Options, missing_words
from ..whole import interpret
from . import kinds
from .coding import Coded, coded

Wanted = Callable[[str], bool]
Gathered = tuple[list[str], dict[str, list[Handle]]]
"""The names of all columns, and for each wanted one the `Stored` of each bucket."""

USUAL_WORDS = frozenset(
    {"NULL", "null", "(null)", "\\N", "None", "nan", "NaN", "NaT"}
    | {"NA", "<NA>", "N/A", "n/a", "#N/A", "?", "-"}
)
"""How databases, spreadsheets, R, pandas and people write that there is no value."""


class _Unsettled(NamedTuple):
    """A bucket's columns, and how its events make instances and cases."""

    of_events: dict[str, Coded]
    of_traces: dict[str, Coded]
    case_ids: list[str]
    offsets: Ints
    case: Ints
    completing: Ints
    starting: Ints


class _Words(NamedTuple):
    missing: frozenset[str]
    doubtful: frozenset[str] = frozenset()


def gather(log: Loaded, wanted: Wanted) -> Gathered:
    runner = log.contents.runner
    if log.parted:
        names, buckets = log.parted.columns, _of_parts(log, log.parted, wanted)
    else:
        names, buckets = _of_whole(log, wanted)
    if not buckets:
        return names, {}
    words = _settled(runner, buckets, log.options)
    stored = runner.keep("Reading attributes", [runner.call(_stored, b, words) for b in buckets])
    return names, {name: [runner.call(dict.get, each, name) for each in stored] for name in words}


def _request(options: Options, wanted: Wanted) -> Request:
    usual = columns.request(options)
    either = partial(_either, usual.wanted, wanted)
    return replace(usual, wanted=either, typed=wanted, of_traces=True)


def _either(one: Wanted, other: Wanted, name: str) -> bool:
    return one(name) or other(name)


def _of_whole(log: Loaded, wanted: Wanted) -> tuple[list[str], list[Handle]]:
    with naming(log.source.name):
        table = joined(log.source.tables(_request(log.options, wanted)))
        convention, events, _ = interpret(table, log.options)
    if not any(map(wanted, table.columns)):
        return table.columns, []
    frame = table.frame.filter(table.frame[ROW].is_in(events[ROW].implode()))
    of_events = _coded(frame, wanted, table.oddities)
    found = _unsettled(events, of_events, convention, log.contents.buckets[0])
    # A trace's own attributes are there even if it has no event.
    return table.columns, [found._replace(of_traces=_coded(table.of_cases, wanted))]


def _of_parts(log: Loaded, parted: Parted, wanted: Wanted) -> list[Handle]:
    if not (names := list(filter(wanted, parted.columns))):
        return []
    request = _request(log.options, frozenset(names).__contains__)
    pairs = zip(parted.again(log.source, request), log.contents.buckets, strict=True)
    calls = [parted.runner.call(_of_bucket, *pair, parted.convention, names) for pair in pairs]
    return parted.runner.keep("Reading attributes", calls)


def _settled(runner: Runner, buckets: list[Handle], options: Options) -> dict[str, _Words]:
    """A usual word is missing among numbers, dates or truth values. Among text it may be real."""
    given = missing_words(options)
    named = given or frozenset()
    usual = frozenset() if "" in named else USUAL_WORDS - named
    met: dict[str, frozenset[str]] = {}
    for found in runner.map("Reading attributes", _words_in, buckets, usual | named):
        met |= {name: words | met.get(name, words) for name, words in found.items()}
    settled = {name: _Words(words & named) for name, words in met.items()}
    if open_ := {name: words for name, words in met.items() if words & usual}:
        looks = list(runner.map("Reading attributes", _looks_without, buckets, open_))
        for name, words in open_.items():
            if kinds.common(each[name] for each in looks) != "text":
                settled[name] = _Words(words)
            elif given is None:
                settled[name] = _Words(frozenset(), doubtful=words)
    return settled


# The rest works on one bucket, wherever that is.


def _of_bucket(
    items: list[Parcel], bucket: Bucket, convention: Convention, names: list[str]
) -> _Unsettled:
    frame = attributes_of(items, typed=True)
    lacking = [pl.Series(n, [None] * len(frame), pl.String) for n in names if n not in frame]
    of_events = _coded(frame.hstack(lacking), names.__contains__)
    return _unsettled(events_of(items), of_events, convention, bucket)


def _coded(
    frame: pl.DataFrame, wanted: Wanted, oddities: Iterable[Oddity] = ()
) -> dict[str, Coded]:
    by_name = frame.to_dict()
    found = {
        name: coded(column, by_name.get(types_of(name)))
        for name, column in by_name.items()
        if not is_own(name) and wanted(name)
    }
    for kind, name, text in oddities:
        if kind == "cell" and name in found:
            found[name] = found[name]._replace(flaws=(text,))
    return found


def _unsettled(
    events: pl.DataFrame, of_events: dict[str, Coded], convention: Convention, bucket: Bucket
) -> _Unsettled:
    case_ids = pl.Series(bucket.cases.names.tolist(), dtype=pl.String)
    _, completing, starting, _ = assembly.ordered(events, convention, case_ids)
    case = positions(events["case"], case_ids)
    return _Unsettled(
        of_events, {}, case_ids.to_list(), bucket.cases.offsets, case, completing, starting
    )


def _words_in(found: _Unsettled, words: frozenset[str]) -> dict[str, frozenset[str]]:
    every = found.of_events | found.of_traces
    return {name: words.intersection(map(str.strip, each.texts)) for name, each in every.items()}


def _looks_without(
    found: _Unsettled, words: dict[str, frozenset[str]]
) -> dict[str, kinds.Looks | None]:
    every = found.of_events | found.of_traces
    others = {name: every[name].without(own) for name, own in words.items()}
    return {name: kinds.looks(each.texts, each.types) for name, each in others.items()}


def _stored(found: _Unsettled, words: dict[str, _Words]) -> dict[str, Stored]:
    stored = {}
    for name, column in (found.of_events | found.of_traces).items():
        texts, types, codes, flaws = column.without(words[name].missing)
        owned: tuple[Ints, Ints, str | None]
        if name in found.of_traces:
            owned = np.repeat(codes, np.diff(found.offsets)), codes, None
        else:
            owned = _of_instances(found, codes), *_of_cases(found, codes)
        stored[name] = Stored(texts, types, *owned, flaws, sorted(words[name].doubtful))
    return stored


def _of_instances(found: _Unsettled, codes: Ints) -> Ints:
    at_end, at_start = (np.append(codes, MISSING)[e] for e in (found.completing, found.starting))
    return np.where(at_end == MISSING, at_start, at_end)


def _of_cases(found: _Unsettled, codes: Ints) -> tuple[Ints, str | None]:
    """A value of each case, and a case that has two."""
    of_cases, given = np.full(len(found.case_ids), MISSING), codes != MISSING
    of_cases[found.case[given]] = codes[given]
    varying = found.case[given & (codes != of_cases[found.case])]
    return of_cases, found.case_ids[varying[0]] if len(varying) else None
