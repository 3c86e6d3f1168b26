"""Sorting the events of parts into buckets, so that each case lies whole in one of them."""

import zlib
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
import polars as pl

from ..errors import LogError
from ..sources import log_file as formats
from ..sources.folder import Folder
from ..sources.table import ROW, Table, Wanted
from ..traces.grouping import Ints, offsets_of
from .columns import wanted_by
from .events import Convention, Losses, by_role, timed
from .options import Options
from .whole import naming

EVENTS_A_LOAD = 1_000_000
"""Each load makes a piece for each bucket, so small loads would make very many pieces."""

ROW_BITS = 40
"""In a bucket, ROW has the number of the event's part above this many bits."""


class Part(NamedTuple):
    """What is known of a part besides its data, which may be elsewhere."""

    number: int
    name: str
    constants: dict[str, str | None]
    """Columns that are not in its data: those of its path, as in year=2024/, or left unloaded."""

    def tables(self, data: Any, options: Options, wanted: Wanted) -> Iterator[Table]:
        kind = formats.format_of(data)
        if kind not in ("CSV", "Parquet", "pandas"):
            raise LogError(f"a part must be Parquet or CSV, not {kind}")
        for table in formats.batches(data, kind, options, wanted):
            added = {
                name: text for name, text in self.constants.items() if name not in table.columns
            }
            table.columns = [*table.columns, *added]
            table.frame = table.frame.with_columns(
                pl.lit(text, pl.String).alias(name) for name, text in added.items() if wanted(name)
            )
            yield table


class Piece(NamedTuple):
    """The events of one load for one bucket, compressed for the journey."""

    position: tuple[int, int]
    events: bytes
    attributes: bytes
    losses: Losses


def parts_of(data: Any, wanted: Wanted) -> list[tuple[Any, Part]]:
    """The data and the description of each part of a folder or a Dask frame."""
    if not isinstance(data, Folder):
        needed = [name for name in data.columns if wanted(str(name))]
        others = dict.fromkeys(str(name) for name in data.columns if name not in needed)
        partitions = data[needed].to_delayed()
        return [(each, Part(n, f"partition {n}", others)) for n, each in enumerate(partitions)]
    parts = []
    for number, source in enumerate(data.parts):
        folders = Path(source.name).parent.parts[len(data.root.parts) :]
        pairs = (unquote(name).partition("=") for name in folders if "=" in name)
        constants = {
            key: None if text == "__HIVE_DEFAULT_PARTITION__" else text for key, _, text in pairs
        }
        parts.append((source, Part(number, source.name, constants)))
    return parts


def buckets_of(case_ids: Iterable[bytes], buckets: int) -> Ints:
    # Unlike hash() and polars' hash, this is the same in every process and version.
    return np.fromiter(map(zlib.crc32, case_ids), np.int64) % buckets


def sort_part(
    data: Any, part: Part, convention: Convention, buckets: int, whole: bool
) -> Iterator[tuple[int, Piece]]:
    """A part's valid events by bucket; with `whole`, together with all of their attributes."""
    for load, (events, attributes, losses) in enumerate(_loads(data, part, convention, whole)):
        home = buckets_of(events["case"].cast(pl.Binary).to_list(), buckets)
        order = np.argsort(home, kind="stable")
        ends = offsets_of(np.bincount(home, minlength=buckets))
        events, attributes = events[order], attributes[order] if whole else attributes
        for bucket, (start, end) in enumerate(pairwise(ends.tolist())):
            # The log's first load reaches every bucket, so that none is without its columns.
            if start < end or not bucket or not (part.number or load):
                extra = _packed(attributes[start:end]) if whole else b""
                lost = Losses() if bucket else losses
                yield bucket, Piece((part.number, load), _packed(events[start:end]), extra, lost)


def _loads(
    data: Any, part: Part, convention: Convention, whole: bool
) -> Iterator[tuple[pl.DataFrame, pl.DataFrame, Losses]]:
    """A part's valid events and their attributes, about `EVENTS_A_LOAD` at a time."""
    wanted = (lambda name: True) if whole else wanted_by(convention.options)
    events, attributes, losses = [], [], Losses()
    with naming(part.name):
        for table in part.tables(data, convention.options, wanted):
            valid, lost = timed(by_role(table.frame, convention.roles), convention, table.place)
            lost.first = lost.first and f"{part.name}, {lost.first}"
            losses += lost
            events.append(valid.with_columns(pl.col(ROW) + (part.number << ROW_BITS)))
            kept = pl.col(ROW).is_in(valid[ROW].implode())
            attributes.append(table.frame.filter(kept) if whole else pl.DataFrame())
            if sum(map(len, events)) >= EVENTS_A_LOAD:
                yield pl.concat(events), pl.concat(attributes), losses
                events, attributes, losses = [], [], Losses()
    if events:
        yield pl.concat(events), pl.concat(attributes), losses


def events_of(items: list[Piece]) -> pl.DataFrame:
    """The events among a bucket's items, in the log's order."""
    return _joined([piece.events for piece in _pieces(items)])


def attributes_of(items: list[Piece]) -> pl.DataFrame:
    """The attributes of those events, row for row."""
    return _joined([piece.attributes for piece in _pieces(items)])


def losses_of(items: list[Piece]) -> Losses:
    return sum((piece.losses for piece in _pieces(items)), Losses())


def _pieces(items: list[Piece]) -> list[Piece]:
    return sorted(items, key=lambda piece: piece.position)


def _joined(packed: list[bytes]) -> pl.DataFrame:
    return pl.concat(map(pl.read_ipc_stream, packed), how="diagonal_relaxed", rechunk=True)


def _packed(frame: pl.DataFrame) -> bytes:
    # As a file instead of a stream, even a tiny piece would cost a millisecond each way.
    return frame.write_ipc_stream(None, compression="lz4").getvalue()
