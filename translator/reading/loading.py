"""Which way a source is read: from the cache, as one table, or in parts.

Each way is imported when it is taken, so that a log from the cache never waits for polars.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import warn
from ..sources.source import Source
from ..traces.contents import Contents
from . import cache
from .options import Options
from .runners import InProcess, Shuffler

if TYPE_CHECKING:
    from .parts import Parted


class Loaded(NamedTuple):
    """What a source holds, and all that it takes to read more of it."""

    contents: Contents
    source: Source
    options: Options
    parted: Parted | None = None


def load(source: Source, options: Options, cached: bool, scheduler: Any) -> Loaded:
    runner: Shuffler | None = None
    if scheduler is not None or source.on_dask:
        from .cluster import Cluster

        runner, source = Cluster(scheduler), source.as_parts() or source
        if not source.in_parts:
            formats = "Parquet and CSV files and Dask frames"
            warn([f"the cluster reads only {formats}; this log is read here"])
    if source.in_parts:
        from .parts import load_parts

        contents, parted = load_parts(source, options, runner or InProcess())
        return Loaded(contents, source, options, parted)
    return Loaded(_whole(source, options, cached), source, options)


def _whole(source: Source, options: Options, cached: bool) -> Contents:
    content = source.digest() if cached else None
    key = content and cache.key(content, options)
    if key and (contents := cache.load(key)):
        return contents
    from .whole import load

    contents = load(source, options)
    if key and content == source.digest():  # the file may have grown meanwhile
        cache.store(key, contents)
    return contents
