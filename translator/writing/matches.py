"""Handing on some cases of a log, whether it is one table or lies in parts."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import polars as pl

from ..errors import LogError, naming, warn
from ..reading.loading import Loaded
from ..sources.source import Source
from ..sources.table import ROW
from ..text import listed, plural
from ..traces.contents import Choice
from ..traces.runner import Handle
from . import documents, from_parts, output, reading_back, standard
from .selection import Selection


def write(log: Loaded, choice: Choice, path: str | os.PathLike[str]) -> None:
    log.refuse_changes()
    target = Path(path).expanduser()
    may_be_folder = log.source.in_parts and (target.is_dir() or not target.suffix)
    ending = ".parquet" if may_be_folder else output.format_of(path)
    is_xes, runner = ".xes" in ending, log.contents.runner
    if log.parted and log.source.in_parts and ending == ".parquet":
        with from_parts.new_folder(path) as folder:
            shares = from_parts.shares(log, log.parted, choice, is_xes)
            frames, notices = _settled(log, shares, is_xes, path)
            from_parts.write_each(runner, frames, folder, path)
    elif log.parted:
        frames, notices = _settled(
            log, from_parts.shares(log, log.parted, choice, is_xes), is_xes, path
        )
        _write_file(from_parts.in_order(log.parted.runner, frames), path)
    else:
        with naming(log.source.name):
            selection = Selection(log, choice, whole=True)
            if is_xes and (copy := selection.copy()):
                output.write_xes(copy, path)
                return
            frames, notices = _settled(log, [selection.share(is_xes)], is_xes, path)
            _write_file(runner.values("Writing", frames), path)
        if empty := selection.without_events():
            cases = plural(len(empty), "case has", "cases have")
            warn([f"{cases} no event, and so no row ({listed(empty, 5)}); XES would keep them"])
    warn(notices)


def _settled(
    log: Loaded, shares: list[Handle], is_xes: bool, path: str | os.PathLike[str]
) -> tuple[list[Handle], list[str]]:
    """The tables to write, all with the same columns; and what it takes to read them back."""
    runner = log.contents.runner
    schemas = runner.map("Checking", standard.schema_of, shares)
    schema = standard.common(schemas)
    shares = [runner.call(standard.conformed, each, schema) for each in shares]
    trial = reading_back.Trial(runner, shares, is_xes)
    aside = trial.misleading(log.contents.report.notices)
    frames = [runner.call(standard.finished, each, aside) for each in shares]
    return frames, trial.notices(log.contents.report, path)


def _write_file(frames: Iterable[pl.DataFrame], path: str | os.PathLike[str]) -> None:
    frames = (frame.drop(ROW) for frame in frames)
    if ".xes" in output.format_of(path):
        output.write_xes(documents.of_tables(frames), path)
    else:
        output.write_table(frames, path)


def filtered(log: Loaded, choice: Choice) -> Any:
    """A frame or an EventLog cut down to some cases, in the type that it has."""
    if log.parted:
        return log.source.cut(from_parts.rows_by_part(log, log.parted, choice), lambda trace: False)
    selection = Selection(log, choice, whole=False)
    return log.source.cut(selection.rows, selection.keeps)


def refuse_input(path: str | os.PathLike[str], source: Source) -> None:
    """Refuse to write over the log that is being read, or into its folder of parts."""
    if source.overlaps(Path(path).expanduser().resolve()):
        raise LogError(f"cannot write {path}: it is the log that is being read")
