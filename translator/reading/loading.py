"""Which way a source is read: from the cache, as one table, or in parts.

Each way is imported when it is taken, so that a log from the cache never waits for polars.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import naming, warn
from ..forks import need_polars
from ..sources.source import Source
from ..traces.contents import Contents
from . import cache
from .partitioned.runners import InProcess, Shuffler
from .read_options import Options

if TYPE_CHECKING:
    from .partitioned.parts import Parted


class Loaded(NamedTuple):
    """What a source holds, and all that it takes to read more of it."""

    contents: Contents
    source: Source
    options: Options
    parted: Parted | None = None


def load(source: Source, options: Options, cached: bool, scheduler: Any) -> Loaded:
    runner: Shuffler | None = None
    if scheduler is not None or source.on_dask:
        from .partitioned.cluster import Cluster

        runner, source = Cluster(scheduler), source.as_parts() or source
        if not source.in_parts:
            formats = "Parquet and CSV files and Dask frames"
            warn([f"the cluster reads only {formats}; this log is read here"])
    parted: Parted | None
    if source.in_parts:
        from .partitioned.parts import load_parts

        contents, parted = load_parts(source, options, runner or InProcess())
    else:
        contents, parted = _single(source, options, cached)
    return Loaded(contents, source, options, parted)


def _single(source: Source, options: Options, cached: bool) -> tuple[Contents, Parted | None]:
    content = source.digest() if cached else None
    key = content and cache.key(content, options)
    if key and (contents := cache.load(key)):
        return contents, None
    need_polars()
    from . import whole
    from .partitioned import large, parts

    if key and (found := large.load(key, options)):
        return found
    with naming(source.name):
        is_large = source.has_more_rows(large.MOST_ROWS)
    if is_large:
        contents, parted = parts.load_parts(source, options, InProcess())
    else:
        contents, parted = whole.load(source, options), None
    if key and content == source.digest():  # the file may have grown meanwhile
        if parted:
            large.store(key, contents, parted)
        else:
            cache.store(key, contents)
    return contents, parted
