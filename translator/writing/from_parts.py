"""Handing on the cases of a log in parts, without bringing their events or ids together.

The parts are read and sorted into buckets once more. Each bucket knows which of its cases match.
"""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

from ..errors import LogError
from ..files import draft_beside
from ..reading.columns import request
from ..reading.events import Convention
from ..reading.loading import Loaded
from ..reading.partitioned.buckets import ROW_BITS, Parcel, attributes_of, events_of
from ..reading.partitioned.parts import Parted
from ..reading.partitioned.runners import Shuffler
from ..sources.table import ROW
from ..traces.cases import Bucket, Pick
from ..traces.contents import Choice
from ..traces.grouping import Ints
from ..traces.runner import Handle, Runner
from . import output, standard

_SAMPLED = 256
"""One row in so many shows where to divide the cases."""


def shares(log: Loaded, parted: Parted, choice: Choice, dates: bool) -> list[Handle]:
    items = parted.again(log.source, request(log.options, everything=True))
    calls = [
        parted.runner.call(_share, events, *pick, parted.convention, dates)
        for events, pick in zip(items, log.contents.picks(choice), strict=True)
    ]
    return parted.runner.keep("Collecting cases", calls)


def _share(
    items: list[Parcel], bucket: Bucket, pick: Pick, convention: Convention, dates: bool
) -> standard.Share:
    events = events_of(items)
    chosen = events["case"].is_in(bucket.ids(pick)[0].tolist())
    attributes = attributes_of(items).filter(chosen)
    return standard.share(attributes, events.filter(chosen), bucket, pick, convention, dates)


def in_order(runner: Shuffler, frames: list[Handle]) -> Iterator[pl.DataFrame]:
    """The same rows in as many frames, now with the cases in the log's order."""
    samples = runner.map("Sorting", _sample, frames)
    sample = np.sort(np.concatenate(list(samples)))
    step = len(sample) // len(frames) + 1
    bounds = sample[step::step]
    ranges = runner.shuffle(_by_range, [(each, bounds) for each in frames], len(bounds) + 1)
    return runner.map("Writing", _merged, ranges)


def _sample(frame: pl.DataFrame) -> Ints:
    return frame[ROW].gather_every(_SAMPLED).to_numpy()


def _by_range(frame: pl.DataFrame, bounds: Ints) -> Iterator[tuple[int, pl.DataFrame]]:
    ends = [0, *np.searchsorted(frame[ROW].to_numpy(), bounds).tolist(), len(frame)]
    return enumerate(frame[start:end] for start, end in pairwise(ends))


def _merged(frames: list[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(frames).sort(ROW, maintain_order=True)


def write_each(
    runner: Runner, frames: list[Handle], folder: Path, path: str | os.PathLike[str]
) -> None:
    calls = [runner.call(_write, frame, folder, number) for number, frame in enumerate(frames)]
    if not all(part.exists() for part in runner.values("Writing", calls) if part):
        raise LogError(f"cannot write {path}: the workers do not share that folder with us")


def _write(frame: pl.DataFrame, folder: Path, number: int) -> Path | None:
    """The first part is there even if it is empty."""
    if number and frame.is_empty():
        return None
    output.write_table([frame.drop(ROW)], path := folder / f"part-{number:05}.parquet")
    return path


def rows_by_part(log: Loaded, parted: Parted, choice: Choice) -> list[bytes]:
    """For each part, a bit for each row: whether it belongs to one of some cases."""
    runner, count = parted.runner, len(log.source.parts(request(log.options)))
    pairs = zip(parted.again(log.source, None), log.contents.picks(choice), strict=True)
    rows = runner.shuffle(_rows_by_part, [(items, *pick) for items, pick in pairs], count)
    return list(runner.map("Finding rows", _bits, rows))


def _bits(rows: list[Ints]) -> bytes:
    return np.packbits(np.bincount(np.concatenate(rows)) > 0).tobytes() if rows else b""


def _rows_by_part(items: list[Parcel], bucket: Bucket, pick: Pick) -> Iterator[tuple[int, Ints]]:
    events = events_of(items)
    rows = events[ROW].filter(events["case"].is_in(bucket.ids(pick)[0].tolist())).to_numpy()
    for run in np.split(rows, np.flatnonzero(np.diff(rows >> ROW_BITS)) + 1) if len(rows) else ():
        yield int(run[0] >> ROW_BITS), run % 2**ROW_BITS


@contextmanager
def new_folder(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A folder that takes the place of `path` only if the block ends without an error."""
    target = Path(path).expanduser().resolve()
    ours = target.is_dir() and all(
        re.fullmatch(r"part-\d{5}\.parquet", p.name) and output.is_own_parquet(p)
        for p in target.iterdir()
    )
    if target.exists() and not ours:
        raise LogError(
            f"cannot write {path}: it exists, and is not a folder of parts that poql wrote"
        )
    draft, old = draft_beside(target), draft_beside(target)
    try:
        draft.mkdir()
        yield draft
        for unfinished in draft.glob(".*"):  # left by a worker that died
            unfinished.unlink()
        if ours:
            target.rename(old)
        draft.rename(target)
        shutil.rmtree(old, ignore_errors=True)
    except OSError as error:
        raise LogError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
