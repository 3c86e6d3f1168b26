"""Handing on the cases of a log in parts, without bringing their events or ids together.

The parts are read and sorted into buckets once more. Each bucket knows which of its cases match.
"""

import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from ..errors import LogError
from ..reading.buckets import ROW_BITS, attributes_of, events_of, sort_part
from ..reading.columns import request
from ..reading.events import Convention
from ..reading.loading import Loaded
from ..reading.parts import Parted
from ..sources.table import CASE, NAME, ROW, TIME
from ..traces.cases import Bucket, Pick
from ..traces.contents import Choice
from ..traces.grouping import Ints
from ..traces.runner import Handle
from . import output, tables


def write_parts(log: Loaded, parted: Parted, choice: Choice, path: str | os.PathLike[str]) -> None:
    """A folder of Parquet parts; or, if the name asks for XES or CSV, one such file."""
    target, runner = Path(path).expanduser().resolve(), parted.runner
    ending = output.format_of(path) if target.suffix and not target.is_dir() else ".parquet"
    is_xes = ".xes" in ending
    with _new_folder(path) if ending == ".parquet" else nullcontext() as folder:
        frames = [
            runner.call(_standard, *each, parted.convention, is_xes)
            for each in _revisited(log, parted, choice, whole=True)
        ]
        if folder is None:
            found = [
                frame for frame in runner.values("Collecting cases", frames) if frame is not None
            ]
            frame = pl.concat(found or [_nothing()], how="diagonal_relaxed")
            output.write(tables.as_elements(frame) if is_xes else frame, path)
            return
        paths = [folder / f"part-{number:05}.parquet" for number in range(len(frames))]
        calls = [runner.call(_write, *each) for each in zip(frames, paths, strict=True)]
        written = [each for each in runner.values("Writing", calls) if each]
        if not all(map(Path.exists, written)):
            raise LogError(f"cannot write {path}: the workers do not share that folder with us")
        if not written:
            output.write(_nothing(), paths[0])


def rows_by_part(log: Loaded, parted: Parted, choice: Choice) -> list[bytes]:
    """For each part, a bit for each row: whether it belongs to one of some cases."""
    runner, count = parted.runner, len(log.source.parts(request(log.options)))
    rows = runner.shuffle(_rows_by_part, _revisited(log, parted, choice, False), count)
    return list(runner.values("Finding rows", [runner.call(_bits, each) for each in rows]))


def _bits(rows: list[Ints]) -> bytes:
    return np.packbits(np.bincount(np.concatenate(rows)) > 0).tobytes() if rows else b""


def _revisited(
    log: Loaded, parted: Parted, choice: Choice, whole: bool
) -> list[tuple[Handle, Handle, Pick]]:
    """For each bucket: its events again, the bucket, and its chosen cases."""
    picks, parts = log.contents.picks(choice), log.source.parts(request(log.options, whole))
    calls = [
        (part, parted.convention, len(picks), request(log.options, True) if whole else None)
        for part in parts
    ]
    items = parted.runner.shuffle(sort_part, calls, len(picks))
    return [(events, *each) for events, each in zip(items, picks, strict=True)]


def _standard(
    items: list[Any], bucket: Bucket, pick: Pick, convention: Convention, dates: bool
) -> pl.DataFrame | None:
    events = events_of(items)
    chosen = events["case"].is_in(bucket.ids(pick)[0].tolist())
    if not chosen.any():
        return None
    attributes = attributes_of(items)
    return tables.standardised(attributes.filter(chosen), events.filter(chosen), convention, dates)


def _write(frame: pl.DataFrame | None, path: Path) -> Path | None:
    if frame is None:
        return None
    output.write(frame, path)
    return path


def _nothing() -> pl.DataFrame:
    return pl.DataFrame(schema={CASE: pl.String, NAME: pl.String, TIME: pl.Datetime("us", "UTC")})


def _rows_by_part(items: list[Any], bucket: Bucket, pick: Pick) -> Iterator[tuple[int, Ints]]:
    events = events_of(items)
    rows = events[ROW].filter(events["case"].is_in(bucket.ids(pick)[0].tolist())).to_numpy()
    for run in np.split(rows, np.flatnonzero(np.diff(rows >> ROW_BITS)) + 1) if len(rows) else ():
        yield int(run[0] >> ROW_BITS), run % 2**ROW_BITS


@contextmanager
def _new_folder(path: str | os.PathLike[str]) -> Iterator[Path]:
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
    draft, old = (target.parent / f".poql-{secrets.token_hex(8)}.part" for _ in range(2))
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
