"""Which way a source is read: from the cache, as one table, or in parts.

The readers are imported only when they are needed, so that a cached log never waits for polars.
"""

import os
from pathlib import Path
from typing import Any

from ..errors import warn
from ..sources.file import Source
from ..sources.folder import Folder, folder, is_dask_frame
from ..traces.contents import Contents
from . import cache
from .options import Options
from .runners import InProcess, Runner


def is_file(source: Any) -> bool:
    # A frame has its columns as attributes, so only its type can tell.
    has_read = hasattr(source, "read") and not hasattr(type(source), "columns")
    return isinstance(source, str | os.PathLike) or has_read


def read(source: Any, options: Options, cached: bool, scheduler: Any) -> tuple[Any, Contents]:
    """The source in the form in which it can be read again, and what it holds."""
    data: Any = folder(source) if isinstance(source, str | os.PathLike) else None
    if data is None:
        data = Source.of(source) if is_file(source) else source
    runner: Runner | None = None
    if scheduler is not None or is_dask_frame(data):
        from .cluster import Cluster

        runner, data = Cluster(scheduler), _as_parts(data)
    if isinstance(data, Folder) or is_dask_frame(data):
        from .parts import load_parts

        return data, load_parts(data, options, runner or InProcess())
    return data, _whole(data, options, cached and isinstance(data, Source))


def _as_parts(data: Any) -> Any:
    from ..sources.log_file import format_of

    if isinstance(data, Folder) or is_dask_frame(data):
        return data
    on_disk = isinstance(data, Source) and isinstance(data.content, Path)
    if on_disk and format_of(data) in ("CSV", "Parquet"):
        return Folder(data.name, [data], Path(data.name).parent)
    warn(["the cluster reads only Parquet and CSV files and Dask frames; this log is read here"])
    return data


def _whole(data: Any, options: Options, cached: bool) -> Contents:
    key = cache.key(data, options) if cached else None
    if key and (contents := cache.load(key)):
        return contents
    from .whole import load

    contents = load(data, options)
    if key and key == cache.key(data, options):  # the file may have grown meanwhile
        cache.store(key, contents)
    return contents
