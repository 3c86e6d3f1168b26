"""Sorting the events of parts into buckets, so that each case lies whole in one of them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from ...errors import naming
from ...sources.part import Part
from ...sources.source import Request
from ...sources.table import ROW, type_of_column, types_of
from ...traces.cases import buckets_of
from ...traces.grouping import offsets_of
from ..attributes.cells import widened, written
from ..columns import request
from ..events import Convention, Losses, by_role, timed

EVENTS_A_LOAD = 1_000_000
"""Each load makes a piece for each bucket, so small loads would make very many pieces."""

ROW_BITS = 40
"""In a bucket, ROW has the number of the event's part above this many bits."""


class Parcel(NamedTuple):
    """The events of one load for one bucket, compressed for the journey."""

    position: tuple[int, int]
    events: bytes
    attributes: bytes
    losses: Losses


def sort_part(
    part: Part, convention: Convention, buckets: int, more: Request | None
) -> Iterator[tuple[int, Parcel]]:
    """A part's valid events by bucket; with `more`, together with the attributes that it wants."""
    for load, (events, attributes, losses) in enumerate(_loads(part, convention, more)):
        home = buckets_of(events["case"].cast(pl.Binary).to_list(), buckets)
        order = np.argsort(home, kind="stable")
        ends = offsets_of(np.bincount(home, minlength=buckets))
        events, attributes = events[order], attributes[order] if more else attributes
        for bucket, (start, end) in enumerate(pairwise(ends.tolist())):
            # The log's first load reaches every bucket, so that none is without its columns.
            if start < end or not bucket or not (part.number or load):
                extra = _packed(attributes[start:end]) if more else b""
                lost = Losses() if bucket else losses
                yield bucket, Parcel((part.number, load), _packed(events[start:end]), extra, lost)


def _loads(
    part: Part, convention: Convention, more: Request | None
) -> Iterator[tuple[pl.DataFrame, pl.DataFrame, Losses]]:
    """A part's valid events and their attributes, about `EVENTS_A_LOAD` at a time."""
    events, attributes, losses = [], [], Losses()
    with naming(part.name):
        for table in part.tables(more or request(convention.options)):
            raw = by_role(table, convention.roles, convention.options)
            valid, lost = timed(raw, convention, table.place)
            lost.first = lost.first and part.within(lost.first)
            losses += lost
            events.append(valid.with_columns(pl.col(ROW) + (part.number << ROW_BITS)))
            kept = pl.col(ROW).is_in(valid[ROW].implode())
            attributes.append(table.frame.filter(kept) if more else pl.DataFrame())
            if sum(map(len, events)) >= EVENTS_A_LOAD:
                yield pl.concat(events), pl.concat(attributes), losses
                events, attributes, losses = [], [], Losses()
    if events:
        yield pl.concat(events), pl.concat(attributes), losses


def events_of(items: list[Parcel]) -> pl.DataFrame:
    """The events among a bucket's items, in the log's order."""
    return _joined([piece.events for piece in _pieces(items)])


def attributes_of(items: list[Parcel], typed: bool = False) -> pl.DataFrame:
    """The attributes of those events, row for row. If `typed`, what becomes text keeps its type."""
    return _joined([piece.attributes for piece in _pieces(items)], typed)


def losses_of(items: list[Parcel]) -> Losses:
    return sum((piece.losses for piece in _pieces(items)), Losses())


def _pieces(items: list[Parcel]) -> list[Parcel]:
    return sorted(items, key=lambda piece: piece.position)


def _joined(packed: list[bytes], typed: bool = False) -> pl.DataFrame:
    """Where the parts differ on a column's type, it is text, unless all of them are numbers."""
    frames = list(map(pl.read_ipc_stream, packed))
    kinds: dict[str, set[pl.DataType]] = {}
    for name, kind in {pair for frame in frames for pair in frame.schema.items()}:
        kinds.setdefault(name, set()).update({kind} - {pl.Null()})

    def shared(column: pl.Series) -> Iterator[pl.Series | pl.Expr]:
        if len(found := kinds[column.name]) < 2:
            return
        if not all(kind.is_numeric() for kind in found):
            yield written(column)
            if typed and column.dtype != pl.String:
                yield pl.lit(int(type_of_column(column.dtype)), pl.UInt8).alias(
                    types_of(column.name)
                )
        elif column.dtype == pl.Float32:
            yield widened(column)

    frames = [frame.with_columns(new for c in frame for new in shared(c)) for frame in frames]
    return pl.concat(frames, how="diagonal_relaxed", rechunk=True)


def _packed(frame: pl.DataFrame) -> bytes:
    # As a file instead of a stream, even a tiny piece would cost a millisecond each way.
    return frame.write_ipc_stream(None, compression="lz4").getvalue()
