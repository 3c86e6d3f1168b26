"""Reading a source again for some of its attributes, and giving them to instances and cases."""

import json
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from functools import partial

import numpy as np
import polars as pl

from ...errors import naming
from ...sources.source import Request
from ...sources.table import FAULT, ROW, cell_text, joined, positions
from ...traces.attributes import MISSING, Stored
from ...traces.cases import Bucket
from ...traces.grouping import Ints
from ...traces.runner import Handle
from .. import assembly, columns
from ..events import Convention
from ..loading import Loaded
from ..partitioned.buckets import Piece, attributes_of, events_of
from ..partitioned.parts import Parted
from ..read_options import Options
from ..whole import interpret

Wanted = Callable[[str], bool]
Gathered = tuple[list[str], dict[str, list[Handle]]]
"""The names of all columns, and for each wanted one the `Stored` of each bucket."""


def gather(log: Loaded, wanted: Wanted) -> Gathered:
    if log.parted:
        return _of_parts(log, log.parted, wanted)
    with naming(log.source.name):
        table = joined(log.source.tables(_request(log.options, wanted)))
        convention, events, _ = interpret(table, log.options)
    frame = table.frame.filter(table.frame[ROW].is_in(events[ROW].implode()))
    found = _stored(events, frame, convention, log.contents.buckets[0], wanted)
    if table.of_cases.width:  # a trace's own attributes are there even if it has no event
        sizes = np.diff(log.contents.buckets[0].cases.offsets)
        for column in table.of_cases:
            texts, codes = _coded(column)
            found[column.name] = Stored(texts, np.repeat(codes, sizes), codes)
    return table.columns, {name: [each] for name, each in found.items()}


def _request(options: Options, wanted: Wanted) -> Request:
    usual = columns.request(options)
    return replace(usual, wanted=partial(_either, usual.wanted, wanted), of_traces=True)


def _either(one: Wanted, other: Wanted, name: str) -> bool:
    return one(name) or other(name)


def _of_parts(log: Loaded, parted: Parted, wanted: Wanted) -> Gathered:
    runner, buckets = parted.runner, log.contents.buckets
    if not (names := list(filter(wanted, parted.columns))):
        return parted.columns, {}
    request = _request(log.options, frozenset(names).__contains__)
    pairs = zip(parted.again(log.source, request), buckets, strict=True)
    found = [runner.call(_of_bucket, *pair, parted.convention, names) for pair in pairs]
    found = runner.keep("Reading attributes", found)
    return parted.columns, {n: [runner.call(dict.get, each, n) for each in found] for n in names}


def _of_bucket(
    items: list[Piece], bucket: Bucket, convention: Convention, names: list[str]
) -> dict[str, Stored]:
    events, frame = events_of(items), attributes_of(items)
    lacking = (
        pl.Series(n, [None] * len(frame), pl.String) for n in names if n not in frame.columns
    )
    return _stored(events, frame.hstack(list(lacking)), convention, bucket, names.__contains__)


def _stored(
    events: pl.DataFrame,
    frame: pl.DataFrame,
    convention: Convention,
    bucket: Bucket,
    wanted: Wanted,
) -> dict[str, Stored]:
    """`frame` has the attributes of the events, row for row."""
    loaded = [each for each in frame if each.name not in (ROW, FAULT) and wanted(each.name)]
    if not loaded:
        return {}
    case_ids = pl.Series(bucket.cases.names.tolist(), dtype=pl.String)
    _, completing, starting, _ = assembly.ordered(events, convention, case_ids)
    case = positions(events["case"], case_ids)

    def stored(column: pl.Series) -> Stored:
        texts, codes = _coded(column)
        at_end, at_start = (np.append(codes, MISSING)[each] for each in (completing, starting))
        of_cases, given = np.full(len(case_ids), MISSING), codes != MISSING
        of_cases[case[given]] = codes[given]
        varying = case[given & (codes != of_cases[case])]
        of_instances = np.where(at_end == MISSING, at_start, at_end)
        return Stored(
            texts, of_instances, of_cases, case_ids[int(varying[0])] if len(varying) else None
        )

    return {column.name: stored(column) for column in loaded}


def _coded(column: pl.Series) -> tuple[list[str], Ints]:
    """The distinct values as text, and which of them each row has. A blank is no value."""
    column = column.alias("")  # polars would take a name such as ^a$ for a pattern
    column = column.alias("")  # polars takes a name such as ^a.*$ for a pattern
    if column.dtype.is_nested() or column.dtype == pl.Object:
        column = pl.Series(list(map(_text, column.to_list())), dtype=pl.String)
    elif column.dtype == pl.Datetime:
        column = column.dt.to_string("iso:strict")
    elif column.dtype in (pl.Categorical, pl.Enum, pl.Null):
        column = column.cast(pl.String)
    # Each distinct value becomes text once.
    distinct = column.drop_nulls().unique().sort()
    ranks = column.rank("dense").fill_null(0).to_numpy().astype(np.int64) - 1
    seen: dict[str, int] = {}
    texts = map(_text, distinct.to_list())
    codes = [
        seen.setdefault(text, len(seen)) if text and text.strip() else MISSING for text in texts
    ]
    return list(seen), np.array([*codes, MISSING])[ranks]


def _text(value: object) -> str | None:
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, bool | list | dict):
        return json.dumps(value, default=cell_text, ensure_ascii=False)
    return cell_text(value)
