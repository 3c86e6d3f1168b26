"""Which way a source is read: from the cache, as one table, or in parts.

Each way is imported when it is taken, so that a log from the cache never waits for polars.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import LogError, naming, warn
from ..forks import need_polars
from ..sources.file import FILE_CHANGED
from ..sources.source import Source
from ..traces.contents import Contents
from . import cache
from .partitioned.runners import InProcess, Shuffler
from .read_options import Options

if TYPE_CHECKING:
    from .partitioned.parts import Parted

_CHEAP_TO_HASH = 32 * 2**20


class Loaded(NamedTuple):
    """What a source holds, and all that it takes to read more of it."""

    contents: Contents
    source: Source
    options: Options
    parted: Parted | None = None
    digest: str | None = None
    """Of the content that was read."""
    key: str | None = None
    """Under which the log and its attributes are cached."""

    def refuse_changes(self) -> None:
        """A file's size and time do not show every change."""
        with naming(self.source.name):
            if self.digest and self.source.digest() != self.digest:
                raise LogError(FILE_CHANGED)


def load(source: Source, options: Options, cached: bool, scheduler: Any) -> Loaded:
    runner: Shuffler | None = None
    if scheduler is not None or source.on_dask:
        from .partitioned.cluster import Cluster

        runner, source = Cluster(scheduler), source.as_parts() or source
        if not source.in_parts:
            formats = "Parquet and CSV files and Dask frames"
            warn([f"the cluster reads only {formats}; this log is read here"])
    if not source.in_parts:
        return _single(source, options, cached)
    from .partitioned.parts import load_parts

    contents, parted = load_parts(source, options, runner or InProcess())
    return Loaded(contents, source, options, parted)


def _single(source: Source, options: Options, cached: bool) -> Loaded:
    digest = source.digest() if cached or source.size <= _CHEAP_TO_HASH else None
    key = cache.key(digest, options) if cached and digest else None
    if key and (contents := cache.load(key)):
        return Loaded(contents, source, options, None, digest, key)
    need_polars()
    from . import whole
    from .partitioned import large, parts

    if key and (found := large.load(key, options)):
        return Loaded(found[0], source, options, found[1], digest, key)
    with naming(source.name):
        is_large = source.has_more_rows(large.MOST_ROWS)
    if is_large:
        contents, parted = parts.load_parts(source, options, InProcess())
    else:
        contents, parted = whole.load(source, options), None
    if key and digest != source.digest():  # the file has changed meanwhile
        key = None
    if key and parted:
        large.store(key, contents, parted)
    elif key:
        cache.store(key, contents)
    return Loaded(contents, source, options, parted, digest, key)
