"""Handing on some cases of a log, whether it is one table or lies in parts."""

import os
from pathlib import Path
from typing import Any

from ..errors import LogError, naming
from ..reading.loading import Loaded
from ..sources.source import Source
from ..traces.contents import Choice
from . import output, parts
from .selection import Selection


def write(log: Loaded, choice: Choice, path: str | os.PathLike[str]) -> None:
    if log.parted:
        parts.write_parts(log, log.parted, choice, path)
        return
    is_xes = ".xes" in output.format_of(path)
    with naming(log.source.name):
        selection = Selection(log.source, log.options, log.contents.ids(choice))
        output.write(selection.elements() if is_xes else selection.frame(), path)


def filtered(log: Loaded, choice: Choice) -> Any:
    """A frame or an EventLog cut down to some cases, in the type that it has."""
    if log.parted:
        return log.source.cut(parts.rows_by_part(log, log.parted, choice), lambda trace: False)
    selection = Selection(log.source, log.options, log.contents.ids(choice))
    return log.source.cut(selection.rows, selection.keeps)


def refuse_input(path: str | os.PathLike[str], source: Source) -> None:
    """Refuse to write over the log that is being read, or into its folder of parts."""
    if source.overlaps(Path(path).expanduser().resolve()):
        raise LogError(f"cannot write {path}: it is the log that is being read")
