"""The door: the one place that asks what a source is.

Each kind is imported when it is met, so that a log from the cache never waits for polars.
"""

import os
import re
from typing import Any

from ..errors import LogError
from .file import File
from .log_file import LogFile
from .source import OBJECT_CENTRIC, Source


def recognise(given: Any) -> Source:
    # Asking by name spares everyone else the import of pandas, Dask and pm4py.
    kinds = {(kind.__module__.split(".")[0], kind.__name__) for kind in type(given).__mro__}
    is_frame = hasattr(type(given), "columns")
    if isinstance(given, str | os.PathLike) and _is_many(given):
        from .folder import Folder, find

        files, root = find(given)
        return Folder(list(map(LogFile, files)), root, str(given))
    if isinstance(given, str | os.PathLike) or (hasattr(given, "read") and not is_frame):
        return LogFile(File.of(given))
    if type(given).__module__.startswith("dask") and is_frame:
        from .frames.dask_frame import DaskFrame

        return DaskFrame(given.copy())  # assigning a column would change the original
    if kinds & {("polars", "DataFrame"), ("polars", "LazyFrame"), ("pandas", "DataFrame")}:
        from .frames.frame import PandasFrame, PolarsFrame

        return PandasFrame(given) if ("pandas", "DataFrame") in kinds else PolarsFrame(given)
    if ("pm4py", "EventLog") in kinds:
        from .frames.event_log import Pm4pyLog

        return Pm4pyLog(given)
    if ("pm4py", "OCEL") in kinds:
        raise LogError(OBJECT_CENTRIC)
    raise LogError(
        f"a log is a path, a pandas or polars frame or a pm4py EventLog, not {type(given).__name__}"
    )


def _is_many(given: str | os.PathLike[str]) -> bool:
    """Whether a name is a folder or a pattern, and not a single file."""
    name = os.path.expanduser(given)  # noqa: PTH111, since Path would drop a pattern's last slash
    is_pattern = re.search(r"[*?\[]", name) and not os.path.lexists(name)
    return bool(is_pattern) or os.path.isdir(name)  # noqa: PTH112, since Path takes '' for '.'
